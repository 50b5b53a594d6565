//! The values that a row holds beside its ID: what `group` joins by, and `resolve` has rules about.
//! Each [`Key`] has a list of its own, so values of different keys never meet.

use std::ops::Range;
use std::sync::Arc;

use logstar_read::detect::{Column, Folding};
use logstar_read::message::{Error, Result};
use logstar_read::{Row, text};

use super::cell_rules::{CellRules, Finding};
use super::link_list::LinkList;

#[derive(Clone)]
pub(crate) struct Key {
    /// Its list of values, among those of a piece.
    pub(crate) pool: usize,
    /// The columns of each alternative. A value is one cell of each column of one alternative.
    pub(crate) columns: Vec<Vec<usize>>,
    /// How the first column of each is read, then the second, and so on.
    pub(crate) parts: Vec<CellRules>,
    /// Likewise, what is ignored in each.
    pub(crate) foldings: Vec<Option<Folded>>,
    /// The top of its first column.
    pub(crate) sample: Arc<Column>,
}

/// What is ignored in a column's values, and which of them are then no value.
#[derive(Clone, PartialEq)]
pub(crate) struct Folded {
    folding: Folding,
    null: Vec<Vec<u8>>,
}

impl Folded {
    pub(crate) fn new(folding: Folding, null: &[String]) -> Self {
        let bare = Self { folding, null: Vec::new() };
        Self { folding, null: null.iter().map(|text| bare.of(text.as_bytes())).collect() }
    }

    fn of(&self, value: &[u8]) -> Vec<u8> {
        let folded = match self.folding {
            Folding::Lower => text::lower_case(value),
            Folding::Digits => text::digits(value),
        };
        if self.null.contains(&folded) { Vec::new() } else { folded }
    }
}

/// A part of this length or more has four more bytes to say how long it is.
const LONG: u8 = u8::MAX;

impl Key {
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().flatten().copied()
    }

    /// Whether each value is just a cell.
    pub(crate) fn is_plain(&self) -> bool {
        self.parts.len() == 1
    }

    /// Adds the values of the row that was pushed last, and says whether it had any.
    #[inline(always)]
    pub(crate) fn push(&self, row: Row<'_>, links: &mut LinkList) -> Result<bool> {
        let before = links.value_count(self.pool);
        for columns in &self.columns {
            if self.is_plain() {
                self.each_value(0, columns[0], row, links, |value, links| {
                    links.push_value(self.pool, &[value])
                })?;
            } else {
                self.push_joined(columns, row, links)?;
            }
        }
        Ok(links.value_count(self.pool) > before)
    }

    /// Gives `each` the value of a cell, or of each item of a list, unless it has none.
    #[inline(always)]
    fn each_value(
        &self,
        part: usize,
        column: usize,
        row: Row<'_>,
        links: &mut LinkList,
        mut each: impl FnMut(&[u8], &mut LinkList),
    ) -> Result<()> {
        let (rules, items) = (&self.parts[part], row.items(column));
        let (place, all) =
            ([links.kept.len().wrapping_sub(1), 1, rules.space], row.with_cells(items));
        for item in 0..items.len() {
            let note = |finding: Finding, cell: &[u8]| links.note(place, finding, cell);
            let value = rules.value(all.cell(item), all.is_quoted(item), note);
            let value = value.map_err(|fault| row.blame(column, fault))?;
            let value = match &self.foldings[part] {
                Some(folded) => folded.of(&value).into(),
                None => value,
            };
            if !value.is_empty() {
                each(&value, links);
            }
        }
        Ok(())
    }

    /// One of the columns may hold a list, and there is then a value for each of its items.
    #[inline(never)]
    fn push_joined(&self, columns: &[usize], row: Row<'_>, links: &mut LinkList) -> Result<()> {
        let mut value = std::mem::take(&mut links.ends.scratch);
        value.clear();
        // Where the first item of the list is in `value`, and the others.
        let mut list: Option<(Range<usize>, Vec<Vec<u8>>)> = None;
        let mut is_whole = true;
        for (part, &column) in columns.iter().enumerate() {
            let (start, mut more) = (value.len(), Vec::new());
            self.each_value(part, column, row, links, |item, _| match value.len() == start {
                true => append(&mut value, item),
                false => append(more.push_mut(Vec::new()), item),
            })?;
            is_whole &= value.len() > start;
            if !more.is_empty() && list.replace((start..value.len(), more)).is_some() {
                let fault = Error::invalid("only one of the columns joined by + may hold a list");
                return Err(row.blame(column, fault));
            }
        }
        if is_whole {
            links.push_value(self.pool, &[&value]);
            for (first, item) in
                list.iter().flat_map(|(first, more)| more.iter().map(move |it| (first, it)))
            {
                links.push_value(self.pool, &[&value[..first.start], item, &value[first.end..]]);
            }
        }
        links.ends.scratch = value;
        Ok(())
    }

    /// The cells that a value was made of.
    pub(crate) fn cells<'v>(&self, mut value: &'v [u8]) -> Vec<&'v [u8]> {
        if self.is_plain() {
            return vec![value];
        }
        let next = || {
            let len = match *value.split_off_first()? {
                LONG => u32::from_le_bytes(*value.split_off(..4)?.first_chunk()?) as usize,
                len => len.into(),
            };
            value.split_off(..len)
        };
        std::iter::from_fn(next).collect()
    }
}

/// Puts each part after its length, so that no two lists of parts give one value.
fn append(value: &mut Vec<u8>, part: &[u8]) {
    value.push(part.len().min(LONG.into()) as u8);
    if part.len() >= LONG.into() {
        value.extend((part.len() as u32).to_le_bytes());
    }
    value.extend_from_slice(part);
}
