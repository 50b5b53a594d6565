//! Links from Matrix Market and DIMACS, held to what the file declares.

use logstar::graph::Ids;

use super::pump::already_parsed;
use super::session::Session;
use crate::batch::{LinkBatch, LinkList, WeightLimits};
use crate::detect::{Numbered, Size, is_dimacs_remark, whole_number};
use crate::error::{Error, Result, count, excerpt};
use crate::report::Report;
use crate::span::Span;
use crate::tally::Tally;
use crate::text::{self, Chunks, Field, Marks, Notation, Rows};
use crate::{Delimiter, ReadOptions, memory};

impl Session<'_, '_> {
    pub(super) fn read_numbered(
        &mut self,
        chunks: &mut Chunks<'_>,
        layout: &Numbered,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        report.say(if layout.dimacs { "DIMACS" } else { "Matrix Market" });
        report.say(match layout.size {
            Some(Size { vertices: [n, m], line, .. }) => format!("size {n} x {m} on line {line}"),
            None => "no size".into(),
        });
        // The rows and columns of a rectangle cannot be the same vertices.
        let rectangle = layout.size.is_some_and(|size| size.vertices[0] != size.vertices[1]);
        let bipartite = options.bipartite || rectangle;
        let mut prefixes = <[String; 2]>::default();
        if bipartite {
            report.say("bipartite");
            prefixes = self.sides.prefixes([(None, 0), (None, 1)]);
        }
        let sides = if bipartite { 2 } else { 1 };
        if let Some(size) = layout.size {
            check_room(&size.vertices[..sides]).map_err(|error| error.at_line(size.line))?;
        }
        if self.limits.is_some() && layout.values != 1 {
            let values = count(layout.values, "value");
            return Err(Error::invalid(format_args!(
                "weights are needed, but a link here has {values}"
            )));
        }

        chunks.skip(layout.start);
        let parser = Parser { layout, limits: self.limits.clone(), prefixes };
        let tally = self.pump.run(
            layout.lines_above,
            &mut |batch| chunks.next(&mut batch.text),
            &|batch, marks| parser.parse(batch, marks),
        )?;
        report.say(count(tally.rows, "link"));
        let Some(size) = layout.size else { return Ok(()) };
        if tally.rows != size.links {
            return Err(Error::invalid(format_args!(
                "this line declares {}, but the file has {}: it is cut off or wrong \
                 (--format table reads the links without checking)",
                count(size.links, "link"),
                tally.rows
            ))
            .at_line(size.line));
        }

        let first = first_vertex(&tally, size)?;
        if first == 0 {
            report.say("counted from 0");
        }
        for (prefix, &vertices) in parser.prefixes.iter().zip(&size.vertices[..sides]) {
            let mut vertices = first..first + vertices;
            let mut fill = |batch: &mut LinkBatch| {
                let (links, more) = (batch.without_text(), !vertices.is_empty());
                for vertex in vertices.by_ref().take(4096) {
                    let id = links.rewrite(prefix, itoa::Buffer::new().format(vertex).as_bytes());
                    links.push_lone(id);
                }
                Ok(more)
            };
            self.pump.run(0, &mut fill, &already_parsed)?;
        }
        Ok(())
    }
}

/// Refuses a declared size before any time is spent on it.
fn check_room(vertices: &[u64]) -> Result<()> {
    /// The least that an ID takes by the end of a job.
    const BYTES_PER_ID: u64 = 36;
    let total = vertices.iter().fold(0, |total, &n| n.saturating_add(total));
    if total > Ids::MAX_LEN as u64 {
        let limit = Ids::MAX_LEN;
        return Err(Error::too_large(format_args!(
            "the declared size is beyond the limit of {limit} IDs"
        )));
    }
    if !memory::can_hold(total * BYTES_PER_ID) {
        let needed = (total * BYTES_PER_ID) >> 20;
        return Err(Error::too_large(format_args!(
            "the {total} declared vertices need {needed} MiB of memory, more than there is \
             (--format table reads only those with links)"
        )));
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
    fn parse(&self, batch: &mut LinkBatch, marks: &mut Marks) -> Result<Tally> {
        let (text, links) = (&batch.text[..], &mut batch.links);
        links.reset(text.len());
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
            self.push(text, link, links, &mut tally, row.line).map_err(|cause| {
                Error::invalid(format_args!("{}: {cause}", excerpt(line().trim_ascii())))
                    .at_line(row.line)
            })?;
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
                return Err(Error::invalid(
                    "a vertex must be a whole number (or pass --format table)",
                ));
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
                _ => links
                    .rewrite(&self.prefixes[end], itoa::Buffer::new().format(vertex).as_bytes()),
            };
        }
        links.push(ends, &self.limits, || Notation::POINT.weight(&link[2].value(text)))
    }
}
