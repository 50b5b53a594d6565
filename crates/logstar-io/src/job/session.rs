//! Reads input after input into one numbering.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;

use logstar::graph::{Ids, Interner};

use super::plan::Plan;
use super::pump::Pipeline;
use super::rounds::Rounds;
use super::selecting::Selecting;
use super::sides::Sides;
use super::sink::Sink;
use crate::format::{self, Graph, Key, Request, Selection, Table, Visitor};
use crate::layout::{Purpose, Reading, Top};
use crate::message::{Flag, Observer, Report, Result, Setting, Stance};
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
    pub(super) warnings: Vec<String>,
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
}

impl<'a, 's> Session<'a, 's> {
    pub(super) fn new(
        settings: &'a Settings<'a>,
        plan: Plan,
        has_several_inputs: bool,
        sink: Sink<'a, 's>,
        pool: &'a Pool,
    ) -> Result<Self> {
        let is_of_clusters = plan.is_of_clusters;
        let selecting = Selecting::new(
            [settings.min_weight, settings.max_weight],
            plan.clone(),
            &settings.options,
        )?;
        let interner = settings.seed.map_or_else(Interner::new, Interner::with_seed);
        let mut pump = Pipeline::new(interner, sink, pool, settings.cancel);
        pump.rounds.keys = plan.keys.len();
        pump.watch().is_of_clusters = is_of_clusters;
        (pump.watch().is_lenient, pump.watch().is_of_records) =
            (plan.is_of_records, plan.is_of_records);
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
        })
    }

    /// Reads no more than this many pieces of each input.
    pub(super) fn preview(mut self, pieces: usize) -> Self {
        (self.preview, self.pump.watch().is_lenient) = (Some(pieces), true);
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

    /// The first `linked` IDs are those of the links.
    pub(super) fn finish(self, linked: usize) -> Numbering {
        let (Rounds { interner, link_count, .. }, Selecting { sides, keys, has_weights, .. }) =
            (self.pump.rounds, self.selecting);
        Numbering { interner, linked, link_count, sides, has_weights, keys }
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
        let request = Request { options, purpose, is_beside_others, chunk_size, pool, observer };
        let (name, stance) = (
            input.name().to_owned(),
            Stance {
                of_nodes: purpose != Purpose::Links && !self.plan.is_of_records,
                ..options.stance()
            },
        );
        (self.purpose, self.pump.rounds.pieces_left) = (purpose, self.preview);
        self.selecting.begin_input();
        Report::of(&name, observer, stance, |report| {
            match format::read(input, request, self, report) {
                Err(error) if !error.is_enough() => return Err(error),
                _ => {}
            }
            let [ids, datasets] = self.account.chosen.take().unwrap_or_default();
            observer.chose(&ids, &datasets);
            match self.pump.watch().collision.take() {
                // One record may well be in two datasets.
                Some(collision) if self.plan.is_of_records => report.doubt_cells(collision),
                Some(collision) => {
                    report.warnings.push(collision);
                    report.pin(Flag::DATASETS.on());
                }
                None => {}
            }
            let (wording, pins) = (observer.wording(), report.pins.clone());
            let (description, warnings) =
                (report.description(wording), report.worded_warnings(wording));
            Ok(Account { description, warnings, pins, ..std::mem::take(&mut self.account) })
        })
    }

    /// Reports what was seen on the way, even if the reading failed.
    fn watched(&mut self, read: Result<()>, report: &mut Report) -> Result<()> {
        let table = self.account.table.as_ref().map(|(top, reading)| (top, reading.ends));
        self.pump.watch().doubts(table).into_iter().for_each(|doubt| report.doubt_cells(doubt));
        read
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
        let selection = if top.columns.is_empty() && top.has_lines {
            // The top is only comments. Whatever follows will not fit.
            Selection::default()
        } else {
            let selection = if self.purpose == Purpose::Links {
                let (selection, reading) = self.selecting.links(top, options, report)?;
                self.account.table = Some((top.clone(), reading));
                selection
            } else {
                self.selecting.nodes(top, options, report)?
            };
            let ids = [selection.source].into_iter().chain(selection.target).collect();
            let datasets = selection.extras.iter().flat_map(|extras| extras.datasets).flatten();
            self.account.chosen.get_or_insert([ids, datasets.collect()]);
            selection
        };
        report.check()?;
        let read = table.links(&selection, &mut self.pump, report);
        self.watched(read, report)
    }

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let selection = self.selecting.graph(graph.is_bipartite(), options, report)?;
        report.check()?;
        let read = graph.links(&selection, &mut self.pump, report);
        self.watched(read, report)
    }
}
