//! [`Condition`]: a test of one cell of each row.

use std::fmt;
use std::str::FromStr;

use crate::message::{Error, excerpt};

/// What a row must have to be a link. It parses from `COLUMN OP VALUE`.
///
/// `=` and `!=` compare text, so `007` is not `7`. But `1.0` is `1`, and `True` is `true`.
/// `<`, `<=`, `>` and `>=` compare numbers, and a missing number fails them all. The column
/// or the value may be in quotes.
#[derive(Clone, Debug)]
pub struct Condition {
    pub column: String,
    test: Test,
    text: String,
}

#[derive(Clone, Debug)]
enum Test {
    Text { value: String, is_equal: bool },
    Number { limit: f64, holds: fn(&f64, &f64) -> bool },
}

impl Condition {
    /// Whether only numbers greater than `number` pass.
    pub fn wants_above(&self, number: f64) -> bool {
        matches!(self.test, Test::Number { limit, holds } if limit > number && holds(&f64::INFINITY, &limit))
    }

    /// `number` reads the cell, and gives NaN if it is missing.
    #[inline]
    pub fn holds<E>(
        &self,
        cell: &[u8],
        number: impl FnOnce() -> Result<f64, E>,
    ) -> Result<bool, E> {
        Ok(match &self.test {
            Test::Text { value, is_equal } => is_same(cell, value.as_bytes()) == *is_equal,
            Test::Number { limit, holds } => holds(&number()?, limit),
        })
    }
}

/// Formats differ in how they write a truth value or a float, and must give one answer.
fn is_same(a: &[u8], b: &[u8]) -> bool {
    let is_truth = a.eq_ignore_ascii_case(b"true") || a.eq_ignore_ascii_case(b"false");
    let number = |text| fast_float2::parse::<f64, _>(text).ok();
    let has_point = || a.contains(&b'.') || b.contains(&b'.');
    a == b
        || is_truth && a.eq_ignore_ascii_case(b)
        || has_point() && number(b).is_some_and(|b| number(a) == Some(b))
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let joins = |word| {
            text.to_lowercase().split(word).skip(1).any(|rest| rest.contains(['=', '<', '>']))
        };
        if !text.contains(['"', '\'']) && [" and ", " or ", "&&", " & "].into_iter().any(joins) {
            let error = Error::invalid(format_args!("{} is more than one test", excerpt(text)));
            return Err(error.advise("give each on its own, and a link must pass them all"));
        }
        let malformed = || {
            Error::invalid(format_args!(
                "{} is not like \"score >= 0.9\"; the tests are =, !=, <, <=, > and >=",
                excerpt(text)
            ))
        };
        let text = text.trim();
        let quote = text.chars().next().filter(|first| ['"', '\''].contains(first));
        let name_end = quote.and_then(|quote| text[1..].find(quote)).unwrap_or(0);
        let is_sign = |c| ['=', '!', '<', '>'].contains(&c);
        let (column, rest) =
            text.split_at(name_end + text[name_end..].find(is_sign).ok_or_else(malformed)?);
        let (sign, value) = rest.split_at(rest.len() - rest.trim_start_matches(is_sign).len());
        let (column, value) = (unquoted(column), unquoted(value));
        let compare = |holds| match value.parse::<f64>() {
            Ok(limit) if !limit.is_nan() => Ok(Test::Number { limit, holds }),
            _ => Err(Error::invalid(format_args!(
                "{sign} compares numbers, and {} is none",
                excerpt(value)
            ))),
        };
        let test = match sign {
            _ if column.is_empty() => return Err(malformed()),
            "=" | "==" | "!=" => Test::Text { value: value.into(), is_equal: sign != "!=" },
            "<" => compare(f64::lt)?,
            "<=" => compare(f64::le)?,
            ">" => compare(f64::gt)?,
            ">=" => compare(f64::ge)?,
            _ => return Err(malformed()),
        };
        Ok(Self { column: column.into(), test, text: text.into() })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
