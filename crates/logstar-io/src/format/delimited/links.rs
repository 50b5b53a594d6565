//! From the fields of a row to its link.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;

use super::rows::{Taker, take_each};
use super::strays::Strays;
use crate::format::batch::LinkList;
use crate::format::cells::Cells;
use crate::format::row::Row;
use crate::format::selection::Selection;
use crate::format::span::Span;
use crate::format::values::Key;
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
    fn take_alike(
        &mut self,
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        stop: (&[u8], &Strays),
    ) -> Result<u64> {
        let Selection { source, target: Some(target), extras: None, cells, .. } = self.selection
        else {
            return match self.selection.plain_values() {
                Some(cells) => Ok(self.take_records(rows, pattern, cells).unwrap_or(0)),
                None => take_each(self, rows, pattern, stop),
            };
        };
        let (Some(source), Some(target)) = (pattern.place(*source), pattern.place(*target)) else {
            return Ok(0);
        };
        let (text, places, mut count) = (self.text, [source, target], 0);
        if let Some(list) =
            self.links.naturals().filter(|_| cells.iter().all(Cells::clears_naturals))
        {
            let list = mem::take(list);
            let (list, taken) = self.take_ends(
                rows,
                pattern,
                places,
                list,
                #[inline(always)]
                move |fields| text::naturals(text, fields),
            );
            (*self.links.naturals().expect("no span since"), count) = (list, taken);
        }
        let list = mem::take(self.links.spans());
        let (list, taken) = self.take_ends(
            rows,
            pattern,
            places,
            list,
            #[inline(always)]
            move |[a, b]| Some([ordinary(text, a, &cells[0])?, ordinary(text, b, &cells[1])?]),
        );
        *self.links.spans() = list;
        Ok(count + taken)
    }
}

impl Linker<'_> {
    /// Takes rows while `ends` makes something of their fields at `places`, and adds that to
    /// `list`, which is moved here so that it stays in registers.
    #[inline(never)]
    fn take_ends<T>(
        &mut self,
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        [source, target]: [Place; 2],
        mut list: Vec<T>,
        ends: impl Fn([Range<usize>; 2]) -> Option<T> + Copy,
    ) -> (Vec<T>, u64) {
        let (text, links, (column, notation)) =
            (self.text, &mut *self.links, self.selection.weight);
        let (Some(limits), Some(place)) = (&self.selection.limits, pattern.place(column)) else {
            let count = rows.take_alike(
                pattern,
                #[inline(always)]
                |start, marks| {
                    ends([source.range(start, marks), target.range(start, marks)])
                        .map(|ends| list.push(ends))
                        .is_some()
                },
            );
            links.kept.resize(links.kept.len() + count as usize, true);
            return (list, count);
        };
        let count = rows.take_alike(
            pattern,
            #[inline(always)]
            |start, marks| {
                let Some(ends) = ends([source.range(start, marks), target.range(start, marks)])
                else {
                    return false;
                };
                let Ok(weight) = notation.weight(&text[place.range(start, marks)]) else {
                    return false;
                };
                list.push(ends);
                links.push_link(limits, weight);
                true
            },
        );
        (list, count)
    }

    /// Takes rows while each has an ordinary ID, and `cells` that are ordinary or empty.
    #[inline(never)]
    fn take_records<'k>(
        &mut self,
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        cells: impl Iterator<Item = (usize, &'k Key)>,
    ) -> Option<u64> {
        let (text, links, ids) = (self.text, &mut *self.links, &self.selection.cells[0]);
        let cells = cells.map(|(column, key)| Some((pattern.place(column)?, key, Span::default())));
        let (id, mut cells) =
            (pattern.place(self.selection.source)?, cells.collect::<Option<Vec<_>>>()?);
        let mut are_naturals = ids.clears_naturals();
        Some(rows.take_alike(
            pattern,
            #[inline(always)]
            |start, marks| {
                for (place, key, span) in &mut cells {
                    let field = place.range(start, marks);
                    if !field.is_empty() && !key.parts[0].clears_value(&text[field.clone()]) {
                        return false;
                    }
                    *span = Span::new(field);
                }
                let id = id.range(start, marks);
                if are_naturals
                    && let Some(ends) = text::naturals(text, [id.clone(), id.clone()])
                    && let Some(list) = links.naturals()
                {
                    list.push(ends);
                } else if let Some(id) = ordinary(text, id, ids) {
                    are_naturals = false;
                    links.spans().push([id; 2]);
                } else {
                    return false;
                }
                for &(_, key, span) in cells.iter().filter(|cell| !cell.2.is_empty()) {
                    links.values[key.pool].push_within(links.kept.len(), text, span.range());
                }
                links.kept.push(false);
                true
            },
        ))
    }
}

/// The span of a field, if it is an ordinary ID with no blanks to drop.
#[inline(always)]
fn ordinary(text: &[u8], field: Range<usize>, cells: &Cells) -> Option<Span> {
    cells.clears(text.get(field.clone())?).then(|| Span::new(field))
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
        (self.text[range.clone()].into(), Some(Span::new(range)))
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
