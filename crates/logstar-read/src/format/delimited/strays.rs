//! [`Strays`]: rows that are no part of their table: its header again, as `cat` leaves it, and sums.

use std::ops::Range;

use crate::detect::Shape;
use crate::message::{Error, Message, Report, Result};
use crate::options::Options;
use crate::pieces::tally::Tally;
use crate::text::{self, Field, TOTALS};

#[derive(Clone, Copy)]
pub(crate) enum Stray {
    Header,
    Total,
}

impl Stray {
    pub(crate) const ALL: [Self; 2] = [Self::Header, Self::Total];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Header => "repeated header",
            Self::Total => "row of totals",
        }
    }
}

/// Says which were skipped.
pub(super) fn report(tally: &Tally, report: &mut Report) {
    report.repeats_header = tally.strays[Stray::Header as usize] > 0;
    for stray in Stray::ALL.into_iter().filter(|&stray| tally.strays[stray as usize] > 0) {
        report.note(format!("skipped each {}", stray.name()));
    }
}

pub(super) struct Strays {
    header: Option<Vec<String>>,
    /// The column of IDs, where a word like `Total` would stand. None if no row is a stray.
    id: Option<usize>,
    /// The IDs there are whole numbers, so that word is none.
    are_numbers: bool,
    has_totals: bool,
    is_strict: bool,
    /// What the ID of a stray may be, and whether each byte may start that or a blank before it.
    words: Vec<Vec<u8>>,
    starts: [bool; 256],
}

impl Strays {
    pub(super) fn of(shape: &Shape, id: usize, options: &Options) -> Self {
        let column = shape.schema.columns.get(id);
        // In a result of ours, the ID `id` may be in the cluster of the ID `component`.
        let is_ours = shape.schema.is_clustering();
        let has_namesake =
            is_ours && column.is_some_and(|it| it.cells.iter().any(|id| id == "component"));
        let name = shape.header.as_ref().and_then(|header| header.get(id));
        let words = name.map(String::as_str).into_iter().chain(TOTALS).map(Vec::from);
        let words = Vec::from_iter(words);
        let starts = std::array::from_fn(|byte| {
            !(byte as u8).is_ascii_graphic()
                || words.iter().any(|word| word.first() == Some(&(byte as u8)))
        });
        Self {
            words,
            starts,
            header: shape.header.clone(),
            id: Some(id).filter(|_| !options.verbatim && !has_namesake),
            are_numbers: column.is_some_and(|column| column.has_only_integers()),
            has_totals: !is_ours,
            is_strict: options.strict,
        }
    }

    /// The one whose cell shows that a row may be a stray, if any can be.
    pub(super) fn column(&self) -> Option<usize> {
        self.id
    }

    /// True of every stray that has this field there, and of few other rows.
    #[inline(always)]
    pub(super) fn may_be(&self, text: &[u8], field: Range<usize>) -> bool {
        let is_near = |&first: &u8| self.starts[usize::from(first)] || field.is_empty();
        text.get(field.start).is_some_and(is_near) && self.is_word(&text[field])
    }

    #[inline(never)]
    fn is_word(&self, cell: &[u8]) -> bool {
        let cell = text::trimmed(cell);
        self.words.iter().any(|word| word == cell)
    }

    /// Whether these fields are the header's. The first may have a comment's mark before it.
    pub(super) fn is_header(&self, text: &[u8], fields: &[Field]) -> bool {
        let is_same = |(place, (name, field)): (usize, (&String, &Field))| {
            let cell = field.value(text);
            let marks = cell.iter().take_while(|byte| place == 0 && b"#% ".contains(byte)).count();
            [&cell[..], &cell[marks..]].map(text::trimmed).contains(&name.as_bytes())
        };
        let header = self.header.as_ref().filter(|header| header.len() == fields.len());
        header.is_some_and(|header| header.iter().zip(fields).enumerate().all(is_same))
    }

    /// What a row is, if it is a stray. That is an error if nothing may be mended.
    #[inline]
    pub(super) fn find(&self, text: &[u8], fields: &[Field]) -> Result<Option<Stray>> {
        let Some(id) = self.id.filter(|&id| id < fields.len()) else { return Ok(None) };
        let others =
            || fields.iter().enumerate().filter(|it| it.0 != id).map(|it| it.1.value(text));
        // A firm may be called Total, but then has a partner or a name in the next cell.
        let has_gap =
            || others().next().is_some_and(|it| it.is_empty()) && others().any(|it| !it.is_empty());
        let stray = if self.is_header(text, fields) {
            Stray::Header
        } else if self.has_totals
            && text::is_total(&fields[id].value(text), others())
            && (self.are_numbers || has_gap())
        {
            Stray::Total
        } else {
            return Ok(None);
        };
        if !self.is_strict {
            return Ok(Some(stray));
        }
        let fact = Message::new(format!("a {} would be skipped", stray.name()));
        Err(Error::from(fact.advise("remove it").or_verbatim()).under_strict())
    }
}
