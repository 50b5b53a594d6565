//! One reading of the table: to choose rows, or to write them.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::Id;
use logstar_read::detect::{self, IdChoice, Records, Schema};
use logstar_read::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use logstar_read::options::{Keep, Options};
use logstar_read::{Batch, CellUse, Pool, RowUse, Table, Wanted, text};

use super::known::{KnownClusters, LONE, LabelPlan, Labels};
use super::vote::Ballots;
use crate::engine::cell_rules::{CellRules, Finding};
use crate::engine::choose::sampled;
use crate::engine::facts::{self, Fact, IDS, VALUES};
use crate::engine::linker::escaped;
use crate::passed_columns::PassedColumns;
use crate::rank::Ranker;
use crate::write::{EachPart, Passed, ResultTable, Values};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RowCounts {
    pub(super) rows: u64,
    /// Those whose IDs are listed among the clusters, and those with no ID.
    pub(super) found: u64,
    pub(super) nameless: u64,
}

pub(super) struct Pass<'p, 'w> {
    known: &'p mut KnownClusters,
    keep: Option<&'p Keep>,
    cancel: Option<&'p AtomicBool>,
    /// None if rows are only chosen.
    write: Option<&'p mut EachPart<'w>>,
    /// Each row's number is written, in place of its cells.
    pub(super) numbers_rows: bool,
    /// Objects of JSON, or in a vote their values, may be written as they are.
    pub(super) passes_objects: bool,
    pub(super) counts: RowCounts,
    pub(super) written: u64,
    /// It is the output's, and is not to be blamed on the table.
    pub(super) failure: Option<Error>,
    /// The column of IDs, once a table has been seen.
    pub(super) id: Option<usize>,
    ranker: Option<Ranker>,
    /// For a vote, the rows so far, and how the last table was taken.
    ballots: Ballots,
    voted: Option<LabelPlan>,
    /// The first ID that is not among the clusters.
    absent: Option<String>,
    /// If the clusters may be pairs, their names that are IDs of the table.
    names_met: HashSet<u32>,
}

impl<'p, 'w> Pass<'p, 'w> {
    pub(super) fn new(
        known: &'p mut KnownClusters,
        keep: Option<&'p Keep>,
        cancel: Option<&'p AtomicBool>,
        write: Option<&'p mut EachPart<'w>>,
    ) -> Self {
        let (counts, failure, id, ranker, ballots, voted, absent, names_met) = Default::default();
        Self {
            known,
            keep,
            cancel,
            write,
            numbers_rows: false,
            passes_objects: false,
            counts,
            written: 0,
            failure,
            id,
            ranker,
            ballots,
            voted,
            absent,
            names_met,
        }
    }

    pub(super) fn read(&mut self, table: &mut Table<'_>) -> Result<()> {
        if table.schema.graph.is_some() {
            return Err(Error::invalid("a table is labelled, and this is a graph"));
        } else if table.schema.columns.is_empty() && table.report.is_part() {
            return Ok(());
        }
        let mut plan = self.plan(&table.schema, &table.options, &mut table.report)?;
        let (mut pieces, mut is_empty) = (table.select(&plan.wanted)?, true);
        plan.passed.types = pieces.types.take();
        while let Some(batch) = pieces.next_batch(&mut table.report)? {
            self.take(batch, &plan)?;
            is_empty = false;
        }
        // The result has its columns even so.
        if self.keep == Some(&Keep::Vote) {
            let added =
                if is_empty { self.ballots.add(plan.passed.of(None)?, &[]) } else { Ok(()) };
            self.voted = Some(plan);
            added
        } else if is_empty {
            self.write_rows(&plan.passed.of(None)?, &plan, &[], (&[], &[]))
        } else {
            Ok(())
        }
    }

    /// Writes the rows of a vote, if there has been one.
    pub(super) fn write_votes(&mut self, table: &str, pool: &Pool) -> Result<()> {
        if let (Some(plan), Some(write)) = (&self.voted, &mut self.write) {
            self.written = self.known.write_votes(
                std::mem::take(&mut self.ballots),
                (table, plan, self.numbers_rows),
                pool,
                write,
            )?;
        }
        Ok(())
    }

    fn plan(
        &mut self,
        schema: &Schema,
        options: &Options,
        report: &mut Report,
    ) -> Result<LabelPlan> {
        let dataset = Records { have_datasets: options.datasets, ..Records::default() }
            .dataset(&schema.columns);
        let by = self
            .keep
            .and_then(Keep::preference)
            .map(|it| detect::key_columns(&schema.columns, Flag::KEEP, &it.column));
        let by = by.transpose()?.map(|columns| columns[0][0].0);
        let KnownClusters { interner, facts, membership, .. } = &mut *self.known;
        let choice = IdChoice {
            taken: dataset.into_iter().chain(by).collect(),
            knows: &|id| interner.get(id).is_some_and(|id| membership.has(id)),
            ..IdChoice::new(Flag::ID, options.id.as_deref())
        };
        // A later part of a folder may be too small to show it.
        let id = self
            .id
            .filter(|&id| id < schema.columns.len())
            .map_or_else(|| choice.column(schema), Ok)?;
        // The clusters' IDs have their datasets before them, and so say nothing of numbers.
        let space = if dataset.is_some() { VALUES } else { IDS };
        facts.refuse_lost_zeros(space, &sampled(schema, &[id]), options)?;
        let ranked = CellRules::new(VALUES + 1, &sampled(schema, by.as_slice()), options, true);
        let cells = [facts.cells(space, &sampled(schema, &[id]), options), ranked];
        report.choices.push(format!("IDs in {}", schema.label(id)));
        report
            .choices
            .extend(dataset.map(|dataset| format!("datasets in {}", schema.label(dataset))));
        let (is_json, is_vote) =
            (self.passes_objects && schema.has_objects, self.keep == Some(&Keep::Vote));
        let is_whole = is_json && !is_vote && schema.columns.iter().all(|it| it.in_path.is_none());
        report
            .choices
            .extend((report.is_part() && !is_whole).then(|| detect::list_columns(&schema.columns)));
        if options.datasets && dataset.is_none() {
            return Err(Message::new(phrase![
                Flag::DATASETS,
                " needs a column named source_dataset or dataset"
            ])
            .into());
        }
        self.id = Some(id);

        let (mut wanted, mut by_slot) =
            (Wanted { rows: RowUse::Whole, id, ..Wanted::default() }, 0);
        wanted.add(id, CellUse::Id);
        wanted.columns.extend(dataset.map(|column| (column, CellUse::Text)));
        if let Some(column) = by.filter(|_| self.write.is_none() || self.numbers_rows) {
            by_slot = wanted.add(column, if column == id { CellUse::Id } else { CellUse::Text });
            if self.ranker.is_none() && self.write.is_none() {
                self.ranker =
                    Some(Ranker::new(Flag::KEEP, &schema.columns[column], &cells[1], options)?);
            }
        }
        let (mut names, first) =
            (schema.result_names(["component", "size"], report), wanted.columns.len());
        let stays_json = |&column: &usize| {
            is_json
                && is_vote
                && column != id
                && Some(column) != dataset
                && schema.columns[column].in_path.is_none()
        };
        let json = Vec::from_iter((0..schema.columns.len()).filter(stays_json));
        let passes_cells = self.write.is_some() && !self.numbers_rows || is_vote;
        let vote = |column| CellRules::new(VALUES + 1, &sampled(schema, &[column]), options, true);
        if passes_cells && is_whole {
            wanted.add(0, CellUse::Object);
            wanted.added_fields = names.split_off(names.len() - 2);
            names = [&[String::new()], &wanted.added_fields[..]].concat();
        } else if passes_cells {
            let purpose =
                |column| if stays_json(&column) { CellUse::Json } else { CellUse::Passed };
            wanted
                .columns
                .extend((0..schema.columns.len()).map(|column| (column, purpose(column))));
        }
        let (slots, is_escaped) = (first..wanted.columns.len(), schema.is_escaped);
        Ok(LabelPlan {
            wanted,
            passed: PassedColumns {
                slots,
                id,
                is_escaped,
                are_objects: is_whole,
                json,
                types: None,
            },
            by: by_slot,
            has_datasets: dataset.is_some(),
            cells,
            votes: (0..schema.columns.len()).filter(|_| is_vote).map(vote).collect(),
            names,
            has_header: schema.has_header,
        })
    }

    /// The ID of each row, which is empty if it has none.
    fn ids<'b>(&mut self, batch: &'b Batch, plan: &LabelPlan) -> Result<Vec<Cow<'b, [u8]>>> {
        let (facts, cells, first) = (&mut self.known.facts, &plan.cells[0], self.counts.rows + 1);
        let drops_rows = self.keep.is_some();
        let id = |row: usize| {
            let (cell, is_quoted) = (batch.row(row).cell(0), batch.row(row).is_quoted(0));
            let id = cells.id(cell, is_quoted, |finding, cell| match finding {
                Finding::Word | Finding::MinusOne if drops_rows => {
                    let word = Fact::Word(String::from_utf8_lossy(cell).into());
                    facts.add(word, format!("row {}", first + row as u64));
                }
                _ => facts.note(cells.space, finding, cell),
            });
            let id = id.map_err(|fault| batch.row(row).place(fault))?;
            if id.is_empty() || !plan.has_datasets {
                return Ok(id);
            }
            match batch.row(row).cell(1) {
                [] => Err(batch
                    .row(row)
                    .place(Error::invalid(format_args!("the ID {} has no dataset", excerpt(id))))),
                dataset => Ok([&escaped(dataset), &b":"[..], &id].concat().into()),
            }
        };
        (0..batch.row_count()).map(id).collect()
    }

    fn take(&mut self, batch: &Batch, plan: &LabelPlan) -> Result<()> {
        if self.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Error::cancelled());
        }
        let passed = plan.passed.of(Some(batch))?;
        let (mut ids, mut numbers) = (self.ids(batch, plan)?, Vec::new());
        self.known.interner.get_all(&ids, &mut numbers)?;
        let names =
            Vec::from_iter(numbers.iter().map(|&number| self.known.membership.name(number?)));
        let KnownClusters { interner, membership, sizes, .. } = &*self.known;
        let mut namesakes = Vec::new();
        for (row, (id, number)) in ids.iter().zip(&numbers).enumerate() {
            if id.is_empty() {
                self.counts.nameless += 1;
            } else if number.is_some_and(|it| membership.has(it)) {
                self.counts.found += 1;
            } else {
                self.absent.get_or_insert_with(|| excerpt(id));
                let is_listed =
                    |form: &String| interner.get(form).is_some_and(|it| membership.has(it));
                if let Some(twin) =
                    text::other_forms(id).find(is_listed).filter(|_| !plan.cells[0].is_exact())
                {
                    return Err(batch.row(row).place(facts::twins(id, twin.as_bytes())));
                }
            }
            let is_a_name = number.and_then(|it| sizes.get(it as usize)) > Some(&0);
            self.names_met.extend(number.filter(|_| is_a_name && membership.may_be_pairs));
            namesakes.extend((is_a_name && names[row].is_none()).then_some(row));
        }
        let rows = match self.keep {
            None => Vec::from_iter(0..batch.row_count()),
            Some(Keep::Vote) => {
                self.counts.rows += batch.row_count() as u64;
                return self.ballots.add(passed, &self.known.clusters((&ids, &names))?);
            }
            Some(keep) => self.known.choose(
                (batch, self.counts.rows),
                (plan, keep, self.ranker.as_mut()),
                (&ids, &names),
            )?,
        };
        namesakes.into_iter().for_each(|row| ids[row] = [LONE, &ids[row]].concat().into());
        let written = self.write_rows(&passed, plan, &rows, (&ids, &names));
        self.counts.rows += batch.row_count() as u64;
        self.written += rows.len() as u64;
        written
    }

    fn write_rows(
        &mut self,
        passed: &[Passed],
        plan: &LabelPlan,
        rows: &[usize],
        (ids, names): Labels<'_>,
    ) -> Result<()> {
        let (Some(write), KnownClusters { interner, sizes, .. }) = (&mut self.write, &*self.known)
        else {
            return Ok(());
        };
        let found = Vec::from_iter(rows.iter().filter_map(|&row| names[row]));
        let mut found = interner.ids().gather_ids(&found);
        let component = |&row: &usize| {
            names[row].and_then(|_| found.next()).unwrap_or_else(|| Id::new(&ids[row]))
        };
        let components = Vec::from_iter(rows.iter().map(component));
        let sizes = Vec::from_iter(
            rows.iter().map(|&row| names[row].map_or(1, |name| sizes[name as usize])),
        );

        let fewer =
            (rows.len() < ids.len()).then(|| passed.iter().map(|it| it.take(rows)).collect());
        let (fewer, first): (Option<Vec<_>>, _) = (fewer.transpose()?, self.counts.rows as usize);
        let (size, number) = (|row: usize| sizes[row] as usize, |row: usize| first + rows[row]);
        let added = [Values::Listed(&components), Values::Counts(&size)];
        let columns: Vec<_> = if self.numbers_rows {
            let names = plan.names[plan.names.len() - 2..].iter().map(String::as_str);
            names.zip(added).chain([("row", Values::Counts(&number))]).collect()
        } else {
            let passed = fewer.as_deref().unwrap_or(passed).iter().map(Values::Passed);
            plan.names.iter().map(String::as_str).zip(passed.chain(added)).collect()
        };
        let table = ResultTable {
            rows: rows.len(),
            columns: &columns,
            has_header: plan.has_header,
            is_whole: false,
        };
        write(&table).map_err(|error| {
            self.failure = Some(error);
            Error::cancelled()
        })
    }

    /// Says what the whole table has shown, and fails if it has nothing to do with the clusters.
    pub(super) fn conclude(&mut self, options: &Options, report: &mut Report) -> Result<()> {
        let RowCounts { rows, found, nameless } = self.counts;
        self.known.facts.report(report)?;
        self.known.membership.refuse_pairs(|name| self.names_met.contains(&name))?;
        let lacks_one = found > 0 && found + 1 == rows;
        if let Some(absent) = self.absent.as_ref().filter(|_| lacks_one && !options.verbatim) {
            self.known.refuse_shift(rows, absent)?;
        }
        if nameless > 0 {
            report.note(format!("no ID, and so no component, in {}", count(nameless, "row")));
        }
        let other = self.known.membership.has(0).then(|| excerpt(&self.known.interner.ids()[0]));
        let Some((id, other)) = self.absent.as_ref().zip(other).filter(|_| found == 0) else {
            let are_kept = self.keep == Some(&Keep::Representative);
            return if are_kept { self.known.require_rows_of_representatives() } else { Ok(()) };
        };
        let flag = if other.contains(':') && !id.contains(':') { Flag::DATASETS } else { Flag::ID };
        Err(Error::invalid(format_args!("no ID of this table, such as {id}, has a cluster"))
            .advise(phrase![format!("theirs are like {other}, so see "), flag]))
    }
}
