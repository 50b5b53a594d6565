//! Which rows stay, where one is to stand for each cluster.

use std::borrow::Cow;

use logstar::graph::Id;
use logstar_read::message::{Error, Flag, Message, Result, excerpt, phrase};
use logstar_read::options::Keep;
use logstar_read::{Batch, Pool};
use rayon::prelude::*;

use super::known::{KnownClusters, LONE, LabelPlan, Labels};
use super::vote::Ballots;
use crate::rank::Ranker;
use crate::write::{EachPart, Passed, ResultTable, Values};

impl KnownClusters {
    /// A number for the cluster of each row that has an ID: twice that of its name, or for an ID with no
    /// cluster, which may be the name of one, one more than twice its own.
    pub(super) fn clusters(&mut self, (ids, names): Labels<'_>) -> Result<Vec<Option<usize>>> {
        let absent = ids.iter().zip(names).filter(|(id, name)| name.is_none() && !id.is_empty());
        let mut own = Vec::new();
        self.interner.intern_all(absent.map(|(id, _)| id), &mut own)?;
        let mut own = own.into_iter();
        let cluster = |(id, name): (&Cow<'_, [u8]>, &Option<u32>)| match *name {
            Some(name) => Some(2 * name as usize),
            None if id.is_empty() => None,
            None => own.next().map(|number| 2 * number as usize + 1),
        };
        Ok(ids.iter().zip(names).map(cluster).collect())
    }

    /// The rows of a batch that stay, of which the `first` has this number. One with no ID is like no
    /// other. With a `ranker`, they are only ranked.
    pub(super) fn choose(
        &mut self,
        (batch, first): (&Batch, u64),
        (plan, keep, mut ranker): (&LabelPlan, &Keep, Option<&mut Ranker>),
        labels: Labels<'_>,
    ) -> Result<Vec<usize>> {
        let mut rows = Vec::new();
        for (row, cluster) in self.clusters(labels)?.into_iter().enumerate() {
            let (choices, place) = (&mut self.choices, first + row as u64);
            let stays = match (cluster, keep, &mut ranker) {
                (None, ..) => true,
                (Some(cluster), Keep::Best(_), None) => choices.is_best(cluster, place),
                (Some(cluster), Keep::Best(preference), Some(ranker)) => {
                    let (cell, is_quoted) =
                        (batch.row(row).cell(plan.by), batch.row(row).is_quoted(plan.by));
                    let value = plan.cells[1].id(cell, is_quoted, |_, _| {}).unwrap_or(cell.into());
                    let rank = if value.is_empty() { Ok(None) } else { ranker.rank(&value) };
                    choices.offer(
                        cluster,
                        place,
                        rank.map_err(|fault| batch.row(row).place(fault))?,
                        preference.better,
                    )?;
                    false
                }
                (Some(cluster), Keep::Representative, _) => {
                    let is_own =
                        self.interner.ids().id((cluster / 2) as u32) == Id::new(&labels.0[row]);
                    choices.is_first(2 * cluster + usize::from(is_own))? && is_own
                }
                (Some(cluster), ..) => choices.is_first(cluster)?,
            };
            rows.extend(stays.then_some(row));
        }
        Ok(rows)
    }

    /// Fails unless each cluster is named by one of its members.
    pub(super) fn require_representatives(&self) -> Result<()> {
        let is_foreign =
            |&name: &u32| self.sizes[name as usize] > 0 && self.membership.name(name) != Some(name);
        let Some(name) = (0..self.sizes.len() as u32).find(is_foreign) else { return Ok(()) };
        let fact = format!(
            "the cluster {} is not named by one of its IDs, so it has no representative",
            excerpt(&self.interner.ids()[name])
        );
        Err(Message::new(fact).advise(phrase!["pass ", Flag::KEEP.text("first")]).into())
    }

    /// After the table: fails if a cluster had rows, and none was kept.
    pub(super) fn require_rows_of_representatives(&self) -> Result<()> {
        let is_lost =
            |&name: &usize| self.choices.has_seen(4 * name) && !self.choices.has_seen(4 * name + 1);
        let Some(name) = (0..self.sizes.len()).find(is_lost) else { return Ok(()) };
        let name = excerpt(&self.interner.ids()[name as u32]);
        Err(Error::invalid(format_args!(
            "no row has the ID {name}, so its whole cluster would be dropped"
        ))
        .advise(phrase!["add that row, or pass ", Flag::KEEP.text("first")]))
    }

    /// Writes a row for each cluster, and returns how many. If it `numbers_rows`, each column but the IDs has the
    /// number of the row that won there.
    pub(super) fn write_votes(
        &self,
        mut ballots: Ballots,
        (table, plan, numbers_rows): (&str, &LabelPlan, bool),
        pool: &Pool,
        write: &mut EachPart<'_>,
    ) -> Result<u64> {
        const PART: usize = 1 << 16;
        let (seating, id, width) = (ballots.seat(), plan.passed.id, ballots.width());
        let winners = |column| {
            if column == id {
                Ok(Vec::new())
            } else {
                ballots.winners(&seating, column, &plan.votes[column], &plan.names[column])
            }
        };
        let winners = pool.install(|| (0..width).map(winners).collect::<Result<Vec<_>>>());
        let winners = winners.map_err(|error| error.in_file(table))?;
        drop(seating);

        let ids = self.interner.ids();
        let size = |cluster: usize| self.sizes.get(cluster / 2).map_or(0, |&size| size as usize);
        let is_namesake = |cluster: usize| cluster % 2 == 1 && size(cluster) > 0;
        let own_ids = |clusters: &[Option<usize>]| {
            Vec::from_iter(
                clusters.iter().map(|it| it.map_or(Id::new(""), |it| ids.id((it / 2) as u32))),
            )
        };
        let sample = ballots.cells(id, &[])?;
        let is_typed = !numbers_rows
            && !ballots.clusters.iter().flatten().any(|&it| is_namesake(it))
            && ballots.clusters.chunks(PART).all(|it| sample.alike(&own_ids(it)).is_some());
        for start in (0..ballots.clusters.len().max(1)).step_by(PART) {
            let rows = start..ballots.clusters.len().min(start + PART);
            let (clusters, seats) =
                (&ballots.clusters[rows.clone()], |column: usize| &winners[column][rows.clone()]);
            let own = own_ids(clusters);
            let lone = |(cluster, id): (&Option<usize>, &Id<'_>)| {
                cluster.filter(|&it| is_namesake(it)).map(|_| [LONE, &id.to_vec()].concat())
            };
            let lone = Vec::from_iter(clusters.iter().zip(&own).map(lone));
            let names = Vec::from_iter(
                own.iter().zip(&lone).map(|(&id, lone)| lone.as_ref().map_or(id, Id::new)),
            );
            let size = |row: usize| clusters[row].filter(|it| it % 2 == 0).map_or(1, size);
            let cells = |column| match column == id {
                _ if numbers_rows => Ok(None),
                true => Ok(sample.alike(&own).filter(|_| is_typed)),
                false => ballots.cells(column, seats(column)).map(Some),
            };
            let cells: Vec<Result<Option<Passed>>> =
                pool.install(|| (0..width).into_par_iter().map(cells).collect());
            let cells = cells.into_iter().collect::<Result<Vec<_>>>()?;
            let (ballots, seats) = (&ballots, &seats);
            let numbers = Vec::from_iter(
                (0..width).map(|column| move |row: usize| ballots.row(seats(column)[row])),
            );
            let values =
                cells.iter().zip(&numbers).enumerate().map(|(column, found)| match found {
                    (Some(cells), _) => Values::Passed(cells),
                    _ if column == id => Values::Listed(&names),
                    (None, number) => Values::Counts(number),
                });
            let values = values.chain([Values::Listed(&names), Values::Counts(&size)]);
            let columns = Vec::from_iter(plan.names.iter().map(String::as_str).zip(values));
            write(&ResultTable {
                rows: rows.len(),
                columns: &columns,
                has_header: plan.has_header,
                is_whole: false,
            })?;
        }
        Ok(ballots.clusters.len() as u64)
    }
}
