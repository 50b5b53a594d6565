//! What there is to say of one input.

use super::error::{Error, Result};
use super::flag::{Flag, Setting, Wording};
use super::observer::Observer;
use super::phrase::{Message, Phrase, count};

/// What bears on how warnings are given.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stance {
    /// A warning is an error.
    pub(crate) strict: bool,
    /// The cells are not to be doubted.
    pub(crate) verbatim: bool,
    /// The input is a list of nodes.
    pub(crate) of_nodes: bool,
}

#[derive(Default)]
pub(crate) struct Report {
    stance: Stance,
    is_part: bool,
    /// How the input is laid out, starting with its kind.
    form: Vec<Phrase>,
    /// What is taken from it. All parts of a folder must agree on this.
    pub(crate) choices: Vec<String>,
    /// Once all have been read.
    pub(crate) rows: Option<u64>,
    /// Among the rows.
    pub(crate) comments: u64,
    pub(crate) warnings: Vec<Message>,
    /// The options that would give this reading, and leave no doubt about it.
    pub(crate) pins: Vec<Setting>,
}

impl Report {
    /// Runs `read`, tells the observer what it has said, and names the input in its error.
    pub(crate) fn of<T>(
        name: &str,
        observer: &dyn Observer,
        stance: Stance,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (mut report, wording) = (Self { stance, ..Self::default() }, observer.wording());
        let result = read(&mut report).and_then(|value| report.check().map(|()| value));
        if !report.form.is_empty() {
            observer.understood(name, &report.description(wording));
        }
        report.worded_warnings(wording).iter().for_each(|warning| observer.warn(name, warning));
        result.map_err(|error| error.in_file(name).of_nodes(stance.of_nodes))
    }

    /// Fails if there is a warning, and warnings are errors.
    pub(crate) fn check(&mut self) -> Result<()> {
        if self.stance.strict && !self.warnings.is_empty() {
            return Err(Error::from(self.warnings.remove(0)).under_strict());
        }
        Ok(())
    }

    /// An empty report, for one part of this input.
    pub(crate) fn part(&self) -> Self {
        Self { stance: self.stance, is_part: true, ..Self::default() }
    }

    pub(crate) fn is_part(&self) -> bool {
        self.is_part
    }

    /// Adds that of a part. The first speaks for the layout of all.
    pub(crate) fn absorb(&mut self, part: Self) {
        if self.form.is_empty() {
            (self.form, self.choices, self.pins) = (part.form, part.choices, part.pins);
        }
        self.rows = part.rows.map(|rows| rows + self.rows.unwrap_or(0));
        self.comments += part.comments;
        for warning in part.warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// Whether the kind of input has been said.
    pub(crate) fn has_kind(&self) -> bool {
        !self.form.is_empty()
    }

    pub(crate) fn say(&mut self, part: impl Into<Phrase>) {
        self.form.push(part.into());
    }

    /// Adds to the first thing said, which is the kind of file.
    pub(crate) fn qualify_kind(&mut self, detail: impl Into<Phrase>) {
        if let Some(kind) = self.form.first_mut() {
            *kind = std::mem::take(kind).and(detail);
        }
    }

    /// Notes an option that repeats this reading, unless that option has been noted.
    pub(crate) fn pin(&mut self, setting: Setting) {
        if self.pins.iter().all(|pinned| pinned.0 != setting.0) {
            self.pins.push(setting);
        }
    }

    /// Warns that cells may not mean what they say, unless they are to be taken verbatim.
    pub(crate) fn doubt_cells(&mut self, doubt: Message) {
        if !self.stance.verbatim {
            self.warnings.push(doubt.or_verbatim());
            self.pin(Flag::VERBATIM.on());
        }
    }

    pub(crate) fn worded_warnings(&self, wording: Wording) -> Vec<String> {
        self.warnings.iter().map(|warning| warning.worded(wording, self.stance.of_nodes)).collect()
    }

    pub(crate) fn description(&self, wording: Wording) -> String {
        let rows = self.rows.map(|rows| count(rows, "row"));
        let comments =
            (self.comments > 0).then(|| format!("{} among them", count(self.comments, "comment")));
        let rest = self.choices.iter().cloned().chain(rows).chain(comments).map(Phrase::from);
        Phrase::join(self.form.iter().cloned().chain(rest), "; ").worded(wording)
    }
}
