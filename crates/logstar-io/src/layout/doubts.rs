//! Ends that are the right columns, and whose IDs may still not mean what they say.

use std::collections::BTreeMap;

use super::column::Column;
use super::known::{Layout, Spaces};
use super::names;
use super::nature::{Nature, Profile};
use super::top::Top;
use crate::message::{Flag, Message, phrase};

/// The doubts about two ends that are read as one space of bare IDs. `layout` is theirs, if any.
pub(super) fn about_one_space(
    top: &Top,
    ends: [usize; 2],
    layout: Option<&Layout>,
) -> Vec<Message> {
    let [a, b] = ends.map(|end| &top.columns[end]);
    let [source, target] = ends.map(|end| top.label(end));
    let are_apart = layout.is_some_and(|layout| says_apart(layout.known.spaces, a, b));
    let datasets = layout.and_then(|layout| layout.datasets);
    let apart = if let Some(other) = described_apart(top, ends).filter(|_| datasets.is_none()) {
        Some(format!("one ID has another {} in each of {source} and {target}", top.label(other)))
    } else if numbers_clusters(a, b) || numbers_clusters(b, a) {
        Some(format!("{source} and {target} look like records and the numbers of their clusters"))
    } else {
        are_apart.then(|| format!("{source} and {target} look like the IDs of two tables"))
    };
    let apart = apart.map(|fact| {
        Message::new(fact + ", but equal IDs in them were taken as one")
            .advise(phrase!["to keep them apart pass ", Flag::BIPARTITE.on()])
    });
    let mixed = (has_only_integers(a, "") && has_only_integers(b, ".0")
        || has_only_integers(a, ".0") && has_only_integers(b, ""))
    .then(|| {
        Message::new("one end has IDs like 2 and the other like 2.0, and those are different IDs")
            .advise("write both as integers (in pandas, as Int64)")
    });
    apart.into_iter().chain(mixed).collect()
}

/// A doubt about keeping two ends apart when a dataset has records at both.
pub(super) fn about_two_spaces(top: &Top, datasets: [usize; 2]) -> Option<Message> {
    let [a, b] = datasets.map(|column| Profile::of(&top.columns[column]));
    a.shares_ids_with(&b).then(|| {
        Message::new("a dataset is at both ends, so one record may become two IDs").advise(phrase![
            "pass ",
            Flag::DATASETS.on(),
            " in place of ",
            Flag::BIPARTITE.on()
        ])
    })
}

/// A doubt if a list of the members of clusters may give two records one ID.
pub(super) fn about_members(top: &Top, layout: &Layout) -> Option<Message> {
    let member = layout.member()?;
    let profile = Profile::of(&top.columns[member]);
    let has_sources = !layout.ignored.is_empty()
        && profile.nature == Nature::Integer
        && profile.has_enough_rows();
    (!profile.is_unique() || has_sources).then(|| {
        let fact = format!(
            "records with the same {} were taken as one, which joins their clusters",
            top.label(member)
        );
        Message::new(fact).advise("give each record an ID of its own, across all files")
    })
}

/// A doubt if a table is square, and has its own columns for rows or a matrix's diagonal.
pub(super) fn about_matrix(top: &Top) -> Option<Message> {
    let columns = &top.columns[..];
    let rows = columns.first()?.cells.len().min(columns.len());
    let has_labels = |column: &Column| {
        let titles = columns.iter().map(Column::title).filter(|&title| title != column.title());
        column.cells.len() > 2
            && column.cells.len() < columns.len()
            && titles.zip(&column.cells).all(|(title, cell)| title == cell)
    };
    let diagonal = |row: usize| columns[row].cells.get(row);
    let is_square = rows == columns[0].cells.len() && (rows == columns.len() || columns.len() > 20);
    let is_bare = is_square
        && rows > 3
        && columns.iter().all(|column| {
            column.numeric && column.name.iter().all(|name| name.parse::<u32>().is_ok())
        })
        && (0..rows).all(|row| diagonal(row) == diagonal(0));
    (is_bare || has_labels(&columns[0]) || has_labels(columns.last()?)).then(|| {
        Message::new("this looks like a matrix, but was read as a link in each row").advise(
            phrase![
                "save it as text with a label for each row and column, or confirm with ",
                Flag::SOURCE,
                " and ",
                Flag::TARGET
            ],
        )
    })
}

/// pandas writes integers as floats in a column that has a gap.
pub(crate) fn has_only_integers(column: &Column, ending: &str) -> bool {
    let mut cells = column.cells.iter().filter(|cell| !cell.is_empty()).peekable();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    cells.peek().is_some() && cells.all(|cell| cell.strip_suffix(ending).is_some_and(is_digits))
}

fn says_apart(spaces: Spaces, a: &Column, b: &Column) -> bool {
    match spaces {
        Spaces::Unsaid => false,
        Spaces::Bracketed => {
            let [a, b] = [a, b].map(|column| column.title().split(['(', ')']).nth(1));
            a != b
        }
        Spaces::Unordered => {
            let rows = || a.cells.iter().zip(&b.cells);
            let numbers =
                rows().filter_map(|(a, b)| a.parse::<i64>().ok().zip(b.parse::<i64>().ok()));
            let [rises, falls] =
                [i64::lt, i64::gt].map(|test| numbers.clone().any(|(a, b)| test(&a, &b)));
            rows().any(|(a, b)| a == b) || rises && falls
        }
    }
}

/// Whether `clusters` is named so, and does not name each cluster by one of its `members`.
fn numbers_clusters(members: &Column, clusters: &Column) -> bool {
    if !names::is_cluster(clusters.title()) || names::is_cluster(members.title()) {
        return false;
    }
    let cluster_of: BTreeMap<_, _> = members.cells.iter().zip(&clusters.cells).collect();
    let mut homes =
        clusters.cells.iter().filter_map(|name| Some(*cluster_of.get(name)? == name)).peekable();
    let are_numbers =
        [members, clusters].iter().all(|column| Profile::of(column).nature == Nature::Integer);
    if homes.peek().is_none() { are_numbers } else { !homes.all(|is_at_home| is_at_home) }
}

/// A column like `left_name` beside the end `left_id`, if it shows that an ID on the left is
/// another record than the same ID on the right.
fn described_apart(top: &Top, ends: [usize; 2]) -> Option<usize> {
    const MAX_COLUMNS: usize = 100;
    let columns = &top.columns[..top.columns.len().min(MAX_COLUMNS)];
    let sides = names::sides(top.columns[ends[0]].title(), top.columns[ends[1]].title())?;
    // What each ID is described as, if that never varies.
    let described = |end: usize, column: usize| {
        let mut all = BTreeMap::new();
        let mut rows = top.columns[end]
            .cells
            .iter()
            .zip(&columns[column].cells)
            .filter(|(id, _)| !id.is_empty());
        rows.all(|(id, cell)| *all.entry(id).or_insert(cell) == cell).then_some(all)
    };
    let is_apart = |left: usize, right: usize| {
        let (left, right) = (described(ends[0], left)?, described(ends[1], right)?);
        let agreements: Vec<_> =
            left.iter().filter_map(|(id, cell)| Some(right.get(id)? == cell)).collect();
        Some(2 * agreements.iter().filter(|&&agrees| agrees).count() < agreements.len())
    };
    let mut texts =
        (0..columns.len()).filter(|index| !ends.contains(index) && !columns[*index].numeric);
    texts.find(|&left| {
        let is_partner = |&right: &usize| {
            names::sides(columns[left].title(), columns[right].title()) == Some(sides)
        };
        (0..columns.len()).find(is_partner).is_some_and(|right| {
            Profile::of(&columns[left]).nature == Nature::Text
                && is_apart(left, right) == Some(true)
        })
    })
}

/// The true ends may be among the columns that were not looked at.
pub(super) fn about_unseen(top: &Top, ends: [usize; 2]) -> Option<Message> {
    let fact = || {
        format!(
            "the ends were chosen among the first {} columns, which is the limit",
            top.stored().len()
        )
    };
    top.has_more_columns
        .then(|| Message::new(fact()).advise(phrase!["pass ", top.pick_ends(ends), " to confirm"]))
}
