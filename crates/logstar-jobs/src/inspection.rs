//! [`Inspection`]: how one input would be read, for programs and for people.

use std::fmt;

use logstar_read::message::{Setting, Wording, for_a_shell};

/// How one input would be read. It displays as `logstar inspect` prints it.
#[derive(Clone, Debug)]
pub struct Inspection {
    /// That of the input.
    pub name: String,
    /// One line, for people.
    pub layout: String,
    /// Empty if the input is no table, but a graph or a matrix.
    pub columns: Vec<InspectedColumn>,
    /// The places of the source and the target among those.
    pub ends: Option<[usize; 2]>,
    /// The place of the column that would be the weight, if one stands out.
    pub weight: Option<usize>,
    /// The first few that are kept, each with its weight if it has one.
    pub links: Vec<(String, String, Option<f64>)>,
    /// The stop that a job would meet in its first rows, if any.
    pub warnings: Vec<String>,
    /// Arguments of the command that give this reading.
    pub flags: Vec<String>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) wording: Wording,
}

/// One column of an [`Inspection`].
#[derive(Clone, Debug)]
pub struct InspectedColumn {
    /// In the header, or else in a known layout.
    pub name: Option<String>,
    /// For people: a word like `source` or `weight`, if it is used.
    pub role: Option<&'static str>,
    /// For people: why it has its role, or else what it holds.
    pub reason: String,
}

impl Inspection {
    /// The [`flags`](Self::flags) as one line, quoted for a shell.
    pub(crate) fn shell_flags(&self) -> String {
        for_a_shell(&self.flags)
    }

    /// The flags as a JSON array of Python's keywords and their values.
    pub fn keywords(&self) -> String {
        serde_json::json!(self.settings.iter().map(Setting::keyword).collect::<Vec<_>>())
            .to_string()
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Beyond these, only columns with a role are listed.
        const MAX_COLUMNS: usize = 30;
        let listed = self
            .columns
            .iter()
            .zip(1..)
            .filter(|(column, place)| *place <= MAX_COLUMNS || column.role.is_some());
        let columns = listed.map(|(column, place)| {
            let name = printable(column.name.as_deref().unwrap_or("(no name)"));
            vec![place.to_string(), name, column.role.unwrap_or("-").into(), column.reason.clone()]
        });
        let links = self.links.iter().map(|(source, target, weight)| {
            let weight =
                weight.map(|weight| format!("{weight:?}").trim_end_matches(".0").to_owned());
            [printable(source), printable(target)].into_iter().chain(weight).collect()
        });
        let doubts = self.warnings.iter().map(|warning| vec![warning.clone()]);
        let (title, pins) = match self.wording {
            Wording::Flags => ("Flags that pin this reading", self.shell_flags()),
            Wording::Keywords => ("Keywords that pin this reading", {
                let pins = self.settings.iter().map(|setting| setting.worded(Wording::Keywords));
                pins.collect::<Vec<_>>().join(", ")
            }),
        };
        writeln!(f, "{}: {}", self.name, self.layout)?;
        section(f, "Columns", columns.collect())?;
        section(f, "First links", links.collect())?;
        section(f, "A job would stop", doubts.collect())?;
        section(f, title, vec![vec![pins]])
    }
}

/// Writes a title above rows whose cells are lined up, unless there are no rows.
fn section(f: &mut fmt::Formatter<'_>, title: &str, rows: Vec<Vec<String>>) -> fmt::Result {
    if !rows.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    let width =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    for row in &rows {
        let cells = row
            .iter()
            .zip(0..)
            .map(|(cell, column)| format!("  {cell:0$}", width(column).unwrap_or(0).min(100)));
        writeln!(f, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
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
