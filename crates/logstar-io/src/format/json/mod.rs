//! JSON: an object for each row, one on a line or all in an array. Lines are parsed on all cores.

mod columns;
mod drift;
mod frames;
mod members;

use std::borrow::Cow;

pub(super) use self::columns::of_parts as columns_of_parts;
use self::drift::Drift;
use self::frames::Frames;
use self::members::each_member;
pub(super) use self::members::is_json;
use super::block::{Block, EachBlock, Gatherer, Wanted};
use super::reader::{EachRow, Pump, Request, Table, Visitor};
use super::row::Row;
use super::selection::Selection;
use super::span::Span;
use super::tally::Tally;
use crate::layout::Top;
use crate::message::{Error, Flag, Report, Result, excerpt};
use crate::options::Format;
use crate::output::Passed;
use crate::source::Text;
use crate::text;

pub(super) fn read(
    text: &mut Text<'_>,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    report.pin(Flag::FORMAT.text(Format::JsonLines));
    let first = text::lines(text.head().text).find(|line| !line.trim_ascii().is_empty());
    if first.is_some_and(|line| each_member(&String::from_utf8_lossy(line), |_, _| {}).is_ok()) {
        report.say("JSON Lines");
        return visit(text, request, visitor, report);
    }
    report.say("JSON");
    let (mut frames, mut piece) = (Frames::default(), Vec::new());
    let frame = move |lines: &mut Vec<u8>| match text.chunks.next_piece(&mut piece)? {
        true => frames.push(&piece, lines).map(|()| true),
        false => frames.finish().map(|()| false),
    };
    let read =
        || visit(&mut Text::converted(frame, 0, request.chunk_size)?, request, visitor, report);
    read().map_err(|error| error.with_lines_as("object"))
}

fn visit(
    text: &mut Text<'_>,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let top = Top {
        columns: request.fields.map_or_else(|| columns::find(text.head()), |all| Ok(all.into()))?,
        has_header: true,
        has_lines: true,
        has_objects: true,
        ..Top::default()
    };
    visitor.table(
        &mut Objects { text, top, is_verbatim: request.options.verbatim },
        request.options,
        report,
    )
}

struct Objects<'t, 'a> {
    text: &'t mut Text<'a>,
    top: Top,
    is_verbatim: bool,
}

impl Table for Objects<'_, '_> {
    fn top(&self) -> &Top {
        &self.top
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let mut fields = Fields::new(&self.top, selection.columns());
        fields.raw = selection
            .value_columns()
            .filter(|&column| selection.text_columns().all(|other| other != column))
            .collect();
        // A record may well have an email, and the next a phone.
        let is_of_links = selection.target.is_some() && !self.is_verbatim;
        let drift =
            is_of_links.then(|| Drift::new(&self.top, fields.wanted.iter().map(|field| field.0)));
        let lines_above = self.text.head().lines_above;
        let are_ends_stored = selection
            .target
            .into_iter()
            .chain([selection.source])
            .all(|end| selection.is_stored(end));
        let tally = pump.text(&mut self.text.chunks, lines_above, &|text, _, links| {
            fields.each_row(text, |_, object, cells| {
                let row = Object { text, fields: &fields, cells };
                if are_ends_stored
                    && fields
                        .wanted
                        .iter()
                        .zip(cells)
                        .all(|(field, cell)| cell.is_none() || !selection.is_end(field.0))
                {
                    return Err(Error::invalid("this object has no field for either end"));
                }
                if let Some(drift) = &drift {
                    drift.check(object, cells.iter().map(Option::is_some))?;
                }
                selection.push(row, links)
            })
        })?;
        report.rows = Some(tally.rows);
        Ok(())
    }

    fn rows(&mut self, _: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()> {
        let all = Fields::new(&self.top, 0..self.top.columns.len());
        let (fields, mut rows) = (Fields { are_all: true, ..all }, 0);
        self.text.each_chunk(|chunk| {
            let tally = fields.each_row(chunk.text, |line, _, cells| {
                each(chunk.lines_above + line, &|column| {
                    cells[column].as_deref().unwrap_or_default().as_bytes().into()
                })
            });
            tally.map(|tally| rows += tally.rows)
        })?;
        report.rows = Some(rows);
        Ok(())
    }

    /// A list is passed as its JSON.
    fn blocks(
        &mut self,
        wanted: &Wanted,
        each: &mut EachBlock<'_>,
        report: &mut Report,
    ) -> Result<()> {
        let all = 0..self.top.columns.len();
        let is_whole = wanted.objects.is_some();
        let mut fields =
            Fields::new(&self.top, all.clone().filter(|it| !is_whole || wanted.read.contains(it)));
        fields.raw = all.filter(|column| !wanted.read.contains(column)).collect();
        fields.are_all = !is_whole;
        fields.taken = wanted.objects.as_deref().unwrap_or_default();
        let each = &mut |mut block: Block| {
            if let (true, [Passed::Text(objects)]) = (is_whole, &mut block.passed[..]) {
                block.passed = vec![Passed::Objects(std::mem::take(objects))];
            }
            each(block)
        };
        let (mut gatherer, mut rows, mut held) = (Gatherer::new(wanted), 0, Ok(()));
        let read = self.text.each_chunk(|chunk| {
            let tally = fields.each_row(chunk.text, |line, object, cells| {
                gatherer.push(chunk.lines_above + line, |column, is_passed| {
                    if is_whole && is_passed {
                        return (object.as_bytes().into(), false);
                    }
                    let place = fields.wanted.partition_point(|field| field.0 < column);
                    let raw = cells[place].as_deref().unwrap_or_default();
                    let cell = if fields.raw.contains(&column) { members::cell(raw) } else { None };
                    match cell.unwrap_or(raw.into()) {
                        Cow::Borrowed(cell) => (cell.as_bytes().into(), raw == "\"\""),
                        Cow::Owned(cell) => (cell.into_bytes().into(), false),
                    }
                });
                Ok(())
            });
            rows += tally?.rows;
            // Its error has a line of the file already.
            held = gatherer.end_chunk(chunk.text.len(), each);
            held.as_ref().copied().map_err(|_| Error::cancelled())
        });
        held.and(read)?;
        report.rows = Some(rows);
        gatherer.give(each)
    }
}

struct Fields<'a> {
    /// The columns that are wanted, ascending, and their names.
    wanted: Vec<(usize, &'a str)>,
    /// Those that may hold lists, whose cells are left as JSON.
    raw: Vec<usize>,
    /// Any other field would be lost, and is an error.
    are_all: bool,
    /// Names that the result adds to each object.
    taken: &'a [String],
}

/// One for each of the [`Fields`], if the object has it.
type Cells<'a> = [Option<Cow<'a, str>>];

impl<'a> Fields<'a> {
    fn new(top: &'a Top, wanted: impl Iterator<Item = usize>) -> Self {
        let mut fields: Vec<_> =
            wanted.filter_map(|column| Some((column, top.columns.get(column)?.title()))).collect();
        fields.sort_unstable();
        fields.dedup();
        Self { wanted: fields, raw: Vec::new(), are_all: false, taken: &[] }
    }

    /// Gives `each` the line, the text and the cells of every object in a chunk, but for empty ones.
    fn each_row<'t>(
        &self,
        text: &'t [u8],
        mut each: impl FnMut(u64, &'t str, &Cells<'t>) -> Result<()>,
    ) -> Result<Tally> {
        let whole = simdutf8::basic::from_utf8(text).map_err(Error::invalid)?;
        let (mut tally, mut cells, mut start) =
            (Tally::default(), vec![None; self.wanted.len()], 0);
        for line in text::lines(text) {
            let object =
                whole[start..start + line.len()].trim_start_matches('\u{feff}').trim_ascii();
            (start, tally.lines) = (start + line.len(), tally.lines + 1);
            if line.len() > text::MAX_ROW + 2 {
                return Err(text::row_too_long().at_line(tally.lines));
            } else if !object.is_empty() && object != "{}" {
                cells.fill(None);
                tally.rows += 1;
                let found = self
                    .collect(object, "", &mut cells)
                    .and_then(|()| each(tally.lines, object, &cells));
                found.map_err(|error| error.at_line(tally.lines))?;
            }
        }
        Ok(tally)
    }

    /// Fills in the cells of an object, whose own name and a dot are `path`.
    fn collect<'t>(&self, object: &'t str, path: &str, cells: &mut Cells<'t>) -> Result<()> {
        let mut result = Ok(());
        each_member(object, |key, value| {
            let (mut inner, mut is_known) = (None, false);
            for (&(column, name), cell) in self.wanted.iter().zip(&mut *cells) {
                // `""` dangles, and a `memcmp` of no bytes there is very slow under AVX-512.
                let own = if path.is_empty() { Some(name) } else { name.strip_prefix(path) };
                let fault = match own.and_then(|name| name.strip_prefix(key)) {
                    Some("") if cell.is_some() => "is there twice",
                    Some("") => {
                        is_known = true;
                        *cell = if self.raw.contains(&column) {
                            Some(value.into())
                        } else {
                            members::cell(value)
                        };
                        if cell.is_some() {
                            continue;
                        } else {
                            "is a list, an object or broken text"
                        }
                    }
                    Some(rest) if rest.starts_with('.') && value.starts_with('{') => {
                        inner = Some(&name[..name.len() - rest.len() + 1]);
                        continue;
                    }
                    _ => continue,
                };
                result = Err(Error::invalid(format_args!("the field {} {fault}", excerpt(name))));
            }
            if path.is_empty() && self.taken.iter().any(|name| name == key) {
                result = Err(Error::invalid(format_args!(
                    "this object has a field {} already",
                    excerpt(key)
                ))
                .advise("rename it"));
            } else if let (Some(path), Ok(())) = (inner, &result) {
                result = self.collect(value, path, cells);
            } else if self.are_all
                && !is_known
                && !["null", "{}"].contains(&value)
                && result.is_ok()
            {
                let name = excerpt([path, key].concat());
                let fault = Error::invalid(format_args!(
                    "the field {name} is not among those of the first rows"
                ));
                result = Err(fault.advise("give it to one of those, or save the table as Parquet"));
            }
        })?;
        result
    }
}

#[derive(Clone, Copy)]
struct Object<'r> {
    text: &'r [u8],
    fields: &'r Fields<'r>,
    cells: &'r Cells<'r>,
}

impl<'r> Object<'r> {
    #[inline(always)]
    fn get(self, column: usize) -> &'r str {
        let place = self.fields.wanted.iter().position(|field| field.0 == column);
        place.and_then(|place| self.cells[place].as_deref()).unwrap_or_default()
    }
}

impl<'r> Row<'r> for Object<'r> {
    #[inline(always)]
    fn cell(self, column: usize) -> (Cow<'r, [u8]>, Option<Span>) {
        let cell = self.get(column).as_bytes();
        (cell.into(), Span::within(self.text, cell))
    }

    fn items(self, column: usize, mut each: impl FnMut(Cow<'r, [u8]>)) -> Result<()> {
        let mut give = |item: Cow<'r, str>| match item {
            Cow::Borrowed(item) => each(item.as_bytes().into()),
            Cow::Owned(item) => each(item.into_bytes().into()),
        };
        let value = self.get(column);
        if !self.fields.raw.contains(&column) {
            give(value.into());
        } else if members::each_item(value, give).is_none() {
            let fault = "holds an object, a list of lists or broken text";
            return Err(Error::invalid(format_args!("the value {} {fault}", excerpt(value))));
        }
        Ok(())
    }
}
