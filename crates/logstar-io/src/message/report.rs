//! What there is to say of one input.

use super::error::Result;
use super::observer::Observer;
use super::phrase::{Message, Phrase, count};

#[derive(Default)]
pub(crate) struct Report {
    /// How the input is laid out, starting with its kind.
    form: Vec<Phrase>,
    /// What is taken from it. All parts of a folder must agree on this.
    pub(crate) choices: Vec<String>,
    /// Once all have been read.
    pub(crate) rows: Option<u64>,
    /// Among the rows.
    pub(crate) comments: u64,
    pub(crate) warnings: Vec<Message>,
    /// It is a list of nodes.
    pub(crate) of_nodes: bool,
}

impl Report {
    /// Runs `read`, tells the observer what it has said, and names the input in its error.
    pub(crate) fn of<T>(
        name: &str,
        observer: &dyn Observer,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (mut report, wording) = (Self::default(), observer.wording());
        let result = read(&mut report);
        if !report.form.is_empty() {
            observer.understood(name, &report.description().worded(wording));
        }
        for warning in &report.warnings {
            observer.warn(name, &warning.worded(wording, report.of_nodes));
        }
        result.map_err(|error| error.in_file(name).of_nodes(report.of_nodes))
    }

    pub(crate) fn say(&mut self, part: impl Into<Phrase>) {
        self.form.push(part.into());
    }

    /// Adds to the first thing said, which is the kind of file.
    pub(crate) fn qualify_kind(&mut self, detail: impl Into<Phrase>) {
        if let Some(kind) = self.form.first_mut() {
            *kind = std::mem::take(kind).and(", ").and(detail);
        }
    }

    fn description(&self) -> Phrase {
        let rows = self.rows.map(|rows| count(rows, "row"));
        let comments =
            (self.comments > 0).then(|| format!("{} among them", count(self.comments, "comment")));
        let rest = self.choices.iter().cloned().chain(rows).chain(comments).map(Phrase::from);
        Phrase::join(self.form.iter().cloned().chain(rest), "; ")
    }
}
