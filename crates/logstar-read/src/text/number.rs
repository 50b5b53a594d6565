//! Weights as people write them.

use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::{Decimal, Options};

/// How the numbers of a column are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub decimal: Decimal,
    /// A flag names that mark, so the other may group thousands. Otherwise the other is read as a
    /// decimal mark too, except where it could be grouping them.
    is_given: bool,
    /// `85%` is an error, and not 0.85.
    is_strict: bool,
}

impl Default for Notation {
    fn default() -> Self {
        Self::POINT
    }
}

impl Notation {
    pub const POINT: Self = Self { decimal: Decimal::Point, is_given: false, is_strict: false };

    /// The same, but for what the options say.
    pub fn under(self, options: &Options) -> Self {
        let decimal = options.decimal.unwrap_or(self.decimal);
        Self { decimal, is_given: options.decimal.is_some(), is_strict: options.strict }
    }

    /// What `cells` suggest. Without evidence, it is `otherwise`.
    pub(crate) fn suggested_by<'a>(
        cells: impl Iterator<Item = &'a [u8]> + Clone,
        otherwise: Decimal,
    ) -> Self {
        let cells = cells.map(|cell| percent(cell).unwrap_or(cell));
        let shows = |mark| {
            let mut clear = cells.clone().filter(|cell| !is_grouped(cell, mark));
            clear.any(|cell| cell.contains(&mark) && parse_with(cell, mark).is_some())
        };
        let decimal = match (shows(b'.'), shows(b',')) {
            (false, true) => Decimal::Comma,
            (true, _) => Decimal::Point,
            (false, false) => otherwise,
        };
        Self { decimal, ..Self::POINT }
    }

    /// A whole number without its thousands separators, if `cell` is known to be one.
    #[inline]
    pub(crate) fn ungrouped(self, cell: &[u8]) -> Option<Vec<u8>> {
        let separator = if self.decimal == Decimal::Point { b',' } else { b'.' };
        (self.is_given && is_grouped(cell, separator))
            .then(|| cell.iter().copied().filter(|&byte| byte != separator).collect())
    }

    /// The weight that `cell` holds, which is never NaN.
    #[inline(always)]
    pub fn weight(self, cell: &[u8]) -> Result<f64> {
        if self.decimal == Decimal::Point
            && let Ok(weight) =
                short_fraction(cell).map_or_else(|| fast_float2::parse::<f64, _>(cell), Ok)
            && !weight.is_nan()
        {
            return Ok(weight);
        }
        self.unusual_weight(cell)
    }

    #[inline(never)]
    fn unusual_weight(self, cell: &[u8]) -> Result<f64> {
        let cell = super::trimmed(cell);
        if let Some(number) = percent(cell).filter(|number| is_number(number)) {
            return self.share(number);
        }
        let [mark, other] = if self.decimal == Decimal::Point { *b".," } else { *b",." };
        let weight = match self {
            _ if cell.eq_ignore_ascii_case(b"true") => Some(1.0),
            _ if cell.eq_ignore_ascii_case(b"false") => Some(0.0),
            _ if !cell.contains(&other) => parse_with(cell, mark),
            _ if self.is_given => parse_grouped(cell, mark, other),
            _ if is_grouped(cell, other) => None,
            _ => parse_with(cell, other),
        };
        weight.filter(|weight| !weight.is_nan()).ok_or_else(|| self.no_weight(cell))
    }

    /// By moving the point, since dividing would make 0.8190000000000001 of 81.9.
    fn share(self, percent: &[u8]) -> Result<f64> {
        if self.is_strict {
            let fact =
                format!("the weight {}% would be read as a fraction", percent.escape_ascii());
            return Err(Error::invalid(fact).advise("write it as one").under_strict());
        }
        let number = self.weight(percent)?;
        Ok(format!("{number}e-2").parse().unwrap_or(number))
    }

    #[cold]
    fn no_weight(self, cell: &[u8]) -> Error {
        let (shown, see_weight) = (excerpt(cell), phrase!["see ", Flag::WEIGHT]);
        if cell.is_empty() {
            Error::invalid("the weight is missing")
        } else if super::is_missing(cell) {
            Error::invalid(format_args!("the weight is {shown}"))
        } else if !is_number(cell) {
            Error::invalid(format_args!("the weight {shown} is not a number")).advise(see_weight)
        } else if self.is_given {
            Message::new(phrase![format!("the weight {shown} does not fit "), Flag::DECIMAL]).into()
        } else {
            let [point, comma] = ["point", "comma"].map(|mark| Flag::DECIMAL.text(mark));
            Error::invalid(format_args!("the weight {shown} may have a thousands separator"))
                .advise(phrase!["say which mark is the decimal one with ", point, " or ", comma])
        }
    }
}

/// A number like `0.9375`, with 4 to 8 digits after its point, as most scores are. Both sides of
/// the division are exact, so its result is correctly rounded.
#[inline(always)]
fn short_fraction(cell: &[u8]) -> Option<f64> {
    const ZEROS: u32 = u32::from_le_bytes([b'0'; 4]);
    let [whole @ b'0'..=b'9', b'.', digits @ ..] = cell else { return None };
    let padding = 8 * 8usize.checked_sub(digits.len())?;
    let [first, last] = [digits.first_chunk()?, digits.last_chunk()?]
        .map(|four| u64::from(u32::from_le_bytes(*four) ^ ZEROS));
    // Eight digits, with zeros after the last. A byte above 9 has or gets its top bit.
    let word = first | last << 32 >> padding;
    let pairs = (word.wrapping_mul(10).wrapping_add(word >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let scaled = u64::from(whole - b'0') * 100_000_000 + (fours & 0xffff) * 10_000 + (fours >> 32);
    ((word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 == 0)
        .then(|| scaled as i64 as f64 / 1e8)
}

/// The `85` of `85%`.
fn percent(cell: &[u8]) -> Option<&[u8]> {
    cell.strip_suffix(b"%").map(super::trimmed).filter(|number| !number.ends_with(b"%"))
}

fn parse_with(cell: &[u8], mark: u8) -> Option<f64> {
    let Some(place) = cell.iter().position(|&byte| byte == mark && byte != b'.') else {
        return fast_float2::parse(cell).ok();
    };
    let (mut short, mut long) = ([0; 40], Vec::new());
    let copy = short.get_mut(..cell.len()).unwrap_or_else(|| {
        long.resize(cell.len(), 0);
        &mut long
    });
    copy.copy_from_slice(cell);
    copy[place] = b'.';
    fast_float2::parse(copy).ok()
}

/// Whether `whole` is digits in threes, like `-12,345,678`.
fn is_grouped(whole: &[u8], separator: u8) -> bool {
    let digits = whole.strip_prefix(b"-").or(whole.strip_prefix(b"+")).unwrap_or(whole);
    let mut groups = digits.split(|&byte| byte == separator);
    digits.iter().all(|&byte| byte.is_ascii_digit() || byte == separator)
        && digits.contains(&separator)
        && groups.next().is_some_and(|first| matches!(first, [b'1'..=b'9', ..] if first.len() <= 3))
        && groups.all(|group| group.len() == 3)
}

fn parse_grouped(cell: &[u8], mark: u8, separator: u8) -> Option<f64> {
    let (whole, fraction) =
        cell.split_at(cell.iter().position(|&b| b == mark).unwrap_or(cell.len()));
    if !is_grouped(whole, separator) || fraction.contains(&separator) {
        return None;
    }
    parse_with(&cell.iter().copied().filter(|&byte| byte != separator).collect::<Vec<_>>(), mark)
}

/// The value of decimal digits, or `u64::MAX` if it is larger.
#[inline]
pub(crate) fn whole_number(word: &[u8]) -> Option<u64> {
    let append = |n: u64, digit: &u8| {
        digit.is_ascii_digit().then(|| n.saturating_mul(10).saturating_add(u64::from(digit & 15)))
    };
    word.iter().try_fold(0, append).filter(|_| !word.is_empty())
}

/// Appends the shortest form that reads back as `value`.
#[inline]
pub fn write_float(text: &mut Vec<u8>, value: impl zmij::Float) {
    let mut digits = zmij::Buffer::new();
    let shortest = digits.format(value);
    text.extend_from_slice(shortest.strip_suffix(".0").unwrap_or(shortest).as_bytes());
}

/// Whether `cell` is a number, other than NaN, under some decimal mark.
pub fn is_number(cell: &[u8]) -> bool {
    let cell = percent(cell).unwrap_or(cell);
    let value = |[mark, other]: [u8; 2]| {
        parse_with(cell, mark).or_else(|| parse_grouped(cell, mark, other))
    };
    let is_word =
        cell.first().is_some_and(|first| first.is_ascii_alphabetic() && !b"iI".contains(first));
    !is_word && value(*b".,").or_else(|| value(*b",.")).is_some_and(|value| !value.is_nan())
}

/// Whether `cell` is `true` or `false`, in any letter case.
pub fn is_truth(cell: &[u8]) -> bool {
    cell.eq_ignore_ascii_case(b"true") || cell.eq_ignore_ascii_case(b"false")
}

/// Whether `cell` starts like `2026-01-31`, `31/01/2026` or `10:30:00`.
pub(crate) fn is_date(cell: &[u8]) -> bool {
    let Some(&mark @ (b'-' | b'/' | b'.' | b':')) = cell.iter().find(|byte| !byte.is_ascii_digit())
    else {
        return false;
    };
    let first = cell.split(|byte| b" T".contains(byte)).next().unwrap_or_default();
    let parts: Option<Vec<_>> = first
        .split(|&byte| byte == mark)
        .take(4)
        .map(|part| Some((part.len(), whole_number(part)?)))
        .collect();
    matches!(
        (mark, parts.as_deref()),
        (b'-' | b'/' | b'.', Some([(4, 1000..=2999), (1..=2, 1..=12), (1..=2, 1..=31)]))
            | (b'-' | b'/' | b'.', Some([(1..=2, 1..=31), (1..=2, 1..=31), (4, 1000..=2999)]))
            | (b'/', Some([(1..=2, 1..=31), (1..=2, 1..=31), (2, _)]))
            | (b':', Some([(1..=2, 0..=24), (2, 0..=59), (2, 0..=59)]))
    )
}

#[cfg(test)]
mod tests {
    use Decimal::{Comma, Point};

    use super::*;

    #[test]
    fn a_short_fraction_is_what_std_reads() {
        for (n, digits) in (0..1_000_000_000u64).step_by(9973).zip((4..=8).cycle()) {
            let cell = format!("{}.{:08}", n / 100_000_000, n % 100_000_000);
            assert_eq!(
                short_fraction(&cell.as_bytes()[..2 + digits]),
                cell[..2 + digits].parse().ok()
            );
        }
        for cell in [
            "0.123",
            "0.123456789",
            "0.12e-5",
            "0.1234 ",
            "-.1234",
            "0./123",
            "0.1234567:",
            "10.1234",
        ] {
            assert_eq!(short_fraction(cell.as_bytes()), None);
        }
    }

    #[test]
    fn a_mark_that_may_group_thousands_is_never_guessed() {
        let notations = [(Point, false), (Comma, false), (Point, true), (Comma, true)]
            .map(|(decimal, is_given)| Notation { decimal, is_given, is_strict: false });
        for (cell, expected) in [
            ("-2e3", [Some(-2e3); 4]),
            ("0.125", [Some(0.125), Some(0.125), Some(0.125), None]),
            ("0,125", [Some(0.125), Some(0.125), None, Some(0.125)]),
            ("1,234", [None, Some(1.234), Some(1234.0), Some(1.234)]),
            ("1.234", [Some(1.234), None, Some(1.234), Some(1234.0)]),
            ("1.234,5", [None, None, None, Some(1234.5)]),
            ("-1,234,567.5", [None, None, Some(-1234567.5), None]),
            ("81.9%", [Some(0.819), Some(0.819), Some(0.819), None]),
            ("85\u{a0}%", [Some(0.85); 4]),
            ("85%%", [None; 4]),
            ("1,2,3", [None; 4]),
            ("NaN", [None; 4]),
            ("", [None; 4]),
        ] {
            assert_eq!(notations.map(|n| n.weight(cell.as_bytes()).ok()), expected, "{cell}");
        }
    }
}
