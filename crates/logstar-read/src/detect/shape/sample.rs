//! The top of a text, split under one delimiter that may be the wrong one.

use std::collections::BTreeMap;

use crate::detect::column::{MAX_COLUMNS, SAMPLE_ROWS};
use crate::options::Delimiter;
use crate::source::Head;
use crate::text::{self, Field, Marks, Rows, is_comment, is_footer};

/// A row or comment that is not blank.
#[derive(Clone)]
pub(super) struct Line<'a> {
    /// From 1, in the file.
    pub(super) number: u64,
    /// Its place in the head.
    pub(super) start: usize,
    /// As it stands, with its line break.
    pub(super) text: &'a [u8],
    /// Its fields. None if its quotes are broken.
    pub(super) cells: Vec<String>,
    pub(super) width: usize,
    /// Every field is quoted.
    pub(super) quoted: bool,
    /// How its cells of text are written, `NA` aside.
    pub(super) text_style: TextStyle,
    /// A blank row follows it.
    pub(super) before_blank: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct TextStyle {
    pub(super) has_bare: bool,
    /// One is in quotes that it does not need.
    pub(super) has_quoted: bool,
}

impl TextStyle {
    fn of(text: &[u8], fields: &[Field]) -> Self {
        let mut style = Self::default();
        for field in fields.iter().take(MAX_COLUMNS) {
            let cell = &*field.value(text);
            if field.is_quoted() {
                style.has_quoted |=
                    !cell.is_empty() && !cell.iter().any(|byte| b",;|\t \"\r\n".contains(byte));
            } else if !style.has_bare {
                style.has_bare =
                    ![text::is_missing, text::is_number, text::is_truth, text::is_date]
                        .iter()
                        .any(|is| is(cell));
            }
        }
        style
    }
}

impl Line<'_> {
    /// The cell in `column`, or an empty one.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// The line that it ends on.
    pub(super) fn last_line(&self) -> u64 {
        self.number + text::line_count(self.text) - 1
    }

    /// The width without empty cells at the end.
    pub(super) fn trimmed_width(&self) -> usize {
        self.width - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    /// This comment as a row, without its marker.
    pub(super) fn uncommented(&self, delimiter: Delimiter) -> Option<Self> {
        let markers = self.text.iter().take_while(|byte| b"#% ".contains(byte)).count();
        let text = &self.text[markers..];
        let head = Head { text, complete: true, lines_above: 0, is_bipartite: false, quotes: None };
        let row = Sample::new(head, delimiter, false).rows.pop()?;
        Some(Self { number: self.number, start: self.start, text: self.text, ..row })
    }
}

pub(super) struct Sample<'a> {
    pub(super) delimiter: Delimiter,
    pub(super) rows: Vec<Line<'a>>,
    pub(super) comments: Vec<Line<'a>>,
    /// The rows are all that the file has.
    pub(super) complete: bool,
}

impl<'a> Sample<'a> {
    pub(super) fn new(head: Head<'a>, delimiter: Delimiter, comments: bool) -> Self {
        let Head { text, complete, lines_above, .. } = head;
        let mut sample = Self { delimiter, rows: Vec::new(), comments: Vec::new(), complete };
        let (mut marks, mut fields) = (Marks::default(), Vec::new());
        let marks = marks.find_quoted(text, delimiter, head.quotes != Some(false));
        let mut rows = Rows::new(text, marks, delimiter);
        while let Some(first_line) = text::lines(&text[rows.place()..]).next() {
            if sample.rows.len() == SAMPLE_ROWS {
                sample.complete = false;
                break;
            }
            if is_footer(first_line) {
                rows.skip_line(first_line.len());
                continue;
            }
            let (start, number) = (rows.place(), lines_above + rows.lines() + 1);
            let comment = comments && is_comment(first_line);
            let parsed = (!comment).then(|| rows.next(&mut fields));
            if matches!(parsed, Some(Ok(None))) && sample.rows.iter().any(|row| row.width > 1) {
                // All that follows is inside one quote, and no evidence of anything.
                sample.complete = false;
                break;
            }
            if !matches!(parsed, Some(Ok(Some(_)))) {
                fields.clear();
                rows.skip_line(first_line.len());
            } else if fields.iter().all(|field| field.is_empty(text)) {
                sample
                    .rows
                    .iter_mut()
                    .next_back()
                    .into_iter()
                    .for_each(|row| row.before_blank = true);
                continue;
            }
            if delimiter == Delimiter::BLANKS {
                fields.truncate(text::width_before_note(text, &fields));
            }
            let values = fields.iter().take(MAX_COLUMNS).map(|field| field.value(text));
            let line = Line {
                number,
                start,
                text: &text[start..rows.place()],
                cells: values
                    .map(|value| String::from_utf8_lossy(text::trimmed(&value)).into())
                    .collect(),
                width: fields.len(),
                quoted: fields.iter().all(|field| field.is_quoted()),
                text_style: TextStyle::of(text, &fields),
                before_blank: false,
            };
            if !comment {
                sample.rows.push(line);
                continue;
            }
            // Only the first comments and the last ever matter.
            if sample.comments.len() == 2 * SAMPLE_ROWS {
                sample.comments.drain(SAMPLE_ROWS / 2..SAMPLE_ROWS);
            }
            sample.comments.push(line);
        }
        sample
    }

    /// The commonest width of at least `least`, and the later on a tie.
    pub(super) fn usual_width(&self, least: usize) -> Option<usize> {
        let widths = self.rows.iter().map(|row| row.width).filter(|&width| width >= least);
        let mut counts = BTreeMap::new();
        widths.clone().for_each(|width| *counts.entry(width).or_insert(0) += 1);
        widths.max_by_key(|width| counts[width])
    }
}

/// The cells of one column.
pub(super) fn column<'a>(
    rows: &'a [Line<'_>],
    column: usize,
) -> impl Iterator<Item = &'a [u8]> + Clone {
    rows.iter().map(move |row| row.cell(column).as_bytes())
}

/// Whether a column has numbers, and nothing else but missing values.
pub(super) fn all_numbers(rows: &[Line<'_>], index: usize) -> bool {
    let mut present = column(rows, index).filter(|cell| !text::is_missing(cell)).peekable();
    present.peek().is_some() && present.all(text::is_number)
}

/// Whether a column has whole numbers, no two alike.
pub(super) fn row_numbers(rows: &[Line<'_>], index: usize) -> bool {
    let mut numbers: Vec<_> = rows.iter().map(|row| row.cell(index).parse::<u64>().ok()).collect();
    numbers.sort_unstable();
    !numbers.contains(&None) && numbers.is_sorted_by(|a, b| a < b)
}

/// Whether `cell` stands in any of `rows`, as an ID would and a name would not.
pub(super) fn recurs(cell: &str, rows: &[Line<'_>]) -> bool {
    !cell.is_empty() && rows.iter().any(|row| row.cells.iter().any(|other| other == cell))
}
