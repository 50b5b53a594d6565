//! Ends that are no IDs, and IDs that may be none.
//!
//! Every ID of a file passes here, so one look at a table clears nearly all of them.

/// What programs write for "no match". Each is also a fine ID, and is read as one.
/// The list is public for the Python package, and no part of the stable interface.
#[rustfmt::skip]
pub const SUSPECTS: [&str; 27] = [
    "NULL", "null", "Null", "<null>", "(null)", "\\N", "NA", "N/A", "n/a", "<NA>", "#N/A", "nan", "NaN",
    "NAN", "NaT", "None", "none", "NONE", "nil", "undefined", "#REF!", "*", "-", ".", "?", "-1",
    "-1.0",
];

/// Why an ID may not be what was meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oddity {
    Marker {
        text: &'static str,
        is_quoted: bool,
    },
    /// Like `1e+05`, which R and Excel make of an integer.
    Exponent,
    /// Like `"a \"b\" c"`, which is read with its quotes and backslashes.
    Backslash,
}

pub(super) enum Finding {
    Id,
    Odd(Oddity),
    Missing,
}

pub(crate) struct Markers {
    missing: Vec<String>,
    suspects: Vec<&'static str>,
    is_wary: bool,
    /// For each third byte from the end, a bit for each length that a marker or an oddity has.
    gate: [u16; 256],
}

/// That byte is the `+` of `1e+05`, and in a marker it is seldom a digit.
#[inline(always)]
fn key(id: &[u8]) -> Option<(usize, u16)> {
    Some((usize::from(*id.get(id.len().saturating_sub(3))?), 1 << id.len().min(15)))
}

impl Markers {
    /// `missing` are no IDs unless quoted. If it `is_wary`, oddities are found too, and among
    /// them `-1` unless IDs may be `negative`.
    pub(crate) fn new(missing: Vec<String>, is_wary: bool, negative: bool) -> Self {
        let suspects: Vec<_> = SUSPECTS
            .into_iter()
            .filter(|&text| is_wary && !(negative && text.starts_with("-1")))
            .collect();
        let mut gate = [0; 256];
        let texts = missing.iter().map(String::as_str).chain(suspects.iter().copied());
        texts.filter_map(|text| key(text.as_bytes())).for_each(|(byte, bit)| gate[byte] |= bit);
        if is_wary {
            gate[usize::from(b'+')] |= !0 << 5;
        }
        Self { missing, suspects, is_wary, gate }
    }

    /// True only if `id` is neither a marker nor has an exponent.
    #[inline(always)]
    pub(super) fn clears(&self, id: &[u8]) -> bool {
        key(id).is_none_or(|(byte, bit)| self.gate[byte] & bit == 0)
    }

    /// Whether `id` is no marker and no oddity.
    #[inline(always)]
    pub(super) fn is_ordinary(&self, id: &[u8]) -> bool {
        self.clears(id) || matches!(self.judge(id, false), Finding::Id)
    }

    /// Whether any text that is no ID could be an integer's.
    pub(super) fn has_number(&self) -> bool {
        self.missing.iter().any(|text| text.parse::<i128>().is_ok())
    }

    #[inline]
    pub(crate) fn is_missing(&self, id: &[u8], is_quoted: bool) -> bool {
        id.is_empty() || matches!(self.judge(id, is_quoted), Finding::Missing)
    }

    #[inline]
    pub(super) fn judge(&self, id: &[u8], is_quoted: bool) -> Finding {
        if id.starts_with(b"\"")
            && !is_quoted
            && self.is_wary
            && memchr::memmem::find(id, b"\\\"").is_some()
        {
            Finding::Odd(Oddity::Backslash)
        } else if self.clears(id) {
            Finding::Id
        } else if !is_quoted && self.missing.iter().any(|marker| marker.as_bytes() == id) {
            Finding::Missing
        } else if let Some(text) = self.suspects.iter().find(|text| text.as_bytes() == id) {
            Finding::Odd(Oddity::Marker { text, is_quoted })
        } else if self.is_wary && has_exponent(id) {
            Finding::Odd(Oddity::Exponent)
        } else {
            Finding::Id
        }
    }
}

impl Default for Markers {
    fn default() -> Self {
        Self::new(Vec::new(), false, false)
    }
}

pub(crate) fn has_exponent(id: &[u8]) -> bool {
    matches!(id, [b'1'..=b'9', rest @ .., b'e' | b'E', b'+', b'0'..=b'9', b'0'..=b'9']
        if rest.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte)))
}
