use std::fmt::Write;

use clap::Args;
use logstar_io::{Error, Inspection};
use serde::Serialize;

use super::write_json;
use crate::console::Console;
use crate::flags::{General, Reading, WeightLimits};

/// Show how files would be read, and the flags that pin that
///
/// Reads only the top of each file. Shows its layout, each column's role and why, the first
/// links, and any doubts. With the flags that it gives and --strict, a script reads the file in
/// the same way, and stops at anything new.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar inspect matches.csv")]
pub(crate) struct Inspect {
    /// Print an array with source, target, weight, warnings and flags for each file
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
        let output = general.output(console)?;
        let found = self.limits.apply(self.reading.links(general, console)).inspect()?;
        if self.json {
            write_json(output, &found.iter().map(entry).collect::<Vec<_>>())
        } else {
            output.write_text(&found.iter().map(show).collect::<Vec<_>>().join("\n"))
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

fn show(found: &Inspection) -> String {
    /// Beyond these, only columns with a role are listed.
    const MAX_COLUMNS: usize = 30;
    let listed = found
        .columns
        .iter()
        .zip(1..)
        .filter(|(column, place)| *place <= MAX_COLUMNS || column.role.is_some());
    let columns = listed.map(|(column, place)| {
        let name = printable(column.name.as_deref().unwrap_or("(no name)"));
        vec![place.to_string(), name, column.role.unwrap_or("-").into(), column.reason.clone()]
    });
    let links = found.links.iter().map(|(source, target, weight)| {
        let weight = weight.map(|weight| format!("{weight:?}").trim_end_matches(".0").to_owned());
        [printable(source), printable(target)].into_iter().chain(weight).collect()
    });
    let doubts = found.warnings.iter().map(|warning| vec![warning.clone()]);
    let mut text = format!("{}: {}\n", found.name, found.layout);
    section(&mut text, "Columns", columns.collect());
    section(&mut text, "First links", links.collect());
    section(&mut text, "Doubts", doubts.collect());
    section(&mut text, "Flags that pin this reading", vec![vec![found.shell_flags()]]);
    text
}

/// Adds a title above rows whose cells are lined up, unless there are no rows.
fn section(text: &mut String, title: &str, rows: Vec<Vec<String>>) {
    if !rows.is_empty() {
        _ = writeln!(text, "\n{title}");
    }
    let width =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    for row in &rows {
        let cells = row
            .iter()
            .zip(0..)
            .map(|(cell, column)| format!("  {cell:0$}", width(column).unwrap_or(0).min(100)));
        _ = writeln!(text, "{}", cells.collect::<String>().trim_end());
    }
}

/// Short, and with nothing that a terminal would act on.
fn printable(text: &str) -> String {
    const MAX_CHARS: usize = 50;
    let shown = text
        .chars()
        .take(MAX_CHARS)
        .map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.into() });
    shown.chain(text.chars().nth(MAX_CHARS).map(|_| "...".into())).collect()
}
