//! The rows of a table, held to its shape.

use std::ops::RangeInclusive;

use super::strays::Strays;
use crate::format::tally::Tally;
use crate::layout::{self, Shape};
use crate::message::{Error, Flag, Result, count, excerpt, phrase};
use crate::options::{Delimiter, ReadOptions};
use crate::text::{
    self, Field, Fields, Marks, Pattern, Row, Rows, is_comment, is_footer, is_note,
    width_before_note,
};

/// What the first rows start with, which bears on a line that starts with `#` or `%`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Starts {
    /// A flag says that there are no comments.
    Anything,
    /// IDs of a result of ours, which may be any.
    Stored,
    /// Some start with such a mark.
    Hashtags,
    Numbers,
    Words,
}

/// How such a line is read.
enum Marked {
    Comment,
    Row,
    Unclear,
}

pub(super) trait Taker {
    /// Takes a row, by its line and its fields.
    fn take(&mut self, line: u64, fields: Fields<'_>) -> Result<()>;

    /// Takes some of the next rows that fit `pattern` and are no strays in their text, and returns how many.
    #[inline(always)]
    fn take_alike(
        &mut self,
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        stop: (&[u8], &Strays),
    ) -> Result<u64> {
        take_each(self, rows, pattern, stop)
    }
}

#[inline(always)]
pub(super) fn take_each(
    taker: &mut (impl Taker + ?Sized),
    rows: &mut Rows<'_>,
    pattern: &Pattern,
    (text, strays): (&[u8], &Strays),
) -> Result<u64> {
    let (mut line, mut fault) = (rows.lines(), None);
    let count = rows.take_alike(
        pattern,
        #[inline(always)]
        |start, marks| {
            let fields = Fields::Alike { start, marks, pattern };
            line += 1;
            !strays.may_be(text, fields)
                && taker
                    .take(line, fields)
                    .map_err(|error| fault = Some(error.at_line(line)))
                    .is_ok()
        },
    );
    fault.map_or(Ok(count), Err)
}

impl<F: FnMut(u64, Fields<'_>) -> Result<()>> Taker for F {
    #[inline(always)]
    fn take(&mut self, line: u64, fields: Fields<'_>) -> Result<()> {
        self(line, fields)
    }
}

pub(super) struct RowShape {
    delimiter: Delimiter,
    /// The widths that a row may have.
    width: RangeInclusive<usize>,
    /// Those that the table has of itself. Ends that are given by position allow more.
    own_width: RangeInclusive<usize>,
    starts: Starts,
    strays: Strays,
    /// A note may trail a row, and is dropped.
    notes: bool,
    /// It is of links and has no header, so rows of other widths may be meant.
    may_be_ragged: bool,
}

impl RowShape {
    /// Every row will have the first `needed` fields, of which `id` has IDs.
    pub(super) fn of(table: &Shape, needed: usize, id: usize, options: &ReadOptions) -> Self {
        let fewest = needed.max(*table.width.start());
        let own_width = fewest..=if table.is_ragged { usize::MAX } else { *table.width.end() };
        Self {
            delimiter: table.delimiter,
            width: match (options.allows_ragged_rows(), table.top.has_header) {
                (false, _) => own_width.clone(),
                (true, true) => fewest..=usize::MAX,
                (true, false) => needed..=usize::MAX,
            },
            own_width,
            starts: match table.top.columns.first() {
                _ if options.no_comments => Starts::Anything,
                _ if table.top.is_clustering() => Starts::Stored,
                Some(first) if first.has_only_integers() => Starts::Numbers,
                _ if table.has_hashtags => Starts::Hashtags,
                _ => Starts::Words,
            },
            strays: Strays::of(table, id, options),
            notes: table.delimiter == Delimiter::BLANKS || table.top.has_dictionaries,
            may_be_ragged: !table.top.has_header,
        }
    }

    /// For rows that are kept whole.
    pub(super) fn without_notes(self) -> Self {
        Self { notes: false, may_be_ragged: false, ..self }
    }

    /// Gives `taker` every row in a chunk.
    #[inline(always)]
    pub(super) fn each_row(
        &self,
        text: &[u8],
        marks: &mut Marks,
        mut taker: impl Taker,
    ) -> Result<Tally> {
        text::refuse_hole(text)?;
        let mut rows = Rows::new(text, marks.find(text, self.delimiter), self.delimiter);
        let (mut fields, mut tally) = (Vec::new(), Tally::default());
        let (mut pattern, mut misfits) = (Pattern::default(), 0u64);
        loop {
            let rest = &text[rows.place()..];
            if (is_comment(rest) || is_footer(rest))
                && let Some(line) = text::lines(rest).next()
            {
                match self.judge(line) {
                    Marked::Row => {}
                    Marked::Unclear => return Err(unclear(line).at_line(rows.lines() + 1)),
                    Marked::Comment => {
                        rows.skip_line(line.len());
                        tally.comments += 1;
                        continue;
                    }
                }
            }
            let Some(row) = rows.next(&mut fields)? else { break };
            if !self.width.contains(&fields.len()) && !self.fits(&self.width, text, &fields) {
                if fields.iter().all(|field| field.is_empty(text)) {
                    continue;
                }
                return Err(self.misfit(text, row, fields.len()));
            }
            if let Some(stray) =
                self.strays.find(text, &fields).map_err(|it| it.at_line(row.line))?
            {
                tally.strays[stray as usize] += 1;
                continue;
            }
            tally.rows += 1;
            taker
                .take(row.line, Fields::Listed(&fields))
                .map_err(|error| error.at_line(row.line))?;
            // Where rows keep differing, it is not worth learning each.
            if misfits % 16 == 0 && self.width.contains(&fields.len()) {
                rows.learn(&fields, &mut pattern);
            }
            let alike = taker.take_alike(&mut rows, &pattern, (text, &self.strays))?;
            tally.rows += alike;
            misfits = if alike > 16 { 0 } else { misfits + 1 };
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    /// Whether a row has such a `width`, once what trails it is set aside.
    #[inline(never)]
    fn fits(&self, width: &RangeInclusive<usize>, text: &[u8], fields: &[Field]) -> bool {
        let beyond = fields.get(*width.end()..).unwrap_or_default();
        fields.len() >= *width.start()
            && (beyond.iter().all(|field| field.is_empty(text))
                || self.notes && width.contains(&width_before_note(text, fields)))
    }

    /// For a footer, or a line that starts with a marker.
    #[inline(never)]
    fn judge(&self, line: &[u8]) -> Marked {
        let is_note = is_note(line, self.delimiter);
        match self.starts {
            _ if is_footer(line) => return Marked::Comment,
            Starts::Anything => return Marked::Row,
            Starts::Stored | Starts::Hashtags if !is_note => return Marked::Row,
            _ => {}
        }
        let (mut marks, mut fields) = (Marks::default(), Vec::new());
        let row =
            Rows::new(line, marks.find(line, self.delimiter), self.delimiter).next(&mut fields);
        let fits = |width| matches!(row, Ok(Some(_))) && self.fits(width, line, &fields);
        // A quoted field may run on to the next line.
        let is_like_a_row = fits(&self.own_width) || matches!(row, Ok(None));
        let is_marker = fields.first().is_some_and(|first| text::is_missing(&first.value(line)));
        match (self.starts, is_note, is_like_a_row) {
            _ if self.strays.is_header(line, &fields) => Marked::Comment,
            (_, false, false) if fits(&self.width) => Marked::Unclear,
            (_, _, false) | (Starts::Numbers, true, _) => Marked::Comment,
            (Starts::Numbers, false, _) if !is_marker => Marked::Unclear,
            (Starts::Stored, ..) | (_, false, _) => Marked::Row,
            _ => Marked::Unclear,
        }
    }

    #[cold]
    fn misfit(&self, text: &[u8], row: Row, fields: usize) -> Error {
        let line = text::lines(&text[row.start..]).next().unwrap_or_default();
        let (width, help) = if fields < *self.width.start() {
            (self.width.start(), phrase!["the row is damaged, or ", Flag::DELIMITER, " is wrong"])
        } else {
            (self.width.end(), phrase!["quote a field that holds the delimiter"])
        };
        let help = match self.may_be_ragged {
            false => help,
            true if *self.width.end() == usize::MAX => phrase![help, "; ", layout::advise_groups()],
            true => phrase![help, "; ", layout::advise_ragged()],
        };
        let (shown, fields) = (excerpt(line.trim_ascii()), count(fields, "field"));
        Error::invalid(format_args!("{shown} has {fields} where the table has {width}"))
            .advise(help)
            .at_line(row.line)
    }
}

#[cold]
fn unclear(line: &[u8]) -> Error {
    Error::invalid(format_args!("{} could be a comment or a row", excerpt(line.trim_ascii())))
        .advise(phrase!["if it is a row pass ", Flag::NO_COMMENTS.on(), ", or else remove it"])
}
