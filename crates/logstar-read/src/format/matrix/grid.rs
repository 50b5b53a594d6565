//! [`Grid`]: whether a text is a labelled matrix, and which part of one it holds.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::detect::{GraphWeights, Scale, Sense};
use crate::options::{Decimal, Delimiter, Options};
use crate::source::Head;
use crate::text::{self, Field, Marks, Notation, Rows, is_missing, is_number, whole_number};

/// Rows beyond these change no verdict.
const MAX_ROWS: usize = 20;
/// How many lines a title may have.
const MAX_TITLES: usize = 4;

/// The cells that each row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Triangle {
    Whole,
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

impl Triangle {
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
pub(super) enum ColumnLabels {
    /// In a header. If it `is_square`, they are those of the rows too.
    Header { labels: Vec<Vec<u8>>, is_square: bool },
    /// They are those of the rows, of which there may be a declared number.
    Rows(Option<u64>),
}

pub(crate) struct Grid {
    pub(super) splitter: Splitter,
    pub(super) notation: Notation,
    pub(super) columns: ColumnLabels,
    pub(super) part: Triangle,
    /// The bytes of the head above the first row, and the lines of the file.
    pub(super) start: usize,
    pub(super) lines_above: u64,
    /// A row goes on in lines that start with a blank, as PHYLIP writes it.
    pub(super) is_wrapped: bool,
    /// What seems to be the first row is the labels of the columns.
    pub(super) lacks_first_row: bool,
    /// Its rows are not its columns, and some number is a label of both.
    pub(super) numbers_two_sets: bool,
    /// A cell of -1 is no distance, as PHYLIP writes where it can compute none.
    pub(super) marks_gaps: bool,
    pub(super) weights: GraphWeights,
}

#[derive(Clone, Copy)]
pub(super) struct Splitter {
    pub(super) delimiter: Delimiter,
    /// A label fills ten columns, as in PHYLIP's strict form, and so may end in a number.
    is_fixed: bool,
}

impl Splitter {
    /// Splits a row into its label and its cells. Between blanks, a label runs up to the first number.
    pub(super) fn label<'t, 'f>(
        self,
        text: &'t [u8],
        fields: &'f [Field],
    ) -> (Cow<'t, [u8]>, &'f [Field]) {
        let Some(first) = fields.first() else { return Default::default() };
        let is_word = |field: &&Field| match self.is_fixed {
            true => field.raw().start - first.raw().start < 10,
            false => !field.is_quoted() && !is_entry(&field.value(text)),
        };
        let words = fields[1..]
            .iter()
            .filter(|_| self.delimiter == Delimiter::BLANKS)
            .take_while(is_word)
            .count();
        match words {
            0 => (first.value(text), &fields[1..]),
            _ => (text[first.raw().start..fields[words].raw().end].into(), &fields[words + 1..]),
        }
    }
}

pub(super) fn delimiters(options: &Options) -> Vec<Delimiter> {
    use Delimiter as D;
    options
        .delimiter
        .map_or(vec![D::TAB, D::COMMA, D::SEMICOLON, D::PIPE, D::BLANKS], |given| vec![given])
}

/// The one value of a diagonal, if it is what a thing's distance or similarity to itself would be.
pub(super) fn plain(mut diagonal: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let first = diagonal.next()?.filter(|first| [0.0, 1.0, 100.0].contains(first))?;
    diagonal.all(|value| value == Some(first)).then_some(first)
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
struct GridLine<'a> {
    text: &'a [u8],
    /// Where it starts in the head, and the lines of the file above it.
    start: usize,
    lines_above: u64,
    fields: Vec<Cow<'a, [u8]>>,
    label: Cow<'a, [u8]>,
    /// How many of the fields are the label.
    label_width: usize,
}

impl<'a> GridLine<'a> {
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
fn lines(head: Head<'_>, splitter: Splitter, is_wrapped: bool) -> (Vec<GridLine<'_>>, bool) {
    let delimiter = splitter.delimiter;
    let (mut lines, mut marks, mut fields, mut end) =
        (Vec::<GridLine<'_>>::new(), Marks::default(), Vec::new(), 0);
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
            let (label, cells) = splitter.label(text, &fields);
            lines.push(GridLine {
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
struct FirstRows<'l, 'a> {
    rows: &'l [GridLine<'a>],
    is_complete: bool,
    /// A flag says that it is a matrix, so nothing else need.
    is_asked: bool,
}

impl Grid {
    /// The layout, if the text has the shape of a matrix. Unless one `is_asked` for, it must
    /// also have what a table of links would not have by chance.
    pub(super) fn find(head: Head<'_>, options: &Options, is_asked: bool) -> Option<Self> {
        let mut top = text::lines(head.text).filter(|line| !line.trim_ascii().is_empty());
        let is_counted = top.next().is_some_and(|first| whole_number(first.trim_ascii()).is_some());
        let may_wrap = is_counted
            && top.next().is_some_and(|row| !row.starts_with(b" "))
            && top.any(continues);
        // A header that fits of itself comes before one that is taken on trust.
        [false, true].into_iter().filter(|&trusts| !trusts || is_asked).find_map(|is_asked| {
            delimiters(options).into_iter().find_map(|delimiter| {
                let has_blanks = delimiter == Delimiter::BLANKS;
                let under = |is_fixed| {
                    Self::under(
                        head,
                        options,
                        Splitter { delimiter, is_fixed },
                        may_wrap && has_blanks,
                        is_asked,
                    )
                };
                // The end of a name like `Phage 4` would give a triangle an odd diagonal.
                match under(false) {
                    Some((grid, true)) => Some(grid),
                    loose => (is_counted && has_blanks)
                        .then(|| under(true))
                        .flatten()
                        .or(loose)
                        .map(|it| it.0),
                }
            })
        })
    }

    /// With whether it has a plain diagonal, or none.
    fn under(
        head: Head<'_>,
        options: &Options,
        splitter: Splitter,
        is_wrapped: bool,
        is_asked: bool,
    ) -> Option<(Self, bool)> {
        let (lines, is_complete) = lines(head, splitter, is_wrapped);
        let (body, (columns, part)) = (0..lines.len().min(MAX_TITLES + 1)).find_map(|first| {
            let body = FirstRows { rows: &lines[first..], is_complete, is_asked };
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
        let usual = if splitter.delimiter == Delimiter::SEMICOLON {
            Decimal::Comma
        } else {
            Decimal::Point
        };
        let notation = Notation::suggested_by(cells.clone(), usual).under(options);
        let GridLine { start, lines_above, .. } = body.rows[0];
        let lacks_first_row = matches!(body.rows, [first, second, ..] if first.label_width > 1 && first.fields[1] == second.label);
        let diagonal = body.diagonal(&columns, part);
        let is_counted = matches!(columns, ColumnLabels::Rows(Some(_)));
        let weights = weights(cells, notation, diagonal, is_counted);
        let is_sound = diagonal.is_some()
            || matches!(
                part,
                Triangle::Lower { has_diagonal: false } | Triangle::Upper { has_diagonal: false }
            );
        let numbers_two_sets = match &columns {
            ColumnLabels::Header { labels, is_square: false } => body
                .rows
                .iter()
                .any(|row| is_number(&row.label) && labels.iter().any(|it| **it == *row.label)),
            _ => false,
        };
        let grid = Self {
            splitter,
            notation,
            columns,
            part,
            start,
            lines_above,
            is_wrapped,
            lacks_first_row,
            numbers_two_sets,
            marks_gaps: weights.sense == Some(Sense::Distance),
            weights,
        };
        Some((grid, is_sound))
    }
}

/// A zero diagonal shows distances, unless all else is 0 or 1. So does PHYLIP's count above a triangle,
/// unless its cells may be the percentages that skani and fastANI put in that form.
fn weights<'a>(
    cells: impl Iterator<Item = &'a [u8]> + Clone,
    notation: Notation,
    diagonal: Option<f64>,
    is_counted: bool,
) -> GraphWeights {
    let numbers = Vec::from_iter(cells.clone().filter_map(|cell| notation.weight(cell).ok()));
    let most = numbers.iter().copied().fold(0.0, f64::max);
    let sense = match diagonal {
        Some(0.0) if numbers.iter().any(|n| ![0.0, 1.0].contains(n)) => Sense::Distance,
        Some(1.0..) => Sense::Similarity,
        None if is_counted && most < 50.0 => Sense::Distance,
        _ => Sense::Either,
    };
    let least = numbers.iter().copied().fold(most, f64::min);
    let has_fractions = numbers.iter().any(|n| n.fract() != 0.0);
    GraphWeights {
        sense: Some(sense),
        scale: Scale::of_range([least, most], has_fractions, sense == Sense::Similarity),
        // A triangle may be padded to a square.
        is_full: 3 * numbers.len() >= cells.count(),
    }
}

impl FirstRows<'_, '_> {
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

    fn part(&self, width: usize, place: impl Fn(usize) -> usize) -> Option<Triangle> {
        let fits = |part: &Triangle| {
            self.rows
                .iter()
                .enumerate()
                .all(|(row, line)| line.has(part.columns(place(row), width).len()))
        };
        Triangle::ALL.into_iter().find(fits)
    }

    /// The value of the diagonal, if there is one and it is plain.
    fn diagonal(&self, columns: &ColumnLabels, part: Triangle) -> Option<f64> {
        let place = |row: usize| match (columns, part) {
            (ColumnLabels::Header { is_square: false, .. }, _) => None,
            (
                _,
                Triangle::Lower { has_diagonal: false } | Triangle::Upper { has_diagonal: false },
            ) => None,
            (_, Triangle::Upper { .. }) => Some(0),
            (ColumnLabels::Header { labels, .. }, _) => {
                labels.iter().position(|it| **it == *self.rows[row].label)
            }
            (ColumnLabels::Rows(_), _) => Some(row),
        };
        plain(
            (0..self.rows.len())
                .map(|row| Notation::POINT.weight(self.rows[row].cell(place(row)?)?).ok()),
        )
    }

    /// Likewise for a whole matrix in order, whose diagonal may also be empty.
    fn has_plain_diagonal(&self) -> bool {
        let value = |cell| Notation::POINT.weight(cell).unwrap_or(0.0);
        plain(self.rows.iter().enumerate().map(|(place, row)| row.cell(place).map(value))).is_some()
    }

    fn is_symmetric(&self) -> bool {
        let len = self.rows.len();
        len > 2 && (0..len).all(|a| (0..a).all(|b| self.rows[a].cell(b) == self.rows[b].cell(a)))
    }

    fn headed(&self, header: &GridLine<'_>) -> Option<(ColumnLabels, Triangle)> {
        let names = &header.fields[..header.fields.iter().rposition(|name| !name.is_empty())? + 1];
        // R leaves out the cell above the labels.
        [&names[1..], names].into_iter().find_map(|labels| {
            let places: BTreeMap<_, _> = labels.iter().zip(0..).collect();
            let is_square = self.rows.iter().all(|row| places.contains_key(&row.label));
            let place = |row: usize| if is_square { places[&self.rows[row].label] } else { row };
            let part = self
                .part(labels.len(), place)
                .filter(|&part| is_square || part == Triangle::Whole)?;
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
            (is_likely || self.is_asked)
                .then_some((ColumnLabels::Header { labels, is_square }, part))
        })
    }

    fn unheaded(&self, count: Option<u64>) -> Option<(ColumnLabels, Triangle)> {
        let first = self.rows[0]
            .cells()
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let widths = count
            .map_or([first, first + 1], |count| [usize::try_from(count).unwrap_or(usize::MAX); 2]);
        let (width, part) =
            widths.into_iter().find_map(|width| Some((width, self.part(width, |row| row)?)))?;
        let is_lower = matches!(part, Triangle::Lower { .. });
        let fits = is_lower && count.is_none()
            || self.rows.len() <= width
                && (count.is_some() || !self.is_complete || self.rows.len() == width);
        let is_likely = match (count, self.has_numbers_for_labels()) {
            (Some(_), false) => {
                self.rows.len() > 1
                    && (part != Triangle::Whole || self.has_plain_diagonal() || self.is_symmetric())
            }
            (Some(_), true) => {
                self.rows.len() > 2
                    && (part != Triangle::Whole || self.has_plain_diagonal() && self.is_symmetric())
            }
            (None, false) => {
                // A header, a link between words and one between numbers make a triangle too.
                let any = |test: fn(&GridLine<'_>) -> bool| self.rows.iter().any(test);
                self.rows.len() > 2
                    && whole_number(self.rows[0].text.trim_ascii()).is_none()
                    && !(any(|row| row.label_width > 1) && any(|row| is_number(&row.label)))
                    && (part != Triangle::Whole || self.has_plain_diagonal() && self.is_symmetric())
            }
            (None, true) => false,
        };
        (fits && (is_likely || self.is_asked)).then_some((ColumnLabels::Rows(count), part))
    }
}
