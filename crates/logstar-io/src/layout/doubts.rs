//! Tables that the rules read one way, and whose authors likely meant another.

use super::column::{Column, all_names, named};
use super::names;
use crate::message::{Flag, Message, phrase};
use crate::text::is_number;

/// A warning for each doubt about ends that no flag has chosen.
pub(crate) fn about_the_ends(columns: &[Column], has_header: bool) -> Vec<Message> {
    let ends = names::pairs(&all_names(columns)).first().map_or([0, 1], |pair| pair.columns);
    let doubts = [
        (!has_header && has_relation_between(columns)).then(|| {
            Message::new("column 2 looks like a kind of link, as in a SIF file")
                .advise(phrase!["if so, pass ", Flag::TARGET.number(3)])
        }),
        mixes_integers_and_floats(columns, ends).then(|| {
            Message::new(
                "one end has IDs like 2 and the other like 2.0, and those are different IDs",
            )
        }),
        links_separate_datasets(columns).then(|| {
            Message::new("links join different source datasets")
                .advise(phrase!["if their IDs overlap, pass ", Flag::BIPARTITE.on()])
        }),
    ];
    doubts.into_iter().flatten().collect()
}

fn column(columns: &[Column], index: usize) -> impl Iterator<Item = &[u8]> {
    columns.get(index).into_iter().flat_map(|column| &column.cells).map(String::as_bytes)
}

fn has_relation_between(columns: &[Column]) -> bool {
    let distinct = |index| {
        let mut cells: Vec<_> = column(columns, index).collect();
        cells.sort_unstable();
        cells.dedup();
        cells
    };
    let (kinds, targets) = (distinct(1), distinct(2));
    let is_word =
        |cell: &&[u8]| cell.first().is_some_and(u8::is_ascii_alphabetic) && !is_number(cell);
    kinds.len() <= (column(columns, 0).count() / 3).min(5)
        && kinds.len() < targets.len()
        && kinds.iter().chain(&targets).all(is_word)
        && !column(columns, 0).any(|source| kinds.contains(&source))
}

/// pandas writes integers as floats in a column that has a gap.
fn mixes_integers_and_floats(columns: &[Column], [a, b]: [usize; 2]) -> bool {
    let all = |index, ending: &[u8]| {
        let mut cells = column(columns, index).filter(|cell| !cell.is_empty()).peekable();
        cells.peek().is_some()
            && cells.all(|cell| {
                cell.strip_suffix(ending).is_some_and(|n| n.iter().all(u8::is_ascii_digit))
            })
    };
    all(a, b"") && all(b, b".0") || all(a, b".0") && all(b, b"")
}

/// Splink numbers the records of each dataset on its own.
fn links_separate_datasets(columns: &[Column]) -> bool {
    let find = |wanted| named(columns, wanted).next();
    let sides = find("source_dataset_l").zip(find("source_dataset_r"));
    sides.is_some_and(|(left, right)| columns[left].cells != columns[right].cells)
}
