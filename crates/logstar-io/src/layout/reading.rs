//! [`Reading`]: the role of each column of a table of links, and the doubts about that.

use super::column::{find, named};
use super::ends::{self, Basis, Given};
use super::known::{self, Layout};
use super::nature::Profile;
use super::top::Top;
use super::{doubts, names, path, weight};
use crate::message::{Error, Flag, Message, Report, Result, excerpt, phrase};
use crate::options::ReadOptions;

/// Whether a job uses weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Weights {
    Unused,
    /// They are shown if the table has any.
    Optional,
    /// They are used if the table has any, and must then be clear and sound.
    IfAny,
    Needed,
}

#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) layout: Option<Layout>,
    pub(crate) ends: [usize; 2],
    basis: Basis,
    /// If one column holds both ends, that of the word in brackets between them.
    pub(crate) kind: Option<usize>,
    pub(crate) weight: Option<usize>,
    weight_basis: Basis,
    /// The column of each end's dataset, if the flags or the layout name them.
    pub(crate) datasets: Option<[usize; 2]>,
    /// The column of each condition.
    pub(crate) tested: Vec<usize>,
}

impl Reading {
    /// That of a table that [is a clustering](Top::is_clustering).
    pub(crate) const CLUSTERING: Self = Self {
        layout: None,
        ends: [0, 1],
        basis: Basis::Names,
        kind: None,
        weight: None,
        weight_basis: Basis::Names,
        datasets: None,
        tested: Vec::new(),
    };

    /// That of a table of IDs and the names of their clusters: its first two columns, after any of
    /// row numbers.
    pub(crate) fn of_clusters(top: &Top, report: &mut Report) -> Result<Self> {
        const ADVICE: &str = "put the IDs first, and their clusters second";
        let columns = top.stored();
        let first = usize::from(columns.len() > 2 && columns[0].is_filler);
        if columns.len() < 2 {
            return Err(Error::invalid("two columns are needed: an ID, and its cluster's name"));
        }
        // A series of pandas has its index last.
        if columns.len() == 2 && columns[1].is_index && !columns[0].is_index {
            return Ok(Self { ends: [1, 0], ..Self::CLUSTERING });
        }
        let is_cluster = |&index: &usize| names::is_cluster(columns[index].title());
        if let Some(other) =
            (0..columns.len()).find(is_cluster).filter(|_| !is_cluster(&(first + 1)))
        {
            let [taken, other] = [first + 1, other].map(|column| top.label(column));
            let fact =
                format!("{taken} was taken for the clusters, though {other} is named like them");
            report.doubt_cells(Message::new(fact).advise(ADVICE));
        } else if !is_cluster(&(first + 1)) && top.has_header {
            let [ids, taken] = [first, first + 1].map(|column| top.label(column));
            let titles = [first, first + 1].map(|column| columns[column].title().to_owned());
            if !names::pairs(&titles).is_empty() {
                let fact = format!(
                    "{ids} and {taken} are named like the ends of links, but were read as IDs and their clusters"
                );
                report.doubt_cells(Message::new(fact).advise("make clusters of the links first"));
            } else if columns.len() > first + 3 {
                let fact =
                    format!("{taken} was taken for the clusters only because it comes second");
                report.doubt_cells(Message::new(fact).advise(ADVICE));
            }
        }
        Ok(Self { ends: [first, first + 1], ..Self::CLUSTERING })
    }

    /// Chooses, and reports each doubt.
    pub(crate) fn choose(
        top: &Top,
        options: &ReadOptions,
        weights: Weights,
        report: &mut Report,
    ) -> Result<Self> {
        let given = |flag, asked: &Option<String>| {
            asked.as_deref().map(|asked| find(&top.columns, flag, asked)).transpose()
        };
        let ends = [given(Flag::SOURCE, &options.source)?, given(Flag::TARGET, &options.target)?];
        let weight = given(Flag::WEIGHT, &options.weight)?;
        let datasets = [
            given(Flag::SOURCE_DATASET, &options.source_dataset)?,
            given(Flag::TARGET_DATASET, &options.target_dataset)?,
        ];
        let tested =
            options.conditions.iter().map(|test| find(&top.columns, Flag::WHERE, &test.column));
        let tested = tested.collect::<Result<_>>()?;

        let mut taken: Vec<_> = datasets.into_iter().flatten().collect();
        let layout = known::recognize(top, &taken);
        taken.extend(weight.or(named(&top.columns, "weight").next()));
        let is_bipartite = options.bipartite || top.is_bipartite;
        let ends = ends::choose(top, layout.as_ref(), &Given { ends, taken, is_bipartite })?;
        let matrix = doubts::about_matrix(top).filter(|_| ends.basis != Basis::Flags);
        let unseen = doubts::about_unseen(top, ends.columns).filter(|_| ends.basis != Basis::Flags);
        let in_path =
            || path::doubt_partition(top, ends.columns).filter(|_| ends.basis == Basis::Place);
        report.warnings.extend(unseen.or(matrix).or(ends.doubt).or_else(in_path));

        let mut reading =
            Self { layout, ends: ends.columns, basis: ends.basis, tested, ..Self::CLUSTERING };
        reading.kind = reading.own_layout().and_then(|layout| layout.kind);
        if reading.ends[0] == reading.ends[1] && reading.kind.is_none() {
            return Err(Message::new(phrase![ends::both_flags(), " are the same column"]).into());
        }
        reading.datasets = reading.choose_datasets(datasets, options.has_datasets())?;
        reading.choose_weight(top, weight, weights, report)?;

        let about_ids = match reading.datasets {
            _ if options.has_datasets() || reading.kind.is_some() => Vec::new(),
            Some(datasets) if is_bipartite => {
                doubts::about_two_spaces(top, datasets).into_iter().collect()
            }
            _ if is_bipartite => Vec::new(),
            _ => doubts::about_one_space(top, reading.ends, reading.own_layout()),
        };
        let about_members =
            reading.own_layout().and_then(|layout| doubts::about_members(top, layout));
        about_ids.into_iter().chain(about_members).for_each(|doubt| report.doubt_cells(doubt));
        Ok(reading)
    }

    /// Of `options`, which were meant for other links, those about columns that `top` has too.
    pub(crate) fn fitting(top: &Top, options: &ReadOptions) -> ReadOptions {
        let mut options = options.clone();
        let ReadOptions { source, target, source_dataset, target_dataset, .. } = &mut options;
        for pair in [[source, target], [source_dataset, target_dataset]] {
            if pair
                .iter()
                .flat_map(|asked| asked.as_deref())
                .any(|asked| find(&top.columns, Flag::SOURCE, asked).is_err())
            {
                pair.into_iter().for_each(|asked| *asked = None);
            }
        }
        options.datasets &=
            known::recognize(top, &[]).is_some_and(|layout| layout.datasets.is_some());
        options
    }

    /// The layout, unless flags chose other ends than its own.
    fn own_layout(&self) -> Option<&Layout> {
        let [source, target] = self.ends;
        self.layout
            .as_ref()
            .filter(|layout| [[source, target], [target, source]].contains(&layout.ends))
    }

    fn choose_datasets(
        &self,
        given: [Option<usize>; 2],
        are_wanted: bool,
    ) -> Result<Option<[usize; 2]>> {
        let layout = if are_wanted { self.layout.as_ref() } else { self.own_layout() };
        let of_layout = layout.and_then(|layout| {
            let [a, b] = layout.datasets?;
            Some(if self.ends == [layout.ends[1], layout.ends[0]] { [b, a] } else { [a, b] })
        });
        match [0, 1].map(|end| given[end].or(of_layout.map(|columns| columns[end]))) {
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
        top: &Top,
        given: Option<usize>,
        weights: Weights,
        report: &mut Report,
    ) -> Result<()> {
        if weights == Weights::Unused || given.is_some() {
            (self.weight, self.weight_basis) =
                (given.filter(|_| weights != Weights::Unused), Basis::Flags);
            return Ok(());
        }
        let taken: Vec<_> = self
            .ends
            .into_iter()
            .chain(self.datasets.into_iter().flatten())
            .chain(self.kind)
            .collect();
        match weight::choose(top, self.layout.as_ref(), &taken) {
            Ok(found)
                if weights == Weights::Needed
                    || top.columns[found.column].in_path.is_some()
                    || Profile::of(&top.columns[found.column]).may_weigh() =>
            {
                (self.weight, self.weight_basis) = (Some(found.column), found.basis);
                report.warnings.extend(found.doubt);
            }
            Ok(found) if weights == Weights::IfAny && weight::is_meant(top, &found) => {
                self.weight = Some(found.column)
            }
            Err(error) if weights == Weights::Needed => return Err(error),
            Err(error) if weights == Weights::IfAny && weight::has_numbers(top, &taken) => {
                return Err(error);
            }
            _ => {}
        }
        Ok(())
    }

    /// For a job that takes the highest weights for the strongest.
    pub(crate) fn doubt_order(&self, top: &Top) -> Option<Message> {
        let weight = self.weight.filter(|&it| names::is_distance(top.columns[it].title()))?;
        let fact = format!("the highest {} was taken for the strongest link", top.label(weight));
        Some(Message::new(fact).advise(phrase!["for the lowest pass ", Flag::DISTANCE.on()]))
    }

    /// The texts that are no ID here, though no flag says so.
    pub(crate) fn markers(&self, top: &Top) -> Vec<&'static str> {
        let of_layout = self.layout.as_ref().and_then(|layout| layout.known.none);
        top.markers().into_iter().chain(of_layout).collect()
    }

    /// What the IDs are called, if the ends are named like `urn_l` and `urn_r`.
    pub(crate) fn stem<'a>(&self, top: &'a Top) -> Option<&'a str> {
        self.own_layout().and(names::stem(top.columns[self.ends[0]].title()))
    }

    /// Says what was chosen, and which flags would choose it.
    pub(crate) fn describe(&self, top: &Top, options: &ReadOptions, report: &mut Report) {
        report
            .choices
            .extend(self.own_layout().map(|layout| format!("{} layout", layout.known.name)));
        let [source, target] = self.ends.map(|end| top.label(end));
        let ends = if self.kind.is_some() {
            format!("both ends in {source}")
        } else {
            format!("ends {source} and {target}")
        };
        let weight = self.weight.map(|weight| format!(", weight {}", top.label(weight)));
        report.choices.push(ends + &weight.unwrap_or_default());
        self.pin_ends(top, options, report);
        let mut picks = Vec::new();
        if let Some([a, b]) = self.datasets.filter(|_| options.has_datasets()) {
            report.choices.push(format!("datasets {} and {}", top.label(a), top.label(b)));
            picks.extend([(Flag::SOURCE_DATASET, a), (Flag::TARGET_DATASET, b)]);
        }
        picks.extend(self.weight.map(|weight| (Flag::WEIGHT, weight)));
        picks.into_iter().for_each(|(flag, column)| report.pin(top.pick(flag, column)));
    }

    /// Two positions let rows differ in width, so they neither give way to names nor make rows of
    /// comments.
    fn pin_ends(&self, top: &Top, options: &ReadOptions, report: &mut Report) {
        let is_ragged = options.allows_ragged_rows() && top.delimiter.is_some();
        let must_stay_even =
            top.has_comments_like_rows && self.ends.iter().all(|&end| top.handle(end).is_none());
        let flags = [(Flag::SOURCE, &options.source), (Flag::TARGET, &options.target)];
        for ((flag, given), column) in flags.into_iter().zip(self.ends) {
            match given.as_ref().map(|given| given.parse()) {
                Some(Ok(position)) if is_ragged => report.pin(flag.number(position)),
                None if must_stay_even => {}
                _ => report.pin(top.pick(flag, column)),
            }
        }
    }

    /// A column's role, if it has one, and why it has it or what it holds.
    pub(crate) fn explain(&self, top: &Top, column: usize) -> (Option<&'static str>, String) {
        let holds = match &top.columns[column].in_path {
            Some(found) => format!("{} here, from the name of a folder", excerpt(&found.value)),
            None => Profile::of(&top.columns[column]).describe().into(),
        };
        let layout = self.layout.as_ref();
        let why = |basis| match (basis, layout) {
            (Basis::Flags, _) | (Basis::Layout, None) => "as asked".into(),
            (Basis::Layout, Some(Layout { known, .. })) => {
                format!("by the {} layout, from {}", known.name, known.checked_against)
            }
            (Basis::Names, _) => "by its name".into(),
            (Basis::Index, _) => "as a level of the index".into(),
            (Basis::Evidence, _) => {
                format!("by its cells: {holds}, and no other column fits as well")
            }
            (Basis::Place, _) => "by its place, and no other column fits as well".into(),
            (Basis::Guess, _) => "a guess, by its place".into(),
        };
        match self.ends.map(|end| end == column) {
            [true, true] => (Some("both ends"), why(self.basis)),
            [true, _] => (Some("source"), why(self.basis)),
            [_, true] => (Some("target"), why(self.basis)),
            _ if self.weight == Some(column) => (Some("weight"), why(self.weight_basis)),
            _ if self.datasets.is_some_and(|datasets| datasets.contains(&column)) => (
                Some("dataset"),
                why(if layout.is_some_and(|it| it.datasets.is_some()) {
                    Basis::Layout
                } else {
                    Basis::Flags
                }),
            ),
            _ if self.tested.contains(&column) => (Some("condition"), why(Basis::Flags)),
            _ if layout.is_some_and(|layout| layout.weights.contains(&column)) => {
                (None, format!("{holds}, which could be the weight"))
            }
            _ => (None, holds),
        }
    }
}
