//! From the fields of a row to its link.

use std::borrow::Cow;

use super::rows::{Taker, take_each};
use crate::format::batch::LinkList;
use crate::format::markers::Markers;
use crate::format::selection::{Row, Selection};
use crate::format::span::Span;
use crate::layout::Top;
use crate::message::Result;
use crate::text::{self, Field, Fields, Pattern, Place, Rows, dictionary};

pub(super) struct Linker<'a> {
    pub(super) text: &'a [u8],
    pub(super) selection: &'a Selection,
    pub(super) links: &'a mut LinkList,
}

impl Taker for Linker<'_> {
    #[inline(always)]
    fn take(&mut self, _: u64, fields: Fields<'_>) -> Result<()> {
        self.selection.push(Line { text: self.text, fields }, self.links)
    }

    /// Nearly all the rows of most files pass here. Any that is more than a link between two
    /// ordinary IDs, with a plain weight, is left for `take`.
    #[inline(never)]
    fn take_alike(&mut self, rows: &mut Rows<'_>, pattern: &Pattern) -> Result<u64> {
        let Selection {
            source, target: Some(target), extras: None, weight, limits, markers, ..
        } = self.selection
        else {
            return take_each(self, rows, pattern);
        };
        let (Some(source), Some(target)) = (pattern.place(*source), pattern.place(*target)) else {
            return Ok(0);
        };
        let (text, links) = (self.text, &mut *self.links);
        let ends = Ends { text, places: [source, target], markers };
        let (Some(limits), Some(place)) = (limits, pattern.place(weight.0)) else {
            let count = links.with_ends(|spans| {
                rows.take_alike(
                    pattern,
                    #[inline(always)]
                    |start, marks| ends.of(start, marks).map(|ends| spans.push(ends)).is_some(),
                )
            });
            links.kept.resize(links.kept.len() + count as usize, true);
            return Ok(count);
        };
        Ok(rows.take_alike(
            pattern,
            #[inline(always)]
            |start, marks| {
                let link = ends
                    .of(start, marks)
                    .zip(weight.1.weight(&text[place.range(start, marks)]).ok());
                link.map(|(ends, weight)| {
                    links.push_ends(ends);
                    links.push_link(limits, weight);
                })
                .is_some()
            },
        ))
    }
}

/// Where the ends are in rows that fit a pattern.
#[derive(Clone, Copy)]
struct Ends<'a> {
    text: &'a [u8],
    places: [Place; 2],
    markers: &'a Markers,
}

impl Ends<'_> {
    /// Those of a row, if both are ordinary IDs with no blanks to drop.
    #[inline(always)]
    fn of(self, start: usize, marks: &[u32]) -> Option<[Span; 2]> {
        Some([self.one(self.places[0], start, marks)?, self.one(self.places[1], start, marks)?])
    }

    #[inline(always)]
    fn one(self, place: Place, start: usize, marks: &[u32]) -> Option<Span> {
        let range = place.range(start, marks);
        let id = self.text.get(range.clone())?;
        (*id.first()? > b' ' && *id.last()? > b' ' && self.markers.clears(id))
            .then(|| Span::new(range))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    pub(super) fields: Fields<'a>,
}

impl Line<'_> {
    #[inline(always)]
    fn field(self, column: usize) -> Field {
        self.fields.get(column).expect("the shape has every selected column")
    }
}

impl<'a> Row<'a> for Line<'a> {
    #[inline(always)]
    fn cell(self, column: usize) -> (Cow<'a, [u8]>, Option<Span>) {
        let field = self.field(column);
        let Some(range) = field.range(self.text) else { return (field.value(self.text), None) };
        let cell = &self.text[range.clone()];
        // A quote that opens no field may have been escaped in another way, and is looked into.
        let is_odd = matches!(self.fields, Fields::Listed(_)) && cell.starts_with(b"\"");
        (cell.into(), (!is_odd).then(|| Span::new(range)))
    }

    #[inline(always)]
    fn is_quoted(self, column: usize) -> bool {
        self.field(column).is_quoted()
    }
}

/// A line whose columns after the first two are the keys of a dictionary.
#[derive(Clone, Copy)]
pub(super) struct WithDictionary<'a>(pub(super) Line<'a>, pub(super) &'a Top);

impl<'a> Row<'a> for WithDictionary<'a> {
    fn cell(self, column: usize) -> (Cow<'a, [u8]>, Option<Span>) {
        let Self(line, top) = self;
        if column < 2 {
            return line.cell(column);
        }
        let rest = text::lines(&line.text[line.field(2).raw().start..]).next().unwrap_or_default();
        let entry = dictionary::entries(rest)
            .find(|(key, _)| *key == top.columns[column].title().as_bytes());
        (entry.map_or(&[][..], |(_, value)| value).into(), None)
    }

    fn is_quoted(self, column: usize) -> bool {
        column < 2 && self.0.is_quoted(column)
    }
}
