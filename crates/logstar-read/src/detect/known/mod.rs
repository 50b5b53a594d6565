//! The layouts of the tools that come before us, and how a table is matched to one.

mod entry;
mod table;

use self::entry::{Ends, Is, Signature};
pub(super) use self::entry::{Known, Spaces};
pub(super) use self::table::BLAST_FIELDS;
use self::table::LAYOUTS;
use super::column::{Column, all_names};
use super::ids::IdChoice;
use super::names::{self, Name, NameMatch};
use super::profile::{CellType, Profile};
use super::schema::Schema;
use crate::message::{Error, Flag, Result};
use crate::options::Format;
use crate::text::is_number;

/// No tool puts its own columns further along.
const MAX_COLUMNS: usize = 1000;

/// A known layout, placed in the columns of one table.
#[derive(Clone)]
pub(super) struct Layout {
    pub known: &'static Known,
    pub(super) ends: [usize; 2],
    /// If one column holds both ends, that of the word in brackets between them.
    pub(super) kind: Option<usize>,
    /// If the rows are members of clusters, the column of the cluster.
    pub(super) cluster: Option<usize>,
    pub(super) datasets: Option<[usize; 2]>,
    pub(super) weights: Vec<usize>,
    pub(super) distances: Vec<usize>,
    pub(super) ignored: Vec<usize>,
}

impl Layout {
    /// Fails if a list of members, from several files perhaps, gives two records one ID.
    pub(super) fn refuse_shared_members(&self, schema: &Schema) -> Result<()> {
        let member = self.ends[usize::from(self.cluster == Some(self.ends[0]))];
        if Profile::of(&schema.columns[member]).is_unique() {
            return Ok(());
        }
        let fact =
            format!("records with the same {} would join their clusters", schema.label(member));
        Err(Error::invalid(fact).advise("give each record an ID of its own, across all files"))
    }
}

/// `ends` and `datasets` are the columns that flags name as such.
pub(super) fn recognize(
    schema: &Schema,
    ends: [Option<usize>; 2],
    datasets: &[usize],
) -> Result<Option<Layout>> {
    let titles = Titles::of(&schema.columns);

    let fitting = LAYOUTS.iter().filter(|known| match known.signature {
        Signature::Names(lists) => titles.has_all(lists),
        Signature::Cells { columns, .. } => {
            let are_named =
                schema.columns.iter().zip(columns).all(|(it, own)| it.aliases == [own.0]);
            schema.columns.len() >= columns.len() && are_named
        }
        Signature::UnnamedPair => schema.has_header,
        Signature::Numbered => {
            schema.columns.len() > 2
                && schema.columns[2..]
                    .iter()
                    .zip(0..)
                    .all(|(column, n)| column.title() == n.to_string())
        }
        Signature::Dictionaries => schema.has_dictionaries,
    });
    for known in fitting {
        if let Some(layout) = place(known, schema, &titles, ends, datasets)
            && !(known.yields_to_names && has_other_ends(&schema.columns, &layout))
        {
            return settle(layout, schema, ends).map(Some);
        }
    }
    Ok(None)
}

/// Whether names single out a pair that the layout's tool would not have written.
fn has_other_ends(columns: &[Column], layout: &Layout) -> bool {
    let pairs = names::pairs(&all_names(columns));
    let is_own = |pair: &&names::Pair| pair.columns.iter().all(|end| layout.ends.contains(end));
    let own = pairs.iter().find(is_own).map(|pair| pair.sides);
    pairs.iter().any(|pair| pair.rank < NameMatch::Leading && Some(pair.sides) != own)
}

/// Finds what a tool leaves to its user: the column of the members, or the name of the datasets.
fn settle(mut layout: Layout, schema: &Schema, given: [Option<usize>; 2]) -> Result<Layout> {
    let (first @ [source, target], is_open) = (layout.ends, given.contains(&None));
    if let Some(cluster) = layout.cluster.filter(|_| source == target) {
        let taken = [&[cluster][..], &layout.weights, &layout.ignored].concat();
        let member = IdChoice { taken, ..IdChoice::new(Flag::SOURCE, None) }.column(schema)?;
        layout.ends = [member.min(cluster), member.max(cluster)];
    } else if matches!(layout.known.ends, Ends::AfterDatasets(_))
        && layout.datasets.is_none()
        && target == source + 1
    {
        let title = |column: usize| schema.columns.get(column).map_or("", Column::title);
        // That of a pair which is not compared, and so is no field of the records.
        let stem = |left: usize| {
            let stem = title(left).strip_suffix("_l")?;
            let is_compared = schema.columns.iter().any(|it| it.is_named(&format!("gamma_{stem}")));
            (title(left + 1) == format!("{stem}_r") && !is_compared).then(|| Name::new(stem))
        };
        let is_id = stem(source).is_some_and(|name| name.is_id());
        let next = first.map(|end| end + 2);
        let repeats = |end: usize| !Profile::of(&schema.columns[end]).is_unique();
        let is_few = |end: usize| {
            schema.columns[end].cells.len() < 20 || Profile::of(&schema.columns[end]).is_category()
        };
        match stem(next[0]) {
            _ if is_id => {
                let before = source.checked_sub(2).filter(|&left| stem(left).is_some());
                layout.datasets = before.map(|left| [left, left + 1]);
            }
            Some(name) if name.is_id() => (layout.datasets, layout.ends) = (Some(first), next),
            Some(_)
                if is_open && first.into_iter().all(is_few) && first.into_iter().any(repeats) =>
            {
                return Err(schema.datasets_or_ends(first, next));
            }
            _ => {}
        }
    }
    Ok(layout)
}

/// Whether a row is the header of a known layout.
pub(super) fn is_header(cells: &[String]) -> bool {
    let titles =
        Titles(cells.iter().take(MAX_COLUMNS).map(|cell| cell.to_lowercase()).zip(0..).collect());
    LAYOUTS.iter().any(|known| {
        matches!(known.signature, Signature::Names(lists) if titles.has_all(lists))
            && match known.ends {
                Ends::Named(pairs) | Ends::AfterDatasets(pairs) => {
                    titles.pair(pairs, &[]).is_some()
                }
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
    let is_asked = |known: &Known| matches!(known.signature, Signature::Cells { format, .. } if format == asked);
    asked != Format::Table && LAYOUTS.iter().any(is_asked)
}

/// The layout that has these columns, if they have no names of their own.
pub(super) fn headerless(table: &[Column]) -> Option<Headerless> {
    LAYOUTS.iter().find_map(|known| match known.signature {
        Signature::Cells { format, columns, is_ragged }
            if names::are_made_up(&all_names(table)) && has_cells(table, columns) =>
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

fn has_cells(table: &[Column], wanted: &[(&str, Is)]) -> bool {
    let fits = |cell: &str, kind| match kind {
        Is::Id | Is::Text => !cell.is_empty(),
        _ if cell == "*" => true,
        Is::Whole => cell.parse::<i64>().is_ok(),
        Is::Number => is_number(cell.as_bytes()),
        Is::Share => cell
            .split_once('/')
            .is_some_and(|(a, b)| [a, b].iter().all(|it| it.parse::<u64>().is_ok())),
        Is::OneOf(letters) => cell.len() == 1 && letters.contains(cell),
    };
    table.len() >= wanted.len()
        && table.iter().zip(wanted).all(|(column, &(_, kind))| {
            !column.cells.is_empty() && column.cells.iter().all(|cell| fits(cell, kind))
        })
}

fn place(
    known: &'static Known,
    schema: &Schema,
    titles: &Titles,
    given: [Option<usize>; 2],
    taken: &[usize],
) -> Option<Layout> {
    let datasets = titles.pair(known.datasets, &[]);
    let [weights, distances, mut ignored] =
        [known.weights, known.distances, known.ignored].map(|patterns| titles.all(patterns));
    ignored.extend(datasets.iter().flatten().chain(taken));
    let (mut kind, mut cluster) = (None, None);
    let ends = match known.ends {
        Ends::Named(pairs) | Ends::AfterDatasets(pairs) => titles.pair(pairs, &ignored)?,
        Ends::Marked(marks) => titles.marked(marks)?,
        Ends::At(ends) => ends,
        Ends::UnnamedPair => unnamed_pair(&schema.columns)?,
        Ends::Members { cluster: name } => {
            let cluster = *cluster.insert(titles.first(&[name])?);
            let member = given.into_iter().flatten().find(|&end| end != cluster).unwrap_or(cluster);
            [member.min(cluster), member.max(cluster)]
        }
        Ends::Around { both, kinds } => {
            kind = Some(titles.first(kinds)?);
            [titles.first(both)?; 2]
        }
    };
    Some(Layout { known, ends, kind, cluster, datasets, weights, distances, ignored })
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
            && (profile.range().is_some_and(|[least, most]| least >= -1.0 && most <= 1.0)
                || matches!(profile.cell_type, CellType::Flag | CellType::Empty))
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
