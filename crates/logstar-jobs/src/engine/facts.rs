//! [`Facts`]: what the cells of all a job's inputs have shown, and the stops that follow from that.
//!
//! A fact keeps only its first two examples, so those of separate runs of rows can be added up.

use std::collections::BTreeMap;

use logstar_read::message::{Error, Flag, Message, Report, Result, excerpt, phrase};
use logstar_read::options::Options;
use serde::{Deserialize, Serialize};

use super::cell_rules::{CellRules, Finding, Sampled, may_mean_none};
use super::padding::Padding;

/// The spaces of cells that every job has: IDs, the other side's IDs, and the names of clusters.
pub(crate) const IDS: usize = 0;
pub(crate) const OTHER_IDS: usize = 1;
pub(crate) const NAMES: usize = 2;
/// The first of those for values.
pub(crate) const VALUES: usize = 3;

/// The examples of a word that is the ID of two records.
pub(crate) const ROWS: [&str; 2] = ["one row", "another"];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Fact {
    /// In this space, a cell was read as an integer, and one was none.
    Respelt(usize),
    Text(usize),
    MinusOne(usize),
    Negative(usize),
    /// In this space, the first IDs of an input were all digits.
    Digits(usize, Padding),
    /// This word, which may be a marker, was joined to the examples.
    Word(String),
    /// The ID 0 was at this end, and was linked to the examples.
    ZeroAt(usize),
    ZeroLinks,
    /// Of the links in the input being read, one was kept, and one dropped.
    Kept,
    Dropped,
}

#[derive(Clone, Default)]
pub(crate) struct Facts {
    examples: BTreeMap<Fact, Vec<String>>,
    /// The first cell of each sort that was mended since the last report.
    mends: Vec<(Finding, String)>,
}

impl Facts {
    pub(crate) fn add(&mut self, fact: Fact, example: impl AsRef<[u8]>) {
        let examples = self.examples.entry(fact).or_default();
        if examples.len() < 2 && examples.iter().all(|it| *it != excerpt(&example)) {
            examples.push(excerpt(example));
        }
    }

    pub(crate) fn has(&self, fact: Fact) -> bool {
        self.examples.contains_key(&fact)
    }

    pub(crate) fn forget(&mut self, fact: Fact) {
        self.examples.remove(&fact);
    }

    fn get(&self, fact: Fact) -> &[String] {
        self.examples.get(&fact).map_or(&[], Vec::as_slice)
    }

    /// How to read some columns of a space, by their first rows and by the inputs before them.
    pub(crate) fn cells(
        &mut self,
        space: usize,
        sampled: &Sampled<'_>,
        options: &Options,
    ) -> CellRules {
        sampled.first_text(options).into_iter().for_each(|cell| self.add(Fact::Text(space), cell));
        if let Some((digits, example)) = Padding::of(sampled, options).filter(|_| space < NAMES) {
            self.add(Fact::Digits(space, digits), example);
        }
        let cells = CellRules::new(space, sampled, options, self.has(Fact::Text(space)));
        if cells.has_negatives {
            self.add(Fact::Negative(space), "");
        }
        cells
    }

    /// Fails if a table that refers to the IDs of the inputs so far has lost their leading zeros, or they its.
    pub(crate) fn refuse_lost_zeros(
        &self,
        space: usize,
        sampled: &Sampled<'_>,
        options: &Options,
    ) -> Result<()> {
        let Some((own, cell)) = Padding::of(sampled, options) else { return Ok(()) };
        let differs = |fact: &Fact| match fact {
            Fact::Digits(its, other) if *its == space => {
                own.may_have_been(other) || other.may_have_been(&own)
            }
            _ => false,
        };
        match self.examples.iter().find(|it| differs(it.0)) {
            Some((_, other)) if !options.verbatim && !options.has_datasets() => {
                let fact = format!(
                    "these IDs are like {}, and the others like {}, so some have lost their leading zeros",
                    excerpt(cell),
                    other[0]
                );
                Err(Message::new(fact).advise("save them again, as text").or_verbatim().into())
            }
            _ => Ok(()),
        }
    }

    /// Takes any finding but a word, whose partner only the caller knows.
    pub(crate) fn note(&mut self, space: usize, finding: Finding, cell: &[u8]) {
        if finding.mend().is_some() && self.mends.iter().all(|mend| mend.0 != finding) {
            self.mends.push((finding, excerpt(cell)));
        }
        match finding {
            Finding::Respelt => self.add(Fact::Respelt(space), cell),
            Finding::Text => self.add(Fact::Text(space), cell),
            Finding::MinusOne => self.add(Fact::MinusOne(space), cell),
            Finding::Negative => self.add(Fact::Negative(space), cell),
            Finding::Marker | Finding::Blanks | Finding::Word => {}
        }
    }

    /// Says what was mended, and fails at what no later row could explain.
    pub(crate) fn report(&mut self, report: &mut Report) -> Result<()> {
        for (finding, cell) in self.mends.drain(..) {
            report.note(format!("cells like {cell} {}", finding.mend().unwrap_or_default()));
        }
        for (fact, examples) in &self.examples {
            match (fact, &examples[..]) {
                (Fact::Word(word), [a, b]) => {
                    return Err(
                        may_mean_none(word.as_bytes(), &format!("would join {a} and {b}")).into()
                    );
                }
                (&Fact::Respelt(space), [number, ..]) if self.has(Fact::Text(space)) => {
                    let text = &self.get(Fact::Text(space))[0];
                    let fact = format!("{number} could be an integer, or else text as {text} is");
                    return Err(Message::new(fact)
                        .advise("write the integers as such")
                        .or_verbatim()
                        .into());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Fails at an ID that, now that all have been read, is likely to mean none.
    pub(crate) fn conclude(&self) -> Result<()> {
        let is_alone = |space| self.has(Fact::MinusOne(space)) && !self.has(Fact::Negative(space));
        if let Some(space) = [IDS, OTHER_IDS].into_iter().find(|&space| is_alone(space)) {
            let cell = self.get(Fact::MinusOne(space))[0].trim_matches('"');
            return Err(may_mean_none(cell.as_bytes(), "is the only negative ID").into());
        }
        match self.get(Fact::ZeroLinks) {
            [a, b] if self.has(Fact::ZeroAt(0)) != self.has(Fact::ZeroAt(1)) => {
                Err(may_mean_none(b"0", &format!("is at one end only, and would join {a} and {b}"))
                    .into())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::json!(Vec::from_iter(&self.examples)).to_string()
    }

    /// Likewise, only those that a further input's numbers are to be read by.
    pub(crate) fn spellings(&self) -> String {
        let is_spelling = |fact: &Fact| {
            matches!(fact, Fact::Respelt(_) | Fact::Text(_) | Fact::Negative(_) | Fact::Digits(..))
        };
        serde_json::json!(Vec::from_iter(self.examples.iter().filter(|it| is_spelling(it.0))))
            .to_string()
    }

    /// Adds those of another run of rows.
    pub(crate) fn add_json(&mut self, json: &str) -> Result<()> {
        for (fact, more) in
            serde_json::from_str::<Vec<(Fact, Vec<String>)>>(json).map_err(Error::invalid)?
        {
            let examples = self.examples.entry(fact).or_default();
            if *examples == more && more == [excerpt(ROWS[0])] {
                examples.push(excerpt(ROWS[1]));
            }
            examples.extend(more);
            examples.sort_unstable();
            examples.dedup();
            examples.truncate(2);
        }
        Ok(())
    }
}

/// The stop at two IDs that differ only in Unicode form.
pub(crate) fn twins(id: &[u8], other: &[u8]) -> Error {
    let [id, other] = [id, other].map(|it| {
        excerpt(it).escape_default().to_string().replace("\\\\", "\\").replace("\\\"", "\"")
    });
    let advice = phrase!["save all in one form, or to keep them apart pass ", Flag::VERBATIM.on()];
    Error::invalid(format_args!("{id} and {other} look alike, and differ in Unicode form"))
        .advise(advice)
}
