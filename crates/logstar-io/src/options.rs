//! What a caller may say about an input, in place of detection.

use std::fmt;
use std::str::FromStr;

use crate::message::{Error, excerpt};

/// Overrides for the parts of an input's layout. Whatever is left at its
/// default is detected. Each field is the command-line flag of the same name.
///
/// ```
/// let mut options = logstar_io::ReadOptions::default();
/// options.source = Some("left_id".into());
/// options.delimiter = Some("tab".parse()?);
/// options.decimal = Some(logstar_io::Decimal::Comma);
/// options.encoding = Some("utf-16".parse()?);
/// options.format = Some(logstar_io::Format::Table);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of one end: a name, in any letter case, or a position from 1.
    pub source: Option<String>,
    /// The column of the other end.
    pub target: Option<String>,
    /// The column of weights.
    pub weight: Option<String>,
    /// The column that an index looks rows up by.
    pub key: Option<String>,
    /// Keep the two columns' IDs apart, as `COLUMN:ID`.
    pub bipartite: bool,
    /// What separates fields.
    pub delimiter: Option<Delimiter>,
    /// Whether the table's first row is a header.
    pub header: Option<bool>,
    /// Lines to pass over at the top. No title or counts are looked for then.
    pub skip: Option<u64>,
    /// Read lines that start with `#` or `%` as rows.
    pub no_comments: bool,
    /// The decimal mark of weights, and of the entries of a matrix.
    pub decimal: Option<Decimal>,
    /// The encoding of text.
    pub encoding: Option<Encoding>,
    /// The kind of file.
    pub format: Option<Format>,
}

impl ReadOptions {
    /// The one that is given, or that the format implies.
    pub(crate) fn stated_delimiter(&self) -> Option<Delimiter> {
        self.delimiter.or(match self.format {
            Some(Format::Csv) => Some(Delimiter::COMMA),
            Some(Format::Tsv) => Some(Delimiter::TAB),
            _ => None,
        })
    }

    /// Both ends are given by position, so rows may differ in what else they have.
    pub(crate) fn allows_ragged_rows(&self) -> bool {
        let is_position = |end: &String| end.parse::<usize>().is_ok();
        [&self.source, &self.target].iter().all(|end| end.as_ref().is_some_and(is_position))
    }
}

/// What separates the fields of a row: one ASCII character, or runs of blanks.
///
/// It parses from that character or from `comma`, `tab`, `\t`, `semicolon`,
/// `pipe`, `space` or `blanks`. A space means runs of blanks.
///
/// ```
/// use logstar_io::Delimiter;
///
/// assert_eq!("tab".parse::<Delimiter>()?, Delimiter::TAB);
/// assert_eq!(";".parse::<Delimiter>()?.to_string(), "semicolon");
/// # Ok::<(), logstar_io::Error>(())
/// ```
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

    /// The bytes that separate: one twice, or a space and a tab.
    #[inline]
    pub(crate) fn bytes(self) -> [u8; 2] {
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
///
/// ```
/// assert_eq!(",".parse::<logstar_io::Decimal>()?, logstar_io::Decimal::Comma);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
///
/// ```
/// assert_eq!("latin2".parse::<logstar_io::Encoding>()?.to_string(), "ISO-8859-2");
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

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

/// A kind of file. It parses from the name given with each.
///
/// ```
/// assert_eq!("mtx".parse::<logstar_io::Format>()?, logstar_io::Format::MatrixMarket);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `table`: rows of text, with any delimiter.
    Table,
    /// `csv`: a table whose delimiter is a comma, unless another is given.
    Csv,
    /// `tsv`: a table whose delimiter is a tab, unless another is given.
    Tsv,
    /// `mtx`: Matrix Market.
    MatrixMarket,
    /// `dimacs`: a DIMACS graph.
    Dimacs,
    /// `parquet`: a Parquet file, or a folder of them.
    Parquet,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const NAMES: [(&str, Format); 10] = [
            ("table", Format::Table),
            ("text", Format::Table),
            ("edgelist", Format::Table),
            ("csv", Format::Csv),
            ("tsv", Format::Tsv),
            ("mtx", Format::MatrixMarket),
            ("matrix-market", Format::MatrixMarket),
            ("dimacs", Format::Dimacs),
            ("gr", Format::Dimacs),
            ("parquet", Format::Parquet),
        ];
        lookup(&NAMES, text).ok_or_else(|| {
            Error::invalid("the formats are table, csv, tsv, mtx, dimacs and parquet")
        })
    }
}

fn lookup<T: Copy>(names: &[(&str, T)], text: &str) -> Option<T> {
    names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, value)| value)
}
