//! [`GraphHead`]: the top of a Matrix Market or DIMACS file, whose vertices are
//! the numbers up to a declared count.

use crate::format::market::Banner;
use crate::message::{Error, Result, excerpt};
use crate::options::Format;
use crate::source::Head;
use crate::text::{self, whole_number};

pub(crate) struct GraphHead {
    /// Otherwise Matrix Market.
    pub(crate) dimacs: bool,
    /// The bytes of the head above the first link, and the lines of the file.
    pub(crate) start: usize,
    pub(crate) lines_above: u64,
    pub(crate) size: Option<GraphSize>,
    /// The fields of a link after its two ends. The first is its weight, if
    /// there is just one.
    pub(crate) values: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct GraphSize {
    /// How many vertices each end is one of.
    pub(crate) vertices: [u64; 2],
    pub(crate) links: u64,
    pub(crate) line: u64,
}

/// A line that is not blank.
struct WordLine<'a> {
    number: u64,
    start: usize,
    end: usize,
    words: Vec<&'a [u8]>,
}

fn lines(head: Head<'_>) -> impl Iterator<Item = WordLine<'_>> + Clone {
    let placed =
        text::lines(head.text).zip(head.lines_above + 1..).scan(0, |end, (text, number)| {
            let start = std::mem::replace(end, *end + text.len());
            let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            Some(WordLine { number, start, end: *end, words: words.take(8).collect() })
        });
    placed.filter(|line| !line.words.is_empty())
}

fn whole_numbers<const N: usize>(words: &[&[u8]]) -> Option<[u64; N]> {
    words.iter().map(|word| whole_number(word)).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl GraphHead {
    /// The layout, if the text is in one of the two formats or `format` says so.
    pub(crate) fn detect(head: Head<'_>, format: Option<Format>) -> Result<Option<Self>> {
        let banner = Banner::find(head);
        match format {
            Some(Format::MatrixMarket) => matrix_market(head, banner).map(Some),
            None if banner.is_some() => matrix_market(head, banner).map(Some),
            Some(Format::Dimacs) => dimacs(head).map(Some),
            None if looks_like_dimacs(head) => dimacs(head).map(Some),
            _ => Ok(None),
        }
    }

    /// The links start below `line`, or at the top.
    fn below(head: Head<'_>, line: Option<&WordLine<'_>>) -> Self {
        let (start, lines_above) =
            line.map_or((0, head.lines_above), |line| (line.end, line.number));
        Self { dimacs: false, start, lines_above, size: None, values: 0 }
    }
}

fn matrix_market(head: Head<'_>, banner: Option<(Banner, u64)>) -> Result<GraphHead> {
    if let Some((_, line)) = banner.filter(|(it, _)| it.is_array || it.is_vector) {
        let cause = "a dense Matrix Market array or a vector has no links; use coordinate format";
        return Err(Error::invalid(cause).at_line(line));
    }
    let is_comment = |line: &WordLine<'_>| matches!(line.words[0][0], b'%' | b'#');
    let mut rows = rows_of(head, is_comment).peekable();
    let ends = |line: WordLine<'_>| whole_numbers::<2>(line.words.get(..2)?);
    let within = |size: GraphSize, skip| {
        let mut all = rows_of(head, is_comment).skip(skip).filter_map(ends);
        all.all(|[row, column]| row <= size.vertices[0] && column <= size.vertices[1])
    };
    let size_in = |words: &[&[u8]], line| {
        whole_numbers(words).map(|[rows, columns, links]| GraphSize {
            vertices: [rows, columns],
            links,
            line,
        })
    };

    // Three whole numbers could also be the first entry of a file without a size line.
    let stated =
        rows.peek().and_then(|first| size_in(&first.words, first.number)).filter(|&size| {
            let all_counted =
                head.complete && rows_of(head, is_comment).count() as u64 - 1 == size.links;
            size.vertices[0] == size.vertices[1] || all_counted || within(size, 1)
        });
    let mut layout = GraphHead::below(head, stated.and_then(|_| rows.next()).as_ref());
    layout.size = stated.or_else(|| {
        let comment = lines(head).take_while(is_comment).last()?;
        let text = &head.text[comment.start + 1..comment.end];
        let words: Vec<_> = text.split(u8::is_ascii_whitespace).filter(|w| !w.is_empty()).collect();
        let size = size_in(&words, comment.number)?;
        (size.vertices[0] == size.vertices[1] && within(size, 0)).then_some(size)
    });
    let stated_values = banner.map_or(0, |(banner, _)| banner.values());
    layout.values =
        rows.next().map_or(1, |first| first.words.len().saturating_sub(2)).max(stated_values);
    Ok(layout)
}

fn rows_of<'a>(
    head: Head<'a>,
    is_comment: impl Fn(&WordLine<'_>) -> bool,
) -> impl Iterator<Item = WordLine<'a>> {
    lines(head).filter(move |line| !is_comment(line))
}

/// Whether a DIMACS line that starts with `word` holds no link: a comment, or a
/// fact about a vertex.
#[inline]
pub(crate) fn is_dimacs_remark(word: &[u8]) -> bool {
    matches!(word, b"c" | b"n" | [b'%' | b'#', ..])
}

fn problem_line(line: &WordLine<'_>) -> Option<GraphSize> {
    let [b"p", kind, counts @ ..] = &line.words[..] else { return None };
    let [vertices, links] = whole_numbers(counts).filter(|_| kind[0].is_ascii_alphabetic())?;
    Some(GraphSize { vertices: [vertices; 2], links, line: line.number })
}

/// A `p` line, or only arcs. Neither `a b` above `c d` nor `a 1 2` is DIMACS.
fn looks_like_dimacs(head: Head<'_>) -> bool {
    let is_arc = |line: &WordLine<'_>| match &line.words[..] {
        [b"a", from, to, _] => whole_numbers::<2>(&[from, to]).is_some(),
        _ => false,
    };
    // In a table, a row for the ID `c` would have the shape of the others.
    let like_a_row = |line: &WordLine<'_>| {
        line.words.len() == 4 && whole_numbers::<2>(&line.words[1..3]).is_some()
    };
    let mut rows = rows_of(head, |line| is_dimacs_remark(line.words[0]) && !like_a_row(line));
    rows.next().is_some_and(|first| {
        problem_line(&first).is_some()
            || is_arc(&first) && rows.take(1000).all(|line| is_arc(&line))
    })
}

fn dimacs(head: Head<'_>) -> Result<GraphHead> {
    let mut rows = rows_of(head, |line| is_dimacs_remark(line.words[0])).peekable();
    let problem = rows.next_if(|line| line.words[0] == b"p");
    let size = problem.as_ref().map(|line| {
        problem_line(line).ok_or_else(|| {
            let shown = excerpt(head.text[line.start..line.end].trim_ascii());
            Error::invalid(format_args!("{shown} is not like \"p sp VERTICES LINKS\""))
                .at_line(line.number)
        })
    });
    let values = rows.next().map_or(1, |first| {
        first.words.len().saturating_sub(if matches!(first.words[0], b"a" | b"e") { 3 } else { 2 })
    });
    Ok(GraphHead {
        dimacs: true,
        size: size.transpose()?,
        values,
        ..GraphHead::below(head, problem.as_ref())
    })
}
