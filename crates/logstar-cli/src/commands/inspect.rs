use clap::Args;
use logstar_jobs::Inspection;
use logstar_read::message::Error;
use serde::Serialize;

use super::outcome::write_json;
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::{LinkFiles, paths};
use crate::run::Run;

/// Show how files would be read, and the flags that pin that reading
///
/// Reads only the top of each file. Shows the layout, each column's role with the reason, the first
/// links, and any stop that a job would meet there.
///
/// Copy the last line into a script, and it will read every later file in the same way.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar inspect matches.csv")]
#[command(args = declared(LIMITS))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct InspectCommand {
    /// Print a JSON array with each file's layout, source, target, weight, warnings and flags
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    links: LinkFiles,
}

#[derive(Serialize)]
struct InspectedFile<'a> {
    file: &'a str,
    layout: &'a str,
    source: Option<NameOrPosition<'a>>,
    target: Option<NameOrPosition<'a>>,
    weight: Option<NameOrPosition<'a>>,
    warnings: &'a [String],
    flags: &'a [String],
}

#[derive(Serialize)]
#[serde(untagged)]
enum NameOrPosition<'a> {
    Name(&'a str),
    /// From 1.
    Position(usize),
}

impl InspectCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let output = run.output_apart(&paths(self.links.files.iter().flatten()))?;
        let found = run.job(self.links.files.iter().flatten()).inspect()?;
        if self.json {
            write_json(output, &found.iter().map(entry).collect::<Vec<_>>())
        } else {
            output
                .write_text(&found.iter().map(Inspection::to_string).collect::<Vec<_>>().join("\n"))
        }
    }
}

fn entry(found: &Inspection) -> InspectedFile<'_> {
    let column = |index: usize| {
        found.columns[index]
            .name
            .as_deref()
            .map_or(NameOrPosition::Position(index + 1), NameOrPosition::Name)
    };
    InspectedFile {
        file: &found.name,
        layout: &found.layout,
        source: found.ends.map(|[source, _]| column(source)),
        target: found.ends.map(|[_, target]| column(target)),
        weight: found.weight.map(column),
        warnings: &found.warnings,
        flags: &found.flags,
    }
}
