//! One reading of the table: to choose rows, or to write them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::{Id, Interner};

use super::keep::{Choices, Keep};
use super::rank::Ranker;
use crate::format::{self, Block, Cells, Finding, Graph, Table, Visitor, Wanted};
use crate::job::facts::{self, Fact, Facts, IDS, VALUES};
use crate::job::membership::Membership;
use crate::job::selecting::sampled;
use crate::layout::{self, IdChoice, Records, Top};
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::ReadOptions;
use crate::output::{self, EachPart, Passed, Values};
use crate::text::{self, UNCALCULATED};

/// Goes before an ID with no cluster, to name its own where another cluster has that ID for a name.
const LONE: &[u8] = b"lone:";

/// What lasts from one reading to the next.
pub(super) struct Known {
    pub(super) interner: Interner,
    pub(super) facts: Facts,
    pub(super) membership: Membership,
    pub(super) sizes: Vec<u32>,
    pub(super) choices: Choices,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Counts {
    pub(super) rows: u64,
    /// Those whose IDs are listed among the clusters, and those with no ID.
    pub(super) found: u64,
    pub(super) nameless: u64,
}

pub(super) struct Pass<'p, 'w> {
    known: &'p mut Known,
    keep: Option<&'p Keep>,
    pub(super) cancel: Option<&'p AtomicBool>,
    /// None if rows are only chosen.
    write: Option<&'p mut EachPart<'w>>,
    /// Each row's number is written, in place of its cells.
    pub(super) numbers_rows: bool,
    /// Objects of JSON may be written as they are.
    pub(super) passes_objects: bool,
    pub(super) counts: Counts,
    pub(super) written: u64,
    /// It is the output's, and is not to be blamed on the table.
    pub(super) failure: Option<Error>,
    /// The column of IDs, once a table has been seen.
    pub(super) id: Option<usize>,
    ranker: Option<Ranker>,
    /// The first ID that is not among the clusters.
    absent: Option<String>,
}

/// How the blocks of one table are taken.
struct Plan {
    wanted: Wanted,
    has_datasets: bool,
    /// How the IDs are read, and the column that rows are chosen by.
    cells: [Cells; 2],
    names: Vec<String>,
    has_header: bool,
    is_escaped: bool,
}

impl Plan {
    /// With its IDs marked as such, and no stand-in for a value.
    fn readied(&self, mut block: Block) -> Result<Block> {
        for column in &block.passed {
            let Passed::Text(cells) = column else { continue };
            if let Some(row) =
                (0..block.len()).find(|&row| cells.get(row).0 == UNCALCULATED.as_bytes())
            {
                return Err(block.blame(row, format::uncalculated()));
            }
        }
        let rows = 0..block.len();
        if let Some(column) = block.passed.get_mut(self.wanted.id)
            && let Passed::Text(cells) = column
        {
            let plain = |(cell, is_quoted)| (text::unescaped(cell), is_quoted);
            *column = Passed::Ids(match self.is_escaped {
                true => rows.map(|row| plain(cells.get(row))).collect(),
                false => std::mem::take(cells),
            });
        }
        Ok(block)
    }
}

impl<'p, 'w> Pass<'p, 'w> {
    pub(super) fn new(
        known: &'p mut Known,
        keep: Option<&'p Keep>,
        write: Option<&'p mut EachPart<'w>>,
    ) -> Self {
        let (counts, failure, id, ranker, absent) = Default::default();
        Self {
            known,
            keep,
            cancel: None,
            write,
            numbers_rows: false,
            passes_objects: false,
            counts,
            written: 0,
            failure,
            id,
            ranker,
            absent,
        }
    }

    fn plan(&mut self, top: &Top, options: &ReadOptions, report: &mut Report) -> Result<Plan> {
        let dataset =
            Records { have_datasets: options.datasets, ..Records::default() }.dataset(&top.columns);
        let by = self
            .keep
            .and_then(Keep::by)
            .map(|(asked, _)| layout::key_columns(&top.columns, Flag::KEEP, asked));
        let by = by.transpose()?.map(|columns| columns[0][0]);
        let Known { interner, facts, membership, .. } = &mut *self.known;
        let choice = IdChoice {
            taken: dataset.into_iter().chain(by).collect(),
            knows: &|id| interner.get(id).is_some_and(|id| membership.has(id)),
            ..IdChoice::new(Flag::ID, options.key.as_deref())
        };
        // A later part of a folder may be too small to show it.
        let id =
            self.id.filter(|&id| id < top.columns.len()).map_or_else(|| choice.column(top), Ok)?;
        // The clusters' IDs have their datasets before them, and so say nothing of numbers.
        let space = if dataset.is_some() { VALUES } else { IDS };
        let ranked = Cells::new(VALUES + 1, &sampled(top, by.as_slice()), options, true);
        let cells = [facts.cells(space, &sampled(top, &[id]), options), ranked];
        report.choices.push(format!("IDs in {}", top.label(id)));
        report.choices.extend(dataset.map(|dataset| format!("datasets in {}", top.label(dataset))));
        let is_whole = self.passes_objects
            && top.has_objects
            && top.columns.iter().all(|it| it.in_path.is_none());
        report
            .choices
            .extend((report.is_part() && !is_whole).then(|| layout::list_columns(&top.columns)));
        if options.datasets && dataset.is_none() {
            return Err(Message::new(phrase![
                Flag::DATASETS,
                " needs a column named source_dataset or dataset"
            ])
            .into());
        }
        self.id = Some(id);

        let mut read = Vec::from_iter([id].into_iter().chain(dataset));
        if let Some(column) = by.filter(|_| self.write.is_none() || self.numbers_rows) {
            read.push(column);
            if self.ranker.is_none() && self.write.is_none() {
                self.ranker = Some(Ranker::new(&top.columns[column], &cells[1], options)?);
            }
        }
        let passed =
            if self.write.is_some() && !self.numbers_rows { 0..top.columns.len() } else { 0..0 };
        let mut names = top.result_names(["component", "size"], report);
        let mut wanted = Wanted { passed: passed.collect(), read, id, objects: None };
        if is_whole && !wanted.passed.is_empty() {
            wanted.objects = Some(names.split_off(names.len() - 2));
            wanted.passed = vec![0];
            names = [String::new()]
                .into_iter()
                .chain(wanted.objects.iter().flatten().cloned())
                .collect();
        }
        Ok(Plan {
            wanted,
            has_datasets: dataset.is_some(),
            cells,
            names,
            has_header: top.has_header,
            is_escaped: top.is_escaped,
        })
    }

    /// The ID of each row, which is empty if it has none.
    fn ids<'b>(&mut self, block: &'b Block, plan: &Plan) -> Result<Vec<Cow<'b, [u8]>>> {
        let (facts, cells, first) = (&mut self.known.facts, &plan.cells[0], self.counts.rows + 1);
        let drops_rows = self.keep.is_some();
        let id = |row: usize| {
            let (cell, is_quoted) = block.read[0].get(row);
            let id = cells.id(cell, is_quoted, |finding, cell| match finding {
                Finding::Word | Finding::MinusOne if drops_rows => {
                    let word = Fact::Word(String::from_utf8_lossy(cell).into());
                    facts.add(word, format!("row {}", first + row as u64));
                }
                _ => facts.note(cells.space, finding, cell),
            });
            let id = id.map_err(|fault| block.blame(row, fault))?;
            if id.is_empty() || !plan.has_datasets {
                return Ok(id);
            }
            match block.read[1].get(row).0 {
                [] => Err(block.blame(
                    row,
                    Error::invalid(format_args!("the ID {} has no dataset", excerpt(id))),
                )),
                dataset => Ok([&format::escaped(dataset), &b":"[..], &id].concat().into()),
            }
        };
        (0..block.len()).map(id).collect()
    }

    fn take(&mut self, block: &Block, plan: &Plan) -> Result<()> {
        if self.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Error::cancelled());
        }
        let (mut ids, mut numbers) = (self.ids(block, plan)?, Vec::new());
        self.known.interner.get_all(&ids, &mut numbers)?;
        let names =
            Vec::from_iter(numbers.iter().map(|&number| self.known.membership.name(number?)));
        let Known { interner, membership, sizes, .. } = &*self.known;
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
                    return Err(block.blame(row, facts::twins(id, twin.as_bytes())));
                }
            }
            let is_a_name = number.and_then(|it| sizes.get(it as usize)) > Some(&0);
            namesakes.extend((is_a_name && names[row].is_none()).then_some(row));
        }
        let rows = match self.keep {
            None => Vec::from_iter(0..block.len()),
            Some(keep) => self.choose(block, plan, keep.by().map(|by| by.1), (&ids, &names))?,
        };
        namesakes.into_iter().for_each(|row| ids[row] = [LONE, &ids[row]].concat().into());
        let written = self.write_rows(block, plan, &rows, (&ids, &names));
        self.counts.rows += block.len() as u64;
        self.written += rows.len() as u64;
        written.map_err(|error| {
            self.failure = Some(error);
            Error::cancelled()
        })
    }

    /// The rows that stay. One with no ID is like no other.
    fn choose(
        &mut self,
        block: &Block,
        plan: &Plan,
        better: Option<Ordering>,
        (ids, names): Labels<'_>,
    ) -> Result<Vec<usize>> {
        let (Known { interner, choices, .. }, mut own, mut rows) =
            (&mut *self.known, Vec::new(), Vec::new());
        let absent = ids.iter().zip(names).filter(|(id, name)| name.is_none() && !id.is_empty());
        interner.intern_all(absent.map(|(id, _)| id), &mut own)?;
        let mut own = own.into_iter();
        for (row, place) in (0..block.len()).zip(self.counts.rows..) {
            // An ID with no cluster may be the name of one.
            let cluster = match names[row] {
                Some(name) => Some(2 * name as usize),
                None if ids[row].is_empty() => None,
                None => own.next().map(|number| 2 * number as usize + 1),
            };
            let stays = match (cluster, better, &mut self.ranker) {
                (None, ..) => true,
                (Some(cluster), None, _) => choices.is_first(cluster)?,
                (Some(cluster), Some(_), None) => choices.is_best(cluster, place),
                (Some(cluster), Some(better), Some(ranker)) => {
                    let (cell, is_quoted) = block.read[block.read.len() - 1].get(row);
                    let value = plan.cells[1].id(cell, is_quoted, |_, _| {}).unwrap_or(cell.into());
                    let rank = if value.is_empty() { Ok(None) } else { ranker.rank(&value) };
                    choices.offer(
                        cluster,
                        place,
                        rank.map_err(|fault| block.blame(row, fault))?,
                        better,
                    )?;
                    false
                }
            };
            rows.extend(stays.then_some(row));
        }
        Ok(rows)
    }

    fn write_rows(
        &mut self,
        block: &Block,
        plan: &Plan,
        rows: &[usize],
        (ids, names): Labels<'_>,
    ) -> Result<()> {
        let (Some(write), Known { interner, sizes, .. }) = (&mut self.write, &*self.known) else {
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

        let fewer = (rows.len() < block.len())
            .then(|| block.passed.iter().map(|it| it.take(rows)).collect());
        let (fewer, first): (Option<Vec<_>>, _) = (fewer.transpose()?, self.counts.rows as usize);
        let (size, number) = (|row: usize| sizes[row] as usize, |row: usize| first + rows[row]);
        let added = [Values::Listed(&components), Values::Counts(&size)];
        let columns: Vec<_> = if self.numbers_rows {
            let names = plan.names[plan.names.len() - 2..].iter().map(String::as_str);
            names.zip(added).chain([("row", Values::Counts(&number))]).collect()
        } else {
            let passed = fewer.as_ref().unwrap_or(&block.passed).iter().map(Values::Passed);
            plan.names.iter().map(String::as_str).zip(passed.chain(added)).collect()
        };
        write(&output::Table { rows: rows.len(), columns: &columns, has_header: plan.has_header })
    }

    /// Says what the whole table has shown, and fails if it has nothing to do with the clusters.
    pub(super) fn conclude(&mut self, report: &mut Report) -> Result<()> {
        let Counts { found, nameless, .. } = self.counts;
        self.known.facts.report(report)?;
        if nameless > 0 {
            report.note(format!("no ID, and so no component, in {}", count(nameless, "row")));
        }
        let other = self.known.membership.has(0).then(|| excerpt(&self.known.interner.ids()[0]));
        let Some((id, other)) = self.absent.as_ref().zip(other).filter(|_| found == 0) else {
            return Ok(());
        };
        let flag = if other.contains(':') && !id.contains(':') { Flag::DATASETS } else { Flag::ID };
        Err(Error::invalid(format_args!("no ID of this table, such as {id}, has a cluster"))
            .advise(phrase![format!("theirs are like {other}, so see "), flag]))
    }
}

/// The ID of each row of a block, and the number of its cluster's name.
type Labels<'a> = (&'a [Cow<'a, [u8]>], &'a [Option<u32>]);

impl Visitor for Pass<'_, '_> {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        if table.top().columns.is_empty() && report.is_part() {
            return Ok(());
        }
        let plan = self.plan(table.top(), options, report)?;
        table.blocks(&plan.wanted, &mut |block| self.take(&plan.readied(block)?, &plan), report)
    }

    fn graph(&mut self, _: &mut dyn Graph, _: &ReadOptions, _: &mut Report) -> Result<()> {
        Err(Error::invalid("a table is labelled, and this is a graph"))
    }
}
