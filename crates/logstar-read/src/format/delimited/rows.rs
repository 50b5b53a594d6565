//! The rows of a table, held to its shape.

use std::ops::RangeInclusive;

use super::strays::Strays;
use crate::detect::{self, Shape};
use crate::message::{Error, Flag, Result, count, excerpt, phrase};
use crate::options::{Delimiter, Options};
use crate::pieces::tally::Tally;
use crate::pieces::{CellList, Form, RowUse, Span, Wanted};
use crate::text::{
    self, Field, FieldPlace, Marks, Pattern, RowPlace, Rows, dictionary, is_comment, is_footer,
    is_note, width_before_note,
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

pub(super) struct RowShape {
    delimiter: Delimiter,
    /// Whether quotes enclose cells, if that is known.
    quotes: Option<bool>,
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
    is_of_texts: bool,
    /// That of each slot.
    columns: Vec<usize>,
    /// If each row ends in a Python dictionary, the key of each column after the first two.
    keys: Option<Vec<String>>,
}

impl RowShape {
    pub(super) fn of(table: &Shape, wanted: &Wanted, options: &Options) -> Self {
        let (schema, id, is_whole) = (&table.schema, wanted.id, wanted.rows == RowUse::Whole);
        let columns = Vec::from_iter(wanted.columns.iter().map(|it| it.0));
        let has_keys = schema.has_dictionaries && !is_whole;
        // Every row must have so many fields.
        let needed = match columns.iter().max().map_or(0, |last| last + 1) {
            _ if is_whole => Some(id + 1).filter(|_| id < schema.columns.len().max(1)).unwrap_or(0),
            needed if has_keys => needed.min(3),
            needed => needed,
        };
        let fewest = needed.max(*table.width.start());
        let own_width = fewest..=if table.is_ragged { usize::MAX } else { *table.width.end() };
        Self {
            delimiter: table.delimiter,
            quotes: table.quotes,
            width: match (options.allows_ragged_rows(), table.schema.has_header) {
                (false, _) => own_width.clone(),
                (true, true) => fewest..=usize::MAX,
                (true, false) => needed..=usize::MAX,
            },
            own_width,
            starts: match table.schema.columns.first() {
                _ if options.no_comments => Starts::Anything,
                _ if table.schema.is_clustering() => Starts::Stored,
                Some(first) if first.has_only_integers() => Starts::Numbers,
                _ if table.has_hashtags => Starts::Hashtags,
                _ => Starts::Words,
            },
            strays: Strays::of(table, id, options),
            notes: !is_whole && table.delimiter == Delimiter::BLANKS || has_keys,
            is_of_texts: wanted.counts_rows,
            may_be_ragged: !is_whole && !schema.has_header,
            columns,
            keys: has_keys
                .then(|| schema.columns.iter().skip(2).map(|it| it.title().into()).collect()),
        }
    }

    fn rows<'a>(&self, text: &'a [u8], marks: &'a mut Marks) -> Rows<'a> {
        let marks = marks.find_quoted(text, self.delimiter, self.quotes != Some(false));
        Rows::new(text, marks, self.delimiter)
    }

    /// Adds every row in a chunk.
    pub(super) fn parse(
        &self,
        text: &[u8],
        marks: &mut Marks,
        cells: &mut CellList,
    ) -> Result<Tally> {
        text::refuse_hole(text)?;
        let mut rows = self.rows(text, marks);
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
            if self.quotes.is_none() {
                let fits = |line: &[u8], bare: &[Field]| self.fits(&self.own_width, line, bare);
                tally.runaways.see((text, self.delimiter), (row, rows.place()), &fields, fits);
            }
            if let Some(stray) =
                self.strays.find(text, &fields).map_err(|it| it.at_line(row.line))?
            {
                tally.strays[stray as usize] += 1;
                continue;
            }
            tally.rows += 1;
            self.add(text, &fields, cells);
            cells.end_rows(1, row.line);
            // Where rows keep differing, it is not worth learning each.
            if misfits % 16 == 0 && self.width.contains(&fields.len()) {
                rows.learn(&fields, &mut pattern);
            }
            let line = rows.lines() + 1;
            let alike = self.add_alike(text, &mut rows, &pattern, &mut cells.spans).unwrap_or(0);
            cells.end_rows(alike as usize, line);
            tally.rows += alike;
            misfits = if alike > 16 { 0 } else { misfits + 1 };
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    fn add(&self, text: &[u8], fields: &[Field], cells: &mut CellList) {
        for &column in &self.columns {
            let span = match (&self.keys, fields.get(column)) {
                (Some(keys), _) if column > 1 => {
                    let rest =
                        text::lines(&text[fields[2].raw().start..]).next().unwrap_or_default();
                    let entry =
                        dictionary::entries(rest).find(|it| it.0 == keys[column - 2].as_bytes());
                    cells.value(text, entry.map_or(&[], |(_, value)| value))
                }
                (_, Some(&field)) => cells.field(text, field),
                (_, None) => Span::default(),
            };
            cells.spans.push(span);
        }
    }

    /// Adds the next rows while they fit `pattern` and are no strays, and returns how many. Nearly all
    /// the rows of most files pass here.
    fn add_alike(
        &self,
        text: &[u8],
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        spans: &mut Vec<Span>,
    ) -> Option<u64> {
        if self.keys.is_some() && self.columns.iter().any(|&column| column > 1) {
            return None;
        }
        let place = |slot: usize| pattern.place(self.columns[slot]);
        let id = self.strays.column().map_or(Some(None), |id| pattern.place(id).map(Some))?;
        let (mut few, mut many) = ([FIRST[0]; 3], Vec::new());
        let places = few.get_mut(..self.columns.len()).unwrap_or_else(|| {
            many.resize(self.columns.len(), FIRST[0]);
            &mut many
        });
        places
            .iter_mut()
            .enumerate()
            .try_for_each(|(slot, own)| place(slot).map(|it| *own = it))?;
        // Where the places are constants, a row takes half the instructions.
        const FIRST: [FieldPlace; 3] =
            [FieldPlace::bare(0), FieldPlace::bare(1), FieldPlace::bare(2)];
        let is_usual = id == Some(FIRST[0]) && FIRST.starts_with(places);
        Some(match places[..] {
            [_, _] if is_usual => {
                self.add_at(text, rows, pattern, spans, || (Some(FIRST[0]), [FIRST[0], FIRST[1]]))
            }
            [_, _, _] if is_usual => {
                self.add_at(text, rows, pattern, spans, || (Some(FIRST[0]), FIRST))
            }
            [a, b] => self.add_at(text, rows, pattern, spans, move || (id, [a, b])),
            [a, b, c] => self.add_at(text, rows, pattern, spans, move || (id, [a, b, c])),
            _ => self.add_at(text, rows, pattern, spans, || (id, &places[..])),
        })
    }

    /// `places` gives that of the cell that shows a stray, and that of each slot.
    #[inline(never)]
    fn add_at<P: AsRef<[FieldPlace]>>(
        &self,
        text: &[u8],
        rows: &mut Rows<'_>,
        pattern: &Pattern,
        all: &mut Vec<Span>,
        places: impl FnOnce() -> (Option<FieldPlace>, P),
    ) -> u64 {
        let (id, places) = places();
        // Moved here, so that it stays in registers.
        let mut spans = std::mem::take(all);
        let count = rows.take_alike(
            pattern,
            #[inline(always)]
            |start, marks| {
                if id.is_some_and(|id| self.strays.may_be(text, id.range(start, marks))) {
                    return false;
                }
                spans.extend(places.as_ref().iter().map(|place| {
                    let form = if place.is_quoted { Form::Quoted } else { Form::Bare };
                    Span::in_form(place.range(start, marks), form)
                }));
                true
            },
        );
        *all = spans;
        count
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
        let row = self.rows(line, &mut marks).next(&mut fields);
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
    fn misfit(&self, text: &[u8], row: RowPlace, fields: usize) -> Error {
        let line = text::lines(&text[row.start..]).next().unwrap_or_default();
        let (width, help) = if fields < *self.width.start() {
            (self.width.start(), phrase!["the row is damaged, or ", Flag::DELIMITER, " is wrong"])
        } else {
            (self.width.end(), phrase!["quote a field that holds the delimiter"])
        };
        let help = match self.may_be_ragged {
            _ if self.quotes.is_none() && line.contains(&b'"') => {
                phrase![help, "; ", text::bare_quotes()]
            }
            _ if self.is_of_texts => phrase![help, "; ", detect::advise_whole_lines()],
            false => help,
            true if *self.width.end() == usize::MAX => phrase![help, "; ", detect::advise_groups()],
            true => phrase![help, "; ", detect::advise_ragged()],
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
