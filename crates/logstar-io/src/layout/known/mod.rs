//! The layouts of the tools that come before us, and how a table is matched to one.

mod entry;
mod table;

use self::entry::{Ends, Is, Signature};
pub(crate) use self::entry::{Known, Spaces};
use self::table::LAYOUTS;
use super::column::{Column, all_names};
use super::names;
use super::nature::{Nature, Profile};
use super::top::Top;
use crate::options::Format;
use crate::text::is_number;

/// No tool puts its own columns further along.
const MAX_COLUMNS: usize = 1000;

/// A known layout, placed in the columns of one table.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) known: &'static Known,
    pub(super) ends: [usize; 2],
    /// If one column holds both ends, that of the word in brackets between them.
    pub(super) kind: Option<usize>,
    /// If the rows are members of clusters, the column of the cluster.
    pub(super) cluster: Option<usize>,
    pub(super) datasets: Option<[usize; 2]>,
    pub(super) weights: Vec<usize>,
    pub(super) ignored: Vec<usize>,
}

impl Layout {
    /// If the rows are members of clusters, the column of the member.
    pub(super) fn member(&self) -> Option<usize> {
        self.cluster.and_then(|cluster| self.ends.into_iter().find(|&end| end != cluster))
    }
}

/// `datasets` are the columns that flags name as such.
pub(super) fn recognize(top: &Top, datasets: &[usize]) -> Option<Layout> {
    let titles = Titles::of(&top.columns);

    let fitting = LAYOUTS.iter().filter(|known| match known.signature {
        Signature::Names(lists) => titles.has_all(lists),
        Signature::Cells { columns, .. } => {
            has_no_names(&top.columns) && has_cells(&top.columns, columns)
        }
        Signature::UnnamedPair => top.has_header,
        Signature::Numbered => {
            top.columns.len() > 2
                && top.columns[2..]
                    .iter()
                    .zip(0..)
                    .all(|(column, n)| column.title() == n.to_string())
        }
        Signature::Dictionaries => top.has_dictionaries,
    });
    let mut placed = fitting.filter_map(|known| place(known, &top.columns, &titles, datasets));
    placed.find(|layout| !(layout.known.yields_to_names && has_other_ends(&top.columns, layout)))
}

/// Whether names single out a pair that the layout's tool would not have written.
fn has_other_ends(columns: &[Column], layout: &Layout) -> bool {
    let sides = |[a, b]: [usize; 2]| names::sides(columns[a].title(), columns[b].title());
    names::pairs(&all_names(columns)).iter().any(|pair| {
        let is_its_own = sides(pair.columns).is_some() && sides(pair.columns) == sides(layout.ends);
        let is_weak =
            pair.stem.is_some() && names::describes_records(columns[pair.columns[0]].title());
        !is_its_own && !is_weak && !pair.columns.iter().all(|end| layout.ends.contains(end))
    })
}

/// Whether a row is the header of a known layout.
pub(super) fn is_header(cells: &[String]) -> bool {
    let titles =
        Titles(cells.iter().take(MAX_COLUMNS).map(|cell| cell.to_lowercase()).zip(0..).collect());
    LAYOUTS.iter().any(|known| {
        matches!(known.signature, Signature::Names(lists) if titles.has_all(lists))
            && match known.ends {
                Ends::Named(pairs) => titles.pair(pairs, &[]).is_some(),
                Ends::Marked(marks) => titles.marked(marks).is_some(),
                Ends::Members { cluster } => titles.has_all(&[&[cluster]]),
                Ends::Around { both, kinds } => titles.has_all(&[both, kinds]),
                Ends::At(_) | Ends::UnnamedPair => false,
            }
    })
}

/// A layout that has no header, and is known by its cells.
pub(super) struct Headerless {
    pub(super) format: Format,
    /// Rows may have more fields than these.
    pub(super) is_ragged: bool,
    pub(super) names: Vec<&'static str>,
}

/// Whether a format is a layout of that kind.
pub(super) fn is_headerless(asked: Format) -> bool {
    LAYOUTS
        .iter()
        .any(|known| matches!(known.signature, Signature::Cells { format, .. } if format == asked))
}

/// The layout that has these columns, if they have no names of their own.
pub(super) fn headerless(table: &[Column]) -> Option<Headerless> {
    LAYOUTS.iter().find_map(|known| match known.signature {
        Signature::Cells { format, columns, is_ragged }
            if has_no_names(table) && has_cells(table, columns) =>
        {
            Some(Headerless {
                format,
                is_ragged,
                names: columns.iter().map(|&(name, _)| name).collect(),
            })
        }
        _ => None,
    })
}

/// Lets the columns of a layout that has no header answer to its names for them.
pub(crate) fn name_columns(columns: &mut [Column]) {
    let names = headerless(columns).map(|layout| layout.names).unwrap_or_default();
    columns.iter_mut().zip(names).for_each(|(column, name)| column.aliases.push(name.into()));
}

fn has_no_names(columns: &[Column]) -> bool {
    let names = all_names(columns);
    names.iter().all(|name| name.bytes().all(|byte| byte.is_ascii_digit()))
        || names::made_up_prefix(&names).is_some()
}

fn has_cells(table: &[Column], wanted: &[(&str, Is)]) -> bool {
    let fits = |cell: &str, kind| match kind {
        Is::Id | Is::Text => !cell.is_empty(),
        _ if cell == "*" => true,
        Is::Whole => cell.parse::<i64>().is_ok(),
        Is::Number => is_number(cell.as_bytes()),
        Is::OneOf(letters) => cell.len() == 1 && letters.contains(cell),
    };
    table.len() >= wanted.len()
        && table.iter().zip(wanted).all(|(column, &(_, kind))| {
            !column.cells.is_empty() && column.cells.iter().all(|cell| fits(cell, kind))
        })
}

fn place(
    known: &'static Known,
    columns: &[Column],
    titles: &Titles,
    taken: &[usize],
) -> Option<Layout> {
    let datasets = titles.pair(known.datasets, &[]);
    let [weights, mut ignored] =
        [known.weights, known.ignored].map(|patterns| titles.all(patterns));
    ignored.extend(datasets.iter().flatten().chain(taken));
    let (mut kind, mut cluster) = (None, None);
    let ends = match known.ends {
        Ends::Named(pairs) => titles.pair(pairs, &ignored)?,
        Ends::Marked(marks) => titles.marked(marks)?,
        Ends::At(ends) => ends,
        Ends::UnnamedPair => unnamed_pair(columns)?,
        Ends::Members { cluster: name } => {
            let cluster = *cluster.insert(titles.first(&[name])?);
            let is_free = |index: &usize| {
                *index != cluster && !weights.contains(index) && !ignored.contains(index)
            };
            let member = member(columns, (0..columns.len()).filter(is_free))?;
            [member.min(cluster), member.max(cluster)]
        }
        Ends::Around { both, kinds } => {
            kind = Some(titles.first(kinds)?);
            [titles.first(both)?; 2]
        }
    };
    Some(Layout { known, ends, kind, cluster, datasets, weights, ignored })
}

/// The column that tells records apart, among the user's own.
fn member(columns: &[Column], own: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    let own = own.filter(|&index| !columns[index].is_filler);
    let first = |fits: &dyn Fn(&Column) -> bool| own.clone().find(|&index| fits(&columns[index]));
    first(&|column| names::same(column.title(), "id"))
        .or_else(|| first(&|column| names::is_id_name(column.title())))
        .or_else(|| first(&|column| Profile::of(column).is_unique()))
        .or_else(|| first(&|_| true))
}

fn unnamed_pair(columns: &[Column]) -> Option<[usize; 2]> {
    let is_level = |&index: &usize| match columns[index].title() {
        name if columns[index].is_index => name.starts_with("__index_level_"),
        name => index < 2 && (names::is_unnamed(name) || name == format!("level_{index}")),
    };
    let (levels, others): (Vec<_>, Vec<_>) = (0..columns.len()).partition(is_level);
    let [first, second] = levels.try_into().ok()?;
    let is_comparison = |&index: &usize| {
        let profile = Profile::of(&columns[index]);
        !columns[index].title().is_empty()
            && (profile.is_fraction() || matches!(profile.nature, Nature::Flag | Nature::Empty))
    };
    let is_filled = |index: usize| columns[index].cells.iter().all(|cell| !cell.is_empty());
    let is_pair =
        is_filled(first) && is_filled(second) && columns[first].cells != columns[second].cells;
    (is_pair && !others.is_empty() && others.iter().all(is_comparison)).then_some([first, second])
}

/// Each name of each column in lower case, and the column.
struct Titles(Vec<(String, usize)>);

impl Titles {
    fn of(columns: &[Column]) -> Self {
        let columns = columns.iter().take(MAX_COLUMNS).zip(0..);
        Self(
            columns
                .flat_map(|(column, index)| {
                    column.names().map(move |name| (name.to_lowercase(), index))
                })
                .collect(),
        )
    }

    /// The columns that fit `pattern`, with what its `*` stands for.
    fn fitting<'a>(&'a self, pattern: &'a str) -> impl Iterator<Item = (&'a str, usize)> {
        self.0.iter().filter_map(move |(name, index)| match pattern.split_once('*') {
            Some((start, end)) => Some((name.strip_prefix(start)?.strip_suffix(end)?, *index)),
            None => (name == pattern).then_some(("", *index)),
        })
    }

    fn first(&self, patterns: &[&str]) -> Option<usize> {
        patterns.iter().find_map(|pattern| Some(self.fitting(pattern).next()?.1))
    }

    fn all(&self, patterns: &[&str]) -> Vec<usize> {
        let mut found: Vec<_> = patterns
            .iter()
            .flat_map(|pattern| self.fitting(pattern))
            .map(|found| found.1)
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    fn has_all(&self, lists: &[&[&str]]) -> bool {
        lists.iter().all(|patterns| self.first(patterns).is_some())
    }

    fn pair(&self, pairs: &[[&str; 2]], taken: &[usize]) -> Option<[usize; 2]> {
        pairs.iter().find_map(|[left, right]| {
            let mut lefts = self.fitting(left).filter(|(_, index)| !taken.contains(index));
            lefts.find_map(|(stem, index)| {
                Some([index, self.fitting(right).find(|other| other.0 == stem)?.1])
            })
        })
    }

    fn marked(&self, marks: [&str; 2]) -> Option<[usize; 2]> {
        let [start, end] = marks.map(|mark| self.0.iter().find(|(name, _)| name.contains(mark)));
        Some([start?.1, end?.1]).filter(|[start, end]| start != end)
    }
}
