//! Reads input after input into one numbering: opens each, finds what kind it
//! is, and hands it to the reader of that kind.

use logstar::graph::{Ids, Interner};

use super::Settings;
use super::pump::{Pump, Sink};
use super::sides::Sides;
use crate::batch::WeightLimits;
use crate::detect::{self, Column, Numbered, Purpose, Roles, Table};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::source::{Source, Text};
use crate::text::Notation;
use crate::{Decimal, Delimiter, Encoding, Input, ReadOptions, turns};

pub(super) struct Session<'a, 's> {
    pub(super) settings: &'a Settings<'a>,
    pub(super) limits: WeightLimits,
    pub(super) pump: Pump<'a, 's>,
    pub(super) sides: Sides,
    /// That of the last table of links.
    pub(super) delimiter: Option<Delimiter>,
    /// The job itself uses weights, whatever the limits.
    weighted: bool,
    /// So the options may be meant for another input than the one being read.
    has_several_inputs: bool,
}

/// What to take from each row of a table, in any format.
#[derive(Default)]
pub(super) struct Selection {
    pub(super) source: usize,
    /// None in a list of IDs.
    pub(super) target: Option<usize>,
    /// Used only if there are `limits`.
    pub(super) weight: (usize, Notation),
    pub(super) limits: WeightLimits,
    /// What goes before the IDs of each end.
    pub(super) prefixes: [String; 2],
}

impl Selection {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let weight = self.limits.as_ref().map(|_| self.weight.0);
        [Some(self.source), self.target, weight].into_iter().flatten()
    }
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
            return Err(Error::invalid("no weight lies between --min-weight and --max-weight"));
        }
        let limits = (weighted || min_weight.is_some() || max_weight.is_some()).then_some(limits);
        let interner = settings.seed.map_or_else(Interner::new, Interner::with_seed);
        let workers = turns::workers(settings.threads);
        let pump = Pump { interner, sink, link_count: 0, workers, cancel: settings.cancel };
        let sides = Sides::default();
        Ok(Self { settings, limits, pump, sides, delimiter: None, weighted, has_several_inputs })
    }

    pub(super) fn read_links(&mut self, input: Input<'a>) -> Result<()> {
        let (name, settings) = (input.name().to_owned(), self.settings);
        Report::of(&name, settings.observer, |report| {
            self.read(input, &settings.options, Purpose::Links, report)
        })
    }

    /// The options describe the inputs of links, so only those apply that would
    /// follow from how the same person saves files and names things.
    pub(super) fn read_nodes(&mut self, input: Input<'a>) -> Result<()> {
        let ReadOptions { encoding, no_comments, .. } = self.settings.options;
        let options = ReadOptions { encoding, no_comments, ..ReadOptions::default() };
        let name = input.name().to_owned();
        Report::of(&name, self.settings.observer, |report| {
            let result =
                self.read(input, &options, Purpose::Ids { beside: self.delimiter }, report);
            report.warnings.iter_mut().for_each(advise_for_nodes);
            result.map_err(|error| error.reworded(advise_for_nodes))
        })
    }

    pub(super) fn finish(self) -> (Ids, u64) {
        (self.pump.interner.into_ids(), self.pump.link_count)
    }

    fn read(
        &mut self,
        input: Input<'a>,
        options: &ReadOptions,
        purpose: Purpose,
        report: &mut Report,
    ) -> Result<()> {
        let &Settings { observer, chunk_size, .. } = self.settings;
        // Our own output, fed back beside other files, is not laid out as they are. If an
        // encoding was given, guessing another could misread in silence.
        let encoding = options.encoding.map(|_| Encoding(encoding_rs::UTF_8));
        let (ours, mut options) = (ReadOptions { encoding, ..ReadOptions::default() }, options);
        let choose = |start: &[u8]| {
            if self.has_several_inputs && detect::starts_clustering(start) {
                options = &ours;
            }
            options
        };
        match Source::open(input, choose, chunk_size, observer)? {
            Source::Columnar(table) => self.read_columnar(table, options, purpose, report),
            Source::Text(mut text) => {
                let result = self.read_text(&mut text, options, purpose, report);
                text.report_encoding(report);
                result
            }
        }
    }

    fn read_text(
        &mut self,
        text: &mut Text<'_>,
        options: &ReadOptions,
        purpose: Purpose,
        report: &mut Report,
    ) -> Result<()> {
        if let Purpose::Links = purpose
            && let Some(layout) = Numbered::detect(text.head(), options.format)?
        {
            return self.read_numbered(&mut text.chunks, &layout, options, report);
        }
        let table = Table::detect(text.head(), options, purpose)?;
        self.read_table(&mut text.chunks, &table, options, purpose, report)
    }

    /// Chooses among the columns of a table, and says which.
    pub(super) fn select(
        &mut self,
        columns: &[Column],
        options: &ReadOptions,
        purpose: Purpose,
        says_bipartite: bool,
        report: &mut Report,
    ) -> Result<Selection> {
        let mut selection = Selection::default();
        if let Purpose::Ids { .. } = purpose {
            let (source, description) = detect::id_column(columns, None)?;
            report.say(description);
            selection.prefixes[0] = self.sides.prefix(columns[source].name.as_deref());
            return Ok(Selection { source, ..selection });
        }
        // Our own output has its own columns, its prefixes already, and no weights to limit.
        let clustering = Roles::of_clustering(columns).filter(|_| !self.weighted);
        let bipartite = clustering.is_none() && (options.bipartite || says_bipartite);
        let roles = clustering
            .map_or_else(|| Roles::choose(columns, options, self.limits.is_some()), Ok)?;
        report.say(roles.describe(columns));
        report.warnings.extend(roles.doubt(columns, options));
        if let Some(weight) = roles.weight {
            let notation = options.decimal.map_or(columns[weight].notation, Notation::Given);
            (selection.weight, selection.limits) = ((weight, notation), self.limits.clone());
            if notation.decimal() == Decimal::Comma {
                report.say("decimal commas");
            }
        }
        if bipartite {
            report.say("bipartite");
            selection.prefixes =
                self.sides.prefixes(roles.ends.map(|i| (columns[i].name.as_deref(), i)));
        }
        Ok(Selection { source: roles.ends[0], target: Some(roles.ends[1]), ..selection })
    }
}

/// Replaces advice to pass a flag that would change how the links are read, and not the nodes.
fn advise_for_nodes(message: &mut String) {
    const FOR_LINKS: [&str; 6] =
        ["see --source", "--skip", "--delimiter", "--header", "--no-header", "--format"];
    if let Some((fault, advice)) = message.rsplit_once("; ")
        && FOR_LINKS.iter().any(|flag| advice.contains(flag))
    {
        *message = format!("{fault}; to leave no doubt, give the nodes as one column named id");
    }
}
