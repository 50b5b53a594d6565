//! Links from Matrix Market and DIMACS, held to what the file declares.

mod head;

use std::ops::Range;

use logstar::graph::Ids;

pub(super) use self::head::GraphHead;
use self::head::{GraphSize, is_dimacs_remark};
use super::source::{Identified, Selected, Source};
use crate::detect::{Graph, GraphForm, GraphWeights, Schema};
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::{Delimiter, Format, Options};
use crate::pieces::tally::Tally;
use crate::pieces::{Body, CellList, Span, TextFormat, Wanted};
use crate::source::{Text, can_hold};
use crate::text::{self, Field, Marks, Rows, whole_number};

pub(super) fn open<'a>(
    text: Text<'a>,
    layout: GraphHead,
    options: &Options,
    report: &mut Report,
) -> Identified<'a> {
    report.say(if layout.dimacs { "DIMACS" } else { "Matrix Market" });
    report.pin(Flag::FORMAT.text(if layout.dimacs {
        Format::Dimacs
    } else {
        Format::MatrixMarket
    }));
    options.skip.into_iter().for_each(|lines| report.pin(Flag::SKIP.number(lines)));
    report.say(match layout.size {
        Some(GraphSize { vertices: [n, m], line, .. }) => format!("size {n} x {m} on line {line}"),
        None => "no size".into(),
    });
    // The rows and columns of a rectangle cannot be the same vertices.
    let is_bipartite = layout.size.is_some_and(|size| size.vertices[0] != size.vertices[1]);
    let weights = match layout.values {
        1 => Ok(GraphWeights::default()),
        values => Err(format!("a link here has {}", count(values, "value"))),
    };
    let graph = Some(Graph { form: GraphForm::Numbered, is_bipartite, weights });
    let sides = if is_bipartite || options.bipartite { 2 } else { 1 };
    Identified::new(
        Schema { graph, ..Schema::default() },
        (text, NumberedRows { layout, sides, has_weight: false }),
    )
}

impl<'a> Source<'a> for (Text<'a>, NumberedRows) {
    fn select(self: Box<Self>, wanted: &Wanted, _: Selected<'_>) -> Result<Body<'a>> {
        let (mut text, mut rows) = *self;
        if let Some(size) = rows.layout.size {
            check_room(&size.vertices[..rows.sides]).map_err(|error| error.at_line(size.line))?;
        }
        text.chunks.skip(rows.layout.start);
        rows.has_weight = wanted.columns.len() > 2;
        let lines_above = rows.layout.lines_above;
        Ok(Body::Text { chunks: text.chunks.into(), lines_above, format: Box::new(rows) })
    }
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
fn first_vertex(tally: &Tally, size: GraphSize) -> Result<u64> {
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

struct NumberedRows {
    layout: GraphHead,
    /// How many sets of vertices there are.
    sides: usize,
    has_weight: bool,
}

impl TextFormat for NumberedRows {
    fn parse(&self, text: &[u8], marks: &mut Marks, cells: &mut CellList) -> Result<Tally> {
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
            self.push(text, link, cells, &mut tally, row.line)
                .map_err(|cause| cause.prefixed(excerpt(line().trim_ascii())).at_line(row.line))?;
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    fn finish(&self, tally: &Tally, _: bool, report: &mut Report) -> Result<[Range<u64>; 2]> {
        report.choices.push(count(tally.rows, "link"));
        let Some(size) = self.layout.size else { return Ok(Default::default()) };
        if tally.rows != size.links {
            let (declared, found) = (count(size.links, "link"), tally.rows);
            let fact = format!(
                "this line declares {declared}, but the file has {found}: it is cut off or wrong ("
            );
            let fact =
                phrase![fact, Flag::FORMAT.text("table"), " reads the links without checking)"];
            return Err(Error::from(Message::new(fact)).at_line(size.line));
        }
        let first = first_vertex(tally, size)?;
        if first == 0 {
            report.choices.push("counted from 0".into());
        }
        Ok([0, 1].map(|end| first..first + if end < self.sides { size.vertices[end] } else { 0 }))
    }
}

impl NumberedRows {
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
        cells: &mut CellList,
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
            ends[end] = match digits[0] {
                b'0' => cells.value(text, itoa::Buffer::new().format(vertex).as_bytes()),
                _ => cells.field(text, link[end]),
            };
        }
        cells.spans.extend(ends);
        if self.has_weight {
            let weight = cells.field(text, link[2]);
            cells.spans.push(weight);
        }
        cells.end_rows(1, line);
        Ok(())
    }
}
