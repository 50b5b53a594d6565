//! Reads input after input into one numbering.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;

use logstar::graph::{Ids, Interner, Order};

use super::facts::Facts;
use super::members::Members;
use super::plan::Plan;
use super::pump::Pipeline;
use super::rounds::Rounds;
use super::selecting::{NAME_MARK, Selecting};
use super::sides::Sides;
use super::sink::Sink;
use super::watch;
use crate::format::{self, Graph, Key, Request, Selection, Table, Visitor};
use crate::layout::{Purpose, Reading, Relation, Suspicions, Top};
use crate::message::{Beside, Error, ErrorKind, Leftovers, Observer, Report, Result, Setting};
use crate::options::{Delimiter, ReadOptions};
use crate::source::Input;
use crate::threads::Pool;

pub(super) struct Settings<'a> {
    pub(super) options: ReadOptions,
    pub(super) min_weight: Option<f64>,
    pub(super) max_weight: Option<f64>,
    pub(super) threads: Option<NonZero<usize>>,
    pub(super) seed: Option<u64>,
    pub(super) chunk_size: usize,
    pub(super) observer: &'a dyn Observer,
    pub(super) cancel: Option<&'a AtomicBool>,
    /// What other runs of rows of the same inputs have shown, as JSON.
    pub(super) facts: &'a [String],
}

impl Settings<'_> {
    /// Without those that only links have.
    pub(super) fn for_tables(self) -> Self {
        let options = ReadOptions {
            source: None,
            target: None,
            weight: None,
            bipartite: false,
            conditions: Vec::new(),
            source_dataset: None,
            target_dataset: None,
            ..self.options
        };
        Self { options, min_weight: None, max_weight: None, ..self }
    }
}

/// What a session has numbered.
pub(super) struct Numbering {
    pub(super) interner: Interner,
    /// How many IDs there were before the nodes.
    pub(super) linked: usize,
    /// Those that were kept.
    pub(super) link_count: u64,
    pub(super) sides: Sides,
    /// Some table had a column of weights.
    pub(super) has_weights: bool,
    /// That of the strongest links first.
    pub(super) order: Order,
    /// For any further input with the same IDs.
    pub(super) facts: Facts,
    /// What the values of each key are made of.
    pub(super) keys: Vec<Key>,
}

impl Numbering {
    /// The rest is freed.
    pub(super) fn into_ids(self) -> Ids {
        self.interner.into_ids()
    }
}

/// How an input was read.
#[derive(Default)]
pub(super) struct Account {
    pub(super) description: String,
    /// In a preview, the stop that its rows led to.
    pub(super) stop: Option<Error>,
    pub(super) pins: Vec<Setting>,
    /// If it is a table of links.
    pub(super) table: Option<(Top, Reading)>,
    /// The columns that hold its IDs, and their datasets. In a folder, those of the first part.
    chosen: Option<[Vec<usize>; 2]>,
}

pub(super) struct Session<'a, 's> {
    settings: &'a Settings<'a>,
    plan: Plan,
    pump: Pipeline<'a, 's>,
    pub(super) selecting: Selecting,
    /// If only the top of each input is wanted, how many pieces of it.
    preview: Option<usize>,
    /// So the options may be meant for another input than the one being read.
    has_several_inputs: bool,
    /// That of the last table of links.
    delimiter: Option<Delimiter>,
    /// Those of the input being read.
    purpose: Purpose,
    account: Account,
    /// Some input may have had IDs that are not ASCII.
    may_have_accents: bool,
    /// Some table was of IDs and their clusters.
    has_members: bool,
    suspects_two_kinds: bool,
}

impl<'a, 's> Session<'a, 's> {
    pub(super) fn new(
        settings: &'a Settings<'a>,
        plan: Plan,
        has_several_inputs: bool,
        sink: Sink<'a, 's>,
        pool: &'a Pool,
    ) -> Result<Self> {
        let selecting = Selecting::new(
            [settings.min_weight, settings.max_weight],
            plan.clone(),
            &settings.options,
        )?;
        let interner = || settings.seed.map_or_else(Interner::new, Interner::with_seed);
        let mut pump = Pipeline::new(interner(), sink, pool, settings.cancel);
        // The last list is for the names of clusters.
        pump.rounds.keys = plan.keys.len() + 1;
        pump.rounds.members = Members::new(plan.keys.len(), interner());
        pump.rounds.watch.is_of_records = plan.is_of_records;
        settings.facts.iter().try_for_each(|json| pump.rounds.watch.facts.add_json(json))?;
        let (purpose, account) = (Purpose::Links, Account::default());
        Ok(Self {
            settings,
            plan,
            pump,
            selecting,
            preview: None,
            has_several_inputs,
            delimiter: None,
            purpose,
            account,
            may_have_accents: false,
            has_members: false,
            suspects_two_kinds: false,
        })
    }

    /// Reads no more than this many pieces of each input.
    pub(super) fn preview(mut self, pieces: usize) -> Self {
        self.preview = Some(pieces);
        self
    }

    pub(super) fn read_links(&mut self, input: Input<'a>) -> Result<Account> {
        let options = ReadOptions {
            starts_with_ids: self.plan.is_of_clusters,
            ..self.settings.options.clone()
        };
        self.read(input, &options, Purpose::Links)
    }

    /// The options describe the inputs of links, unless there are only records.
    pub(super) fn read_nodes(&mut self, input: Input<'a>) -> Result<Account> {
        let given = &self.settings.options;
        let mut options =
            if self.plan.is_of_records { given.clone() } else { given.for_other_files() };
        let asked = self.plan.keys.iter().map(|asked| asked.columns.as_str());
        options.values = asked
            .flat_map(|whole| whole.split([',', '+']).chain([whole]))
            .map(String::from)
            .collect();
        self.read(input, &options, Purpose::Ids { beside: self.delimiter })
    }

    pub(super) fn ids(&self) -> &Ids {
        self.pump.rounds.interner.ids()
    }

    /// Fails at what only all the inputs together show.
    pub(super) fn conclude(&mut self) -> Result<()> {
        let Rounds { interner, watch, members, .. } = &self.pump.rounds;
        let has_other_forms = self.may_have_accents
            && !self.settings.options.verbatim
            && self.pump.pool.install(|| watch::check_forms(interner))?;
        if !self.plan.is_part {
            return watch.facts.conclude().and(members.conclude());
        }
        self.settings.observer.left(Leftovers {
            facts: watch.facts.to_json(),
            name_mark: self.has_members.then_some(NAME_MARK),
            suspects_two_kinds: self.suspects_two_kinds,
            has_other_forms,
        });
        Ok(())
    }

    /// The first `linked` IDs are those of the links.
    pub(super) fn finish(self, linked: usize) -> Numbering {
        let Rounds { interner, link_count, watch, order, .. } = self.pump.rounds;
        let Selecting { sides, keys, has_weights, .. } = self.selecting;
        let order = order.unwrap_or(self.plan.direction.usual());
        Numbering {
            interner,
            linked,
            link_count,
            sides,
            has_weights,
            order,
            facts: watch.facts,
            keys,
        }
    }

    fn read(
        &mut self,
        input: Input<'a>,
        options: &ReadOptions,
        purpose: Purpose,
    ) -> Result<Account> {
        let &Settings { observer, chunk_size, .. } = self.settings;
        let is_beside_others = self.has_several_inputs;
        let pool = Some(self.pump.pool);
        let request = Request {
            options,
            purpose,
            is_beside_others,
            chunk_size,
            fields: None,
            pool,
            observer,
        };
        let name = input.name().to_owned();
        (self.purpose, self.pump.rounds.pieces_left) = (purpose, self.preview);
        self.selecting.begin_input();
        self.pump.rounds.members.begin_input();
        let account = Report::of(&name, observer, |report| {
            let read = format::read(input, request, self, report);
            let facts = &mut self.pump.rounds.watch.facts;
            let mut result = read.and_then(|()| facts.report(report));
            if !self.plan.is_part && result.is_ok() {
                result = self.selecting.weighing.conclude(facts);
            }
            if self.preview.is_some() && result.is_ok() {
                result = self.conclude();
            }
            let is_shown = self.preview.is_some() && self.account.table.is_some();
            match result {
                Err(error) if error.is_enough() => {}
                Err(error) if is_shown && error.kind() == ErrorKind::Invalid => {
                    self.account.stop = Some(error)
                }
                result => result?,
            }
            let [ids, datasets] = self.account.chosen.take().unwrap_or_default();
            observer.chose(&ids, &datasets);
            let (description, pins) = (report.description(observer.wording()), report.pins.clone());
            Ok(Account { description, pins, ..std::mem::take(&mut self.account) })
        });
        let is_of_nodes = purpose != Purpose::Links && !self.plan.is_of_records;
        account.map_err(|error| error.beside(is_of_nodes.then_some(Beside::Nodes)))
    }

    /// Readies the rounds for a table or a graph, once it has been selected from.
    fn begin(&mut self, suspicions: Suspicions) {
        let rounds = &mut self.pump.rounds;
        self.suspects_two_kinds |= suspicions.two_kinds.is_some();
        rounds.watch.begin(suspicions, &rounds.interner);
        rounds.order = self.selecting.weighing.order;
    }
}

impl Visitor for Session<'_, '_> {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let top = table.top();
        if self.purpose == Purpose::Links {
            self.delimiter = top.delimiter.or(self.delimiter);
        }
        let Rounds { watch, members, interner, .. } = &mut self.pump.rounds;
        let mut suspicions = Suspicions::default();
        let selection = if top.columns.is_empty() && top.has_lines {
            // The top is only comments. Whatever follows will not fit.
            Selection::default()
        } else {
            let selection = if self.purpose == Purpose::Links {
                let (selection, reading) =
                    self.selecting.links(top, options, &mut watch.facts, report)?;
                suspicions = reading.suspicions.clone();
                suspicions.zero &= !selection.cells[0].is_exact();
                self.has_members |= reading.relation == Relation::Member;
                members.is_foreign = !top.is_clustering();
                self.account.table = Some((top.clone(), reading));
                selection
            } else {
                self.selecting.nodes(top, options, (&mut watch.facts, interner), report)?
            };
            let target =
                selection.target.filter(|_| self.plan.is_of_clusters || !selection.is_of_members);
            let ids = [selection.source].into_iter().chain(target).collect();
            let datasets = selection.extras.iter().flat_map(|extras| extras.datasets).flatten();
            self.account.chosen.get_or_insert([ids, datasets.collect()]);
            selection
        };
        // An earlier result may hold both forms of an ID, and bytes have no forms.
        let is_mended = !selection.cells[0].is_exact();
        self.begin(suspicions);
        table.links(&selection, &mut self.pump, report)?;
        self.may_have_accents |= is_mended && !report.is_ascii;
        Ok(())
    }

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let selection =
            self.selecting.graph(graph, options, &mut self.pump.rounds.watch.facts, report)?;
        self.begin(Suspicions::default());
        self.may_have_accents = true;
        graph.links(&selection, &mut self.pump, report)
    }
}
