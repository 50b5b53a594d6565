//! Weights as people write them.

use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::Decimal;

/// What is known of the decimal mark of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// From `--decimal`. The other mark may group thousands.
    Given(Decimal),
    /// The mark that the top of the file suggests. The other one is read as a
    /// decimal mark too, except where it could be grouping thousands.
    Suggested(Decimal),
}

impl Default for Notation {
    fn default() -> Self {
        Self::POINT
    }
}

impl Notation {
    pub(crate) const POINT: Self = Self::Suggested(Decimal::Point);

    /// What `cells` suggest. Without evidence, it is `otherwise`.
    pub(crate) fn suggested_by<'a>(
        cells: impl Iterator<Item = &'a [u8]> + Clone,
        otherwise: Decimal,
    ) -> Self {
        let shows = |mark| {
            let mut clear = cells.clone().filter(|cell| !is_grouped(cell, mark));
            clear.any(|cell| cell.contains(&mark) && parse_with(cell, mark).is_some())
        };
        Self::Suggested(match (shows(b'.'), shows(b',')) {
            (false, true) => Decimal::Comma,
            (true, _) => Decimal::Point,
            (false, false) => otherwise,
        })
    }

    pub(crate) fn decimal(self) -> Decimal {
        let (Self::Given(decimal) | Self::Suggested(decimal)) = self;
        decimal
    }

    /// A whole number without its thousands separators, if `cell` is known to be one.
    #[inline]
    pub(crate) fn ungrouped(self, cell: &[u8]) -> Option<Vec<u8>> {
        let Self::Given(decimal) = self else { return None };
        let separator = if decimal == Decimal::Point { b',' } else { b'.' };
        is_grouped(cell, separator)
            .then(|| cell.iter().copied().filter(|&byte| byte != separator).collect())
    }

    /// The weight that `cell` holds, which is never NaN.
    #[inline(always)]
    pub(crate) fn weight(self, cell: &[u8]) -> Result<f64> {
        if self.decimal() == Decimal::Point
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
        let cell = cell.trim_ascii();
        let [mark, other] = if self.decimal() == Decimal::Point { *b".," } else { *b",." };
        let weight = match self {
            _ if cell.eq_ignore_ascii_case(b"true") => Some(1.0),
            _ if cell.eq_ignore_ascii_case(b"false") => Some(0.0),
            _ if !cell.contains(&other) => parse_with(cell, mark),
            Self::Given(_) => parse_grouped(cell, mark, other),
            Self::Suggested(_) if is_grouped(cell, other) => None,
            Self::Suggested(_) => parse_with(cell, other),
        };
        weight.filter(|weight| !weight.is_nan()).ok_or_else(|| self.no_weight(cell))
    }

    #[cold]
    fn no_weight(self, cell: &[u8]) -> Error {
        let (shown, see_weight) = (excerpt(cell), phrase!["see ", Flag::WEIGHT]);
        if cell.is_empty() {
            Error::invalid("the weight is missing").advise(see_weight)
        } else if !is_number(cell) {
            Error::invalid(format_args!("the weight {shown} is not a number")).advise(see_weight)
        } else if let Self::Given(_) = self {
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
pub(crate) fn write_float(text: &mut Vec<u8>, value: impl zmij::Float) {
    let mut digits = zmij::Buffer::new();
    let shortest = digits.format(value);
    text.extend_from_slice(shortest.strip_suffix(".0").unwrap_or(shortest).as_bytes());
}

/// Whether `cell` is a number, other than NaN, under some decimal mark.
pub(crate) fn is_number(cell: &[u8]) -> bool {
    let value = |[mark, other]: [u8; 2]| {
        parse_with(cell, mark).or_else(|| parse_grouped(cell, mark, other))
    };
    let is_word =
        cell.first().is_some_and(|first| first.is_ascii_alphabetic() && !b"iI".contains(first));
    !is_word && value(*b".,").or_else(|| value(*b",.")).is_some_and(|value| !value.is_nan())
}

/// Whether `cell` is `true` or `false`, in any letter case.
pub(crate) fn is_truth(cell: &[u8]) -> bool {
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

/// Whether `cell` is what some program writes for a missing number.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    let words = ["", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "-", "\\n"];
    words.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Decimal::{Comma, Point};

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
    use Notation::{Given, Suggested};

    #[test]
    fn a_mark_that_may_group_thousands_is_never_guessed() {
        let notations = [Suggested(Point), Suggested(Comma), Given(Point), Given(Comma)];
        for (cell, expected) in [
            ("-2e3", [Some(-2e3); 4]),
            ("0.125", [Some(0.125), Some(0.125), Some(0.125), None]),
            ("0,125", [Some(0.125), Some(0.125), None, Some(0.125)]),
            ("1,234", [None, Some(1.234), Some(1234.0), Some(1.234)]),
            ("1.234", [Some(1.234), None, Some(1.234), Some(1234.0)]),
            ("1.234,5", [None, None, None, Some(1234.5)]),
            ("-1,234,567.5", [None, None, Some(-1234567.5), None]),
            ("1,2,3", [None; 4]),
            ("NaN", [None; 4]),
            ("", [None; 4]),
        ] {
            assert_eq!(notations.map(|n| n.weight(cell.as_bytes()).ok()), expected, "{cell}");
        }
    }
}
