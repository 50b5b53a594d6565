//! A square matrix whose labels are only in its header, as sourmash writes it. Each row is given its
//! label, and the result is read as any other matrix.

use crate::detect::has_ends;
use crate::message::{Error, Result};
use crate::options::{Delimiter, Format, Options};
use crate::source::{Head, Text};
use crate::text::{self, Marks, Notation, Rows, is_number};

/// The text with a label before each row if it is such a matrix, and whether it is.
pub(crate) fn with_row_labels<'a>(
    mut text: Text<'a>,
    options: &Options,
) -> Result<(Text<'a>, bool)> {
    let is_asked = options.format == Some(Format::Matrix);
    let mut delimiters = super::grid::delimiters(options).into_iter();
    let found = delimiters.find_map(|it| Some((it, labels(text.head(), it, is_asked)?)));
    let Some((delimiter, labels)) = found.filter(|_| options.header != Some(false)) else {
        return Ok((text, false));
    };
    let mut labels = [None].into_iter().chain(labels.into_iter().map(Some));
    let (mut chunk, mut blanks) = (Vec::new(), text.head().lines_above as usize);
    let convert = move |out: &mut Vec<u8>| {
        out.resize(std::mem::take(&mut blanks), b'\n');
        let more = text.chunks.next(&mut chunk)?;
        for line in text::lines(&chunk) {
            if !line.trim_ascii().is_empty() {
                let label = labels
                    .next()
                    .ok_or_else(|| Error::invalid("the matrix has more rows than labels"))?;
                let quoted = label.map(|label| format!("\"{}\"", label.replace('"', "\"\"")));
                out.extend(quoted.iter().flat_map(|it| it.bytes().chain([delimiter.bytes()[0]])));
            }
            out.extend_from_slice(line);
        }
        Ok(more)
    };
    Ok((Text::converted(convert, 0, options.chunk_size())?, true))
}

/// The first line, if there are as many numbers in each row below it, and as many rows. Unless a
/// matrix `is_asked` for, they must also have the diagonal of one.
fn labels(head: Head<'_>, delimiter: Delimiter, is_asked: bool) -> Option<Vec<String>> {
    const MAX_ROWS: usize = 20;
    let (mut marks, mut fields) = (Marks::default(), Vec::new());
    let lines = text::lines(head.text).filter(|line| !line.trim_ascii().is_empty());
    let mut rows = lines.clone().map(|line| {
        _ = Rows::new(line, marks.find(line, delimiter), delimiter).next(&mut fields);
        Vec::from_iter(
            fields.iter().map(|it| String::from_utf8_lossy(&it.value(line)).into_owned()),
        )
    });
    let labels = rows.next()?;
    let are_words = labels.iter().all(|label| !label.is_empty() && !is_number(label.as_bytes()));
    let count_up = labels.len() > 3 && labels.iter().zip(0..).all(|(it, n)| *it == n.to_string());
    let count = lines.count() - 1;
    let is_square = count == labels.len() || !head.complete && (2..labels.len()).contains(&count);
    if !is_square || !are_words && !count_up || !is_asked && (labels.len() < 3 || has_ends(&labels))
    {
        return None;
    }
    let diagonal = |(row, place): (Vec<String>, usize)| {
        let are_entries =
            row.iter().all(|it| is_number(it.as_bytes()) || text::is_missing(it.as_bytes()));
        (row.len() == labels.len() && are_entries)
            .then(|| Notation::POINT.weight(row[place].as_bytes()).ok())
    };
    let diagonal = rows.take(MAX_ROWS).zip(0..).map(diagonal).collect::<Option<Vec<_>>>()?;
    (is_asked || super::grid::plain(diagonal.into_iter()).is_some()).then_some(labels)
}
