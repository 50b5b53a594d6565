//! [`Strays`]: rows that are no part of their table: its header again, as `cat` leaves it, and sums.

use crate::layout::Shape;
use crate::message::{Error, Message, Result};
use crate::options::ReadOptions;
use crate::text::{self, Field, Fields, TOTALS};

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

pub(super) struct Strays {
    header: Option<Vec<String>>,
    /// The column of IDs, where a word like `Total` would stand. None if no row is a stray.
    id: Option<usize>,
    /// The IDs there are whole numbers, so that word is none.
    are_numbers: bool,
    has_totals: bool,
    is_strict: bool,
}

impl Strays {
    pub(super) fn of(shape: &Shape, id: usize, options: &ReadOptions) -> Self {
        let column = shape.top.columns.get(id);
        // In a result of ours, the ID `id` may be in the cluster of the ID `component`.
        let is_ours = shape.top.is_clustering();
        let has_namesake =
            is_ours && column.is_some_and(|it| it.cells.iter().any(|id| id == "component"));
        Self {
            header: shape.header.clone(),
            id: Some(id).filter(|_| !options.verbatim && !has_namesake),
            are_numbers: column.is_some_and(|column| column.has_only_integers()),
            has_totals: !is_ours,
            is_strict: options.strict,
        }
    }

    /// True of every stray, and of few other rows.
    #[inline(always)]
    pub(super) fn may_be(&self, text: &[u8], fields: Fields<'_>) -> bool {
        let Some((id, field)) = self.id.and_then(|id| Some((id, fields.get(id)?))) else {
            return false;
        };
        let cell = field.value(text);
        self.header
            .as_ref()
            .and_then(|header| header.get(id))
            .is_some_and(|name| name.as_bytes() == &*cell)
            || cell.first().is_some_and(u8::is_ascii_alphabetic)
                && TOTALS.iter().any(|it| it.as_bytes() == &*cell)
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
