//! Which delimiter a text has.
//!
//! Each usual one is tried. Most files fit only one; where several fit, the
//! header decides, then what the cells would look like, and otherwise nobody.

use super::sample::{Line, Sample};
use crate::detect::names::{self, NameMatch};
use crate::message::{Error, Flag, Result, phrase};
use crate::options::Delimiter;
use crate::source::Head;
use crate::text::is_number;

pub(super) const USUAL: [Delimiter; 5] =
    [Delimiter::TAB, Delimiter::COMMA, Delimiter::SEMICOLON, Delimiter::PIPE, Delimiter::BLANKS];

/// The text as a table under one delimiter.
struct Trial<'a> {
    sample: Sample<'a>,
    width: usize,
    /// Rows of that width.
    fits: usize,
    /// Rows of another width, below the first that fits.
    misfits: usize,
}

impl<'a> Trial<'a> {
    fn new(sample: Sample<'a>) -> Option<Self> {
        let width = sample.usual_width(2)?;
        let table = sample.rows.iter().skip_while(|row| row.width != width);
        let fits = table.clone().filter(|row| row.width == width).count();
        Some(Self { misfits: table.count() - fits, sample, width, fits })
    }

    fn is(&self, delimiter: Delimiter) -> bool {
        self.sample.delimiter == delimiter
    }

    fn rows(&self) -> impl Iterator<Item = &Line<'a>> + Clone {
        self.sample.rows.iter().filter(|row| row.width == self.width)
    }

    /// The rows that are surely no header.
    fn lower_rows(&self) -> impl Iterator<Item = &Line<'a>> + Clone {
        self.rows().skip(usize::from(self.fits > 1))
    }

    /// The line of the first row near the top that has known names.
    fn known_header(&self) -> Option<u64> {
        let header = self.rows().take(4).find(|row| {
            // Split at blanks, a note in a row of another table has words like `from` and `to`.
            let is_prose = self.is(Delimiter::BLANKS)
                && row.filled().any(|cell| cell.contains([',', ';', '|']));
            !is_prose
                && names::pairs(&row.cells).iter().any(|pair| {
                    pair.rank < NameMatch::Leading
                        && pair
                            .columns
                            .iter()
                            .all(|&i| !row.cell(i).contains([',', ';', '|', '\t']))
                })
        });
        header.map(|row| row.number)
    }

    /// Whether this has a known header and `other` none as high. One further down is made of IDs.
    fn heads(&self, other: &Self) -> bool {
        self.known_header().is_some_and(|line| other.known_header().is_none_or(|it| line < it))
    }

    /// Whether the commas that `other` splits at are this reading's decimal marks.
    fn explains_commas(&self, other: &Self) -> bool {
        let is_decimal = |(column, cell): (usize, &String)| {
            !cell.contains(',') || (column >= 2 && is_number(cell.as_bytes()))
        };
        other.is(Delimiter::COMMA)
            && self.fits >= other.fits
            && self.lower_rows().any(|row| row.text.contains(&b','))
            && self.lower_rows().all(|row| row.cells.iter().enumerate().all(is_decimal))
    }

    /// How many of the first two columns have the delimiter of `other` in them.
    fn ends_holding(&self, other: &Self) -> usize {
        let bytes = other.sample.delimiter.bytes();
        let holds = |row: &Line<'_>, end| row.cell(end).bytes().any(|byte| bytes.contains(&byte));
        (0..2).filter(|&end| self.rows().any(|row| holds(row, end))).count()
    }

    /// Whether the first two cells of each row have as many of them, like `sp|P1|A` and `sp|P2|B`.
    fn ends_hold_equally(&self, other: &Self) -> bool {
        let count =
            |cell: &str| cell.matches(char::from(other.sample.delimiter.bytes()[0])).count();
        self.rows().all(|row| count(row.cell(0)) == count(row.cell(1)))
    }

    /// Whether the quotes in the text make sense under this delimiter alone.
    fn explains_quotes(&self, other: &Self) -> bool {
        let stray = |r: &Self| r.rows().any(|row| row.filled().any(|cell| cell.contains('"')));
        stray(other) && !stray(self)
    }
}

/// The sample under the delimiter that fits, if any of `candidates` gives a
/// row two fields. They are in the order of [`USUAL`].
pub(super) fn choose<'a>(
    head: Head<'a>,
    candidates: &[Delimiter],
    comments: bool,
) -> Result<Option<Sample<'a>>> {
    let samples = candidates.iter().map(|&delimiter| Sample::new(head, delimiter, comments));
    let mut fitting = samples.filter_map(Trial::new);
    let Some(mut best) = fitting.next() else { return Ok(None) };
    let mut rival = None;
    for next in fitting {
        match prefers_later(&best, &next) {
            Some(true) => (best, rival) = (next, None),
            Some(false) => {}
            None => rival = Some(next.sample.delimiter),
        }
    }
    match rival {
        None => Ok(Some(best.sample)),
        Some(rival) => Err(Error::invalid(format_args!(
            "the delimiter could be {} or {rival}",
            best.sample.delimiter
        ))
        .advise(phrase!["say which with ", Flag::DELIMITER])),
    }
}

/// Whether `later` is the better reading, or `None` if there is no telling.
fn prefers_later(first: &Trial<'_>, later: &Trial<'_>) -> Option<bool> {
    let blanks = later.is(Delimiter::BLANKS);
    let seldom = 2 * first.fits < later.fits || first.fits < first.misfits.min(later.fits);
    if blanks && first.is(Delimiter::TAB) {
        // Tabs that only line columns up, or that mix with spaces.
        let numbers = later.lower_rows().all(|row| row.filled().all(|c| is_number(c.as_bytes())));
        let better =
            first.misfits > 0 || (numbers && later.width > first.width && !first.heads(later));
        return Some(seldom || (later.misfits == 0 && better));
    }
    if later.heads(first) {
        return Some(true);
    }
    if first.known_header().is_some() {
        return Some(false);
    }
    if later.explains_commas(first) {
        return Some(true);
    }
    // Any prose splits at blanks, so a few more rows that fit mean nothing.
    if blanks && (seldom || later.misfits > 0 || later.fits < first.fits) {
        return Some(seldom);
    }
    if !blanks && first.fits != later.fits {
        return Some(later.fits > first.fits);
    }
    if first.is(Delimiter::TAB) || first.explains_quotes(later) {
        return Some(false);
    }
    if later.explains_quotes(first) {
        return Some(true);
    }
    // Under the right delimiter the two ends look alike.
    match (first.ends_holding(later), later.ends_holding(first)) {
        (0, 2) if blanks && first.is(Delimiter::PIPE) && later.ends_hold_equally(first) => None,
        (0 | 2, _) if blanks => Some(false),
        (_, 0) if blanks => None,
        _ if blanks => (!first.is(Delimiter::PIPE)).then_some(false),
        (0, _) | (2, 1) => Some(false),
        (2, 0) if first.ends_hold_equally(later) => Some(false),
        (1, 0) => Some(true),
        (1, 2) if later.rows().all(|row| row.cell(0).contains(", ")) => Some(true),
        _ => None,
    }
}
