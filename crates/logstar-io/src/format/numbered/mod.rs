//! Links from Matrix Market and DIMACS, held to what the file declares.

mod head;

use std::ops::Range;

use logstar::graph::Ids;

pub(super) use self::head::has_banner;
use self::head::{Numbered, Size, is_dimacs_remark};
use super::batch::{Batch, LinkList, WeightLimits};
use super::reader::{Graph, Piece, Pump};
use super::selection::Selection;
use super::span::Span;
use super::tally::Tally;
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::{Delimiter, Format, ReadOptions};
use crate::source::{Chunks, Text, can_hold};
use crate::text::{self, Field, Marks, Notation, Rows, whole_number};

pub(super) struct NumberedGraph<'t, 'a> {
    chunks: &'t mut Chunks<'a>,
    layout: Numbered,
}

/// The graph, if the text is in one of the two formats or the options say so.
pub(super) fn open<'t, 'a>(
    text: &'t mut Text<'a>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Option<NumberedGraph<'t, 'a>>> {
    let Some(layout) = Numbered::detect(text.head(), options.format)? else { return Ok(None) };
    report.say(if layout.dimacs { "DIMACS" } else { "Matrix Market" });
    report.pin(Flag::FORMAT.text(if layout.dimacs {
        Format::Dimacs
    } else {
        Format::MatrixMarket
    }));
    options.skip.into_iter().for_each(|lines| report.pin(Flag::SKIP.number(lines)));
    report.say(match layout.size {
        Some(Size { vertices: [n, m], line, .. }) => format!("size {n} x {m} on line {line}"),
        None => "no size".into(),
    });
    Ok(Some(NumberedGraph { chunks: &mut text.chunks, layout }))
}

impl Graph for NumberedGraph<'_, '_> {
    /// The rows and columns of a rectangle cannot be the same vertices.
    fn is_bipartite(&self) -> bool {
        self.layout.size.is_some_and(|size| size.vertices[0] != size.vertices[1])
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let (Self { chunks, layout }, prefixes) = (self, selection.prefixes());
        let limits =
            selection.limits.clone().filter(|_| !selection.may_lack_weights || layout.values == 1);
        let sides = if prefixes[0].is_empty() { 1 } else { 2 };
        if let Some(size) = layout.size {
            check_room(&size.vertices[..sides]).map_err(|error| error.at_line(size.line))?;
        }
        if limits.is_some() && layout.values != 1 {
            let values = count(layout.values, "value");
            return Err(Error::invalid(format_args!(
                "weights are needed, but a link here has {values}"
            )));
        }

        chunks.skip(layout.start);
        let parser = Parser { layout, limits, prefixes };
        let tally = pump.text(chunks, layout.lines_above, &|text, marks, links| {
            parser.parse(text, marks, links)
        })?;
        report.choices.push(count(tally.rows, "link"));
        let Some(size) = layout.size else { return Ok(()) };
        if tally.rows != size.links {
            let (declared, found) = (count(size.links, "link"), tally.rows);
            let fact = format!(
                "this line declares {declared}, but the file has {found}: it is cut off or wrong ("
            );
            let fact =
                phrase![fact, Flag::FORMAT.text("table"), " reads the links without checking)"];
            return Err(Error::from(Message::new(fact)).at_line(size.line));
        }

        let first = first_vertex(&tally, size)?;
        if first == 0 {
            report.choices.push("counted from 0".into());
        }
        for (prefix, &vertices) in parser.prefixes.iter().zip(&size.vertices[..sides]) {
            let all = first..first + vertices;
            let mut pieces = all
                .clone()
                .step_by(PIECE)
                .map(|start| lone(prefix, start..all.end.min(start + PIECE as u64)));
            pump.pieces(&mut || Ok(pieces.next()))?;
        }
        Ok(())
    }
}

const PIECE: usize = 4096;

/// Declared vertices, which may have no links.
fn lone(prefix: &str, vertices: Range<u64>) -> Piece<'_> {
    let read = move |batch: &mut Batch<'_>| {
        batch.links.begin(0);
        for vertex in vertices {
            let id = batch
                .links
                .rewrite(&[prefix.as_bytes(), itoa::Buffer::new().format(vertex).as_bytes()]);
            batch.links.push_lone(id);
        }
        batch.look_up_text(&[])
    };
    Piece { rows: PIECE, done: None, read: Box::new(read) }
}

/// Refuses a declared size before any time is spent on it.
fn check_room(vertices: &[u64]) -> Result<()> {
    /// The least that an ID takes: its cell, its share of the table and its node.
    const BYTES_PER_ID: u64 = 8 + 16 + 4;
    let total = vertices.iter().fold(0, |total, &n| n.saturating_add(total));
    if total > Ids::MAX_LEN as u64 {
        let limit = Ids::MAX_LEN;
        return Err(Error::too_large(format_args!(
            "the declared size is beyond the limit of {limit} IDs"
        )));
    }
    if !can_hold(total * BYTES_PER_ID) {
        let needed = (total * BYTES_PER_ID) >> 20;
        let fact = format!(
            "the {total} declared vertices need {needed} MiB of memory, more than there is"
        );
        let advice = phrase![Flag::FORMAT.text("table"), " reads only those with links"];
        return Err(Error::too_large(fact).advise(advice));
    }
    Ok(())
}

/// 0 if any link has that vertex, and otherwise 1.
fn first_vertex(tally: &Tally, size: Size) -> Result<u64> {
    let [zero, top] = [0, 1].map(|which| tally.extremes.iter().filter_map(|end| end[which]).min());
    match (zero, top) {
        (Some(zero), Some(top)) => Err(Error::invalid(format_args!(
            "line {zero} counts vertices from 0 and line {top} from 1, so there are more than \
             line {} declares",
            size.line
        ))
        .at_line(zero.max(top))),
        _ => Ok(u64::from(zero.is_none())),
    }
}

struct Parser<'a> {
    layout: &'a Numbered,
    limits: WeightLimits,
    prefixes: [String; 2],
}

impl Parser<'_> {
    fn parse(&self, text: &[u8], marks: &mut Marks, links: &mut LinkList) -> Result<Tally> {
        let mut rows = Rows::new(text, marks.find(text, Delimiter::BLANKS), Delimiter::BLANKS);
        let (mut fields, mut tally) = (Vec::new(), Tally::default());
        while let rest @ [_, ..] = &text[rows.place()..] {
            let line = || text::lines(rest).next().unwrap_or(rest);
            if self.is_remark(rest) {
                rows.skip_line(line().len());
                continue;
            }
            let Some(row) = rows.next(&mut fields)? else { break };
            let link = match &fields[..] {
                [] => continue,
                [letter, link @ ..]
                    if self.layout.dimacs && matches!(*letter.value(text), [b'a' | b'e']) =>
                {
                    link
                }
                link => link,
            };
            tally.rows += 1;
            self.push(text, link, links, &mut tally, row.line)
                .map_err(|cause| cause.prefixed(excerpt(line().trim_ascii())).at_line(row.line))?;
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    #[inline]
    fn is_remark(&self, line: &[u8]) -> bool {
        match line {
            [b'0'..=b'9' | b'a', ..] => false,
            [b' ' | b'\t', ..] => {
                let indent = line.iter().take_while(|byte| b" \t".contains(byte)).count();
                self.is_remark(&line[indent..])
            }
            _ if self.layout.dimacs => {
                line.split(u8::is_ascii_whitespace).next().is_some_and(is_dimacs_remark)
            }
            _ => matches!(line, [b'%' | b'#', ..]),
        }
    }

    #[inline]
    fn push(
        &self,
        text: &[u8],
        link: &[Field],
        links: &mut LinkList,
        tally: &mut Tally,
        line: u64,
    ) -> Result<()> {
        if link.len() != 2 + self.layout.values {
            let values = count(self.layout.values, "value");
            return Err(Error::invalid(format_args!("a link here is two vertices and {values}")));
        }
        let mut ends = [Span::default(); 2];
        for end in 0..2 {
            let digits = link[end].value(text);
            let Some(vertex) = whole_number(&digits) else {
                return Err(Error::invalid("a vertex must be a whole number")
                    .advise(phrase!["otherwise pass ", Flag::FORMAT.text("table")]));
            };
            let declared = self.layout.size.map_or(u64::MAX - 1, |size| size.vertices[end]);
            if vertex > declared {
                return Err(Error::invalid(format_args!("there are only {declared} vertices")));
            }
            for (first_line, extreme) in tally.extremes[end].iter_mut().zip([0, declared]) {
                if vertex == extreme {
                    first_line.get_or_insert(line);
                }
            }
            ends[end] = match link[end].range(text) {
                Some(range) if self.prefixes[end].is_empty() && digits[0] != b'0' => {
                    Span::new(range)
                }
                _ => links.rewrite(&[
                    self.prefixes[end].as_bytes(),
                    itoa::Buffer::new().format(vertex).as_bytes(),
                ]),
            };
        }
        links.push(ends, &self.limits, || Notation::POINT.weight(&link[2].value(text)))
    }
}
