//! [`Reading`]: the role of each column of a table of links.

use super::candidates::Given;
use super::column::{all_names, find, named};
use super::ends::{self, Basis};
use super::ids::{self, IdChoice};
use super::kinds::{self, Suspicions};
use super::known::{self, Layout};
use super::names::{self, Name};
use super::profile::{CellType, Profile};
use super::schema::Schema;
use super::veto::Veto;
use super::vocabulary::{Meaning, Sense};
use super::weight;
use crate::message::{Error, Flag, Message, Phrase, Report, Result, excerpt, phrase};
use crate::options::Options;

/// Whether a job uses weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weights {
    Unused,
    /// They are shown if the table has any.
    Optional,
    /// They are used if the table has any, and must then be clear and sound.
    IfAny,
    Needed,
}

/// What a row says of the cells at its ends.
#[derive(Clone, PartialEq, Eq)]
pub enum Relation {
    /// They are IDs, and linked.
    Link,
    /// Likewise, in these two spaces of IDs, which the file names.
    Between([String; 2]),
    /// Both are in one cell, around the word in this column, like `a (kind) b`.
    Around(usize),
    /// The first is an ID, and the second the name of its cluster.
    Member,
}

#[derive(Clone)]
pub struct Reading {
    layout: Option<Layout>,
    pub ends: [usize; 2],
    basis: Basis,
    pub relation: Relation,
    pub suspicions: Suspicions,
    pub weight: Option<usize>,
    weight_basis: Basis,
    /// The column of each end's dataset, if the flags or the names show them.
    pub datasets: Option<[usize; 2]>,
    /// The column of each condition.
    pub tested: Vec<usize>,
}

impl Reading {
    /// That of a table of IDs and their clusters, in these columns.
    pub fn of_members(ends: [usize; 2]) -> Self {
        Self {
            layout: None,
            ends,
            basis: Basis::Names,
            relation: Relation::Member,
            suspicions: Suspicions::default(),
            weight: None,
            weight_basis: Basis::Names,
            datasets: None,
            tested: Vec::new(),
        }
    }

    /// That of a table which a job takes for clusters, whatever its names.
    pub fn of_clusters(schema: &Schema, options: &Options) -> Result<Self> {
        ids::member_and_cluster(schema, options).map(Self::of_members)
    }

    pub fn choose(schema: &Schema, options: &Options, weights: Weights) -> Result<Self> {
        let given = |flag, asked: &Option<String>| {
            asked.as_deref().map(|asked| find(&schema.columns, flag, asked)).transpose()
        };
        let ends = [given(Flag::SOURCE, &options.source)?, given(Flag::TARGET, &options.target)?];
        let weight = given(Flag::WEIGHT, &options.weight)?;
        let datasets = [
            given(Flag::SOURCE_DATASET, &options.source_dataset)?,
            given(Flag::TARGET_DATASET, &options.target_dataset)?,
        ];
        let tested =
            options.conditions.iter().map(|test| find(&schema.columns, Flag::WHERE, &test.column));
        let tested = tested.collect::<Result<_>>()?;

        let mut taken: Vec<_> = datasets.into_iter().flatten().collect();
        let layout = known::recognize(schema, ends, &taken)?;
        taken.extend(weight.or(named(&schema.columns, "weight").next()));
        let mut reading = Self { layout, tested, ..Self::of_members([0, 1]) };
        let is_bipartite = options.bipartite || schema.is_bipartite;
        reading.choose_ends(schema, &Given { ends, taken }, is_bipartite)?;
        reading.datasets = reading.choose_datasets(schema, datasets, options.has_datasets())?;
        reading.choose_weight(schema, weight, weights)?;

        if reading.relation == Relation::Link && !options.verbatim {
            kinds::refuse_lists(schema, reading.ends)?;
        }
        let profile = |column: usize| Profile::of(&schema.columns[column]);
        match reading.datasets {
            Some([a, b]) if is_bipartite && profile(a).common(&profile(b)) > 0 => {
                let advice =
                    phrase!["pass ", Flag::DATASETS.on(), " in place of ", Flag::BIPARTITE];
                let fact = "a dataset is at both ends, so one record would become two IDs";
                return Err(Error::invalid(fact).advise(advice));
            }
            None if reading.relation == Relation::Link && !is_bipartite => {
                let is_confirmed = reading.basis == Basis::Flags;
                reading.suspicions =
                    kinds::suspect(schema, reading.ends, reading.own_layout(), is_confirmed)?;
            }
            _ => {}
        }
        Ok(reading)
    }

    /// A column that is named like `cluster_id` holds no IDs, unless the ends are kept apart anyway.
    fn choose_ends(&mut self, schema: &Schema, given: &Given, is_bipartite: bool) -> Result<()> {
        let clusters = ids::cluster_columns(&schema.columns);
        (self.ends, self.basis) =
            match (ends::choose(schema, self.layout.as_ref(), given), &clusters[..]) {
                (Err(stop), &[cluster]) if !names::has_ends(&all_names(&schema.columns)) => {
                    let asked =
                        given.end().filter(|&end| end != cluster).map(|end| (end + 1).to_string());
                    let choice = IdChoice::new(Flag::SOURCE, asked.as_deref());
                    let member = IdChoice { taken: clusters.clone(), ..choice }.column(schema).ok();
                    let is_named = |&it: &usize| {
                        asked.is_some() || Name::new(schema.columns[it].title()).is_id()
                    };
                    let is_alone = |it: &usize| Profile::of(&schema.columns[*it]).is_unique();
                    let member = member.filter(is_named).filter(is_alone).ok_or(stop)?;
                    ([member.min(cluster), member.max(cluster)], Basis::Names)
                }
                (found, _) => found?,
            };
        let (layout, [source, target]) = (self.own_layout(), self.ends);
        let is_class = |end: usize| {
            let profile = Profile::of(&schema.columns[end]);
            self.basis != Basis::Flags
                && profile.name.is_class()
                && profile.cell_type == CellType::Integer
        };
        let cluster = match self.ends.map(|end| clusters.contains(&end) || is_class(end)) {
            [true, false] => Some(source),
            [false, true] => Some(target),
            _ => None,
        };
        self.relation = match (layout, cluster) {
            (Some(Layout { kind: Some(kind), .. }), _) => Relation::Around(*kind),
            _ if source == target => {
                return Err(
                    Message::new(phrase![ends::both_flags(), " are the same column"]).into()
                );
            }
            _ if is_bipartite => Relation::Link,
            (None, Some(cluster)) if clusters.len() > 1 && self.basis != Basis::Flags => {
                let choices =
                    clusters.iter().map(|&it| schema.pick_ends([source + target - cluster, it]));
                let advice = phrase!["pass ", Phrase::join(choices.take(6), ", or ")];
                return Err(
                    Error::invalid("several columns are named like clusters").advise(advice)
                );
            }
            (_, Some(cluster)) => {
                self.ends = [source + target - cluster, cluster];
                Relation::Member
            }
            (layout, None) => layout
                .and_then(|layout| kinds::stated(schema, layout, self.ends))
                .map_or(Relation::Link, Relation::Between),
        };
        match self.own_layout() {
            Some(layout) if layout.cluster.is_some() => layout.refuse_shared_members(schema),
            _ => Ok(()),
        }
    }

    /// Of `options`, which were meant for other links, those about columns that `top` has too.
    pub fn fitting(schema: &Schema, options: &Options) -> Options {
        let mut options = options.clone();
        let Options { source, target, source_dataset, target_dataset, .. } = &mut options;
        for pair in [[source, target], [source_dataset, target_dataset]] {
            if pair
                .iter()
                .flat_map(|asked| asked.as_deref())
                .any(|asked| find(&schema.columns, Flag::SOURCE, asked).is_err())
            {
                pair.into_iter().for_each(|asked| *asked = None);
            }
        }
        let bare = Options { datasets: false, ..options.clone() };
        // A review shows the dataset of each end beside an ID that already starts with it.
        let qualifies = |Self { ends: [end, _], datasets, .. }| {
            datasets.is_some_and(|[dataset, _]| {
                let mut rows = schema.columns[end].cells.iter().zip(&schema.columns[dataset].cells);
                let is_spelt = |id: &str, dataset| {
                    id.replace('\\', "").strip_prefix(dataset).is_some_and(|it| it.starts_with(':'))
                };
                !rows.all(|(id, dataset)| dataset.is_empty() || is_spelt(id, dataset))
            })
        };
        options.datasets &= Self::choose(schema, &bare, Weights::Unused).is_ok_and(qualifies);
        options
    }

    /// The layout, unless flags chose other ends than its own.
    fn own_layout(&self) -> Option<&Layout> {
        let [source, target] = self.ends;
        self.layout
            .as_ref()
            .filter(|layout| [[source, target], [target, source]].contains(&layout.ends))
    }

    /// By the flags, the layout, or names like `dataset_1` and `dataset_2` beside `id_1` and `id_2`.
    fn choose_datasets(
        &self,
        schema: &Schema,
        given: [Option<usize>; 2],
        are_wanted: bool,
    ) -> Result<Option<[usize; 2]>> {
        let layout = if are_wanted { self.layout.as_ref() } else { self.own_layout() };
        let by_names = || {
            let pairs = names::pairs(&all_names(&schema.columns));
            let own =
                pairs.iter().find(|it| self.ends.iter().all(|end| it.columns.contains(end)))?;
            let is_beside = |it: &&names::Pair| {
                it.sides == own.sides && it.columns != own.columns && it.is_of(Meaning::Dataset)
            };
            Some((own.columns, pairs.iter().find(is_beside)?.columns))
        };
        let found = layout.and_then(|it| Some((it.ends, it.datasets?))).or_else(by_names);
        let found = found
            .map(|(ends, [a, b])| if self.ends == [ends[1], ends[0]] { [b, a] } else { [a, b] });
        match [0, 1].map(|end| given[end].or(found.map(|columns| columns[end]))) {
            [Some(a), Some(b)] => Ok(Some([a, b])),
            _ if are_wanted => {
                let error = Error::invalid("no columns are known to hold the dataset of each end");
                Err(error.advise(phrase![
                    "name them with ",
                    Flag::SOURCE_DATASET,
                    " and ",
                    Flag::TARGET_DATASET
                ]))
            }
            _ => Ok(None),
        }
    }

    fn choose_weight(
        &mut self,
        schema: &Schema,
        given: Option<usize>,
        weights: Weights,
    ) -> Result<()> {
        let is_of_members = self.relation == Relation::Member;
        if weights == Weights::Unused || is_of_members && weights != Weights::Needed {
            return Ok(());
        } else if given.is_some() {
            (self.weight, self.weight_basis) = (given, Basis::Flags);
            return Ok(());
        }
        let mut taken =
            Vec::from_iter(self.ends.into_iter().chain(self.datasets.into_iter().flatten()));
        taken.extend(named(&schema.columns, "size").filter(|_| is_of_members));
        // A column like `score` that has no numbers is no reason to take all links as equal.
        let is_damaged = || {
            let mut others = (0..schema.columns.len().min(1000)).filter(|it| !taken.contains(it));
            others.any(|it| {
                Name::new(schema.columns[it].title()).has_sense()
                    && !schema.columns[it].cells.is_empty()
            })
        };
        match weight::choose(schema, self.layout.as_ref(), &taken) {
            Ok(Some((column, basis))) => (self.weight, self.weight_basis) = (Some(column), basis),
            Ok(None) if weights == Weights::Needed || weights == Weights::IfAny && is_damaged() => {
                return Err(weight::lacking(schema, self.layout.as_ref(), &taken));
            }
            Err(stop) if weights != Weights::Optional => return Err(stop),
            _ => {}
        }
        Ok(())
    }

    /// Which way the weight runs, if the table shows that.
    pub fn sense(&self, schema: &Schema) -> Option<Sense> {
        weight::sense(schema, self.layout.as_ref(), self.ends, self.weight?)
    }

    pub fn vetoes(&self, schema: &Schema) -> Vec<Veto> {
        let is_of_links = self.relation != Relation::Member;
        if is_of_links { Veto::all(schema, self.layout.as_ref(), self.ends) } else { Vec::new() }
    }

    /// What the layout's tool writes for no ID.
    pub fn marker(&self) -> Option<&'static str> {
        self.layout.as_ref().and_then(|layout| layout.known.none)
    }

    /// What a table of the records would call their IDs, such as `urn` for `urn_l` and `urn_r`, and
    /// their datasets.
    pub fn stems(&self, schema: &Schema) -> [Option<String>; 2] {
        let stem =
            |columns: [usize; 2]| names::stem(schema.columns[columns[0]].title()).map(String::from);
        [stem(self.ends), self.datasets.and_then(stem)]
    }

    /// Says what was chosen, and which flags would choose it.
    pub fn describe(&self, schema: &Schema, options: &Options, report: &mut Report) {
        report
            .choices
            .extend(self.own_layout().map(|layout| format!("{} layout", layout.known.name)));
        let [source, target] = self.ends.map(|end| schema.label(end));
        let ends = match self.relation {
            Relation::Around(_) => format!("both ends in {source}"),
            Relation::Member => format!("IDs in {source}, their clusters in {target}"),
            _ => format!("ends {source} and {target}"),
        };
        let weight = self.weight.map(|weight| format!(", weight {}", schema.label(weight)));
        report.choices.push(ends + &weight.unwrap_or_default());
        // Two flags would confirm one kind of ID. Two positions let rows differ in width, and then
        // a comment could be a row.
        let has_comments =
            schema.has_comments && self.ends.iter().all(|&end| schema.handle(end).is_none());
        let is_ragged = options.allows_ragged_rows() && schema.delimiter.is_some();
        let is_of_classes = self.relation == Relation::Member
            && !Name::new(schema.columns[self.ends[1]].title()).is_cluster();
        for (flag, column) in [Flag::SOURCE, Flag::TARGET].into_iter().zip(self.ends) {
            match self.suspicions.two_kinds {
                Some(_) => {}
                None if is_of_classes => {}
                None if is_ragged => report.pin(flag.number(column as u64 + 1)),
                None if has_comments => {}
                None => report.pin(schema.pick(flag, column)),
            }
        }
        let mut picks = Vec::new();
        if let Some([a, b]) = self.datasets.filter(|_| options.has_datasets()) {
            report.choices.push(format!("datasets {} and {}", schema.label(a), schema.label(b)));
            picks.extend([(Flag::SOURCE_DATASET, a), (Flag::TARGET_DATASET, b)]);
        }
        picks.extend(self.weight.map(|weight| (Flag::WEIGHT, weight)));
        picks.into_iter().for_each(|(flag, column)| report.pin(schema.pick(flag, column)));
    }

    /// A column's role, if it has one, and why it has it or what it holds.
    pub fn explain(&self, schema: &Schema, column: usize) -> (Option<&'static str>, String) {
        let holds = match &schema.columns[column].in_path {
            Some(found) => format!("{} here, from the name of a folder", excerpt(&found.value)),
            None => Profile::of(&schema.columns[column]).describe().into(),
        };
        let layout = self.layout.as_ref();
        let why = |basis| match (basis, layout) {
            (Basis::Flags, _) => "as asked".into(),
            (Basis::Layout, Some(Layout { known, .. })) => {
                format!("by the {} layout, from {}", known.name, known.checked_against)
            }
            (Basis::Names | Basis::Layout, _) => "by its name".into(),
            (Basis::Index, _) => "as a level of the index".into(),
            (Basis::Cells, _) => format!("by its cells: {holds}, and no other column fits"),
        };
        let roles = if self.relation == Relation::Member {
            ["member", "cluster"]
        } else {
            ["source", "target"]
        };
        match self.ends.map(|end| end == column) {
            [true, true] => (Some("both ends"), why(self.basis)),
            [true, _] => (Some(roles[0]), why(self.basis)),
            [_, true] => (Some(roles[1]), why(self.basis)),
            _ if self.weight == Some(column) => (Some("weight"), why(self.weight_basis)),
            _ if self.datasets.is_some_and(|datasets| datasets.contains(&column)) => {
                (Some("dataset"), why(self.basis))
            }
            _ if self.tested.contains(&column) => (Some("condition"), why(Basis::Flags)),
            _ if layout.is_some_and(|layout| layout.weights.contains(&column)) => {
                (None, format!("{holds}, which could be the weight"))
            }
            _ => (None, holds),
        }
    }
}
