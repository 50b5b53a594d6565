//! What there is to say of one input.

use super::error::Result;
use super::flag::{Setting, Wording};
use super::observer::Observer;
use super::phrase::{Phrase, count};

#[derive(Default)]
pub struct Report {
    is_part: bool,
    /// How the input is laid out, starting with its kind.
    form: Vec<Phrase>,
    /// What is taken from it. All parts of a folder must agree on this.
    pub choices: Vec<String>,
    /// Once all have been read.
    pub rows: Option<u64>,
    /// Among the rows.
    pub comments: u64,
    /// It is known to have had no other character.
    pub is_ascii: bool,
    /// Some row was skipped as its header again.
    pub repeats_header: bool,
    /// What was done that needs no action.
    notes: Vec<String>,
    /// The options that would give this reading, and leave no doubt about it.
    pub pins: Vec<Setting>,
}

impl Report {
    /// Runs `read`, tells the observer what it has said, and names the input in its error.
    pub fn of<T>(
        name: &str,
        observer: &dyn Observer,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut report = Self::default();
        let result = read(&mut report);
        if !report.form.is_empty() {
            observer.understood(name, &report.description(observer.wording()));
        }
        result.map_err(|error| error.in_file(name))
    }

    /// An empty report, for one part of this input.
    pub fn part() -> Self {
        Self { is_part: true, ..Self::default() }
    }

    pub fn is_part(&self) -> bool {
        self.is_part
    }

    /// Adds that of a part. The first speaks for the layout of all.
    pub(crate) fn absorb(&mut self, part: Self) {
        if self.form.is_empty() {
            (self.form, self.choices, self.pins) = (part.form, part.choices, part.pins);
        }
        self.rows = part.rows.map(|rows| rows + self.rows.unwrap_or(0));
        self.comments += part.comments;
        part.notes.into_iter().for_each(|note| self.note(note));
    }

    /// Says what was done, unless that has been said.
    pub fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Whether the kind of input has been said.
    pub(crate) fn has_kind(&self) -> bool {
        !self.form.is_empty()
    }

    pub fn say(&mut self, part: impl Into<Phrase>) {
        self.form.push(part.into());
    }

    /// Adds to the first thing said, which is the kind of file.
    pub(crate) fn qualify_kind(&mut self, detail: impl Into<Phrase>) {
        if let Some(kind) = self.form.first_mut() {
            *kind = std::mem::take(kind).and(detail);
        }
    }

    /// Notes an option that repeats this reading, unless that option has been noted.
    pub fn pin(&mut self, setting: Setting) {
        if self.pins.iter().all(|pinned| pinned.0 != setting.0) {
            self.pins.push(setting);
        }
    }

    pub fn description(&self, wording: Wording) -> String {
        let rows = self.rows.map(|rows| count(rows, "row"));
        let comments =
            (self.comments > 0).then(|| format!("{} among them", count(self.comments, "comment")));
        let rest = self.choices.iter().cloned().chain(rows).chain(comments);
        let rest = rest.chain(self.notes.iter().cloned()).map(Phrase::from);
        Phrase::join(self.form.iter().cloned().chain(rest), "; ").worded(wording)
    }
}
