//! [`Corpus`]: the IDs of some tables' rows, whose shingles have gone to a collector.

use std::sync::atomic::Ordering::Relaxed;

use logstar::CapacityError;
use logstar::graph::Interner;
use logstar::similar::{SetCollector, Shingler};
use logstar_read::detect::{self, IdChoice, Schema};
use logstar_read::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use logstar_read::options::{Options, Shingle};
use logstar_read::source::Input;
use logstar_read::text::{self, Marker, UNCALCULATED};
use logstar_read::{Batch, CellUse, Pool, Request, Row, RowUse, Table, Wanted};

use super::words::Words;
use crate::engine::cell_rules::{CellRules, Finding};
use crate::engine::choose::sampled;
use crate::engine::facts::{Fact, Facts, IDS, VALUES};
use crate::job::Job;
use crate::rank::Ranker;
use crate::temporary;
use crate::write::Texts;

/// Where every text goes.
pub(super) struct Shingles {
    pub(super) kind: Shingle,
    pub(super) shingler: Shingler,
    pub(super) collector: SetCollector,
}

#[derive(Default)]
pub(super) struct Corpus {
    /// The number of its first row's set.
    first: u32,
    /// One for each row.
    pub(super) ids: Interner,
    /// For each table, the column that shows a stray row, and how many rows it had.
    pub(super) tables: Vec<(usize, u64)>,
    has_ids: Option<bool>,
    facts: Facts,
    wordless: u64,
    /// If there is a preference, the distinct values of its column, and the number of each row's.
    ranker: Option<Ranker>,
    values: Interner,
    value_of: Vec<u32>,
}

/// What is taken from each row of one table. The slots are those of the texts, any ID and any value.
struct RowPlan<'p> {
    wanted: Wanted,
    texts: Vec<CellRules>,
    id: Option<CellRules>,
    value: Option<CellRules>,
    null: &'p [String],
    /// The rows of the corpus before it.
    before: u64,
}

/// What a batch leaves for the corpus.
#[derive(Default)]
struct Taken {
    ids: Texts,
    values: Texts,
    /// With the space of each cell, and the number of its row.
    findings: Vec<(usize, Finding, Vec<u8>, u64)>,
    wordless: u64,
}

impl Corpus {
    /// Its sets are numbered from `first`.
    pub(super) fn read<'a>(
        inputs: Vec<Input<'a>>,
        first: u32,
        job: &Job<'a>,
        (shingles, pool): (&Shingles, &Pool),
    ) -> Result<Self> {
        let mut corpus = Self { first, ids: job.interner(), ..Self::default() };
        for input in inputs {
            let request =
                Request { pool: Some(pool), ..Request::of_records(&job.options, job.observer) };
            let name = input.name().to_owned();
            Report::of(&name, job.observer, |report| {
                let mut id = None;
                logstar_read::open(input, request)?.for_each(report, |table| {
                    corpus.read_table(table, job, (shingles, pool)).map(|own| id = id.or(own))
                })?;
                if first > 0 && corpus.has_ids.is_none() {
                    return Err(Error::invalid("this table is empty, so nothing could be like it"));
                }
                job.observer.chose(id.as_slice(), &[]);
                if let rows @ 1.. = std::mem::take(&mut corpus.wordless) {
                    report.note(format!("no word in {}", count(rows, "row")));
                }
                corpus.facts.report(report)
            })?;
        }
        Ok(corpus)
    }

    /// Returns its column of IDs.
    fn read_table(
        &mut self,
        table: &mut Table<'_>,
        job: &Job<'_>,
        (shingles, pool): (&Shingles, &Pool),
    ) -> Result<Option<usize>> {
        if table.schema.graph.is_some() {
            return Err(Error::invalid("texts are read from a table, and this is a graph"));
        } else if table.schema.columns.is_empty() && !table.schema.is_partial {
            self.tables.push((0, 0));
            return Ok(None);
        }
        let options = table.options.clone();
        let (plan, first) = (self.plan(&table.schema, &options, &mut table.report)?, self.first);
        let work =
            |batch: &Batch, above: u64| plan.take(batch, (first, plan.before + above), shingles);
        let take = |taken| match job.cancel {
            Some(flag) if flag.load(Relaxed) => Err(Error::cancelled()),
            _ => self.add(taken),
        };
        table.select(&plan.wanted)?.map_batches((pool, &mut table.report), work, take)?;
        self.tables.push((plan.wanted.id, self.ids.len() as u64 - plan.before));
        Ok(plan.id.as_ref().map(|_| plan.wanted.id))
    }

    fn plan<'p>(
        &mut self,
        schema: &Schema,
        options: &'p Options,
        report: &mut Report,
    ) -> Result<RowPlan<'p>> {
        let found = |flag, asked: &str| -> Result<Vec<usize>> {
            Ok(detect::key_columns(&schema.columns, flag, asked)?
                .concat()
                .iter()
                .map(|it| it.0)
                .collect())
        };
        let texts = found(Flag::TEXT, options.text.as_deref().unwrap_or_default())?;
        let value =
            options.prefer.as_ref().map(|it| found(Flag::PREFER, &it.column)).transpose()?;
        let is_named = options.id.is_some() || schema.columns.iter().any(|it| it.is_named("id"));
        let id = is_named
            .then(|| IdChoice::new(Flag::ID, options.id.as_deref()).column(schema))
            .transpose()?;
        if *self.has_ids.get_or_insert(is_named) != is_named {
            return Err(Error::invalid("some of the tables have a column id, and some have none")
                .advise(phrase!["give each such a column, or name another with ", Flag::ID]));
        }
        if !is_named && !options.verbatim {
            refuse_other_numbers(schema, &texts, self.ids.len())?;
        }
        let labels = Vec::from_iter(texts.iter().map(|&column| schema.label(column)));
        report.choices.push(format!("text in {}", labels.join(" and ")));
        report.choices.push(
            id.map_or("rows numbered from 1".into(), |id| format!("IDs in {}", schema.label(id))),
        );

        let mut wanted = Wanted {
            rows: RowUse::Record,
            id: id.unwrap_or(texts[0]),
            counts_rows: true,
            ..Wanted::default()
        };
        wanted.columns.extend(texts.iter().map(|&column| (column, CellUse::Utf8)));
        wanted.columns.extend(id.map(|column| (column, CellUse::Id)));
        wanted.columns.extend(value.iter().map(|columns| (columns[0], CellUse::Text)));
        let rules =
            |column: usize| CellRules::new(VALUES, &sampled(schema, &[column]), options, true);
        if let (None, Some(&[column])) = (&self.ranker, value.as_deref()) {
            self.ranker =
                Some(Ranker::new(Flag::PREFER, &schema.columns[column], &rules(column), options)?);
        }
        Ok(RowPlan {
            wanted,
            texts: texts.into_iter().map(rules).collect(),
            id: id.map(|id| self.facts.cells(IDS, &sampled(schema, &[id]), options)),
            value: value.map(|columns| rules(columns[0])),
            null: &options.null,
            before: self.ids.len() as u64,
        })
    }

    fn add(&mut self, taken: Taken) -> Result<()> {
        for (space, finding, cell, row) in taken.findings {
            match finding {
                Finding::Word if space == VALUES => {
                    self.facts.add(
                        Fact::Word(String::from_utf8_lossy(&cell).into()),
                        format!("row {row}"),
                    );
                }
                _ => self.facts.note(space, finding, &cell),
            }
        }
        let (before, mut numbers) = (self.ids.len() as u32, Vec::new());
        self.ids.intern_all(taken.ids.iter(), &mut numbers)?;
        if let Some((&number, _)) =
            numbers.iter().zip(before..).find(|&(&number, own)| number != own)
        {
            let fact = format!("two rows have the ID {}", excerpt(&self.ids.ids()[number]));
            return Err(Error::invalid(fact)
                .advise(phrase!["give each its own, or name another column with ", Flag::ID]));
        }
        self.value_of
            .try_reserve(taken.values.iter().len())
            .map_err(|_| CapacityError::OutOfMemory)?;
        self.values.intern_all(taken.values.iter(), &mut self.value_of)?;
        self.wordless += taken.wordless;
        Ok(())
    }

    /// For each row, a number that is less if the options prefer it. There are none without a preference.
    pub(super) fn priorities(&mut self, options: &Options) -> Result<Vec<u32>> {
        let Some((ranker, preference)) = self.ranker.take().zip(options.prefer.as_ref()) else {
            return Ok(Vec::new());
        };
        let of_values = ranker.priorities(self.values.ids(), preference.better)?;
        Ok(self.value_of.iter().map(|&value| of_values[value as usize]).collect())
    }
}

/// Fails if another job would take the numbers of the rows, which follow so many `before`, for the IDs of a column.
fn refuse_other_numbers(schema: &Schema, texts: &[usize], before: usize) -> Result<()> {
    let choice = IdChoice { taken: texts.into(), ..IdChoice::new(Flag::ID, None) };
    let Some(column) = choice.column(schema).ok().filter(|it| !texts.contains(it)) else {
        return Ok(());
    };
    let (cells, rows) = (&schema.columns[column].cells, before + 1..);
    let last = if schema.is_partial { usize::MAX } else { before + cells.len() };
    let is_another_row = |(cell, own): (&String, usize)| {
        cell.parse().is_ok_and(|it: usize| it != own && (1..=last).contains(&it))
    };
    if !cells.iter().zip(rows).any(is_another_row) {
        return Ok(());
    }
    let fact = format!(
        "the rows would be numbered from 1, and those numbers taken for the IDs in {}",
        schema.label(column)
    );
    Err(Message::new(fact)
        .advise(phrase!["pass ", schema.pick(Flag::ID, column)])
        .or_verbatim()
        .into())
}

impl RowPlan<'_> {
    /// So many rows of the corpus, whose sets are numbered from `first`, are `above` the batch.
    fn take(
        &self,
        batch: &Batch,
        (first, above): (u32, u64),
        shingles: &Shingles,
    ) -> Result<Taken> {
        let (mut taken, mut words) = (Taken::default(), Words::default());
        for (row, number) in (0..batch.row_count()).map(|it| batch.row(it)).zip(above..) {
            let set = u32::try_from(u64::from(first) + number).ok().filter(|&set| set < u32::MAX);
            let set =
                set.ok_or_else(|| Error::too_large("there are more than 4,294,967,294 texts"))?;
            self.read(row, number + 1, &mut taken, &mut words).map_err(|fault| row.place(fault))?;
            let Shingles { kind, shingler, collector } = shingles;
            let added = if let Shingle::Words(_) = kind {
                let (text, ranges) = words.words();
                taken.wordless += u64::from(text.trim_ascii_start().is_empty());
                collector.add(set, shingler.shingles(text, ranges))
            } else {
                let (text, ranges) = words.characters();
                taken.wordless += u64::from(text[0] == b' ');
                collector.add(set, shingler.shingles(text, ranges))
            };
            added.map_err(temporary::failure)?;
        }
        Ok(taken)
    }

    fn read(&self, row: Row<'_>, number: u64, taken: &mut Taken, words: &mut Words) -> Result<()> {
        let mut cell = |slot: usize, rules: &CellRules| {
            let note = |finding, cell: &[u8]| {
                taken.findings.push((rules.space, finding, cell.into(), number))
            };
            rules
                .id(row.cell(slot), row.is_quoted(slot), note)
                .map_err(|fault| row.blame(slot, fault))
        };
        words.clear();
        for (slot, rules) in self.texts.iter().enumerate() {
            if !self.may_be_none(row.cell(slot)) || !cell(slot, rules)?.is_empty() {
                words
                    .add(row.cell(slot))
                    .map_err(|_| row.blame(slot, Error::invalid("a text is not UTF-8")))?;
            }
        }
        let mut digits = itoa::Buffer::new();
        let id = self.id.as_ref().map(|rules| cell(self.texts.len(), rules)).transpose()?;
        match id.as_deref().unwrap_or_else(|| digits.format(number).as_bytes()) {
            [] => {
                return Err(Error::invalid("this row has no ID")
                    .advise(phrase!["give it one, or name another column with ", Flag::ID]));
            }
            id => taken.ids.push(id, false),
        }
        if let Some((rules, slot)) = self.value.as_ref().zip(Some(self.wanted.columns.len() - 1)) {
            let value = rules.id(row.cell(slot), row.is_quoted(slot), |_, _| {});
            taken.values.push(&value.unwrap_or(row.cell(slot).into()), false);
        }
        Ok(())
    }

    /// The other rules for cells are not for texts, and a sign has no word in any case.
    fn may_be_none(&self, cell: &[u8]) -> bool {
        let is_marker = cell.len() < 16 && text::marker(cell).is_some_and(|it| it != Marker::Sign);
        is_marker
            || cell == UNCALCULATED.as_bytes()
            || self.null.iter().any(|it| it.as_bytes() == cell)
    }
}
