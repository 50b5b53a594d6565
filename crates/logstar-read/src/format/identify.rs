//! Which format a file is in: the list of them, in the order that they are tried.

use super::source::{Identified, Probe};
use super::{columnar, delimited, groups, json, matrix, numbered, printed, workbook};
use crate::detect::{self, Purpose};
use crate::message::{Error, Flag, Observer, Result, phrase};
use crate::options::{Delimiter, Format};
use crate::source::{Opened, Text};

pub(super) fn identify<'a>(
    opened: Opened<'a>,
    probe: &mut Probe<'_>,
    observer: &'a dyn Observer,
) -> Result<Identified<'a>> {
    let Probe { options, report, .. } = probe;
    let is = |format, has_magic: fn(&[u8]) -> bool| {
        options.format == Some(format) || has_magic(&opened.start)
    };
    if matches!(options.format, Some(Format::Matrix | Format::Groups))
        && (columnar::is_parquet(&opened.start) || columnar::is_ipc(&opened.start))
    {
        Err(Error::invalid("a matrix or groups are read only from text or a workbook")
            .advise("save it as CSV"))
    } else if is(Format::Parquet, columnar::is_parquet) {
        report.say("Parquet");
        report.pin(Flag::FORMAT.text(Format::Parquet));
        columnar::parquet(opened.into_file()?, observer)
    } else if is(Format::Arrow, columnar::is_ipc) {
        report.say("Arrow IPC");
        report.pin(Flag::FORMAT.text(Format::Arrow));
        columnar::ipc(opened)
    } else if is(Format::Xlsx, workbook::is_zip) {
        let start = opened.start.clone();
        let sheet = workbook::open(opened.into_file()?, options, options.chunk_size(), report)?;
        let sheet = sheet.ok_or_else(|| detect::other_archive(&start))?;
        options.format.take_if(|format| *format == Format::Xlsx);
        options.delimiter = Some(Delimiter::COMMA);
        rows(sheet, probe)
    } else {
        detect::refuse_binary(&opened.start)?;
        let text = Text::open(opened, options, options.chunk_size(), |top| match options.format {
            None if !json::is_json(top) => Ok(detect::refuse_text(top)?),
            _ => Ok(()),
        })?;
        let encoding = text.encoding();
        let found = lines(text, probe);
        probe.report.qualify_kind(encoding);
        found
    }
}

fn lines<'a>(mut text: Text<'a>, probe: &mut Probe<'_>) -> Result<Identified<'a>> {
    let Probe { options, purpose, report, .. } = probe;
    let is_json = |format| format == Format::JsonLines;
    if options.format.map_or_else(|| json::is_json(text.chunks.peeked()), is_json) {
        return json::open(text, probe);
    }
    text.require_short_rows()?;
    if *purpose == Purpose::Links {
        if let Some(head) = numbered::GraphHead::detect(text.head(), options.format)? {
            return Ok(numbered::open(text, head, options, report));
        } else if options.format.is_none() {
            detect::refuse_lgl(text.head().text)?;
        }
        if options.stated_delimiter().is_none() {
            detect::refuse_paths(text.head().text)?;
        }
    }
    if matches!(options.format, None | Some(Format::Table | Format::Matrix))
        && let Some(style) = printed::find(text.head(), *purpose)
    {
        options.header = options.header.or(style.has_header.then_some(true));
        text = printed::as_csv(text, style, options.chunk_size())?;
        report.say("a printed table");
        report.pin(Flag::SKIP.number(options.skip.unwrap_or(0)));
        (options.delimiter, options.skip, options.no_comments) =
            (Some(Delimiter::COMMA), Some(0), true);
    }
    rows(text, probe)
}

/// Rows of fields, from a text or from what has been made into one.
fn rows<'a>(mut text: Text<'a>, probe: &mut Probe<'_>) -> Result<Identified<'a>> {
    let Probe { options, purpose, report, .. } = probe;
    if options.format == Some(Format::Groups) {
        return groups::open(text, options, report);
    } else if *purpose == Purpose::Links && matrix::may_be(text.head(), options) {
        let quotes = text.head().quotes;
        let is_labelled;
        (text, is_labelled) = matrix::with_row_labels(text, options)?;
        let is_asked = is_labelled || options.format == Some(Format::Matrix);
        if let Some(grid) = matrix::find(text.head(), options, is_asked)? {
            if quotes == Some(false) {
                return Err(Error::invalid("quotes always enclose the labels of a matrix")
                    .advise(phrase!["leave out ", Flag::QUOTES.off()]));
            }
            return matrix::open(text, grid, options, report);
        }
    }
    delimited::open(text, options, *purpose, report)
}
