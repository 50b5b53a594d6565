//! IDs that a spreadsheet would run as formulas.

use std::sync::Mutex;

use crate::message::{Flag, Phrase, excerpt, phrase};

/// Whether a spreadsheet would run `id`. A signed number is only a number.
#[inline]
pub(super) fn is_formula(id: &[u8]) -> bool {
    match id {
        [b'=' | b'@', _, ..] => true,
        [b'+' | b'-', .., last] => {
            !(last.is_ascii_digit() && fast_float2::parse::<f64, _>(id).is_ok())
        }
        [b'\t' | b'\r' | b'\n' | b' ', ..] => is_formula(id.trim_ascii_start()),
        _ => false,
    }
}

/// Escapes formulas, or remembers the first for a warning.
pub(super) struct Formulas {
    pub(super) escape: bool,
    first: Mutex<Option<(usize, String)>>,
}

impl Formulas {
    pub(super) fn new(escape: bool) -> Self {
        Self { escape, first: Mutex::new(None) }
    }

    /// Notes a formula that was written as it is in block `block`.
    pub(super) fn saw(&self, block: usize, id: &[u8]) {
        if let Ok(mut first) = self.first.lock()
            && first.as_ref().is_none_or(|(earliest, _)| block < *earliest)
        {
            *first = Some((block, excerpt(id)));
        }
    }

    /// It calls the formula a `thing`.
    pub(super) fn warning(self, thing: &str) -> Option<Phrase> {
        let (_, id) = self.first.into_inner().ok()??;
        let fact = format!("a spreadsheet would run the {thing} {id} as a formula");
        Some(phrase![fact, "; see ", Flag::ESCAPE_FORMULAS])
    }
}
