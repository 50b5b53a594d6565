//! [`Grid`]: whether a text is a labelled matrix, and which part of one it holds.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::options::{Decimal, Delimiter, ReadOptions};
use crate::source::Head;
use crate::text::{self, Field, Marks, Notation, Rows, is_missing, is_number, whole_number};

/// Rows beyond these change no verdict.
const MAX_ROWS: usize = 20;
/// How many lines a title may have.
const MAX_TITLES: usize = 4;

/// The cells that each row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

impl Part {
    const ALL: [Self; 5] = [
        Self::Whole,
        Self::Lower { has_diagonal: false },
        Self::Lower { has_diagonal: true },
        Self::Upper { has_diagonal: false },
        Self::Upper { has_diagonal: true },
    ];

    /// The columns of a row's cells, among `width` in all.
    pub(super) fn columns(self, row: usize, width: usize) -> Range<usize> {
        match self {
            Self::Whole => 0..width,
            Self::Lower { has_diagonal } => 0..row + usize::from(has_diagonal),
            Self::Upper { has_diagonal } => row + usize::from(!has_diagonal)..width,
        }
    }
}

/// Where the labels of the columns are.
pub(super) enum Columns {
    /// In a header. If it `is_square`, they are those of the rows too.
    Header { labels: Vec<Vec<u8>>, is_square: bool },
    /// They are those of the rows, of which there may be a declared number.
    Rows(Option<u64>),
}

pub(super) struct Grid {
    pub(super) delimiter: Delimiter,
    pub(super) notation: Notation,
    pub(super) columns: Columns,
    pub(super) part: Part,
    /// The bytes of the head above the first row, and the lines of the file.
    pub(super) start: usize,
    pub(super) lines_above: u64,
    /// A row goes on in lines that start with a blank, as PHYLIP writes it.
    pub(super) is_wrapped: bool,
    /// What seems to be the first row is the labels of the columns.
    pub(super) lacks_first_row: bool,
}

/// Splits a row into its label and its cells. Between blanks, a label runs up to the first number.
pub(super) fn label<'t, 'f>(
    text: &'t [u8],
    fields: &'f [Field],
    delimiter: Delimiter,
) -> (Cow<'t, [u8]>, &'f [Field]) {
    let is_word = |field: &&Field| {
        delimiter == Delimiter::BLANKS && !field.is_quoted() && !is_entry(&field.value(text))
    };
    match (fields.first(), fields.iter().skip(1).take_while(is_word).count()) {
        (None, _) => Default::default(),
        (Some(first), 0) => (first.value(text), &fields[1..]),
        (Some(first), words) => {
            (text[first.raw().start..fields[words].raw().end].into(), &fields[words + 1..])
        }
    }
}

fn is_entry(cell: &[u8]) -> bool {
    is_missing(cell) || is_number(cell)
}

/// Whether a line holds more of the row above, in a file whose rows are wrapped.
pub(super) fn continues(line: &[u8]) -> bool {
    line.starts_with(b" ")
        && line.split(u8::is_ascii_whitespace).find(|word| !word.is_empty()).is_some_and(is_number)
}

/// A line of the head that is not blank.
struct Line<'a> {
    text: &'a [u8],
    /// Where it starts in the head, and the lines of the file above it.
    start: usize,
    lines_above: u64,
    fields: Vec<Cow<'a, [u8]>>,
    label: Cow<'a, [u8]>,
    /// How many of the fields are the label.
    label_width: usize,
}

impl<'a> Line<'a> {
    fn cells(&self) -> &[Cow<'a, [u8]>] {
        &self.fields[self.label_width..]
    }

    fn has(&self, cells: usize) -> bool {
        self.cells().get(cells..).is_some_and(|beyond| beyond.iter().all(|cell| cell.is_empty()))
    }

    fn cell(&self, column: usize) -> Option<&[u8]> {
        self.cells().get(column).map(|cell| &cell[..])
    }
}

/// The first lines, and whether they are all.
fn lines(head: Head<'_>, delimiter: Delimiter, is_wrapped: bool) -> (Vec<Line<'_>>, bool) {
    let (mut lines, mut marks, mut fields, mut end) =
        (Vec::<Line<'_>>::new(), Marks::default(), Vec::new(), 0);
    for (text, lines_above) in text::lines(head.text).zip(head.lines_above..) {
        let start = end;
        end += text.len();
        _ = Rows::new(text, marks.find(text, delimiter), delimiter).next(&mut fields);
        let values = fields.iter().map(|field| field.value(text));
        if is_wrapped && lines.len() > 1 && continues(text) {
            lines.last_mut().expect("not empty").fields.extend(values);
        } else if lines.len() == MAX_ROWS + MAX_TITLES {
            return (lines, false);
        } else if values.clone().any(|value| !value.is_empty()) {
            let (label, cells) = label(text, &fields, delimiter);
            lines.push(Line {
                text,
                start,
                lines_above,
                fields: values.collect(),
                label,
                label_width: fields.len() - cells.len(),
            });
        }
    }
    // The last row may go on below the head.
    lines.truncate(lines.len().saturating_sub(usize::from(is_wrapped && !head.complete)));
    (lines, head.complete)
}

/// The first rows of a would-be matrix.
struct Body<'l, 'a> {
    rows: &'l [Line<'a>],
    is_complete: bool,
    /// A flag says that it is a matrix, so nothing else need.
    is_asked: bool,
}

impl Grid {
    /// The layout, if the text has the shape of a matrix. Unless one `is_asked` for, it must
    /// also have what a table of links would not have by chance.
    pub(super) fn find(head: Head<'_>, options: &ReadOptions, is_asked: bool) -> Option<Self> {
        use Delimiter as D;
        let usual = vec![D::TAB, D::COMMA, D::SEMICOLON, D::PIPE, D::BLANKS];
        let delimiters = options.delimiter.map_or(usual, |given| vec![given]);
        let mut top = text::lines(head.text).filter(|line| !line.trim_ascii().is_empty());
        let is_counted = top.next().is_some_and(|first| whole_number(first.trim_ascii()).is_some());
        let may_wrap = is_counted
            && top.next().is_some_and(|row| !row.starts_with(b" "))
            && top.any(continues);
        // A header that fits of itself comes before one that is taken on trust.
        [false, true].into_iter().filter(|&trusts| !trusts || is_asked).find_map(|is_asked| {
            delimiters.iter().find_map(|&delimiter| {
                Self::under(head, options, delimiter, may_wrap && delimiter == D::BLANKS, is_asked)
            })
        })
    }

    fn under(
        head: Head<'_>,
        options: &ReadOptions,
        delimiter: Delimiter,
        is_wrapped: bool,
        is_asked: bool,
    ) -> Option<Self> {
        let (lines, is_complete) = lines(head, delimiter, is_wrapped);
        let (body, (columns, part)) = (0..lines.len().min(MAX_TITLES + 1)).find_map(|first| {
            let body = Body { rows: &lines[first..], is_complete, is_asked };
            let found = match first.checked_sub(1).map(|above| &lines[above]) {
                _ if !body.has_only_entries() => None,
                None => body.unheaded(None),
                Some(above) => match whole_number(above.text.trim_ascii()) {
                    Some(count) => body.unheaded(Some(count)).filter(|_| first == 1),
                    None => body.headed(above).filter(|_| options.header != Some(false)),
                },
            };
            found.map(|found| (body, found))
        })?;
        let cells =
            body.rows.iter().flat_map(|row| row.cells().iter().take(1000)).map(|cell| &cell[..]);
        let usual = if delimiter == Delimiter::SEMICOLON { Decimal::Comma } else { Decimal::Point };
        let notation =
            options.decimal.map_or_else(|| Notation::suggested_by(cells, usual), Notation::Given);
        let Line { start, lines_above, .. } = body.rows[0];
        let lacks_first_row = matches!(body.rows, [first, second, ..] if first.label_width > 1 && first.fields[1] == second.label);
        Some(Self {
            delimiter,
            notation,
            columns,
            part,
            start,
            lines_above,
            is_wrapped,
            lacks_first_row,
        })
    }
}

impl Body<'_, '_> {
    fn has_only_entries(&self) -> bool {
        let labels: BTreeSet<_> = self.rows.iter().map(|row| &row.label).collect();
        (labels.len() == self.rows.len() || self.is_asked)
            && self.rows.iter().any(|row| row.cells().iter().any(|cell| is_number(cell)))
            && self.rows.iter().all(|row| {
                !row.label.is_empty() && row.cells().iter().take(1000).all(|cell| is_entry(cell))
            })
    }

    fn has_numbers_for_labels(&self) -> bool {
        self.rows.iter().all(|row| is_number(&row.label))
    }

    fn part(&self, width: usize, place: impl Fn(usize) -> usize) -> Option<Part> {
        let fits = |part: &Part| {
            self.rows
                .iter()
                .enumerate()
                .all(|(row, line)| line.has(part.columns(place(row), width).len()))
        };
        Part::ALL.into_iter().find(fits)
    }

    /// Whether the diagonal of a whole matrix has one value, such as a distance or a similarity
    /// of a thing to itself has.
    fn has_plain_diagonal(&self) -> bool {
        let value = |row: usize| {
            self.rows[row].cell(row).map(|cell| Notation::POINT.weight(cell).unwrap_or(0.0))
        };
        let is_plain = |first: &f64| [0.0, 1.0, 100.0].contains(first);
        value(0).is_some_and(|first| is_plain(&first))
            && (0..self.rows.len()).all(|row| value(row) == value(0))
    }

    fn is_symmetric(&self) -> bool {
        let len = self.rows.len();
        len > 2 && (0..len).all(|a| (0..a).all(|b| self.rows[a].cell(b) == self.rows[b].cell(a)))
    }

    fn headed(&self, header: &Line<'_>) -> Option<(Columns, Part)> {
        let names = &header.fields[..header.fields.iter().rposition(|name| !name.is_empty())? + 1];
        // R leaves out the cell above the labels.
        [&names[1..], names].into_iter().find_map(|labels| {
            let places: BTreeMap<_, _> = labels.iter().zip(0..).collect();
            let is_square = self.rows.iter().all(|row| places.contains_key(&row.label));
            let place = |row: usize| if is_square { places[&self.rows[row].label] } else { row };
            let part =
                self.part(labels.len(), place).filter(|&part| is_square || part == Part::Whole)?;
            let is_likely = is_square
                && self.rows.len() > 1
                && if self.has_numbers_for_labels() {
                    let is_whole = !self.is_complete || self.rows.len() == labels.len();
                    let has_corner = labels.len() == names.len() || !is_number(&names[0]);
                    let is_in_order = (0..self.rows.len()).all(|row| place(row) == row);
                    let is_distinct =
                        self.has_plain_diagonal() && labels.len() > 2 || self.is_symmetric();
                    is_whole && has_corner && is_in_order && is_distinct
                } else {
                    true
                };
            let labels = labels.iter().map(|label| label.to_vec()).collect();
            (is_likely || self.is_asked).then_some((Columns::Header { labels, is_square }, part))
        })
    }

    fn unheaded(&self, count: Option<u64>) -> Option<(Columns, Part)> {
        let first = self.rows[0]
            .cells()
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let widths = count
            .map_or([first, first + 1], |count| [usize::try_from(count).unwrap_or(usize::MAX); 2]);
        let (width, part) =
            widths.into_iter().find_map(|width| Some((width, self.part(width, |row| row)?)))?;
        let is_lower = matches!(part, Part::Lower { .. });
        let fits = is_lower && count.is_none()
            || self.rows.len() <= width
                && (count.is_some() || !self.is_complete || self.rows.len() == width);
        let is_likely = match (count, self.has_numbers_for_labels()) {
            (Some(_), false) => {
                self.rows.len() > 1
                    && (part != Part::Whole || self.has_plain_diagonal() || self.is_symmetric())
            }
            (Some(_), true) => {
                self.rows.len() > 2
                    && (part != Part::Whole || self.has_plain_diagonal() && self.is_symmetric())
            }
            (None, false) => {
                // A header, a link between words and one between numbers make a triangle too.
                let any = |test: fn(&Line<'_>) -> bool| self.rows.iter().any(test);
                self.rows.len() > 2
                    && !(any(|row| row.label_width > 1) && any(|row| is_number(&row.label)))
                    && (part != Part::Whole || self.has_plain_diagonal() && self.is_symmetric())
            }
            (None, true) => false,
        };
        (fits && (is_likely || self.is_asked)).then_some((Columns::Rows(count), part))
    }
}
