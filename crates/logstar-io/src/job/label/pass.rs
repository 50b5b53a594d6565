//! One reading of the table: to choose rows, or to write them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::{Id, Interner};

use super::keep::{Choices, Keep};
use super::rank::Ranker;
use crate::format::{self, Block, Graph, Markers, SUSPECTS, Table, Visitor, Wanted};
use crate::job::membership::Membership;
use crate::job::selecting::markers;
use crate::layout::{self, FirstLine, Records, Top};
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::ReadOptions;
use crate::output::{self, EachPart, Values};
use crate::text::Notation;

/// What lasts from one reading to the next.
pub(super) struct Known {
    pub(super) interner: Interner,
    pub(super) membership: Membership,
    pub(super) sizes: Vec<u32>,
    pub(super) choices: Choices,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Counts {
    pub(super) rows: u64,
    /// Those whose IDs have clusters, and those with no ID.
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
    pub(super) counts: Counts,
    pub(super) written: u64,
    /// It is the output's, and is not to be blamed on the table.
    pub(super) failure: Option<Error>,
    /// The column of IDs, once a table has been seen.
    pub(super) id: Option<usize>,
    ranker: Option<Ranker>,
    /// The first ID with no cluster, and the first such that names one.
    absent: Option<String>,
    namesake: Option<String>,
    /// The first such that may mean none, if rows are left out.
    suspect: Option<String>,
    /// The first such that has a cluster if `.0` is left off.
    float: Option<String>,
    first_line: Option<FirstLine>,
    /// Whether the ID in the clusters' first line has been met.
    has_their_first: bool,
}

/// How the blocks of one table are taken.
struct Plan {
    wanted: Wanted,
    has_datasets: bool,
    markers: Markers,
    names: Vec<String>,
    has_header: bool,
}

impl<'p, 'w> Pass<'p, 'w> {
    pub(super) fn new(
        known: &'p mut Known,
        keep: Option<&'p Keep>,
        write: Option<&'p mut EachPart<'w>>,
    ) -> Self {
        let (counts, failure, id, ranker, absent, namesake, suspect) = Default::default();
        Self {
            known,
            keep,
            cancel: None,
            write,
            numbers_rows: false,
            counts,
            written: 0,
            failure,
            id,
            ranker,
            absent,
            namesake,
            suspect,
            float: None,
            first_line: None,
            has_their_first: false,
        }
    }

    fn plan(&mut self, top: &Top, options: &ReadOptions, report: &mut Report) -> Result<Plan> {
        let records = Records { stem: None, have_datasets: options.datasets };
        let key = options.key.as_deref().map(|key| (Flag::ID, key));
        let (id, dataset) = layout::id_columns(&top.columns, key, &records)?;
        let markers = markers(top.markers(), options, false);
        report.choices.push(format!("IDs in {}", top.label(id)));
        report.choices.extend(dataset.map(|dataset| format!("datasets in {}", top.label(dataset))));
        report.choices.extend(report.is_part().then(|| layout::list_columns(&top.columns)));
        if options.datasets && dataset.is_none() {
            return Err(Message::new(phrase![
                Flag::DATASETS,
                " needs a column named source_dataset or dataset"
            ])
            .into());
        } else if key.is_none() && self.id.is_none() {
            report.warnings.extend(layout::doubt_record_ids(top, id, &[], Some(Flag::ID)));
        }
        (self.id, self.first_line) = (Some(id), FirstLine::of(top, id, options));

        let mut read = Vec::from_iter([id].into_iter().chain(dataset));
        if let Some((asked, _)) =
            self.keep.and_then(Keep::by).filter(|_| self.write.is_none() || self.numbers_rows)
        {
            let column = layout::key_columns(&top.columns, Flag::KEEP, asked)?[0][0];
            read.push(column);
            if self.ranker.is_none() && self.write.is_none() {
                let column = &top.columns[column];
                let notation = options.decimal.map_or(column.notation, Notation::Given);
                let (ranker, doubt) =
                    Ranker::new(column, notation, |cell| markers.is_missing(cell, false));
                doubt.into_iter().for_each(|doubt| report.doubt_cells(doubt));
                self.ranker = Some(ranker);
            }
        }
        let passed =
            if self.write.is_some() && !self.numbers_rows { 0..top.columns.len() } else { 0..0 };
        let names = top.result_names(["component", "size"], report);
        let wanted = Wanted { passed: passed.collect(), read, id };
        Ok(Plan {
            wanted,
            has_datasets: dataset.is_some(),
            markers,
            names,
            has_header: top.has_header,
        })
    }

    /// The ID of each row, which is empty if it has none.
    fn ids<'b>(block: &'b Block, plan: &Plan) -> Result<Vec<Cow<'b, [u8]>>> {
        let id = |row| match block.read[0].get(row) {
            (id, is_quoted) if plan.markers.is_missing(id, is_quoted) => Ok(Cow::default()),
            (id, _) if !plan.has_datasets => Ok(id.into()),
            (id, _) => match block.read[1].get(row).0 {
                [] => Err(block.blame(
                    row,
                    Error::invalid(format_args!("the ID {} has no dataset", excerpt(id))),
                )),
                dataset => Ok([&format::escaped(dataset), &b":"[..], id].concat().into()),
            },
        };
        (0..block.len()).map(id).collect()
    }

    fn take(&mut self, block: &Block, plan: &Plan) -> Result<()> {
        if self.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Error::cancelled());
        }
        let (ids, mut numbers) = (Self::ids(block, plan)?, Vec::new());
        self.known.interner.get_all(&ids, &mut numbers)?;
        let names =
            Vec::from_iter(numbers.iter().map(|&number| self.known.membership.name(number?)));
        for row in (0..block.len()).filter(|&row| names[row].is_none()) {
            let is_a_name =
                numbers[row].and_then(|it| self.known.sizes.get(it as usize)) > Some(&0);
            if self.keep.is_some() && SUSPECTS.iter().any(|text| text.as_bytes() == &*ids[row]) {
                self.suspect.get_or_insert_with(|| String::from_utf8_lossy(&ids[row]).into());
            }
            let Known { interner, membership, .. } = &*self.known;
            if self.float.is_none()
                && ids[row].strip_suffix(b".0").is_some_and(|id| membership.has(interner, id))
            {
                self.float = Some(excerpt(&ids[row]));
            }
            if ids[row].is_empty() {
                self.counts.nameless += 1;
            } else if is_a_name {
                self.namesake.get_or_insert_with(|| excerpt(&ids[row]));
            } else {
                self.absent.get_or_insert_with(|| excerpt(&ids[row]));
            }
        }
        if let Some(theirs) = &self.known.membership.first_line {
            self.has_their_first |= ids.iter().any(|id| **id == *theirs.id.as_bytes());
        }
        let rows = match self.keep {
            None => Vec::from_iter(0..block.len()),
            Some(keep) => self.choose(block, plan, keep.by().map(|by| by.1), (&ids, &names))?,
        };
        let written = self.write_rows(block, plan, &rows, (&ids, &names));
        self.counts.rows += block.len() as u64;
        self.counts.found += names.iter().flatten().count() as u64;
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
                    let rank = if plan.markers.is_missing(cell, is_quoted) {
                        Ok(None)
                    } else {
                        ranker.rank(cell)
                    };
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

    /// Those that the whole table raises.
    pub(super) fn doubts(&self) -> Vec<Message> {
        let Counts { found, nameless, .. } = self.counts;
        let unmatched =
            self.absent.as_ref().or(self.namesake.as_ref()).filter(|_| found == 0).map(|id| {
                let example = self.known.interner.ids().get(0).map(excerpt);
                let advice = match example {
                    Some(other) if other.contains(':') && !id.contains(':') => {
                        phrase![format!("theirs are like {other}, so see "), Flag::DATASETS]
                    }
                    Some(other) => phrase![format!("theirs are like {other}, so see "), Flag::ID],
                    None => phrase!["there are no clusters"],
                };
                Message::new(format!("no ID of this table, such as {id}, has a cluster"))
                    .advise(advice)
            });
        let namesake = self.namesake.as_ref().map(|id| {
            Message::new(format!(
                "the ID {id} is in no cluster, and so has the name of another one"
            ))
            .advise("give every ID a cluster, or name the clusters unlike the IDs")
        });
        let nameless = (nameless > 0).then(|| {
            Message::new(format!(
                "there is no ID, and so no component, in {}",
                count(nameless, "row")
            ))
            .advise(phrase!["see ", Flag::ID])
        });
        let suspect = self.suspect.as_ref().map(|id| {
            Message::new(format!("the rows with the ID {} are one record", excerpt(id)))
                .advise(phrase!["if it means none pass ", Flag::NULL.text(id)])
        });
        let float = self.float.as_ref().map(|id| {
            Message::new(format!("the ID {id} has no cluster, though that integer has"))
                .advise("write the IDs as integers (in pandas, as Int64)")
        });
        let Known { interner, membership, .. } = &*self.known;
        let own = self
            .first_line
            .as_ref()
            .and_then(|it| it.doubt(membership.has(interner, it.id.as_bytes())));
        let first_line = own.filter(|_| found > 0);
        [unmatched.or(float), namesake, nameless, suspect, first_line]
            .into_iter()
            .flatten()
            .collect()
    }

    /// That about the first line of the clusters.
    pub(super) fn doubt_clusters(&self) -> Option<Message> {
        let theirs = self.known.membership.first_line.as_ref().filter(|_| self.counts.found > 0)?;
        theirs.doubt(self.has_their_first)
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
        report.check()?;
        table.blocks(&plan.wanted, &mut |block| self.take(&block, &plan), report)
    }

    fn graph(&mut self, _: &mut dyn Graph, _: &ReadOptions, _: &mut Report) -> Result<()> {
        Err(Error::invalid("a table is labelled, and this is a graph"))
    }
}
