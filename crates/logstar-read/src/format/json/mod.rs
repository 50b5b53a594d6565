//! JSON: an object for each row, one on a line or all in an array. Lines are parsed on all cores.

mod columns;
mod drift;
mod frames;
mod members;
mod objects;

pub(super) use self::columns::of_parts as columns_of_parts;
use self::frames::Frames;
use self::members::each_member;
pub(super) use self::members::is_json;
use self::objects::Objects;
use super::source::{Identified, Probe, Selected, Source};
use crate::detect::Schema;
use crate::message::{Flag, Result};
use crate::options::Format;
use crate::pieces::{Body, Wanted};
use crate::source::Text;
use crate::text;

pub(super) fn open<'a>(mut text: Text<'a>, probe: &mut Probe<'_>) -> Result<Identified<'a>> {
    probe.report.pin(Flag::FORMAT.text(Format::JsonLines));
    let first = text::lines(text.head().text).find(|line| !line.trim_ascii().is_empty());
    if first.is_some_and(|line| each_member(&String::from_utf8_lossy(line), |_, _| {}).is_ok()) {
        probe.report.say("JSON Lines");
    } else {
        probe.report.say("JSON");
        probe.lines_are = Some("object");
        text = on_lines(text, probe.options.chunk_size())?;
    }
    let schema = Schema {
        columns: probe.fields.map_or_else(|| columns::find(text.head()), |all| Ok(all.into()))?,
        has_header: true,
        has_lines: true,
        has_objects: true,
        ..Schema::default()
    };
    Ok(Identified::new(schema, JsonLines(text)))
}

/// The same objects, on a line each.
fn on_lines(mut text: Text<'_>, chunk_size: usize) -> Result<Text<'_>> {
    let (mut frames, mut piece) = (Frames::default(), Vec::new());
    let frame = move |lines: &mut Vec<u8>| match text.chunks.next_piece(&mut piece)? {
        true => frames.push(&piece, lines).map(|()| true),
        false => frames.finish().map(|()| false),
    };
    Text::converted(frame, 0, chunk_size)
}

struct JsonLines<'a>(Text<'a>);

impl<'a> Source<'a> for JsonLines<'a> {
    fn select(self: Box<Self>, wanted: &Wanted, table: Selected<'_>) -> Result<Body<'a>> {
        let format = Box::new(Objects::new(table.schema, wanted, table.options.verbatim));
        let lines_above = self.0.head().lines_above;
        Ok(Body::Text { chunks: self.0.chunks.into(), lines_above, format })
    }
}
