//! Which format an input is in.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::reader::{Request, Visitor};
use super::{columnar, delimited, numbered};
use crate::layout::{self, Purpose};
use crate::message::{Error, Report, Result, count};
use crate::options::{Encoding, Format, ReadOptions};
use crate::source::{Input, Opened, Text, folder, read_error};

/// Opens `input`, and shows it to `visitor`.
pub(crate) fn read<'a>(
    input: Input<'a>,
    request: Request<'a>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let input = match input.into_arrow() {
        Ok(stream) => {
            report.say("Arrow");
            return visitor.table(&mut columnar::stream(stream), request.options, report);
        }
        Err(input) => input,
    };
    let path = input.as_path().map(ToOwned::to_owned);
    if let Some(folder) = path.as_deref().filter(|path| path.is_dir()) {
        return read_folder(folder, request, visitor, report);
    }
    let opened = input.open(request.observer)?;

    // Our own output, fed back beside other files, is not laid out as they are. If an
    // encoding was given, guessing another could misread in silence.
    let encoding = request.options.encoding.map(|_| Encoding(encoding_rs::UTF_8));
    let ours = ReadOptions { encoding, ..ReadOptions::default() };
    let is_ours = request.is_beside_others && layout::starts_clustering(&opened.start);
    let request = if is_ours { Request { options: &ours, ..request } } else { request };

    if request.options.format == Some(Format::Parquet) || columnar::is_parquet(&opened.start) {
        let file = seekable(opened, path.as_deref())?;
        report.say("Parquet");
        return visitor.table(
            &mut columnar::parquet(file, &[], request.observer)?,
            request.options,
            report,
        );
    }
    layout::refuse_binary(&opened.start)?;
    let check = |top: &[u8]| match request.options.format {
        None => Ok(layout::refuse_text(top)?),
        Some(_) => Ok(()),
    };
    let mut text = Text::open(opened, request.options, request.chunk_size, check)?;
    let result = read_text(&mut text, request, visitor, report);
    text.report_encoding(report);
    result
}

fn read_text(
    text: &mut Text<'_>,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let Request { options, purpose, .. } = request;
    if purpose == Purpose::Links
        && let Some(mut graph) = numbered::open(text, options, report)?
    {
        return visitor.graph(&mut graph, options, report);
    }
    visitor.table(&mut delimited::open(text, options, purpose, report)?, options, report)
}

/// For a format that is read from its end. A stream goes to a file with no name.
fn seekable(mut opened: Opened<'_>, path: Option<&Path>) -> Result<File> {
    if let Some(path) = path.filter(|path| path.is_file() && opened.compression.is_none()) {
        return Ok(File::open(path)?);
    }
    let mut file = tempfile::tempfile()?;
    io::copy(&mut opened.stream, &mut file).map_err(read_error)?;
    Ok(file)
}

/// The visitor must choose the same of every part.
fn read_folder(
    folder: &Path,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
) -> Result<()> {
    let paths = folder::find(folder)?;
    for path in &paths {
        let mut start = Vec::new();
        File::open(path)?.take(8).read_to_end(&mut start)?;
        if !columnar::is_parquet(&start) {
            let cause = "a folder is read as Parquet parts, and this is not one; name other files one by one";
            return Err(Error::invalid(cause).in_file(&path.display().to_string()));
        }
    }
    if paths.is_empty() {
        return Err(Error::invalid("a folder is read as Parquet parts, and this one has none"));
    }
    let size = paths.iter().map(|path| path.metadata().map_or(0, |found| found.len())).sum();
    request.observer.opened(&folder.display().to_string(), Some(size));
    report.say(format!("Parquet in {}", count(paths.len(), "part")));
    let (mut rows, mut first_choices) = (0, None);
    for path in &paths {
        let mut read_part = || {
            let keys = folder::partition_keys(path.strip_prefix(folder).unwrap_or(path));
            let mut part = Report::default();
            visitor.table(
                &mut columnar::parquet(File::open(path)?, &keys, request.observer)?,
                request.options,
                &mut part,
            )?;
            rows += part.rows.unwrap_or(0);
            if first_choices.is_none() {
                report.warnings.append(&mut part.warnings);
            }
            let first = first_choices.get_or_insert_with(|| part.choices.clone());
            if part.choices != *first {
                let [own, first] = [&part.choices, first].map(|choices| choices.join("; "));
                return Err(Error::invalid(format_args!(
                    "this part has {own}, but the first has {first}"
                )));
            }
            Ok(())
        };
        read_part().map_err(|error: Error| error.in_file(&path.display().to_string()))?;
    }
    (report.choices, report.rows) = (first_choices.unwrap_or_default(), Some(rows));
    Ok(())
}
