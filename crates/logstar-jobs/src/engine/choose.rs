//! [`Chooser`]: what to take from each input of one job. Some of that follows from the inputs before it.

use std::collections::{BTreeSet, HashSet};

use logstar::graph::Interner;
use logstar_read::detect::{
    self, Column, Graph, GraphForm, IdChoice, Reading, Records, Relation, Scale, Schema, Weights,
};
use logstar_read::message::{Error, Flag, Message, Report, Result, phrase};
use logstar_read::options::{Decimal, Options};

use super::cell_rules::{CellRules, Sampled};
use super::facts::{Facts, IDS, NAMES, OTHER_IDS, VALUES};
use super::keys::{Folded, Key};
use super::linker::{Extras, Linker, escaped};
use super::own_numbers::OwnNumbers;
use super::plan::{AskedColumns, Plan, Role};
use super::sides::{IdSpaces, Sides};
use super::weighing::Weighing;
use crate::job::Job;

/// What goes before the name of a cluster where it has to pass for an ID.
pub(crate) const NAME_MARK: &str = "\u{10ffff}\u{10ffff}";

pub(crate) struct Chooser {
    plan: Plan,
    pub(crate) weighing: Weighing,
    has_datasets: bool,
    is_part: bool,
    /// Some table has had a column of them.
    pub(crate) has_weights: bool,
    /// A flag or a name showed which column of the last table of clusters has those.
    pub(crate) knows_clusters: bool,
    /// The last input of links or clusters had a header or a row.
    pub(crate) has_columns: bool,
    pub(crate) sides: Sides,
    spaces: IdSpaces,
    /// Those of the last table of nodes.
    pub(crate) keys: Vec<Key>,
    /// What the first table of records calls its IDs.
    first_id_name: Option<String>,
    records: Records,
    own_numbers: OwnNumbers,
    /// Where the nodes are read before the links or without them, some IDs of those to know their column by.
    wants_sampled_ids: bool,
    sampled_ids: HashSet<String>,
    /// And what goes before those IDs: their sides, or their datasets.
    pub(super) sampled_prefixes: BTreeSet<Vec<u8>>,
    /// That of the folder being read, and the columns that it is for.
    pub(super) earlier_part: Option<(Vec<Option<String>>, Reading)>,
}

/// What the first rows of these columns show.
pub(crate) fn sampled<'a>(schema: &'a Schema, columns: &[usize]) -> Sampled<'a> {
    Sampled {
        columns: columns.iter().map(|&column| &schema.columns[column]).collect(),
        quotes_text: schema.quotes_text,
        is_stored: schema.is_clustering(),
        is_escaped: schema.is_escaped,
        marker: None,
    }
}

impl Chooser {
    pub(crate) fn new(plan: Plan, job: &Job<'_>) -> Result<Self> {
        let options = &job.options;
        if options.bipartite && options.has_datasets() {
            let fact =
                phrase![Flag::BIPARTITE, " and ", Flag::DATASETS, " each say where an ID is from"];
            return Err(Message::new(fact).advise("pass only one").into());
        }
        Ok(Self {
            weighing: Weighing::new(&plan, options)?,
            keys: Vec::new(),
            has_weights: false,
            knows_clusters: false,
            has_columns: false,
            first_id_name: None,
            has_datasets: options.has_datasets(),
            is_part: job.is_part,
            sides: Sides::default(),
            spaces: IdSpaces::default(),
            records: Records {
                have_datasets: options.has_datasets() || plan.role == Role::Records,
                ..Records::default()
            },
            own_numbers: OwnNumbers::default(),
            sampled_prefixes: BTreeSet::new(),
            earlier_part: None,
            wants_sampled_ids: options.only_nodes,
            sampled_ids: job.linked_ids.iter().cloned().collect(),
            plan,
        })
    }

    pub(crate) fn begin_input(&mut self) {
        (self.earlier_part, self.has_columns) = (None, false);
    }

    pub(crate) fn links(
        &mut self,
        schema: &Schema,
        options: &Options,
        facts: &mut Facts,
        report: &mut Report,
    ) -> Result<(Linker, Reading)> {
        // Our own output has its own columns, its prefixes already, and no weights to limit.
        let options = match schema.is_clustering() {
            true => &options.about_cells(),
            false if self.plan.role.is_of_pairs() => &Reading::fitting(schema, options),
            false => options,
        };
        self.has_columns |= !schema.columns.is_empty();
        let reading = self.choose_columns(schema, options)?;
        reading.describe(schema, options, report);
        let notation = |column: usize| schema.columns[column].notation.under(options);
        let mut linker = Linker {
            source: reading.ends[0],
            target: Some(reading.ends[1]),
            is_lenient: self.weighing.weights == Weights::Optional,
            ..Linker::default()
        };
        if let Some(column) = reading.weight {
            (linker.weight, linker.limits) =
                ((column, notation(column)), self.weighing.limits.clone());
            let has_weight = Flag::WHERE.text(schema.tested(column) + ">=-inf");
            linker.gap_advice = Some(phrase!["to drop such links pass ", has_weight]);
            if notation(column).decimal == Decimal::Comma {
                report.choices.push("decimal commas".into());
            }
            if reading.relation != Relation::Member {
                let name = format!("the weights in {}", schema.label(column));
                self.weighing.see(
                    &name,
                    reading.sense(schema),
                    Scale::of(schema, column),
                    report,
                )?;
                self.has_weights = true;
            }
        }
        let mut extras = Extras {
            datasets: reading.datasets.filter(|_| options.has_datasets() || !options.verbatim),
            qualifies: options.has_datasets(),
            ..Extras::default()
        };
        for (&column, condition) in reading.tested.iter().zip(&options.conditions) {
            self.weighing.see_condition(condition, Scale::of(schema, column));
            extras.conditions.push((column, notation(column), condition.clone()));
        }
        if self.plan.role.is_of_pairs() {
            let verdict = detect::verdict_column(schema, reading.ends);
            if let Some(column) = verdict {
                (extras.has_verdicts, linker.weight.0) = (true, column);
                linker.limits = Some(f64::NEG_INFINITY..=f64::INFINITY);
                report.choices.push(format!("verdicts in {}", schema.label(column)));
            } else if self.plan.role == Role::Verdicts && !schema.columns.is_empty() {
                return Err(Error::invalid("there is no column named verdict").advise(phrase![
                    "add one that says same or different, or pass the pairs to ",
                    Flag::APART
                ]));
            }
        }
        if self.wants_sampled_ids {
            self.sampled_ids
                .extend(reading.ends.iter().flat_map(|&end| schema.columns[end].cells.clone()));
        }
        if self.weighing.takes_every_row {
            extras.vetoes.extend(
                reading.vetoes(schema).into_iter().map(|veto| (notation(veto.column), veto)),
            );
        }
        let [id_name, dataset_name] = reading.stems(schema);
        self.records.have_datasets |= reading.datasets.is_some();
        self.records.dataset_name = dataset_name.or(self.records.dataset_name.take());
        self.records.id_names.extend(id_name);

        if self.plan.role.is_of_pairs() && !options.bipartite {
            facts.refuse_lost_zeros(IDS, &sampled(schema, &reading.ends), options)?;
        } else if self.plan.role == Role::Clusters {
            facts.refuse_lost_zeros(IDS, &sampled(schema, &reading.ends[..1]), options)?;
            self.knows_clusters =
                options.cluster.is_some() || schema.names_clusters(reading.ends[1]);
        }
        let mut cells = |space, columns: &[usize]| {
            facts.cells(
                space,
                &Sampled { marker: reading.marker(), ..sampled(schema, columns) },
                options,
            )
        };
        let [source, target] = reading.ends;
        if reading.relation == Relation::Member {
            self.spaces.see_ids(&schema.columns[source].cells);
            linker.cells = [cells(IDS, &[source]), cells(NAMES, &[target]).of_clusters()];
            if schema.is_clustering() && schema.columns[target].is_named("entity") {
                linker.cells[1] = linker.cells[1].clone().of_entities();
            }
            self.members(&mut linker, &mut extras);
        } else {
            let are_apart = self.sides(schema, &reading, options, &mut extras, report)?;
            linker.cells = match are_apart {
                true => [cells(IDS, &[source]), cells(OTHER_IDS, &[target])],
                false => std::array::repeat(cells(IDS, &reading.ends)),
            };
        }
        if self.wants_sampled_ids && reading.relation != Relation::Member {
            self.see_prefixes(schema, &linker, &extras);
        }
        linker.extras = extras.if_any();
        Ok((linker, reading))
    }

    /// Takes those of the first rows. A condition may be there to leave a dataset out.
    fn see_prefixes(&mut self, schema: &Schema, linker: &Linker, extras: &Extras) {
        let datasets = extras.datasets.filter(|_| extras.qualifies && extras.conditions.is_empty());
        let is_id = |id: &String| {
            linker.cells[0].id(id.as_bytes(), false, |_, _| {}).is_ok_and(|it| !it.is_empty())
        };
        let ends = [linker.source].into_iter().chain(linker.target);
        for (end, dataset) in ends.zip(datasets.into_iter().flatten()) {
            let rows = schema.columns[end].cells.iter().zip(&schema.columns[dataset].cells);
            let names = rows.filter(|row| is_id(row.0)).map(|row| escaped(row.1.as_bytes()));
            self.sampled_prefixes.extend(names.map(|name| [&name, &b":"[..]].concat()));
        }
        let sides = extras.prefixes.iter().filter(|prefix| !prefix.is_empty());
        self.sampled_prefixes.extend(sides.map(|prefix| prefix.clone().into_bytes()));
    }

    /// The parts of a folder that have the same columns are read alike, however few their rows.
    fn choose_columns(&mut self, schema: &Schema, options: &Options) -> Result<Reading> {
        let names: Vec<_> = schema.columns.iter().map(|column| column.name.clone()).collect();
        let reading = match self.earlier_part.as_ref().filter(|earlier| earlier.0 == names) {
            Some((_, reading)) => reading.clone(),
            None if schema.is_clustering() => Reading::of_members([0, 1]),
            None if self.plan.role == Role::Clusters => Reading::of_clusters(schema, options)?,
            None => Reading::choose(schema, options, self.weighing.weights)?,
        };
        if reading.relation == Relation::Member && !self.plan.takes_members() {
            return Err(Error::invalid(
                "these are IDs and their clusters, but links are needed here",
            ));
        } else if schema.columns.iter().any(|column| !column.cells.is_empty()) {
            self.earlier_part = Some((names, reading.clone()));
        }
        Ok(reading)
    }

    /// A name is a value of its row, unless the job wants it numbered among the IDs.
    fn members(&self, linker: &mut Linker, extras: &mut Extras) {
        linker.is_of_members = true;
        if self.is_part {
            extras.prefixes[1] = NAME_MARK.into();
        } else if self.plan.role != Role::Clusters && self.plan.weights != Weights::Optional {
            let columns = vec![Vec::from_iter(linker.target.take())];
            extras.keys.push(Key {
                pool: self.plan.keys.len(),
                columns,
                parts: vec![linker.cells[1].clone()],
                foldings: vec![None],
                sample: Default::default(),
            });
        }
    }

    /// Gives the ends their prefixes, and says whether they are two kinds of ID.
    fn sides(
        &mut self,
        schema: &Schema,
        reading: &Reading,
        options: &Options,
        extras: &mut Extras,
        report: &mut Report,
    ) -> Result<bool> {
        let columns = reading.ends.map(|end| (schema.columns[end].name.as_deref(), end));
        let is_bipartite = options.bipartite || schema.is_bipartite;
        match &reading.relation {
            Relation::Around(kind) => extras.kind = Some(*kind),
            Relation::Between(spaces) => extras.prefixes = self.spaces.prefixes(spaces),
            _ => {}
        }
        if is_bipartite && self.plan.role.is_of_pairs() {
            self.sides.note(columns);
        } else if is_bipartite {
            let is_confirmed = options.source.is_some() && options.target.is_some();
            extras.prefixes = self.sides.prefixes(columns);
            (0..2)
                .filter(|_| !is_confirmed)
                .try_for_each(|end| Sides::check(&extras.prefixes[end], columns, end))?;
            let names = columns.iter().flat_map(|(name, _)| name.map(String::from));
            self.records.id_names.extend(names);
            report.choices.push("bipartite".into());
        }
        Ok(is_bipartite)
    }

    pub(crate) fn nodes(
        &mut self,
        schema: &Schema,
        options: &Options,
        (facts, known): (&mut Facts, &Interner),
        report: &mut Report,
    ) -> Result<Linker> {
        let (dataset, mut space) = (self.records.dataset(&schema.columns), VALUES);
        let mut key = |(asked, pool): (&AskedColumns, usize)| {
            let found = detect::key_columns(&schema.columns, asked.flag, &asked.columns)?;
            let columns = Vec::from_iter(
                found.iter().map(|all| all.iter().map(|it| it.0).collect::<Vec<_>>()),
            );
            let part = |part: usize| {
                let columns =
                    Vec::from_iter(columns.iter().filter_map(|all| all.get(part).copied()));
                space += 1;
                facts.cells(space - 1, &sampled(schema, &columns), options)
            };
            let places = 0..columns.iter().map(Vec::len).max().unwrap_or(0);
            // Values of one pool can meet only if they are folded alike.
            let folding = |part: usize| {
                Some(Folded::new(found.iter().find_map(|all| all.get(part)?.1)?, &options.null))
            };
            let (parts, foldings) =
                (places.clone().map(part).collect(), places.map(folding).collect());
            let sample = schema.columns[columns[0][0]].clone().into();
            Ok(Key { pool, columns, parts, foldings, sample })
        };
        let keys = self.plan.keys.iter().zip(0..).map(&mut key).collect::<Result<Vec<_>>>()?;
        if keys.iter().zip(&self.keys).any(|(key, earlier)| key.parts.len() != earlier.parts.len())
        {
            let fact = phrase![Flag::BY, " names one column in one table, and several in another"];
            return Err(Message::new(fact).advise("name the columns alike").into());
        }
        self.keys = keys.clone();
        let source = IdChoice {
            names: &self.records.id_names,
            taken: keys.iter().flat_map(Key::columns).chain(dataset).collect(),
            knows: &|id| known.get(id).is_some() || self.sampled_ids.contains(id),
            ..IdChoice::new(Flag::ID, options.id.as_deref())
        }
        .column(schema)?;
        let (ids, name) = (&schema.columns[source], schema.label(source));
        self.check_records(ids, &name, dataset, options)?;
        report.choices.push(format!("IDs in {name}"));
        let qualified = dataset.filter(|_| self.has_datasets);
        report
            .choices
            .extend(qualified.map(|dataset| format!("datasets in {}", schema.label(dataset))));

        let prefix = match ids.space() {
            Some(space) if self.sides.get().is_none() && self.plan.role != Role::Records => {
                self.spaces.prefix(space)
            }
            _ => self.sides.prefix(ids.name.as_deref()),
        };
        let is_other = self.sides.get().is_some_and(|sides| sides[1] == prefix);
        let (space, top) = (if is_other { OTHER_IDS } else { IDS }, sampled(schema, &[source]));
        if self.plan.role != Role::Records {
            facts.refuse_lost_zeros(space, &top, options)?;
        } else if dataset.is_none() && options.id.is_none() {
            self.own_numbers.see(schema, source, &keys)?;
        }
        let cells = facts.cells(space, &top, options);
        let extras = Extras {
            prefixes: [prefix, String::new()],
            datasets: dataset
                .filter(|_| self.has_datasets || !options.verbatim)
                .map(|dataset| [dataset; 2]),
            qualifies: self.has_datasets,
            keys,
            ..Extras::default()
        };
        let cells = [cells, CellRules::default()];
        Ok(Linker { source, cells, extras: Some(extras), ..Linker::default() })
    }

    /// Fails if the IDs of a table of records are unlike those of the inputs before it.
    fn check_records(
        &mut self,
        ids: &Column,
        name: &str,
        dataset: Option<usize>,
        options: &Options,
    ) -> Result<()> {
        let first = self.first_id_name.get_or_insert_with(|| name.into());
        if self.plan.role == Role::Records
            && options.id.is_none()
            && !first.eq_ignore_ascii_case(name)
        {
            let fact =
                format!("the IDs here are in {name}, and those of the first table in {first}");
            Err(Error::invalid(fact)
                .advise(phrase!["name one column, or give its position, with ", Flag::ID]))
        } else if self.has_datasets
            && dataset.is_none()
            && ids.cells.iter().any(|id| !id.is_empty() && !id.contains(':'))
        {
            let fact =
                "there is no column named source_dataset or dataset, so these IDs have no datasets";
            Err(Error::invalid(fact).advise("add one"))
        } else {
            Ok(())
        }
    }

    /// For a format that fixes what its links are.
    pub(crate) fn graph(
        &mut self,
        schema: &Schema,
        graph: &Graph,
        options: &Options,
        facts: &mut Facts,
        report: &mut Report,
    ) -> Result<Linker> {
        if self.plan.role == Role::Clusters {
            return Err(Error::invalid("this is a graph, and no table of IDs and their clusters"));
        } else if self.plan.role == Role::Verdicts {
            return Err(Error::invalid("this is a graph, and no table of verdicts"));
        }
        let needs_columns = [
            (!options.conditions.is_empty(), Flag::WHERE),
            (options.has_datasets(), Flag::DATASETS),
        ];
        if let Some((_, flag)) = needs_columns.into_iter().find(|(is_given, _)| *is_given) {
            let fact = phrase!["this format has no columns, which ", flag, " needs"];
            return Err(Message::new(fact).into());
        }
        let weights = graph.weights.clone().unwrap_or_default();
        if weights.is_full && self.weighing.takes_every_row {
            return Err(Weighing::full_matrix(weights.sense));
        }
        self.weighing.see("the weights", weights.sense, weights.scale, report)?;
        let prefixes = (options.bipartite || graph.is_bipartite).then(|| {
            report.choices.push("bipartite".into());
            self.sides.prefixes([(None, 0), (None, 1)])
        });
        if let (Err(lack), Weights::Needed) = (&graph.weights, self.weighing.weights) {
            return Err(Error::invalid(format_args!("weights are needed, but {lack}")));
        }
        let rules = match graph.form {
            GraphForm::Sets => facts.cells(IDS, &sampled(schema, &[0]), options),
            GraphForm::Numbered | GraphForm::Matrix => CellRules::default(),
        };
        Ok(Linker {
            source: 0,
            target: Some(1),
            weight: (2, Default::default()),
            limits: self.weighing.limits.clone().filter(|_| graph.weights.is_ok()),
            form: Some(graph.form),
            cells: std::array::repeat(rules),
            extras: prefixes.map(|prefixes| Extras { prefixes, ..Extras::default() }),
            ..Linker::default()
        })
    }
}
