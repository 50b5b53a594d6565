//! Lines that stand among rows and are none: comments, and the counts and sums that follow a table.

use super::markers::{TOTALS, UNCALCULATED};
use super::number::is_number;
use crate::options::Delimiter;

/// Whether `line` starts, after any blanks, with a comment marker.
#[inline]
pub(crate) fn is_comment(line: &[u8]) -> bool {
    matches!(unindented(line), [b'#' | b'%', ..])
}

/// Whether a comment is unlike a row that starts with a hashtag: its marker stands alone, or is
/// followed by another, as in `##source=vcf` or `%---`.
pub(crate) fn is_prose(comment: &[u8]) -> bool {
    let second = comment.trim_ascii().get(1);
    second.is_none_or(|byte| byte.is_ascii_whitespace() || is_rule(byte))
}

/// Whether `text` starts with a word of only markers or a rule, as in `## Part two` or `%---`.
pub(crate) fn is_note(text: &[u8], delimiter: Delimiter) -> bool {
    let ends_word = |&byte: &u8| match byte {
        b'\t' => delimiter != Delimiter::TAB,
        _ => byte.is_ascii_whitespace(),
    };
    is_comment(text) && unindented(text).iter().find(|byte| !is_rule(byte)).is_none_or(ends_word)
}

/// Whether this is KONECT's line like `% bip unweighted`.
pub(crate) fn says_bipartite(line: &[u8]) -> bool {
    let rest = line.trim_ascii().strip_prefix(b"%").unwrap_or_default().trim_ascii();
    rest.split(u8::is_ascii_whitespace).next() == Some(b"bip")
}

/// Whether `text` starts with a line like `(2 rows)`, which psql puts below any table.
#[inline]
pub(crate) fn is_footer(text: &[u8]) -> bool {
    matches!(unindented(text), [b'(', rest @ ..] if counts_rows(rest))
}

/// For what follows the bracket of a footer.
#[inline(never)]
fn counts_rows(text: &[u8]) -> bool {
    /// SQL Server's words, and psql's in each of its languages.
    const ROWS: &str = "row affected,rows affected,row,rows,Zeile,Zeilen,ligne,lignes,fila,filas,\
        riga,righe,rad,rader,řádka,řádky,řádek,σειρά,σειρές,строка,строки,строк,рядок,рядки,рядків,\
        рядка,მწკრივი,行,行记录,개 행";
    let (count, rest) = text.split_at(text.iter().take_while(|b| b.is_ascii_digit()).count());
    let ends_line = |rest| matches!(unindented(rest), [] | [b'\r' | b'\n', ..]);
    let rest = unindented(rest);
    let after = |word: &str| rest.strip_prefix(word.as_bytes())?.strip_prefix(b")");
    !count.is_empty() && ROWS.split(',').filter_map(after).any(ends_line)
}

/// Whether a row's cells, without the word that starts it, could be sums.
pub(crate) fn is_total<T: AsRef<[u8]>>(label: &[u8], others: impl Iterator<Item = T>) -> bool {
    let is_sum =
        |cell: &[u8]| cell.is_empty() || is_number(cell) || cell == UNCALCULATED.as_bytes();
    TOTALS.iter().any(|word| word.as_bytes() == label)
        && others.into_iter().all(|cell| is_sum(cell.as_ref()))
}

/// The count in `(2 rows)`, `(2 rows affected)`, `2 rows in set (0.01 sec)` or `2 rows  3 columns`.
pub(crate) fn stated_rows(line: &str) -> Option<u64> {
    let (number, rest) = line.trim_matches(['(', '│', ' ']).split_once(" row")?;
    let rest = rest.strip_prefix('s').unwrap_or(rest).trim_start();
    let counts_columns = rest.strip_suffix(" columns").is_some_and(|n| n.parse::<u64>().is_ok());
    number.parse().ok().filter(|_| {
        [")", "affected)"].contains(&rest) || rest.starts_with("in set") || counts_columns
    })
}

#[inline]
fn unindented(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}

fn is_rule(byte: &u8) -> bool {
    b"#%-=*".contains(byte)
}
