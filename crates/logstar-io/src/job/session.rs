//! Reads input after input into one numbering, choosing what to take from each.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;

use logstar::graph::{Ids, Interner};

use super::pump::{Pipeline, Sink};
use super::sides::Sides;
use crate::format::{self, Graph, Request, Selection, Table, Visitor, WeightLimits};
use crate::layout::{self, Column, Purpose, Roles};
use crate::message::{Flag, Message, Observer, Report, Result, phrase};
use crate::options::{Decimal, Delimiter, ReadOptions};
use crate::source::Input;
use crate::text::Notation;
use crate::threads;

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

pub(super) struct Session<'a, 's> {
    settings: &'a Settings<'a>,
    limits: WeightLimits,
    pump: Pipeline<'a, 's>,
    sides: Sides,
    /// That of the last table of links.
    delimiter: Option<Delimiter>,
    /// That of the input being read.
    purpose: Purpose,
    /// The job itself uses weights, whatever the limits.
    weighted: bool,
    /// So the options may be meant for another input than the one being read.
    has_several_inputs: bool,
}

impl<'a, 's> Session<'a, 's> {
    pub(super) fn new(
        settings: &'a Settings<'a>,
        weighted: bool,
        has_several_inputs: bool,
        sink: &'a mut Sink<'s>,
    ) -> Result<Self> {
        let Settings { min_weight, max_weight, .. } = *settings;
        let limits = min_weight.unwrap_or(f64::NEG_INFINITY)..=max_weight.unwrap_or(f64::INFINITY);
        if limits.is_empty() {
            let fact =
                phrase!["no weight lies between ", Flag::MIN_WEIGHT, " and ", Flag::MAX_WEIGHT];
            return Err(Message::new(fact).into());
        }
        let limits = (weighted || min_weight.is_some() || max_weight.is_some()).then_some(limits);
        let interner = settings.seed.map_or_else(Interner::new, Interner::with_seed);
        let workers = threads::workers(settings.threads);
        let pump = Pipeline { interner, sink, link_count: 0, workers, cancel: settings.cancel };
        let sides = Sides::default();
        Ok(Self {
            settings,
            limits,
            pump,
            sides,
            delimiter: None,
            purpose: Purpose::Links,
            weighted,
            has_several_inputs,
        })
    }

    pub(super) fn read_links(&mut self, input: Input<'a>) -> Result<()> {
        self.read(input, &self.settings.options, Purpose::Links)
    }

    /// The options describe the inputs of links, so only those apply that would
    /// follow from how the same person saves files and names things.
    pub(super) fn read_nodes(&mut self, input: Input<'a>) -> Result<()> {
        let ReadOptions { encoding, no_comments, .. } = self.settings.options;
        let options = ReadOptions { encoding, no_comments, ..ReadOptions::default() };
        self.read(input, &options, Purpose::Ids { beside: self.delimiter })
    }

    pub(super) fn finish(self) -> (Ids, u64) {
        (self.pump.interner.into_ids(), self.pump.link_count)
    }

    fn read(&mut self, input: Input<'a>, options: &ReadOptions, purpose: Purpose) -> Result<()> {
        let &Settings { observer, chunk_size, .. } = self.settings;
        let is_beside_others = self.has_several_inputs;
        let request = Request { options, purpose, is_beside_others, chunk_size, observer };
        let name = input.name().to_owned();
        Report::of(&name, observer, |report| {
            (self.purpose, report.of_nodes) = (purpose, purpose != Purpose::Links);
            format::read(input, request, self, report)
        })
    }

    /// Chooses among the columns of a table, and says which.
    fn select(
        &mut self,
        columns: &[Column],
        options: &ReadOptions,
        says_bipartite: bool,
        report: &mut Report,
    ) -> Result<Selection> {
        let mut selection = Selection::default();
        if let Purpose::Ids { .. } = self.purpose {
            let (source, description) = layout::id_column(columns, None)?;
            report.choices.push(description);
            selection.prefixes[0] = self.sides.prefix(columns[source].name.as_deref());
            return Ok(Selection { source, ..selection });
        }
        // Our own output has its own columns, its prefixes already, and no weights to limit.
        let clustering = Roles::of_clustering(columns).filter(|_| !self.weighted);
        let bipartite = clustering.is_none() && (options.bipartite || says_bipartite);
        let roles = clustering
            .map_or_else(|| Roles::choose(columns, options, self.limits.is_some()), Ok)?;
        report.choices.push(roles.describe(columns));
        report.warnings.extend(roles.doubt(columns, options));
        if let Some(weight) = roles.weight {
            let notation = options.decimal.map_or(columns[weight].notation, Notation::Given);
            (selection.weight, selection.limits) = ((weight, notation), self.limits.clone());
            if notation.decimal() == Decimal::Comma {
                report.choices.push("decimal commas".into());
            }
        }
        if bipartite {
            report.choices.push("bipartite".into());
            selection.prefixes =
                self.sides.prefixes(roles.ends.map(|i| (columns[i].name.as_deref(), i)));
        }
        Ok(Selection { source: roles.ends[0], target: Some(roles.ends[1]), ..selection })
    }
}

impl Visitor for Session<'_, '_> {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let traits = table.traits();
        let selection = match table.columns() {
            // The top is only comments. Whatever follows will not fit.
            [] if traits.delimiter.is_some() => Selection::default(),
            columns => self.select(columns, options, traits.is_bipartite, report)?,
        };
        if self.purpose == Purpose::Links {
            self.delimiter = traits.delimiter.or(self.delimiter);
        }
        table.links(&selection, &mut self.pump, report)
    }

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let mut prefixes = <[String; 2]>::default();
        if options.bipartite || graph.is_bipartite() {
            report.choices.push("bipartite".into());
            prefixes = self.sides.prefixes([(None, 0), (None, 1)]);
        }
        graph.links(prefixes, self.limits.clone(), &mut self.pump, report)
    }
}
