//! [`Held`]: the values of one key in a piece, which outlive its text.

use std::ops::Range;

#[derive(Default)]
pub(crate) struct Held {
    bytes: Vec<u8>,
    /// The length of each, and its row.
    cells: Vec<(u32, u32)>,
}

impl Held {
    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.cells.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Adds the value that is these pieces in turn.
    #[inline(always)]
    pub(crate) fn push(&mut self, row: usize, pieces: &[&[u8]]) {
        let start = self.bytes.len();
        pieces.iter().for_each(|piece| self.bytes.extend_from_slice(piece));
        self.cells.push(((self.bytes.len() - start) as u32, row as u32));
    }

    /// Adds a value that lies in `text`, whose next bytes let a short one be a move of a fixed size.
    #[inline(always)]
    pub(crate) fn push_within(&mut self, row: usize, text: &[u8], value: Range<usize>) {
        match text[value.start..].first_chunk::<32>() {
            Some(bytes) if value.len() <= 32 => {
                let end = self.bytes.len() + value.len();
                self.bytes.extend_from_slice(bytes);
                self.bytes.truncate(end);
                self.cells.push((value.len() as u32, row as u32));
            }
            _ => self.push(row, &[&text[value]]),
        }
    }

    /// Those of the rows that have new places.
    pub(crate) fn moved(&self, places: &[Option<usize>]) -> Self {
        let mut moved = Self::default();
        self.iter().for_each(|(value, row)| {
            places[row].into_iter().for_each(|row| moved.push(row, &[value]))
        });
        moved
    }

    #[inline(always)]
    pub(crate) fn row(&self, place: usize) -> usize {
        self.cells[place].1 as usize
    }

    /// Each value, and its row.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[u8], usize)> + Clone {
        let mut bytes = &self.bytes[..];
        self.cells.iter().map(move |&(len, row)| {
            (bytes.split_off(..len as usize).expect("it was pushed"), row as usize)
        })
    }
}
