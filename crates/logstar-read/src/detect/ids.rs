//! Which column of a table of records holds their IDs, which their clusters, and which their values.

use super::column::{Column, find, list, named};
use super::names::{self, Name};
use super::profile::{CellType, Profile};
use super::schema::Schema;
use crate::message::{Error, Flag, Message, Phrase, Result, phrase};
use crate::options::Options;

/// What other inputs show of the records that a table is about.
#[derive(Default)]
pub struct Records {
    /// What they call the IDs, and the datasets.
    pub id_names: Vec<String>,
    pub dataset_name: Option<String>,
    pub have_datasets: bool,
}

impl Records {
    /// The column of their datasets, if they have any.
    pub fn dataset(&self, columns: &[Column]) -> Option<usize> {
        let mut names =
            self.dataset_name.as_deref().into_iter().chain(["source_dataset", "dataset"]);
        let found = names.find_map(|name| named(columns, name).next());
        found.filter(|_| self.have_datasets && columns.len() > 1)
    }
}

/// How the column of IDs is to be chosen.
pub struct IdChoice<'a> {
    /// The flag that would name it, and what that says.
    pub flag: Flag,
    pub asked: Option<&'a str>,
    /// Names that it is likely to have.
    pub names: &'a [String],
    /// Columns with another role.
    pub taken: Vec<usize>,
    /// Whether another input has this ID.
    pub knows: &'a dyn Fn(&str) -> bool,
}

impl<'a> IdChoice<'a> {
    pub fn new(flag: Flag, asked: Option<&'a str>) -> Self {
        Self { flag, asked, names: &[], taken: Vec::new(), knows: &|_| false }
    }

    /// In turn: the flag, a known name, the only column named like IDs, or the only that could be.
    pub fn column(&self, schema: &Schema) -> Result<usize> {
        let columns = &schema.columns[..];
        if columns.is_empty() {
            return Err(Error::invalid("there are no columns"));
        } else if let Some(asked) = self.asked {
            return find(columns, self.flag, asked);
        }
        let mut known =
            self.names.iter().map(String::as_str).chain(["id", "unique_id", "record_id"]);
        let own = (0..schema.stored().len()).filter(|&index| !columns[index].is_filler);
        let by_name = known.find_map(|name| named(columns, name).next());
        if by_name.is_none() {
            schema.require_index(self.flag.into())?;
        }
        let found = by_name
            .or(own.clone().find(|&index| columns[index].is_index))
            .or(own.clone().next().filter(|_| schema.has_no_names() || own.clone().count() == 1))
            .or((columns.len() == 1).then_some(0));
        if let Some(column) = found {
            return Ok(column);
        }

        let free = own.filter(|index| !self.taken.contains(index)).take(100);
        let mut left = Vec::from_iter(free.map(|index| (index, Profile::of(&columns[index]))));
        let first = left.first().map(|it| it.0);
        left.retain(|(index, it)| {
            let is_likely = Some(*index) == first || it.name.is_id();
            match it.cell_type {
                CellType::Text => true,
                CellType::Integer | CellType::Empty => is_likely,
                _ => it.name.is_id(),
            }
        });
        let is_known = |index: usize| columns[index].cells.iter().any(|cell| (self.knows)(cell));
        narrow(&mut left, |it| is_known(it.0));
        // A later column that repeats, as `dept_id` does, refers to something else.
        narrow(&mut left, |(index, it)| it.is_unique() || Some(*index) == first && it.name.is_id());
        narrow(&mut left, |(_, it)| it.name.is_id());
        let may_repeat = |index: usize| {
            Some(index) == first && !names::is_shared_by_people(columns[index].title())
        };
        match &left[..] {
            [(only, it)] if it.is_unique() || may_repeat(*only) || is_known(*only) => Ok(*only),
            _ if schema.has_no_rows() => Ok(first.unwrap_or(0)),
            _ => {
                let any = (0..columns.len()).filter(|_| left.is_empty());
                let all = Vec::from_iter(left.iter().map(|it| it.0).chain(any));
                Err(schema.choice_needed("the IDs", self.flag, &all))
            }
        }
    }
}

/// Keeps those that pass, unless none does.
fn narrow<T>(all: &mut Vec<T>, passes: impl Fn(&T) -> bool) {
    if all.iter().any(&passes) {
        all.retain(passes);
    }
}

/// Those that are named like `cluster_id`.
pub(super) fn cluster_columns(columns: &[Column]) -> Vec<usize> {
    let is_cluster = |&index: &usize| Name::new(columns[index].title()).is_cluster();
    (0..columns.len().min(1000)).filter(is_cluster).collect()
}

/// The columns of IDs and of the names of their clusters, in a table that is known to have those.
pub(super) fn member_and_cluster(schema: &Schema, options: &Options) -> Result<[usize; 2]> {
    let columns = &schema.columns[..];
    let given = |flag, asked: &Option<String>| asked.as_deref().map(|it| find(columns, flag, it));
    let member = given(Flag::MEMBER, &options.member).transpose()?;
    let cluster = given(Flag::CLUSTER, &options.cluster).transpose()?;
    let mut own = Vec::from_iter(
        (0..columns.len()).filter(|&it| columns.len() == 2 || !columns[it].is_filler),
    );
    // A series of pandas has its index last.
    own.sort_by_key(|&index| !columns[index].is_index);
    let (mut named, is_free) = (cluster_columns(columns), |index: &usize| Some(*index) != member);
    named.retain(is_free);
    narrow(&mut named, |&index| columns[index].is_named("component"));
    let cluster = match (cluster, &named[..], &own[..]) {
        (_, _, [] | [_]) => {
            return Err(Error::invalid("two columns are needed: an ID, and its cluster's name"));
        }
        (Some(cluster), ..) | (_, &[cluster], _) => cluster,
        (_, _, &[a, b]) if member.is_none() && are_ends(&columns[a], &columns[b]) => {
            let flags = phrase![schema.pick(Flag::MEMBER, a), " ", schema.pick(Flag::CLUSTER, b)];
            let fact = format!("{} are named like the ends of links", list(columns, [a, b]));
            let advice = phrase![
                "make clusters of them first, or if they are IDs and their clusters, pass ",
                flags
            ];
            return Err(Message::new(fact).advise(advice).into());
        }
        (_, _, &[a, b]) => {
            if is_free(&b) {
                b
            } else {
                a
            }
        }
        _ => {
            let others = own.iter().copied().skip(usize::from(member.is_none())).filter(is_free);
            let all = if named.is_empty() { others.collect() } else { named };
            return Err(schema.choice_needed("the clusters", Flag::CLUSTER, &all));
        }
    };
    own.retain(|&index| index != cluster);
    let member = match (member, &own[..]) {
        (Some(member), _) | (_, &[member]) => member,
        _ if schema.has_no_names() => own[0],
        _ => {
            IdChoice { taken: vec![cluster], ..IdChoice::new(Flag::MEMBER, None) }.column(schema)?
        }
    };
    if member == cluster {
        let flags = Phrase::join([Flag::MEMBER.into(), Flag::CLUSTER.into()], " and ");
        return Err(Message::new(flags.and(" are the same column")).into());
    }
    Ok([member, cluster])
}

/// Whether they are named like the ends of links. With `id,duplicate_of`, an original that points to
/// itself makes them clusters after all.
fn are_ends(first: &Column, second: &Column) -> bool {
    let has_loop = || first.cells.iter().zip(&second.cells).any(|(a, b)| a == b);
    names::has_ends(&[first, second].map(|it| it.title().into()))
        || Name::new(second.title()).is_pointer() && !has_loop()
}

/// What is ignored in comparing values.
#[derive(Clone, Copy, PartialEq)]
pub enum Folding {
    /// Letter case.
    Lower,
    /// All but digits.
    Digits,
}

/// A column of a key.
pub type KeyColumn = (usize, Option<Folding>);

/// For each alternative of `a,b`, each column of `a+b`, which may end like `a:lower`. A column of
/// exactly the name comes first.
pub fn key_columns(columns: &[Column], flag: Flag, asked: &str) -> Result<Vec<Vec<KeyColumn>>> {
    let is_whole = |text: &str| {
        ![Flag::BY, Flag::TEXT].contains(&flag) || named(columns, text).next().is_some()
    };
    let split = |text: &'_ str, sign: char| -> Vec<String> {
        if is_whole(text) {
            vec![text.into()]
        } else {
            text.split(sign).map(|part| part.trim().into()).collect()
        }
    };
    let one = |asked: &String| {
        let (name, folding) =
            match asked.rsplit_once(':').filter(|_| flag == Flag::BY && !is_whole(asked)) {
                Some((name, "lower")) => (name, Some(Folding::Lower)),
                Some((name, "digits")) => (name, Some(Folding::Digits)),
                _ => (&asked[..], None),
            };
        Ok((find(columns, flag, name)?, folding))
    };
    split(asked, ',').iter().map(|either| split(either, '+').iter().map(one).collect()).collect()
}
