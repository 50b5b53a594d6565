use clap::Args;
use logstar_io::{Error, Inspection};
use serde::Serialize;

use super::outcome::write_json;
use crate::console::Console;
use crate::flags::{General, Reading, WeightLimits};

/// Show how files would be read, and the flags that pin that reading
///
/// Reads only the top of each file. Shows the layout, each column's role with the reason, the first
/// links, and any stop that a job would meet there.
///
/// Copy the last line into a script, and it will read every later file in the same way.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar inspect matches.csv")]
pub(crate) struct Inspect {
    /// Print a JSON array with each file's layout, source, target, weight, warnings and flags
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Entry<'a> {
    file: &'a str,
    layout: &'a str,
    source: Option<Column<'a>>,
    target: Option<Column<'a>>,
    weight: Option<Column<'a>>,
    warnings: &'a [String],
    flags: &'a [String],
}

#[derive(Serialize)]
#[serde(untagged)]
enum Column<'a> {
    Name(&'a str),
    /// From 1.
    Position(usize),
}

impl Inspect {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let output = general.output_apart(&self.reading.paths(None), console)?;
        let found = self.limits.apply(self.reading.links(general, console)).inspect()?;
        if self.json {
            write_json(output, &found.iter().map(entry).collect::<Vec<_>>())
        } else {
            output
                .write_text(&found.iter().map(Inspection::to_string).collect::<Vec<_>>().join("\n"))
        }
    }
}

fn entry(found: &Inspection) -> Entry<'_> {
    let column = |index: usize| {
        found.columns[index].name.as_deref().map_or(Column::Position(index + 1), Column::Name)
    };
    Entry {
        file: &found.name,
        layout: &found.layout,
        source: found.ends.map(|[source, _]| column(source)),
        target: found.ends.map(|[_, target]| column(target)),
        weight: found.weight.map(column),
        warnings: &found.warnings,
        flags: &found.flags,
    }
}
