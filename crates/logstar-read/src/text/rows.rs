//! Splits text into rows of fields: RFC 4180, and what real files add to it.
//!
//! A quote opens a quoted field only as the field's first character, blanks
//! aside; anywhere else it is text. A line ends with LF, CRLF or CR.

use std::ops::Range;

use super::field::{BARE, BYTE_ORDER_MARK, ESCAPED, Field, QUOTED, is_blank};
use super::lines::{FEW_FIELDS, MAX_RESULT_ROW, MAX_ROW, row_too_long};
use super::pattern::{Bare, Pattern, alike};
use crate::message::{Error, Flag, Phrase, Result, phrase};
use crate::options::Delimiter;

/// Advice on `\"`, which Spark writes unless it is told otherwise.
pub const DOUBLE_QUOTES: &str =
    r#"write Parquet, or CSV with such quotes doubled (in Spark, escape='"')"#;

/// Advice on a quote that encloses nothing.
pub(crate) fn bare_quotes() -> Phrase {
    phrase!["if quotes are text in this file, pass ", Flag::QUOTES.off()]
}

/// How many of a blank-separated row's fields come before a trailing note: a
/// comment, or the `{'weight': 3}` that networkx writes, which counts as one.
pub(crate) fn width_before_note(text: &[u8], fields: &[Field]) -> usize {
    let note =
        fields.iter().enumerate().skip(2).find_map(|(index, field)| match *field.value(text) {
            _ if field.is_quoted() => None,
            [b'#' | b'%'] => Some(index),
            [b'{', ..] => Some(index + 1),
            _ => None,
        });
    note.unwrap_or(fields.len())
}

/// Whether a row that starts with these `fields`, in `len` bytes, could be one of a result.
#[cold]
fn may_be_long(text: &[u8], len: usize, fields: &[Field]) -> bool {
    len <= MAX_RESULT_ROW
        && fields.len() <= FEW_FIELDS
        && fields.iter().all(|field| field.value(text).len() <= MAX_ROW)
}

/// Where a row lies.
#[derive(Clone, Copy)]
pub struct RowPlace {
    pub start: usize,
    /// Its first line, from 1.
    pub line: u64,
}

/// A cursor over text that ends with a line break.
#[derive(Clone)]
pub struct Rows<'a> {
    text: &'a [u8],
    /// The marks from `place` on.
    marks: &'a [u32],
    delimiter: Delimiter,
    place: usize,
    lines: u64,
}

impl<'a> Rows<'a> {
    /// `marks` were found in `text` for `delimiter`.
    pub fn new(text: &'a [u8], marks: &'a [u32], delimiter: Delimiter) -> Self {
        assert!(text.len() < 1 << 30, "chunks and rows are limited to far less");
        debug_assert!(matches!(text.last(), None | Some(b'\n' | b'\r')));
        Self { text, marks, delimiter, place: 0, lines: 0 }
    }

    /// The bytes before the cursor.
    pub fn place(&self) -> usize {
        self.place
    }

    /// The lines before the cursor.
    pub fn lines(&self) -> u64 {
        self.lines
    }

    /// Passes over one line of this length, whatever is in it.
    pub(crate) fn skip_line(&mut self, len: usize) {
        self.place += len;
        self.lines += 1;
        self.marks =
            &self.marks[self.marks.partition_point(|&mark| (mark as usize) < self.place)..];
    }

    /// Replaces `fields` with those of the next row. There is none at the end
    /// of the text, or if the text ends inside the row's quotes; then, as on an
    /// error, the cursor stays.
    #[inline(always)]
    pub fn next(&mut self, fields: &mut Vec<Field>) -> Result<Option<RowPlace>> {
        let (text, runs) = (self.text, self.delimiter == Delimiter::BLANKS);
        let row = RowPlace { start: self.place, line: self.lines + 1 };
        let (mut start, mut next_mark, mut lines) = (self.place, 0, 1);
        fields.clear();
        while text[start..].starts_with(BYTE_ORDER_MARK) {
            start += BYTE_ORDER_MARK.len();
        }
        loop {
            let Some(&mark) = self.marks.get(next_mark) else { return Ok(None) };
            next_mark += 1;
            let mut end = mark as usize;
            let mut field = Field::new(start, mark, BARE);
            if text[end] == b'"' {
                let Some(found) = self.field_with_quote(start, next_mark - 1)? else {
                    return Ok(None);
                };
                (field, next_mark, lines) = (found.field, found.end_mark + 1, lines + found.breaks);
                end = self.marks[found.end_mark] as usize;
            }
            if !(runs && start == end) {
                fields.push(field);
            }
            start = end + 1;
            if end - row.start > MAX_ROW && !may_be_long(text, end - row.start, fields) {
                return Err(row_too_long().at_line(row.line));
            }
            if matches!(text[end], b'\n' | b'\r') {
                if text[end] == b'\r' && text.get(start) == Some(&b'\n') {
                    (start, next_mark) = (start + 1, next_mark + 1);
                }
                (self.place, self.marks) = (start, &self.marks[next_mark..]);
                self.lines += lines;
                return Ok(Some(row));
            }
        }
    }

    /// Has `pattern` be that of the row before the cursor, whose `fields` are given.
    pub fn learn(&self, fields: &[Field], pattern: &mut Pattern) {
        pattern.learn(&self.text[..self.place], fields, self.delimiter);
        // So a row that fits is not too long.
        if self.text.len() > MAX_ROW {
            pattern.forget();
        }
    }

    /// Passes over rows for as long as they fit `pattern`, and `take` says that it has taken one by
    /// its start and its marks. Those are the rows that [`next`](Self::next) would give. Returns their number.
    #[inline(always)]
    pub(crate) fn take_alike(
        &mut self,
        pattern: &Pattern,
        mut take: impl FnMut(usize, &'a [u32]) -> bool,
    ) -> u64 {
        let (text, marks, take) = (self.text, self.marks, &mut take);
        let (start, rest, rows) = match *pattern.bare() {
            // The usual tables, with their checks unrolled.
            [a, b] => alike(text, self.place, marks, Bare([a, b]), take),
            [a, b, c] => alike(text, self.place, marks, Bare([a, b, c]), take),
            _ => alike(text, self.place, marks, pattern, take),
        };
        (self.place, self.marks, self.lines) = (start, rest, self.lines + rows);
        rows
    }

    /// The field that begins at `start`, and whose first mark is a quote.
    #[inline(always)]
    fn field_with_quote(&self, start: usize, first_mark: usize) -> Result<Option<Found>> {
        let (text, marks) = (self.text, self.marks);
        let all_blank = |range: Range<usize>| text[range].iter().all(|&byte| is_blank(byte));
        // The text ends with a line break, so a mark follows every quote.
        let is_quote = |mark: usize| text[marks[mark] as usize] == b'"';
        let as_bare = || {
            let end_mark = (first_mark..).find(|&mark| !is_quote(mark)).expect("a line break");
            let field = Field::new(start, marks[end_mark], BARE);
            Ok(Some(Found { field, end_mark, breaks: 0 }))
        };
        let open = marks[first_mark];
        if !all_blank(start..open as usize) {
            return as_bare();
        }

        let (mut mark, mut quoting, mut breaks) = (first_mark + 1, QUOTED, 0);
        let close = loop {
            let Some(&place) = marks.get(mark) else { return Ok(None) };
            mark += 1;
            match (text[place as usize], text.get(place as usize + 1)) {
                (b'"', Some(b'"')) => (quoting, mark) = (QUOTED | ESCAPED, mark + 1),
                (b'"', _) => break place,
                (b'\r', Some(b'\n')) => {}
                (b'\r' | b'\n', _) => breaks += 1,
                _ => {}
            }
        };
        if !is_quote(mark) && all_blank(close as usize + 1..marks[mark] as usize) {
            let field = Field::new(open as usize + 1, close, quoting);
            Ok(Some(Found { field, end_mark: mark, breaks }))
        } else if (first_mark..mark).all(is_quote) {
            // Like `"Weird Al" Yankovic`. Read bare it ends in the same place.
            as_bare()
        } else {
            Err(self.text_after_quote(close as usize, breaks))
        }
    }

    #[cold]
    fn text_after_quote(&self, close: usize, breaks: u64) -> Error {
        let error = if self.text[close - 1] == b'\\' {
            Error::invalid("a quote has a backslash before it").advise(DOUBLE_QUOTES)
        } else if breaks == 0 {
            Error::invalid("text follows a closing quote")
                .advise(phrase!["a quote inside quotes must be doubled; ", bare_quotes()])
        } else {
            Error::invalid(
                "a quote is not closed: the next one, on a later line, has text right after it",
            )
            .advise(bare_quotes())
        };
        error.at_line(self.lines + 1)
    }
}

struct Found {
    field: Field,
    /// The index of the delimiter or line break that ends the field.
    end_mark: usize,
    /// Line breaks inside the field.
    breaks: u64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::marks::Marks;

    /// Each row as `line:field|field`, then what stopped the cursor.
    fn split(text: &str, delimiter: Delimiter) -> Vec<String> {
        let (text, mut marks, mut fields) = (text.as_bytes(), Marks::default(), Vec::new());
        let (mut rows, mut shown) =
            (Rows::new(text, marks.find(text, delimiter), delimiter), Vec::new());
        loop {
            match rows.next(&mut fields) {
                Ok(Some(row)) => {
                    let values: Vec<_> = fields.iter().map(|field| field.value(text)).collect();
                    let values = String::from_utf8(values.join(&b'|')).unwrap();
                    shown.push(format!("{}:{values}", row.line));
                }
                Ok(None) if rows.place() == text.len() => return shown,
                Ok(None) => return [shown, vec![format!("open at {}", rows.place())]].concat(),
                Err(error) => return [shown, vec![format!("{:?}", error.line())]].concat(),
            }
        }
    }

    #[test]
    fn quoting() {
        let csv = |text| split(text, Delimiter::COMMA);
        assert_eq!(csv("a, b ,\r\n\rc\n"), ["1:a|b|", "2:", "3:c"]);
        assert_eq!(csv(" \" a,\" ,\"\"\"b\"\"\",\"\"\n"), ["1: a,|\"b\"|"]);
        assert_eq!(csv("\"a\r\nb\rc\",d\ne\n"), ["1:a\r\nb\rc|d", "4:e"]);
        assert_eq!(
            csv("5\" nail,a\"\"b\n\"Al\" B,\"x\"y\"\n"),
            ["1:5\" nail|a\"\"b", "2:\"Al\" B|\"x\"y\""]
        );
        assert_eq!(csv("a\n\"b\nc\n"), ["1:a", "open at 2"]);
        assert_eq!(csv("a\n\"b\n\"c\"\n"), ["1:a", "Some(2)"]);
        assert_eq!(csv("\"a,\"b\"\n"), ["Some(1)"]);
    }

    #[test]
    fn a_row_that_fits_a_pattern_is_the_row_that_next_gives() {
        let pieces = ["a", ",", " ", "\t", "\"", "\n", "\r", "\u{feff}"];
        let firsts = [
            "a\n",
            "a,a\n",
            "a a\r\n",
            "a\ta,\n",
            "\"a\"\n",
            "\"\",a\r",
            "a,\"a\"\r\n",
            " \"a\" a \n",
            "\n",
        ];
        let (mut marks, mut listed, mut pattern, mut fitted) =
            (Marks::default(), Vec::new(), Pattern::default(), 0);
        for (code, first) in
            (0..pieces.len().pow(5)).flat_map(|code| firsts.map(|first| (code, first)))
        {
            let piece = |place| pieces[code / pieces.len().pow(place) % pieces.len()];
            let text = [first]
                .into_iter()
                .chain((0..5).map(piece))
                .chain(["\n"])
                .collect::<String>()
                .into_bytes();
            for delimiter in [Delimiter::COMMA, Delimiter::BLANKS] {
                let mut slow = Rows::new(&text, marks.find(&text, delimiter), delimiter);
                let Ok(Some(_)) = slow.next(&mut listed) else { continue };
                slow.learn(&listed, &mut pattern);
                let mut quick = slow.clone();
                fitted += quick.take_alike(&pattern, |start, marks| {
                    slow.next(&mut listed).unwrap().unwrap();
                    let places = (0..).map_while(|column| pattern.place(column));
                    let alike = places.map(|place| (place.range(start, marks), place.is_quoted));
                    assert!(
                        alike.eq(listed.iter().map(|field| (field.raw(), field.is_quoted()))),
                        "{}",
                        text.escape_ascii()
                    );
                    true
                });
                let cursor = |rows: &Rows<'_>| (rows.place, rows.lines, rows.marks.len());
                assert_eq!(cursor(&quick), cursor(&slow));
            }
        }
        assert!(fitted > 10_000, "{fitted}");
    }

    #[test]
    fn runs_of_blanks() {
        let rows = split("  a \t b \n\n\"c d\"  \"\" e\n", Delimiter::BLANKS);
        assert_eq!(rows, ["1:a|b", "2:", "3:c d||e"]);
    }
}
