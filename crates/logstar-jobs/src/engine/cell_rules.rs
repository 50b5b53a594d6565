//! [`CellRules`]: how a cell becomes an ID or a value, in any format. `docs/input.md` has the rules.
//!
//! Every ID of a file passes here, so three looks at tables clear nearly all of them.

use std::borrow::Cow;

use logstar_read::detect::Column;
use logstar_read::message::{Error, Flag, Message, Phrase, Result, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::text::{self, DOUBLE_QUOTES, MARKERS, Marker, Spelling, UNCALCULATED};

/// What the other cells are, by the first rows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Among {
    /// Whole numbers, however spelt.
    Numbers,
    /// One in ten or more is only letters.
    Words,
    Codes,
}

/// What there is to say of a cell that is more than a plain ID.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Finding {
    /// It was read as no value.
    Marker,
    /// It was read without the blanks around it.
    Blanks,
    /// It was read as the integer that it spells.
    Respelt,
    /// It is among numbers, and is none.
    Text,
    /// It is among words and was read as one, but may be a marker.
    Word,
    /// The first rows have no negative number but this.
    MinusOne,
    Negative,
}

#[derive(Clone)]
pub(crate) struct CellRules {
    /// Columns with one number here hold one kind of thing, across all the inputs of a job.
    pub(crate) space: usize,
    /// No value, as a flag or the layout says.
    null: Vec<String>,
    /// Nothing else is changed or refused.
    is_exact: bool,
    is_strict: bool,
    /// A `'` before a formula is ours.
    is_escaped: bool,
    among: Among,
    pub(crate) has_negatives: bool,
    /// The writer quotes all text, so a bare `NA` is no word.
    quotes_text: bool,
    /// For each third byte from the end, a bit for each length that calls for a closer look.
    gate: [u16; 256],
}

/// That byte is the `+` of `1e+05`, and in a marker it is seldom a digit.
#[inline(always)]
fn key(cell: &[u8]) -> (usize, u16) {
    (cell.get(cell.len().saturating_sub(3)).map_or(0, |&byte| byte.into()), 1 << cell.len().min(15))
}

/// The bytes that a cell may start and end with, and surely have no blanks or escape, and be no list.
static SOLID: [bool; 256] = {
    let (mut all, mut byte) = ([false; 256], b'!');
    while byte < 0x7f {
        all[byte as usize] = !matches!(byte, b'[' | b'{' | b'"' | b'\'');
        byte += 1;
    }
    all
};

/// The texts that no entity is called.
pub(crate) fn no_entities() -> impl Iterator<Item = &'static str> {
    MARKERS.iter().flat_map(|(_, texts)| texts.iter().copied()).chain(["-1"])
}

/// What the first rows of some columns show.
pub(crate) struct Sampled<'a> {
    pub(crate) columns: Vec<&'a Column>,
    pub(crate) quotes_text: bool,
    /// It is a result of ours.
    pub(crate) is_stored: bool,
    pub(crate) is_escaped: bool,
    /// What the layout writes for no value.
    pub(crate) marker: Option<&'a str>,
}

impl Sampled<'_> {
    /// Those that have a value.
    pub(crate) fn cells<'s>(
        &'s self,
        options: &'s Options,
    ) -> impl Iterator<Item = &'s [u8]> + Clone {
        let all = self.columns.iter().flat_map(|column| &column.cells);
        let all = all
            .filter(|cell| !options.null.contains(cell))
            .map(|cell| text::trimmed(cell.as_bytes()));
        all.filter(|cell| !cell.is_empty() && (self.is_stored || text::marker(cell).is_none()))
    }

    /// The first that is no whole number.
    pub(crate) fn first_text<'s>(&'s self, options: &'s Options) -> Option<&'s [u8]> {
        self.cells(options).find(|cell| match Spelling::of(cell) {
            Spelling::Plain => false,
            Spelling::Text => *cell != UNCALCULATED.as_bytes(),
            Spelling::Float(_) | Spelling::Rounded => self.is_stored,
        })
    }
}

impl CellRules {
    /// `has_text` says whether any input so far has had, in this space, a cell that is no whole number.
    pub(crate) fn new(
        space: usize,
        sampled: &Sampled<'_>,
        options: &Options,
        has_text: bool,
    ) -> Self {
        let is_word =
            |cell: &&[u8]| str::from_utf8(cell).is_ok_and(|it| it.chars().all(char::is_alphabetic));
        let is_negative = |cell: &[u8]| match Spelling::of(cell) {
            Spelling::Plain => cell[0] == b'-' && cell != b"-1",
            other => matches!(other, Spelling::Float(..-1)),
        };
        let cells = sampled.cells(options);
        let is_verbatim = options.verbatim || sampled.columns.iter().any(|column| column.is_binary);
        let words = cells.clone().filter(is_word).count();
        let marker = sampled.marker.filter(|_| !options.verbatim).map(String::from);
        let mut new = Self {
            space,
            null: options.null.iter().cloned().chain(marker).collect(),
            is_exact: is_verbatim || sampled.is_stored,
            is_strict: options.strict,
            is_escaped: sampled.is_escaped && (sampled.is_stored || !options.verbatim),
            among: match words {
                _ if is_verbatim => Among::Codes,
                1.. if 10 * words >= cells.clone().count() => Among::Words,
                _ if has_text => Among::Codes,
                _ => Among::Numbers,
            },
            has_negatives: cells.clone().any(is_negative),
            quotes_text: sampled.quotes_text,
            gate: [0; 256],
        };
        new.gate = new.gate();
        new
    }

    /// The same for the names of clusters, where -1 is DBSCAN's for none.
    pub(crate) fn of_clusters(mut self) -> Self {
        self.null.extend((!self.is_exact && !self.has_negatives).then(|| "-1".into()));
        self
    }

    /// The same for entities. No marker is one of ours, so it is none, as in other people's tables.
    pub(crate) fn of_entities(mut self) -> Self {
        self.null.extend(no_entities().map(String::from));
        self.gate = self.gate();
        self
    }

    fn gate(&self) -> [u16; 256] {
        let mut gate = [if self.among == Among::Numbers { !0 } else { 0 }; 256];
        let markers = MARKERS.iter().flat_map(|(_, texts)| texts.iter().copied());
        let own = self.null.iter().map(String::as_str);
        for text in markers.chain([UNCALCULATED, "-1", "-1.0"]).chain(own) {
            let (byte, bit) = key(text.as_bytes());
            gate[byte] |= bit;
        }
        gate[usize::from(b'+')] |= !0 << 5;
        gate
    }

    /// Whether `cell` is an ID just as it stands, with nothing to say of it.
    #[inline(always)]
    pub(crate) fn clears(&self, cell: &[u8]) -> bool {
        let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else { return false };
        let (byte, bit) = key(cell);
        SOLID[usize::from(first)] & SOLID[usize::from(last)] & (self.gate[byte] & bit == 0)
            || self.clears_after_all(cell)
    }

    #[inline(never)]
    fn clears_after_all(&self, cell: &[u8]) -> bool {
        let is_named = |texts: &[String]| texts.iter().any(|text| text.as_bytes() == cell);
        if self.among == Among::Numbers && Spelling::of(cell) == Spelling::Plain {
            return (cell[0] != b'-' || self.has_negatives || self.is_exact)
                && !is_named(&self.null);
        }
        let (mut is_plain, is_bare) = (true, cell.trim_ascii().len() == cell.len());
        let read = self.judge(cell, false, &mut |_, _| is_plain = false);
        read.is_ok_and(|id| *id == *cell) && is_plain && is_bare
    }

    /// Likewise for an integer that is stored as one.
    #[inline(always)]
    pub(crate) fn clears_integer(&self, value: i128) -> bool {
        (value >= 0 || self.has_negatives || self.is_exact)
            && (self.null.is_empty() || self.clears(itoa::Buffer::new().format(value).as_bytes()))
    }

    /// Whether it clears every natural number.
    pub(crate) fn clears_naturals(&self) -> bool {
        self.null.iter().all(|text| text.parse::<u64>().is_err())
    }

    /// Likewise for a value.
    #[inline(always)]
    pub(crate) fn clears_value(&self, cell: &[u8]) -> bool {
        self.clears(cell) && matches!(text::composed(cell), Cow::Borrowed(_))
    }

    /// The ID in `cell`, which is empty if there is none. `note` hears what there is to say of it.
    #[inline(always)]
    pub(crate) fn id<'c>(
        &self,
        cell: &'c [u8],
        is_quoted: bool,
        mut note: impl FnMut(Finding, &[u8]),
    ) -> Result<Cow<'c, [u8]>> {
        if cell.is_empty() || self.clears(cell) {
            Ok(cell.into())
        } else {
            self.judge(cell, is_quoted, &mut note)
        }
    }

    /// Likewise for a value. No value is ever written out, so all have one Unicode form.
    #[inline(always)]
    pub(crate) fn value<'c>(
        &self,
        cell: &'c [u8],
        is_quoted: bool,
        note: impl FnMut(Finding, &[u8]),
    ) -> Result<Cow<'c, [u8]>> {
        Ok(match self.id(cell, is_quoted, note)? {
            Cow::Borrowed(value) if !self.is_exact => text::composed(value),
            value => value,
        })
    }

    /// Whether a value that was read may yet have been meant as none.
    pub(crate) fn may_be_none(&self, value: &[u8]) -> bool {
        !self.is_exact && (text::marker(value).is_some() || value == b"-1" && !self.has_negatives)
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.is_exact
    }

    #[inline(never)]
    fn judge<'c>(
        &self,
        cell: &'c [u8],
        is_quoted: bool,
        note: &mut dyn FnMut(Finding, &[u8]),
    ) -> Result<Cow<'c, [u8]>> {
        let cell = if self.is_escaped { text::unescaped(cell) } else { cell };
        let is_null = |cell: &[u8]| self.null.iter().any(|text| text.as_bytes() == cell);
        let id = if self.is_exact { cell } else { text::trimmed(cell) };
        if is_null(cell) || is_null(id) {
            return Ok(Cow::default());
        } else if id == UNCALCULATED.as_bytes() {
            return Err(uncalculated());
        } else if self.is_exact {
            if self.among == Among::Numbers && Spelling::of(id) != Spelling::Plain {
                note(Finding::Text, id);
            }
            return Ok(id.into());
        } else if id.len() < cell.len() {
            self.mend(Finding::Blanks, cell, note)?;
        }
        let is_word = self.among == Among::Words && (is_quoted || !self.quotes_text || id != b"NA");
        match text::marker(id) {
            _ if id.is_empty() => Ok(Cow::default()),
            Some(Marker::Word) if is_word => {
                note(Finding::Word, id);
                Ok(id.into())
            }
            Some(Marker::Sign) if is_word => Err(may_mean_none(id, "stands among words").into()),
            Some(_) => self.mend(Finding::Marker, id, note).map(|()| Cow::default()),
            None if text::is_list(id) => {
                Err(refusal(id, "is a list", "give each item a row of its own"))
            }
            None if !is_quoted && id[0] == b'"' && memchr::memmem::find(id, b"\\\"").is_some() => {
                Err(refusal(id, "has quotes with backslashes before them", DOUBLE_QUOTES))
            }
            None => self.number(id, is_quoted, note),
        }
    }

    fn number<'c>(
        &self,
        id: &'c [u8],
        is_quoted: bool,
        note: &mut dyn FnMut(Finding, &[u8]),
    ) -> Result<Cow<'c, [u8]>> {
        let are_numbers = self.among == Among::Numbers;
        match Spelling::of(id) {
            Spelling::Rounded if are_numbers || id.contains(&b'+') => {
                Err(refusal(id, "has lost digits to rounding", "export that column again, as text"))
            }
            Spelling::Float(value) if are_numbers => {
                self.mend(Finding::Respelt, id, note)?;
                Ok(self.judge(value.to_string().as_bytes(), is_quoted, note)?.into_owned().into())
            }
            spelling => {
                match spelling {
                    Spelling::Text if are_numbers => note(Finding::Text, id),
                    _ if self.has_negatives => {}
                    _ if id == b"-1" || id == b"-1.0" => note(Finding::MinusOne, id),
                    Spelling::Plain if are_numbers && id[0] == b'-' => note(Finding::Negative, id),
                    _ => {}
                }
                Ok(id.into())
            }
        }
    }

    fn mend(
        &self,
        finding: Finding,
        cell: &[u8],
        note: &mut dyn FnMut(Finding, &[u8]),
    ) -> Result<()> {
        if !self.is_strict {
            note(finding, cell);
            return Ok(());
        }
        let fact = Message::new(format!(
            "{} would be {}",
            excerpt(cell),
            finding.mend().unwrap_or_default()
        ));
        let advice = match finding {
            Finding::Marker => {
                phrase!["if it means none pass ", Flag::NULL.text(String::from_utf8_lossy(cell))]
            }
            _ => Phrase::from("write it so"),
        };
        Err(Error::from(fact.advise(advice).or_verbatim()).under_strict())
    }
}

impl Default for CellRules {
    fn default() -> Self {
        let none = Sampled {
            columns: Vec::new(),
            quotes_text: false,
            is_stored: true,
            is_escaped: false,
            marker: None,
        };
        Self::new(0, &none, &Options::default(), true)
    }
}

impl Finding {
    /// What was done with the cell, if it was changed.
    pub(crate) fn mend(self) -> Option<&'static str> {
        match self {
            Self::Marker => Some("read as no value"),
            Self::Blanks => Some("read without the blanks around it"),
            Self::Respelt => Some("read as an integer"),
            _ => None,
        }
    }
}

#[cold]
pub(crate) fn uncalculated() -> Error {
    Error::invalid("a formula has never been calculated")
        .advise("open the workbook in a spreadsheet, and save it")
}

#[cold]
fn refusal(cell: &[u8], fact: &str, advice: &str) -> Error {
    Message::new(format!("{} {fact}", excerpt(cell))).advise(advice).or_verbatim().into()
}

/// The stop at a cell that is either a marker or what it says.
#[cold]
pub(crate) fn may_mean_none(cell: &[u8], fact: &str) -> Message {
    let null = Flag::NULL.text(String::from_utf8_lossy(cell));
    Message::new(format!("{} {fact}", excerpt(cell)))
        .advise(phrase!["if it means none pass ", null])
        .or_verbatim()
}
