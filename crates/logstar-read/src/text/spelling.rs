//! The ways in which programs change an ID on its way to a file.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// How a cell spells a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As an integer prints, at any length.
    Plain,
    /// As a float prints, like `2.0` or `1e+05`.
    Float(i64),
    /// Likewise, but without all its digits, like `4.12346E+15`.
    Rounded,
    /// It is no whole number, or it is a code like `007` or `2E5`.
    Text,
}

impl Spelling {
    #[inline]
    pub fn of(cell: &[u8]) -> Self {
        let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
        let (whole, rest) = split_digits(unsigned);
        match (whole, rest) {
            ([] | [b'0', _, ..], _) => Self::Text,
            (_, []) => Self::Plain,
            _ => match Self::of_float(whole, rest) {
                Self::Float(value) if unsigned.len() < cell.len() => Self::Float(-value),
                other => other,
            },
        }
    }

    fn of_float(whole: &[u8], rest: &[u8]) -> Self {
        let (fraction, tail) = match rest {
            [b'.' | b',', after @ ..] => split_digits(after),
            _ => (&[][..], rest),
        };
        let (power, has_plus) = match tail {
            // `1.000` may be a thousand.
            [] if ![0, 3].contains(&fraction.len()) => (&b"0"[..], false),
            [b'e' | b'E', b'+', power @ ..] if power.len() == 2 && whole.len() == 1 => {
                (power, true)
            }
            [b'E', power @ ..] if !fraction.is_empty() && whole.len() == 1 => (power, false),
            _ => return Self::Text,
        };
        let Some(power @ 0..100) = super::whole_number(power).map(|power| power as usize) else {
            return Self::Text;
        };
        let (given, beyond) = fraction.split_at(power.min(fraction.len()));
        if beyond.iter().any(|&digit| digit != b'0') {
            return Self::Text;
        }
        let zeros = power - given.len();
        let digits = [whole, given, &b"0".repeat(zeros)].concat();
        // R chooses an exponent only where that is exact and shorter. Excel and awk round.
        let is_from_r =
            tail.starts_with(b"e") && 1 + rest.len() < digits.len() && digits.len() <= 15;
        match super::whole_number(&digits) {
            Some(value) if value < 1 << 53 && (zeros == 0 || !has_plus || is_from_r) => {
                Self::Float(value as i64)
            }
            _ => Self::Rounded,
        }
    }
}

#[inline]
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// Whether `cell` is a list as Python, JSON, NumPy, Spark or PostgreSQL prints one. `[deleted]` and
/// a GUID in braces are not.
pub fn is_list(cell: &[u8]) -> bool {
    let ([b'[', items @ .., b']'] | [b'{', items @ .., b'}']) = cell else { return false };
    let are_numbers = items.iter().all(|byte| byte.is_ascii_digit() || *byte == b' ');
    items.is_empty()
        || items.contains(&b',')
        || matches!(items, [b'\'', .., b'\''] | [b'"', .., b'"'])
        || are_numbers && items.contains(&b' ')
}

/// In Unicode's composed form, NFC, which most programs write.
#[inline]
pub fn composed(cell: &[u8]) -> Cow<'_, [u8]> {
    match (!cell.is_ascii()).then(|| str::from_utf8(cell)) {
        Some(Ok(text)) if !is_nfc(text) => text.nfc().collect::<String>().into_bytes().into(),
        _ => cell.into(),
    }
}

/// In lower case and composed, with one form of sigma.
pub fn lower_case(cell: &[u8]) -> Vec<u8> {
    match str::from_utf8(cell) {
        Ok(text) if !text.is_ascii() => {
            text.to_lowercase().replace('ς', "σ").nfc().collect::<String>().into()
        }
        _ => cell.to_ascii_lowercase(),
    }
}

/// Its digits, of any script. Wide ones become plain. Those of a float are its integer's, and a country's
/// calling code alone has none.
pub fn digits(cell: &[u8]) -> Vec<u8> {
    match str::from_utf8(cell) {
        Ok(text) if !text.is_ascii() => {
            text.nfkc().filter(|it| it.is_numeric()).collect::<String>().into()
        }
        _ if let Spelling::Float(value @ 1000..) = Spelling::of(cell)
            && !cell.ends_with(b"00") =>
        {
            value.to_string().into()
        }
        _ if matches!(cell, [b'+', code @ ..] if code.len() <= 3) => Vec::new(),
        _ => cell.iter().copied().filter(u8::is_ascii_digit).collect(),
    }
}

/// The composed and the decomposed form of `cell`, where those are not `cell` itself.
pub fn other_forms(cell: &[u8]) -> impl Iterator<Item = String> {
    let text = str::from_utf8(cell).ok().filter(|text| !text.is_ascii());
    let forms = text.into_iter().flat_map(|text| [text.nfc().collect(), text.nfd().collect()]);
    forms.filter(move |form: &String| form.as_bytes() != cell)
}

#[cfg(test)]
mod tests {
    use super::Spelling::{self, Float, Plain, Rounded, Text};

    #[test]
    fn a_float_is_its_integer_only_if_no_digit_is_lost() {
        for (cells, expected) in [
            ("0 7 -7 99999999999999999999", Plain),
            ("2.0 2,0 2.00 2.000000 2.000000000000000000e+00", Float(2)),
            ("-1.0", Float(-1)),
            ("1e+05 1.0E5 1.00000e+05", Float(100_000)),
            ("1.2345679E7 1.2345679e+07", Float(12_345_679)),
            ("4.12346E+15 1E+11 1.23457e+06 1e+15 9007199254740993.0 1.0E19", Rounded),
            ("007 1.10 1.5 2. 1.000 2E5 1e5 1.25e+01 1e-05 12e+05 1.0E - x1 1,234", Text),
        ] {
            for cell in cells.split(' ') {
                assert_eq!(Spelling::of(cell.as_bytes()), expected, "{cell}");
            }
        }
    }
}
