//! The codes of a column of categories. A code is looked up when it first comes, and later rows
//! take its number from an array.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use arrow_array::ArrayRef;

use super::link_list::{CodeNumbers, NumberPlace};

/// An array with a slot for each entry is worth making if there are no more than this for each row.
const ENTRIES_A_ROW: usize = 2;

fn is_same(a: &ArrayRef, b: &ArrayRef) -> bool {
    a.to_data().ptr_eq(&b.to_data())
}

/// What all the pieces of a table know of the dictionaries of its ends.
#[derive(Default)]
pub(crate) struct Dictionaries(Mutex<[Option<SharedCodes>; 2]>);

struct SharedCodes {
    values: ArrayRef,
    numbers: CodeNumbers,
    /// The rows that have come since it was made.
    rows: usize,
}

impl Dictionaries {
    /// The numbers for the dictionary of some more rows of one end, unless dictionaries change too often.
    fn numbers(&self, end: usize, values: &ArrayRef, rows: usize) -> Option<CodeNumbers> {
        let mut both = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        both[end].iter_mut().for_each(|shared| shared.rows += rows);
        if let Some(shared) = both.iter().flatten().find(|shared| is_same(&shared.values, values)) {
            return Some(shared.numbers.clone());
        } else if both[end]
            .as_ref()
            .is_some_and(|shared| values.len() > ENTRIES_A_ROW * shared.rows)
        {
            return None;
        }
        let numbers: CodeNumbers = (0..values.len()).map(|_| 0.into()).collect();
        both[end] = Some(SharedCodes { values: values.clone(), numbers: numbers.clone(), rows: 0 });
        Some(numbers)
    }
}

/// What one piece knows of the dictionary of one end.
pub(crate) struct Dictionary {
    values: ArrayRef,
    /// Those that earlier rounds have settled.
    pub(crate) numbers: Option<CodeNumbers>,
    /// For each code, one more than its index among the look-ups of the piece. It may be empty.
    seen: Vec<u32>,
}

impl Dictionary {
    /// Has `known` be for `values`, in a piece of so many rows.
    pub(crate) fn of<'k>(
        known: &'k mut Option<Self>,
        (all, end): (&Dictionaries, usize),
        values: &ArrayRef,
        rows: usize,
    ) -> &'k mut Self {
        known.take_if(|known| !is_same(&known.values, values));
        known.get_or_insert_with(|| Self {
            values: values.clone(),
            numbers: all.numbers(end, values, rows),
            seen: vec![0; if values.len() <= ENTRIES_A_ROW * rows { values.len() } else { 0 }],
        })
    }

    /// One more than the number of each code, or 0.
    pub(crate) fn recall(&self, codes: &[usize]) -> Vec<u32> {
        match self.numbers.as_deref() {
            Some(numbers) => codes.iter().map(|&code| numbers[code].load(Relaxed)).collect(),
            None => vec![0; codes.len()],
        }
    }

    /// Where the piece has looked `code` up, if it remembers. Otherwise that is to be at `next`.
    #[inline]
    pub(crate) fn visit(&mut self, code: usize, next: u32) -> Option<NumberPlace> {
        let seen = self.seen.get_mut(code)?;
        let place = seen.checked_sub(1).map(NumberPlace::LookedUp);
        *seen = if *seen == 0 { next + 1 } else { *seen };
        place
    }
}
