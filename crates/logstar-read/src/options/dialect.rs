//! The parts of a dialect of text: its delimiter, its decimal mark and its encoding.

use std::fmt;
use std::str::FromStr;

use crate::message::{Error, excerpt};

/// What separates the fields of a row: one ASCII character, or runs of blanks.
///
/// It parses from that character or from `comma`, `tab`, `\t`, `semicolon`,
/// `pipe`, `space` or `blanks`. A space means runs of blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(u8);

impl Delimiter {
    /// `,`
    pub const COMMA: Self = Self(b',');
    /// One tab.
    pub const TAB: Self = Self(b'\t');
    /// `;`
    pub const SEMICOLON: Self = Self(b';');
    /// `|`
    pub const PIPE: Self = Self(b'|');
    /// Any run of spaces and tabs.
    pub const BLANKS: Self = Self(b' ');

    const NAMES: [(&str, Self); 7] = [
        ("comma", Self::COMMA),
        ("tab", Self::TAB),
        ("semicolon", Self::SEMICOLON),
        ("pipe", Self::PIPE),
        ("space", Self::BLANKS),
        ("blanks", Self::BLANKS),
        ("\\t", Self::TAB),
    ];

    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        (byte.is_ascii() && !matches!(byte, b'"' | b'\n' | b'\r')).then_some(Self(byte))
    }

    /// What parses as this.
    pub fn name(self) -> String {
        let is_named = Self::NAMES.iter().any(|&(_, delimiter)| delimiter == self);
        if is_named { self.to_string() } else { char::from(self.0).into() }
    }

    /// The bytes that separate: one twice, or a space and a tab.
    #[inline]
    pub fn bytes(self) -> [u8; 2] {
        [self.0, if self == Self::BLANKS { b'\t' } else { self.0 }]
    }
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let delimiter = match text.as_bytes() {
            &[byte] => Self::from_byte(byte),
            _ => lookup(&Self::NAMES, text),
        };
        delimiter.ok_or_else(|| {
            Error::invalid(
                "a delimiter is one ASCII character other than a quote or a line break, or one of \
                 comma, tab, semicolon, pipe and space",
            )
        })
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMES.iter().find(|(_, delimiter)| delimiter == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{:?}", char::from(self.0)),
        }
    }
}

/// A decimal mark. Once it is given, the other mark may group
/// thousands. It parses from `.` or `point`, and `,` or `comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        use Decimal::{Comma, Point};
        lookup(&[(".", Point), ("point", Point), (",", Comma), ("comma", Comma)], text)
            .ok_or_else(|| Error::invalid("a decimal mark is point or comma"))
    }
}

/// A text encoding. It parses from any label of the WHATWG Encoding Standard,
/// such as `utf-8`, `utf-16be`, `windows-1252`, `latin2` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // Spellings that Python and iconv take, and the standard does not.
        let label = match text.to_ascii_lowercase().replace('_', "-").as_str() {
            "utf-8-sig" | "utf8-sig" => "utf-8",
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "latin-1" => "latin1",
            "mac-roman" | "macroman" => "macintosh",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            _ => text,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(|| {
            Error::invalid(format_args!(
                "no encoding is called {}; some that are: utf-8, utf-16, windows-1252, shift_jis",
                excerpt(text)
            ))
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

fn lookup<T: Copy>(names: &[(&str, T)], text: &str) -> Option<T> {
    names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, value)| value)
}
