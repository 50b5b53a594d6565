//! The values that a row holds beside its ID: what `group` joins by, and `resolve` has rules about.
//! Each [`Key`] has a list of its own, so values of different keys never meet.

use std::borrow::Cow;

use super::batch::LinkList;
use super::markers::Markers;
use super::row::Row;
use crate::message::{Error, Result};

/// The columns of each alternative. A value is one cell of each column of one alternative.
#[derive(Clone)]
pub(crate) struct Key(pub(crate) Vec<Vec<usize>>);

/// A part of this length or more has four more bytes to say how long it is.
const LONG: u8 = u8::MAX;

impl Key {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flatten().copied()
    }

    /// Whether each value is just a cell.
    pub(crate) fn is_plain(&self) -> bool {
        self.0.iter().all(|columns| columns.len() == 1)
    }

    /// Adds the values of the row that was pushed last, and says whether it had any.
    #[inline(always)]
    pub(super) fn push<'a>(
        &self,
        pool: usize,
        row: impl Row<'a>,
        markers: &Markers,
        links: &mut LinkList,
    ) -> Result<bool> {
        let before = links.value_count(pool);
        for columns in &self.0 {
            if let [column] = columns[..]
                && self.is_plain()
            {
                row.items(column, |cell| {
                    if !markers.is_missing(&cell, row.is_quoted(column)) {
                        links.push_value(pool, &[&cell]);
                    }
                })?;
            } else {
                push_joined(columns, pool, row, markers, links)?;
            }
        }
        Ok(links.value_count(pool) > before)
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

/// One of the columns may hold a list, and there is then a value for each of its items.
#[inline(never)]
fn push_joined<'a>(
    columns: &[usize],
    pool: usize,
    row: impl Row<'a>,
    markers: &Markers,
    links: &mut LinkList,
) -> Result<()> {
    let mut value = std::mem::take(&mut links.ends.scratch);
    value.clear();
    let mut list: Option<(usize, Vec<Cow<'a, [u8]>>)> = None;
    let mut is_whole = true;
    for &column in columns {
        let (mut first, mut more) = (None, Vec::new());
        row.items(column, |cell| match first {
            _ if markers.is_missing(&cell, row.is_quoted(column)) => {}
            None => first = Some(cell),
            Some(_) => more.push(cell),
        })?;
        match first {
            None => is_whole = false,
            Some(only) if more.is_empty() => append(&mut value, &only),
            Some(_) if list.is_some() => {
                let fault = Error::invalid("only one of the columns joined by + may hold a list");
                return Err(row.blame(column, fault));
            }
            Some(first) => list = Some((value.len(), [first].into_iter().chain(more).collect())),
        }
    }
    let mut push = |pieces: &[&[u8]]| links.push_value(pool, pieces);
    match list {
        _ if !is_whole => {}
        None => push(&[&value]),
        Some((place, items)) => {
            for item in items {
                let mut middle = Vec::new();
                append(&mut middle, &item);
                push(&[&value[..place], &middle, &value[place..]]);
            }
        }
    }
    links.ends.scratch = value;
    Ok(())
}
