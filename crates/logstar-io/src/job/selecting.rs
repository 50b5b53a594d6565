//! What to take from each input of one job. Some of that follows from the inputs before it.

use super::plan::{Asked, Plan};
use super::sides::Sides;
use crate::format::{Extras, Key, Markers, Selection, WeightLimits};
use crate::layout::{self, FirstLine, Reading, Records, Top, Weights};
use crate::message::{Error, Flag, Message, Report, Result, phrase};
use crate::options::{Decimal, ReadOptions};
use crate::text::Notation;

pub(super) struct Selecting {
    limits: WeightLimits,
    weights: Weights,
    plan: Plan,
    has_datasets: bool,
    /// Some table has had a column of them.
    pub(super) has_weights: bool,
    pub(super) sides: Sides,
    /// That of the last table of clusters.
    pub(super) first_line: Option<FirstLine>,
    /// Those of the last table of nodes.
    pub(super) keys: Vec<Key>,
    /// For each of those, whether a column has had only integers like `2`, and only ones like `2.0`.
    spellings: Vec<[bool; 2]>,
    /// What the first table with values calls its IDs.
    first_id_name: Option<String>,
    records: Records,
    /// That of the folder being read, and the columns that it is for.
    earlier_part: Option<(Vec<Option<String>>, Reading)>,
}

impl Selecting {
    pub(super) fn new(limits: [Option<f64>; 2], plan: Plan, options: &ReadOptions) -> Result<Self> {
        let range = limits[0].unwrap_or(f64::NEG_INFINITY)..=limits[1].unwrap_or(f64::INFINITY);
        if range.is_empty() {
            return Err(Message::new(phrase![
                "no weight lies between ",
                Flag::MIN_WEIGHT,
                " and ",
                Flag::MAX_WEIGHT
            ])
            .into());
        } else if options.bipartite && options.has_datasets() {
            let fact =
                phrase![Flag::BIPARTITE, " and ", Flag::DATASETS, " each say where an ID is from"];
            return Err(Message::new(fact).advise("pass only one").into());
        }
        let weights = if limits == [None; 2] { plan.weights } else { Weights::Needed };
        Ok(Self {
            limits: (weights != Weights::Unused).then_some(range),
            weights,
            keys: Vec::new(),
            has_weights: false,
            spellings: Vec::new(),
            first_id_name: None,
            has_datasets: options.has_datasets(),
            sides: Sides::default(),
            first_line: None,
            records: Records {
                stem: None,
                have_datasets: options.has_datasets() || plan.is_of_records,
            },
            earlier_part: None,
            plan,
        })
    }

    pub(super) fn begin_input(&mut self) {
        self.earlier_part = None;
    }

    pub(super) fn links(
        &mut self,
        top: &Top,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<(Selection, Reading)> {
        // Our own output has its own columns, its prefixes already, and no weights to limit.
        let is_ours = top.is_clustering()
            && (self.plan.weights != Weights::Needed || self.plan.takes_clusterings);
        let options = if is_ours { &options.about_cells() } else { options };
        let options =
            if self.plan.is_secondary { &Reading::fitting(top, options) } else { options };
        let reading = match (is_ours, self.plan.is_of_clusters) {
            (true, _) => Reading::CLUSTERING,
            (_, true) => Reading::of_clusters(top, report)?,
            _ => self.choose(top, options, report)?,
        };
        if self.plan.is_of_clusters {
            self.first_line = FirstLine::of(top, reading.ends[0], options);
        }
        if self.plan.wants_scores {
            reading.doubt_order(top).into_iter().for_each(|doubt| report.doubt_cells(doubt));
        }
        self.has_weights |= reading.weight.is_some();
        reading.describe(top, options, report);

        let notation =
            |column: usize| options.decimal.map_or(top.columns[column].notation, Notation::Given);
        let weight = reading.weight.map(|column| (column, notation(column)));
        if weight.is_some_and(|(_, notation)| notation.decimal() == Decimal::Comma) {
            report.choices.push("decimal commas".into());
        }
        let tests = reading.tested.iter().zip(&options.conditions);
        let mut extras = Extras {
            kind: reading.kind,
            datasets: reading.datasets,
            qualifies: options.has_datasets(),
            conditions: tests
                .map(|(&column, test)| (column, notation(column), test.clone()))
                .collect(),
            ..Extras::default()
        };
        if !is_ours && (options.bipartite || top.is_bipartite) {
            let names = reading.ends.map(|end| top.columns[end].name.as_deref());
            let columns = [0, 1].map(|end| (names[end], reading.ends[end]));
            if self.plan.is_secondary {
                self.sides.note(columns);
            } else {
                extras.prefixes = self.prefixes(columns, report);
            }
        }
        self.records.have_datasets |= reading.datasets.is_some();
        self.records.stem = reading.stem(top).map(String::from).or(self.records.stem.take());
        let is_plain = extras.prefixes[0].is_empty()
            && extras.conditions.is_empty()
            && (extras.kind, extras.datasets) == (None, None);
        let usual = if is_ours { Vec::new() } else { reading.markers(top) };
        let selection = Selection {
            source: reading.ends[0],
            target: Some(reading.ends[1]),
            weight: weight.unwrap_or_default(),
            limits: self.limits.clone().filter(|_| weight.is_some()),
            may_lack_weights: false,
            is_lenient: self.weights == Weights::Optional,
            markers: markers(usual, options, top.has_negatives(reading.ends)),
            extras: (!is_plain).then_some(extras),
        };
        Ok((selection.with_path(top), reading))
    }

    /// The parts of a folder that have the same columns are read alike, however few their rows.
    fn choose(&mut self, top: &Top, options: &ReadOptions, report: &mut Report) -> Result<Reading> {
        let names: Vec<_> = top.columns.iter().map(|column| column.name.clone()).collect();
        if let Some((_, reading)) = self.earlier_part.as_ref().filter(|earlier| earlier.0 == names)
        {
            return Ok(reading.clone());
        }
        let reading = Reading::choose(top, options, self.weights, report)?;
        if top.columns.iter().any(|column| !column.cells.is_empty()) {
            self.earlier_part = Some((names, reading.clone()));
        }
        Ok(reading)
    }

    fn prefixes(
        &mut self,
        columns: [(Option<&str>, usize); 2],
        report: &mut Report,
    ) -> [String; 2] {
        report.choices.push("bipartite".into());
        let prefixes = self.sides.prefixes(columns);
        let doubts = prefixes
            .iter()
            .zip(columns)
            .filter_map(|(prefix, (name, _))| Sides::doubt(prefix, name));
        doubts.for_each(|doubt| report.doubt_cells(doubt));
        prefixes
    }

    pub(super) fn nodes(
        &mut self,
        top: &Top,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Selection> {
        let (source, dataset) = layout::id_columns(
            &top.columns,
            options.key.as_deref().map(|key| (Flag::ID, key)),
            &self.records,
        )?;
        let key =
            |asked: &Asked| layout::key_columns(&top.columns, asked.flag, &asked.columns).map(Key);
        let keys = self.plan.keys.iter().map(key).collect::<Result<Vec<_>>>()?;
        if keys.iter().zip(&self.keys).any(|(key, earlier)| key.is_plain() != earlier.is_plain()) {
            let fact = phrase![Flag::BY, " names one column in one table, and several in another"];
            return Err(Message::new(fact).advise("name the columns alike").into());
        }
        self.keys = keys.clone();
        if !keys.is_empty() {
            self.doubt_records(top, source, options, report);
        }
        let ids = &top.columns[source];
        report.choices.push(format!("IDs in {}", top.label(source)));
        if self.has_datasets {
            report
                .choices
                .extend(dataset.map(|dataset| format!("datasets in {}", top.label(dataset))));
            if dataset.is_none() && ids.cells.iter().any(|id| !id.is_empty() && !id.contains(':')) {
                let fact = "the nodes have no column named source_dataset or dataset, so their IDs are not those of the links";
                report.doubt_cells(Message::new(fact).advise("add one"));
            }
        }
        let extras = Extras {
            prefixes: [self.sides.prefix(ids.name.as_deref()), String::new()],
            datasets: dataset.map(|dataset| [dataset; 2]),
            qualifies: self.has_datasets,
            keys,
            ..Extras::default()
        };
        let usual = if top.is_clustering() { Vec::new() } else { top.markers() };
        Ok(Selection {
            source,
            markers: markers(usual, options, false),
            extras: Some(extras),
            ..Selection::default()
        }
        .with_path(top))
    }

    /// About a table whose rows have values, and the ones before it.
    fn doubt_records(
        &mut self,
        top: &Top,
        source: usize,
        options: &ReadOptions,
        report: &mut Report,
    ) {
        let (name, values) =
            (top.label(source), Vec::from_iter(self.keys.iter().flat_map(|key| key.0.concat())));
        if options.key.is_none()
            && self.records.stem.as_ref().is_none_or(|stem| !top.columns[source].is_named(stem))
        {
            let flag = self.plan.is_of_records.then_some(Flag::ID);
            report.warnings.extend(layout::doubt_record_ids(top, source, &values, flag));
        }
        let first = self.first_id_name.get_or_insert_with(|| name.clone());
        if self.plan.is_of_records && options.key.is_none() && !first.eq_ignore_ascii_case(&name) {
            let fact =
                format!("the IDs here are in {name}, and those of the first table in {first}");
            report
                .warnings
                .push(Message::new(fact).advise(phrase!["name one column with ", Flag::ID]));
        }
        self.spellings.resize(self.keys.len(), [false; 2]);
        for ((key, seen), asked) in self.keys.iter().zip(&mut self.spellings).zip(&self.plan.keys) {
            let before = *seen;
            for column in key.0.iter().filter(|_| key.is_plain()).map(|it| &top.columns[it[0]]) {
                *seen = [0, 1]
                    .map(|form| seen[form] || layout::has_only_integers(column, ["", ".0"][form]));
            }
            if *seen == [true; 2] && before != *seen {
                let fact = phrase![
                    asked.flag.text(&asked.columns),
                    " has values like 2 and like 2.0, and those differ"
                ];
                report.doubt_cells(Message::new(fact).advise("write them all as integers"));
            }
        }
    }

    /// For a format that fixes what its links are.
    pub(super) fn graph(
        &mut self,
        is_bipartite: bool,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Selection> {
        if self.plan.is_of_clusters {
            return Err(Error::invalid("this is a graph, and no table of IDs and their clusters"));
        }
        let needs_columns = [
            (!options.conditions.is_empty(), Flag::WHERE),
            (options.has_datasets(), Flag::DATASETS),
        ];
        if let Some((_, flag)) = needs_columns.into_iter().find(|(is_given, _)| *is_given) {
            return Err(Message::new(phrase![
                "this format has no columns, which ",
                flag,
                " needs"
            ])
            .into());
        }
        let prefixes = (options.bipartite || is_bipartite)
            .then(|| self.prefixes([(None, 0), (None, 1)], report));
        Ok(Selection {
            source: 0,
            target: Some(1),
            weight: (2, Notation::POINT),
            limits: self.limits.clone(),
            may_lack_weights: self.weights != Weights::Needed,
            is_lenient: self.weights == Weights::Optional,
            markers: markers(Top::default().markers(), options, false),
            extras: prefixes.map(|prefixes| Extras { prefixes, ..Extras::default() }),
        })
    }
}

pub(super) fn markers(usual: Vec<&str>, options: &ReadOptions, has_negatives: bool) -> Markers {
    let usual = usual.into_iter().filter(|_| !options.verbatim).map(String::from);
    Markers::new(usual.chain(options.null.clone()).collect(), !options.verbatim, has_negatives)
}
