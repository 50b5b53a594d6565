//! Which columns are the ends and the weight, in a table of any format.

use super::names;
use crate::ReadOptions;
use crate::error::{Error, Result, count, excerpt};
use crate::text::Notation;

/// What is known of a column.
pub(crate) struct Column {
    pub(crate) name: Option<String>,
    pub(crate) numeric: bool,
    /// It is unnamed, and holds row numbers or nothing.
    pub(crate) is_filler: bool,
    /// It is a level of the index of a pandas frame, which Parquet stores last.
    pub(crate) is_index: bool,
    pub(crate) notation: Notation,
}

/// The columns that links are read from.
pub(crate) struct Roles {
    pub(crate) ends: [usize; 2],
    pub(crate) weight: Option<usize>,
}

impl Roles {
    /// A weight is looked for only if it is `weighted`.
    pub(crate) fn choose(
        columns: &[Column],
        options: &ReadOptions,
        weighted: bool,
    ) -> Result<Self> {
        let given = |flag, asked: &Option<String>| {
            asked.as_deref().map(|asked| find(columns, flag, asked)).transpose()
        };
        let ends = [given("--source", &options.source)?, given("--target", &options.target)?];
        let weight = given("--weight", &options.weight)?;
        let ends = choose_ends(columns, ends, weight)?;
        if ends[0] == ends[1] {
            return Err(Error::invalid("--source and --target are the same column"));
        }
        let weight = match weight {
            _ if !weighted => None,
            Some(weight) => Some(weight),
            None => Some(choose_weight(columns, ends)?),
        };
        Ok(Self { ends, weight })
    }

    /// The roles if the columns are just `id` and `component`, as we write them.
    pub(crate) fn of_clustering(columns: &[Column]) -> Option<Self> {
        let names = columns.iter().map(|column| column.name.as_deref());
        names.eq([Some("id"), Some("component")]).then_some(Self { ends: [0, 1], weight: None })
    }

    /// A warning, if the ends were guessed and two other columns would do as well.
    pub(crate) fn doubt(&self, columns: &[Column], options: &ReadOptions) -> Option<String> {
        let (all_names, [source, target]) = (all_names(columns), self.ends);
        let is_given = options.source.is_some() || options.target.is_some();
        if is_given || columns[source].is_index || !names::pairs(&all_names).is_empty() {
            return None;
        }
        let past_label = || {
            let next = target + 1;
            let is_alike = columns.get(next).is_some_and(|other| {
                !other.is_filler && !other.is_index && other.numeric == columns[target].numeric
            });
            let fits = is_alike
                && Some(next) != self.weight
                && names::may_pair(&all_names[target], &all_names[next]);
            (fits && names::labels_rows(&all_names[source])).then_some([target, next])
        };
        let [a, b] = index_pair(columns).or_else(past_label)?.map(|index| label(columns, index));
        let taken = label(columns, source);
        Some(format!(
            "{taken} was taken as an end; if the ends are {a} and {b}, pass --source and --target"
        ))
    }

    pub(crate) fn describe(&self, columns: &[Column]) -> String {
        let [source, target] = self.ends.map(|end| label(columns, end));
        let weight = self.weight.map(|weight| format!(", weight {}", label(columns, weight)));
        format!("ends {source} and {target}{}", weight.unwrap_or_default())
    }
}

/// Whether text starts just as our own clusterings do.
pub(crate) fn starts_clustering(start: &[u8]) -> bool {
    start.starts_with(b"id,component\n") || start.starts_with(b"id\tcomponent\n")
}

/// The column of a list of IDs, unless `key` names it, and how to describe it.
pub(crate) fn id_column(columns: &[Column], key: Option<&str>) -> Result<(usize, String)> {
    if columns.is_empty() {
        return Err(Error::invalid("there are no columns"));
    }
    let first = || columns.iter().position(|column| !column.is_filler);
    let frame_index = || columns.iter().position(|column| column.is_index && !column.is_filler);
    let asked = key.map(|key| find(columns, "--key", key)).transpose()?;
    let index = asked.or(named(columns, "id").next());
    let index = index.or_else(frame_index).or_else(first).unwrap_or(0);
    Ok((index, format!("IDs in {}", label(columns, index))))
}

pub(crate) fn list_columns(columns: &[Column]) -> String {
    format!("columns {}", list(columns, 0..columns.len()))
}

fn all_names(columns: &[Column]) -> Vec<String> {
    columns.iter().map(|column| column.name.clone().unwrap_or_default()).collect()
}

fn label(columns: &[Column], index: usize) -> String {
    match columns.get(index).and_then(|column| column.name.as_ref()) {
        Some(name) => excerpt(name),
        None => format!("column {}", index + 1),
    }
}

fn list(columns: &[Column], indices: impl Iterator<Item = usize>) -> String {
    const MAX_SHOWN: usize = 40;
    let mut labels: Vec<_> = indices.take(MAX_SHOWN + 1).map(|i| label(columns, i)).collect();
    labels.iter_mut().skip(MAX_SHOWN).for_each(|label| *label = "...".into());
    labels.join(", ")
}

fn named<'a>(columns: &'a [Column], wanted: &'a str) -> impl Iterator<Item = usize> + Clone + 'a {
    let has_name = |column: &Column| column.name.as_ref().is_some_and(|n| names::same(n, wanted));
    (0..columns.len()).filter(move |&index| has_name(&columns[index]))
}

/// The column that a flag asks for.
fn find(columns: &[Column], flag: &str, asked: &str) -> Result<usize> {
    if let Some(position) = asked.parse().ok().filter(|p| (1..=columns.len()).contains(p)) {
        return Ok(position - 1);
    }
    let mut found: Vec<_> = named(columns, asked).collect();
    if found.iter().any(|&index| columns[index].name.as_deref() == Some(asked)) {
        found.retain(|&index| columns[index].name.as_deref() == Some(asked));
    }
    let cause = match found[..] {
        [only] => return Ok(only),
        [first, second, ..] => {
            format!("columns {} and {} have that name; give a position", first + 1, second + 1)
        }
        [] if columns.iter().all(|column| column.name.is_none()) => format!(
            "there is no header; give a position from 1 to {}, or pass --header",
            columns.len()
        ),
        [] if asked == "0" => "positions count from 1".into(),
        [] => format!("no such column; there are {}", list(columns, 0..columns.len())),
    };
    Err(Error::invalid(format_args!("{flag} {}: {cause}", excerpt(asked))))
}

fn choose_ends(
    columns: &[Column],
    given: [Option<usize>; 2],
    weight: Option<usize>,
) -> Result<[usize; 2]> {
    if let [Some(source), Some(target)] = given {
        return Ok([source, target]);
    }
    let all_names = all_names(columns);
    let mut pairs: Vec<_> = names::pairs(&all_names).iter().map(|pair| pair.columns).collect();
    if let Some(end) = given[0].or(given[1]).filter(|end| pairs.as_flattened().contains(end)) {
        pairs.retain(|pair| pair.contains(&end));
    }
    if let Some(&twin) = pairs
        .first()
        .into_iter()
        .flatten()
        .find(|&&end| named(columns, &all_names[end]).count() > 1)
    {
        let twin = label(columns, twin);
        return Err(Error::invalid(format_args!(
            "two columns are named {twin}; give positions with --source and --target"
        )));
    }
    if pairs.len() > 1 {
        let candidates = list(columns, pairs.iter().flatten().copied());
        return Err(Error::invalid(format_args!(
            "the ends could be any of {candidates}; choose with --source and --target"
        )));
    }

    let weight = weight.or(named(columns, "weight").next()).filter(|_| columns.len() > 2);
    let others = (0..columns.len()).filter(|&index| Some(index) != weight);
    let enough = others.clone().filter(|&index| !columns[index].is_filler).count() >= 2;
    let by_place = others.filter(|&index| !(enough && columns[index].is_filler));
    let mut by_name = pairs.concat();
    if by_name.is_empty() {
        // A level with no name may only number the rows, as after `concat`.
        let is_ordinary = |&i: &usize| !columns[i].is_filler && !columns[i].is_index;
        let is_needed = by_place.clone().filter(is_ordinary).count() < 2;
        let fits = |pair: &[usize; 2]| is_needed || pair.iter().all(|&i| !columns[i].is_filler);
        by_name.extend(index_pair(columns).filter(fits).into_iter().flatten());
    }
    let may_pass_label = !given.contains(&Some(0)) && !matches!(weight, Some(1 | 2));
    if by_name.is_empty() && may_pass_label && names::label_and_pair(&all_names) {
        by_name.extend([1, 2]);
    }
    if given[0].is_some() {
        by_name.reverse();
    }
    let mut free = by_name.into_iter().chain(by_place).filter(|&i| !given.contains(&Some(i)));
    match given.map(|end| end.or_else(|| free.next())) {
        [Some(source), Some(target)] => Ok([source, target]),
        _ => Err(Error::invalid(format_args!(
            "a link has two ends, but the table has {}",
            count(columns.len(), "column")
        ))),
    }
}

/// Both levels of a frame's index, or if it has more, the first two with names.
fn index_pair(columns: &[Column]) -> Option<[usize; 2]> {
    let mut levels: Vec<_> = (0..columns.len()).filter(|&index| columns[index].is_index).collect();
    if levels.len() > 2 {
        levels.retain(|&index| !columns[index].is_filler);
    }
    levels.first_chunk().copied()
}

fn choose_weight(columns: &[Column], ends: [usize; 2]) -> Result<usize> {
    let others = (0..columns.len()).filter(|i| !ends.contains(i) && !columns[*i].is_filler);
    let others = others.filter(|&index| !named(columns, "id").any(|id| id == index));
    let has_label = columns[0].name.as_deref().is_some_and(names::labels_rows);
    let others = others.filter(|&index| index > 0 || !has_label);
    let mut by_name: Vec<_> = named(columns, "weight").filter(|i| !ends.contains(i)).collect();
    if by_name.is_empty() {
        by_name.extend(others.clone().filter(|&index| columns[index].numeric));
    }
    let (candidates, others) = (by_name, others.collect::<Vec<_>>());
    let unnamed = columns.iter().all(|column| column.name.is_none());
    let cause = match (&candidates[..], &others[..]) {
        (&[only], _) | ([], &[only]) => return Ok(only),
        ([2, _], _) if unnamed && columns.len() <= 4 => return Ok(2),
        (_, []) => "there is no column besides the IDs (see --weight)".into(),
        ([], _) => {
            let others = list(columns, others.into_iter());
            format!("none of {others} looks numeric; choose with --weight")
        }
        _ => {
            let candidates = list(columns, candidates.into_iter());
            format!("they could be any of {candidates}; choose with --weight")
        }
    };
    Err(Error::invalid(format_args!("weights are needed, but {cause}")))
}
