//! The rows of a table, held to its shape.

use std::cell::LazyCell;
use std::ops::RangeInclusive;

use crate::format::tally::Tally;
use crate::layout::{self, Shape};
use crate::message::{Error, Flag, Message, Result, count, excerpt, phrase};
use crate::options::{Delimiter, ReadOptions};
use crate::text::{
    self, Field, Fields, Marks, Pattern, Row, Rows, is_comment, is_footer, is_note, is_prose,
    width_before_note,
};

/// Which misshapen lines below the first row are comments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Comments {
    None,
    /// Those like `# note`. One like `#rust` is a row that lost a field.
    Prose,
    /// All that start with a marker, since the file has such lines at its top.
    All,
}

/// How a line that starts with a marker is read.
#[derive(Clone, Copy)]
enum Marked {
    Comment { is_sure: bool },
    Row { is_sure: bool },
}

impl Marked {
    fn doubt(self, line: &[u8]) -> Option<Message> {
        let (read_as, advice) = match self {
            Self::Row { is_sure: false } => ("a row", "if it is a comment remove it"),
            Self::Comment { is_sure: false } => {
                ("a comment", "if it starts a row put its first field in quotes")
            }
            _ => return None,
        };
        let fact = format!("{} was read as {read_as}", excerpt(line.trim_ascii()));
        Some(Message::new(fact).advise(advice))
    }
}

pub(super) trait Taker {
    /// Takes a row, by its line and its fields.
    fn take(&mut self, line: u64, fields: Fields<'_>) -> Result<()>;

    /// Takes some of the next rows that fit `pattern`, and returns how many.
    #[inline(always)]
    fn take_alike(&mut self, rows: &mut Rows<'_>, pattern: &Pattern) -> Result<u64> {
        take_each(self, rows, pattern)
    }
}

#[inline(always)]
pub(super) fn take_each(
    taker: &mut (impl Taker + ?Sized),
    rows: &mut Rows<'_>,
    pattern: &Pattern,
) -> Result<u64> {
    let (mut line, mut fault) = (rows.lines(), None);
    let count = rows.take_alike(
        pattern,
        #[inline(always)]
        |start, marks| {
            line += 1;
            let taken = taker.take(line, Fields::Alike { start, marks, pattern });
            taken.map_err(|error| fault = Some(error.at_line(line))).is_ok()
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
    comments: Comments,
    /// A note may trail a row, and is dropped.
    notes: bool,
    /// It has no header, so rows of other widths may be lists.
    may_be_groups: bool,
}

impl RowShape {
    /// Every row will have the first `needed` fields.
    pub(super) fn of(table: &Shape, needed: usize, options: &ReadOptions) -> Self {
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
            comments: match (options.no_comments, table.commented) {
                (true, _) => Comments::None,
                (false, false) => Comments::Prose,
                (false, true) => Comments::All,
            },
            notes: table.delimiter == Delimiter::BLANKS || table.top.has_dictionaries,
            may_be_groups: !table.top.has_header,
        }
    }

    /// For rows that are kept whole.
    pub(super) fn without_notes(self) -> Self {
        Self { notes: false, may_be_groups: false, ..self }
    }

    /// Gives `taker` every row in a chunk.
    #[inline(always)]
    pub(super) fn each_row(
        &self,
        text: &[u8],
        marks: &mut Marks,
        mut taker: impl Taker,
    ) -> Result<Tally> {
        let mut rows = Rows::new(text, marks.find(text, self.delimiter), self.delimiter);
        let (mut fields, mut tally) = (Vec::new(), Tally::default());
        let (mut pattern, mut misfits) = (Pattern::default(), 0u64);
        let has_no_marker = LazyCell::new(|| memchr::memchr2(b'#', b'%', text).is_none());
        loop {
            let rest = &text[rows.place()..];
            if (is_comment(rest) || is_footer(rest))
                && let Some(line) = text::lines(rest).next()
            {
                let marked = self.judge(line);
                if tally.doubt.is_none() {
                    tally.doubt = marked.doubt(line).map(|doubt| (rows.lines() + 1, doubt));
                }
                if let Marked::Comment { .. } = marked {
                    rows.skip_line(line.len());
                    tally.comments += 1;
                    continue;
                }
            }
            let Some(row) = rows.next(&mut fields)? else { break };
            if !self.width.contains(&fields.len()) && !self.fits(&self.width, text, &fields) {
                if fields.iter().all(|field| field.is_empty(text)) {
                    continue;
                }
                return Err(self.misfit(text, row, fields.len()));
            }
            tally.rows += 1;
            taker
                .take(row.line, Fields::Listed(&fields))
                .map_err(|error| error.at_line(row.line))?;
            // Lines as wide as this one will be taken unseen, so none of them may be a comment.
            // Where rows keep differing, it is not worth learning each.
            if misfits % 16 == 0
                && self.width.contains(&fields.len())
                && (self.own_width.contains(&fields.len()) || *has_no_marker)
            {
                rows.learn(&fields, &mut pattern);
            }
            let alike = taker.take_alike(&mut rows, &pattern)?;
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
        match self.comments {
            _ if is_footer(line) => return Marked::Comment { is_sure: true },
            Comments::None => return Marked::Row { is_sure: true },
            Comments::Prose if !is_prose(line) => return Marked::Row { is_sure: true },
            Comments::Prose | Comments::All => {}
        }
        let is_note = is_note(line, self.delimiter);
        let (mut marks, mut fields) = (Marks::default(), Vec::new());
        match Rows::new(line, marks.find(line, self.delimiter), self.delimiter).next(&mut fields) {
            Ok(Some(_)) if self.fits(&self.own_width, line, &fields) => {
                Marked::Row { is_sure: !is_note }
            }
            Ok(Some(_)) if !is_note && self.fits(&self.width, line, &fields) => {
                Marked::Row { is_sure: false }
            }
            // A quoted field runs on to the next line.
            Ok(None) if self.comments == Comments::Prose => Marked::Row { is_sure: !is_note },
            Ok(None) => Marked::Comment { is_sure: is_note },
            _ => Marked::Comment { is_sure: true },
        }
    }

    #[cold]
    fn misfit(&self, text: &[u8], row: Row, fields: usize) -> Error {
        let line = text::lines(&text[row.start..]).next().unwrap_or_default();
        let (width, help) = if fields < *self.width.start() {
            (self.width.start(), phrase!["the row is damaged, or ", Flag::DELIMITER, " is wrong"])
        } else {
            let quote = "quote a field that holds the delimiter (in links, ";
            let help = phrase![
                quote,
                Flag::SOURCE,
                " and ",
                Flag::TARGET,
                " as positions allow longer rows)"
            ];
            (self.width.end(), help)
        };
        let help =
            if self.may_be_groups { phrase![help, "; ", layout::advise_groups()] } else { help };
        let (shown, fields) = (excerpt(line.trim_ascii()), count(fields, "field"));
        Error::invalid(format_args!("{shown} has {fields} where the table has {width}"))
            .advise(help)
            .at_line(row.line)
    }
}
