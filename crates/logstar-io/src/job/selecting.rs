//! What to take from each input of one job. Some of that follows from the inputs before it.

use logstar::graph::Interner;

use super::facts::{Facts, IDS, NAMES, OTHER_IDS, VALUES};
use super::plan::{Asked, Plan};
use super::sides::{Sides, Spaces};
use super::weighing::Weighing;
use crate::format::{Cells, Extras, Graph, Key, Sampled, Selection};
use crate::layout::{self, Column, IdChoice, Reading, Records, Relation, Scale, Top, Weights};
use crate::message::{Error, Flag, Message, Report, Result, phrase};
use crate::options::{Decimal, ReadOptions};

/// What goes before the name of a cluster where it has to pass for an ID.
pub(super) const NAME_MARK: &str = "\u{10ffff}\u{10ffff}";

pub(super) struct Selecting {
    plan: Plan,
    pub(super) weighing: Weighing,
    has_datasets: bool,
    /// Some table has had a column of them.
    pub(super) has_weights: bool,
    pub(super) sides: Sides,
    spaces: Spaces,
    /// Those of the last table of nodes.
    pub(super) keys: Vec<Key>,
    /// What the first table of records calls its IDs.
    first_id_name: Option<String>,
    records: Records,
    /// That of the folder being read, and the columns that it is for.
    earlier_part: Option<(Vec<Option<String>>, Reading)>,
}

/// What the first rows of these columns show.
pub(super) fn sampled<'a>(top: &'a Top, columns: &[usize]) -> Sampled<'a> {
    Sampled {
        columns: columns.iter().map(|&column| &top.columns[column]).collect(),
        quotes_text: top.quotes_text,
        is_stored: top.is_clustering(),
        is_escaped: top.is_escaped,
        marker: None,
    }
}

impl Selecting {
    pub(super) fn new(limits: [Option<f64>; 2], plan: Plan, options: &ReadOptions) -> Result<Self> {
        if options.bipartite && options.has_datasets() {
            let fact =
                phrase![Flag::BIPARTITE, " and ", Flag::DATASETS, " each say where an ID is from"];
            return Err(Message::new(fact).advise("pass only one").into());
        }
        Ok(Self {
            weighing: Weighing::new(limits, &plan, options)?,
            keys: Vec::new(),
            has_weights: false,
            first_id_name: None,
            has_datasets: options.has_datasets(),
            sides: Sides::default(),
            spaces: Spaces::default(),
            records: Records {
                have_datasets: options.has_datasets() || plan.is_of_records,
                ..Records::default()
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
        facts: &mut Facts,
        report: &mut Report,
    ) -> Result<(Selection, Reading)> {
        // Our own output has its own columns, its prefixes already, and no weights to limit.
        let options = match top.is_clustering() {
            true => &options.about_cells(),
            false if self.plan.is_secondary => &Reading::fitting(top, options),
            false => options,
        };
        let reading = self.choose(top, options)?;
        reading.describe(top, options, report);
        let notation = |column: usize| top.columns[column].notation.under(options);
        let mut selection = Selection {
            source: reading.ends[0],
            target: Some(reading.ends[1]),
            is_lenient: self.weighing.weights == Weights::Optional,
            ..Selection::default()
        };
        if let Some(column) = reading.weight {
            (selection.weight, selection.limits) =
                ((column, notation(column)), self.weighing.limits.clone());
            let has_weight = Flag::WHERE.text(top.tested(column) + ">=-inf");
            selection.gap_advice = Some(phrase!["to drop such links pass ", has_weight]);
            if notation(column).decimal == Decimal::Comma {
                report.choices.push("decimal commas".into());
            }
            if reading.relation != Relation::Member {
                let name = format!("the weights in {}", top.label(column));
                self.weighing.see(&name, reading.sense(top), Scale::of(top, column), report)?;
                self.has_weights = true;
            }
        }
        let mut extras = Extras {
            datasets: reading.datasets.filter(|_| options.has_datasets() || !options.verbatim),
            qualifies: options.has_datasets(),
            ..Extras::default()
        };
        for (&column, condition) in reading.tested.iter().zip(&options.conditions) {
            self.weighing.see_condition(condition, Scale::of(top, column));
            extras.conditions.push((column, notation(column), condition.clone()));
        }
        if self.weighing.takes_every_row {
            extras
                .vetoes
                .extend(reading.vetoes(top).into_iter().map(|veto| (notation(veto.column), veto)));
        }
        let [id_name, dataset_name] = reading.stems(top);
        self.records.have_datasets |= reading.datasets.is_some();
        self.records.dataset_name = dataset_name.or(self.records.dataset_name.take());
        self.records.id_names.extend(id_name);

        let mut cells = |space, columns: &[usize]| {
            facts.cells(
                space,
                &Sampled { marker: reading.marker(), ..sampled(top, columns) },
                options,
            )
        };
        let [source, target] = reading.ends;
        if reading.relation == Relation::Member {
            self.spaces.see_ids(&top.columns[source].cells);
            selection.cells = [cells(IDS, &[source]), cells(NAMES, &[target]).of_clusters()];
            self.members(&mut selection, &mut extras);
        } else {
            let are_apart = self.sides(top, &reading, options, &mut extras, report)?;
            selection.cells = match are_apart {
                true => [cells(IDS, &[source]), cells(OTHER_IDS, &[target])],
                false => std::array::repeat(cells(IDS, &reading.ends)),
            };
        }
        selection.extras = extras.if_any();
        Ok((selection.with_path(top), reading))
    }

    /// The parts of a folder that have the same columns are read alike, however few their rows.
    fn choose(&mut self, top: &Top, options: &ReadOptions) -> Result<Reading> {
        let names: Vec<_> = top.columns.iter().map(|column| column.name.clone()).collect();
        let reading = match self.earlier_part.as_ref().filter(|earlier| earlier.0 == names) {
            Some((_, reading)) => reading.clone(),
            None if top.is_clustering() => Reading::of_members([0, 1]),
            None if self.plan.is_of_clusters => Reading::of_clusters(top, options)?,
            None => Reading::choose(top, options, self.weighing.weights)?,
        };
        if reading.relation == Relation::Member && !self.plan.takes_members {
            return Err(Error::invalid(
                "these are IDs and their clusters, but links are needed here",
            ));
        } else if top.columns.iter().any(|column| !column.cells.is_empty()) {
            self.earlier_part = Some((names, reading.clone()));
        }
        Ok(reading)
    }

    /// A name is a value of its row, unless the job wants it numbered among the IDs.
    fn members(&self, selection: &mut Selection, extras: &mut Extras) {
        selection.is_of_members = true;
        if self.plan.is_part {
            extras.prefixes[1] = NAME_MARK.into();
        } else if !self.plan.is_of_clusters && self.plan.weights != Weights::Optional {
            let columns = vec![Vec::from_iter(selection.target.take())];
            extras.keys.push(Key {
                pool: self.plan.keys.len(),
                columns,
                parts: vec![selection.cells[1].clone()],
            });
        }
    }

    /// Gives the ends their prefixes, and says whether they are two kinds of ID.
    fn sides(
        &mut self,
        top: &Top,
        reading: &Reading,
        options: &ReadOptions,
        extras: &mut Extras,
        report: &mut Report,
    ) -> Result<bool> {
        let columns = reading.ends.map(|end| (top.columns[end].name.as_deref(), end));
        let is_bipartite = options.bipartite || top.is_bipartite;
        match &reading.relation {
            Relation::Around(kind) => extras.kind = Some(*kind),
            Relation::Between(spaces) => extras.prefixes = self.spaces.prefixes(spaces),
            _ => {}
        }
        if is_bipartite && self.plan.is_secondary {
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

    pub(super) fn nodes(
        &mut self,
        top: &Top,
        options: &ReadOptions,
        (facts, known): (&mut Facts, &Interner),
        report: &mut Report,
    ) -> Result<Selection> {
        let (dataset, mut space) = (self.records.dataset(&top.columns), VALUES);
        let mut key = |(asked, pool): (&Asked, usize)| {
            let columns = layout::key_columns(&top.columns, asked.flag, &asked.columns)?;
            let part = |part: usize| {
                let columns =
                    Vec::from_iter(columns.iter().filter_map(|all| all.get(part).copied()));
                space += 1;
                facts.cells(space - 1, &sampled(top, &columns), options)
            };
            let parts = (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(part).collect();
            Ok(Key { pool, columns, parts })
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
            knows: &|id| known.get(id).is_some(),
            ..IdChoice::new(Flag::ID, options.key.as_deref())
        }
        .column(top)?;
        let (ids, name) = (&top.columns[source], top.label(source));
        self.check_records(ids, &name, dataset, options)?;
        report.choices.push(format!("IDs in {name}"));
        let qualified = dataset.filter(|_| self.has_datasets);
        report
            .choices
            .extend(qualified.map(|dataset| format!("datasets in {}", top.label(dataset))));

        let prefix = match ids.space() {
            Some(space) if self.sides.get().is_none() && !self.plan.is_of_records => {
                self.spaces.prefix(space)
            }
            _ => self.sides.prefix(ids.name.as_deref()),
        };
        let is_other = self.sides.get().is_some_and(|sides| sides[1] == prefix);
        let cells =
            facts.cells(if is_other { OTHER_IDS } else { IDS }, &sampled(top, &[source]), options);
        let extras = Extras {
            prefixes: [prefix, String::new()],
            datasets: dataset
                .filter(|_| self.has_datasets || !options.verbatim)
                .map(|dataset| [dataset; 2]),
            qualifies: self.has_datasets,
            keys,
            ..Extras::default()
        };
        let cells = [cells, Cells::default()];
        Ok(Selection { source, cells, extras: Some(extras), ..Selection::default() }.with_path(top))
    }

    /// Fails if the IDs of a table of records are unlike those of the inputs before it.
    fn check_records(
        &mut self,
        ids: &Column,
        name: &str,
        dataset: Option<usize>,
        options: &ReadOptions,
    ) -> Result<()> {
        let first = self.first_id_name.get_or_insert_with(|| name.into());
        if self.plan.is_of_records && options.key.is_none() && !first.eq_ignore_ascii_case(name) {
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
    pub(super) fn graph(
        &mut self,
        graph: &dyn Graph,
        options: &ReadOptions,
        facts: &mut Facts,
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
            let fact = phrase!["this format has no columns, which ", flag, " needs"];
            return Err(Message::new(fact).into());
        }
        let weights = graph.weights();
        if weights.is_full && self.weighing.takes_every_row {
            return Err(Weighing::full_matrix(weights.sense));
        }
        self.weighing.see("the weights", weights.sense, weights.scale, report)?;
        let prefixes = (options.bipartite || graph.is_bipartite()).then(|| {
            report.choices.push("bipartite".into());
            self.sides.prefixes([(None, 0), (None, 1)])
        });
        let mut top = Top::default();
        top.columns.push(Column { cells: graph.sample(), ..Column::default() });
        Ok(Selection {
            source: 0,
            target: Some(1),
            weight: (2, Default::default()),
            limits: self.weighing.limits.clone(),
            may_lack_weights: self.weighing.weights != Weights::Needed,
            is_lenient: self.weighing.weights == Weights::Optional,
            cells: std::array::repeat(facts.cells(IDS, &sampled(&top, &[0]), options)),
            extras: prefixes.map(|prefixes| Extras { prefixes, ..Extras::default() }),
            ..Selection::default()
        })
    }
}
