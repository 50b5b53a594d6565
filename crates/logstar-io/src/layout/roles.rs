//! Which columns are the ends and the weight, in a table of any format.

use super::column::{Column, all_names, find, label, list, named};
use super::{names, weight};
use crate::message::{Error, Flag, Message, Phrase, Result, count, phrase};
use crate::options::ReadOptions;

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
        let ends = [given(Flag::SOURCE, &options.source)?, given(Flag::TARGET, &options.target)?];
        let weight = given(Flag::WEIGHT, &options.weight)?;
        let ends = choose_ends(columns, ends, weight)?;
        if ends[0] == ends[1] {
            return Err(Message::new(phrase![both_ends(), " are the same column"]).into());
        }
        let weight = match weight {
            _ if !weighted => None,
            Some(weight) => Some(weight),
            None => Some(weight::choose(columns, ends)?),
        };
        Ok(Self { ends, weight })
    }

    /// The roles if the columns are just `id` and `component`, as we write them.
    pub(crate) fn of_clustering(columns: &[Column]) -> Option<Self> {
        let names = columns.iter().map(|column| column.name.as_deref());
        names.eq([Some("id"), Some("component")]).then_some(Self { ends: [0, 1], weight: None })
    }

    /// A warning, if the ends were guessed and two other columns would do as well.
    pub(crate) fn doubt(&self, columns: &[Column], options: &ReadOptions) -> Option<Message> {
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
        let advice = phrase![format!("if the ends are {a} and {b}, pass "), both_ends()];
        Some(Message::new(format!("{taken} was taken as an end")).advise(advice))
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
    let asked = key.map(|key| find(columns, Flag::KEY, key)).transpose()?;
    let index = asked.or(named(columns, "id").next());
    let index = index.or_else(frame_index).or_else(first).unwrap_or(0);
    Ok((index, format!("IDs in {}", label(columns, index))))
}

fn both_ends() -> Phrase {
    phrase![Flag::SOURCE, " and ", Flag::TARGET]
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
        return Err(Error::invalid(format_args!("two columns are named {twin}"))
            .advise(phrase!["give positions with ", both_ends()]));
    }
    if pairs.len() > 1 {
        let candidates = list(columns, pairs.iter().flatten().copied());
        return Err(Error::invalid(format_args!("the ends could be any of {candidates}"))
            .advise(phrase!["choose with ", both_ends()]));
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
