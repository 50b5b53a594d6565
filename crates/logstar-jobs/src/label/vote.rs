//! [`Ballots`]: the rows of a table, held until each cluster can be given its commonest cells.

use std::borrow::Cow;

use logstar::CapacityError;
use logstar_read::message::{Error, Result, excerpt};
use rayon::prelude::*;

use crate::engine::cell_rules::{CellRules, may_mean_none};
use crate::write::{Passed, Texts};

/// A row: its batch, and its place there.
pub(super) type Seat = (u32, u32);

#[derive(Default)]
pub(super) struct Ballots {
    /// The columns of each batch, and the number of its first row.
    batches: Vec<(Vec<Passed>, usize)>,
    /// For each row, the place of its cluster among those of the table.
    places: Vec<u32>,
    /// By the caller's number for a cluster, one more than its place, or 0.
    known: Vec<u32>,
    /// For each place, that number, unless the row has no ID.
    pub(super) clusters: Vec<Option<usize>>,
}

/// The rows of each cluster, in order.
pub(super) struct Seating {
    seats: Vec<Seat>,
    bounds: Vec<u32>,
}

impl Ballots {
    pub(super) fn add(&mut self, columns: Vec<Passed>, clusters: &[Option<usize>]) -> Result<()> {
        if self.places.len() + clusters.len() >= u32::MAX as usize {
            return Err(Error::too_large("a vote holds fewer than 2^32 rows"));
        }
        self.batches.push((columns, self.places.len()));
        let len = clusters.iter().flatten().max().map_or(0, |most| most + 1).max(self.known.len());
        let reserved = self
            .known
            .try_reserve(len - self.known.len())
            .and(self.places.try_reserve(clusters.len()));
        reserved
            .and(self.clusters.try_reserve(clusters.len()))
            .map_err(|_| CapacityError::OutOfMemory)?;
        self.known.resize(len, 0);
        for &cluster in clusters {
            let mut alone = 0;
            let known = cluster.map_or(&mut alone, |cluster| &mut self.known[cluster]);
            if *known == 0 {
                self.clusters.push(cluster);
                *known = self.clusters.len() as u32;
            }
            self.places.push(*known - 1);
        }
        Ok(())
    }

    pub(super) fn width(&self) -> usize {
        self.batches.first().map_or(0, |batch| batch.0.len())
    }

    /// The number of a row, from 0.
    pub(super) fn row(&self, (batch, row): Seat) -> usize {
        self.batches[batch as usize].1 + row as usize
    }

    /// A counting sort of the rows.
    pub(super) fn seat(&mut self) -> Seating {
        let (places, _) = (std::mem::take(&mut self.places), std::mem::take(&mut self.known));
        let (mut bounds, mut seats) =
            (vec![0u32; self.clusters.len() + 1], vec![(0, 0); places.len()]);
        places.iter().for_each(|&place| bounds[place as usize] += 1);
        (1..bounds.len()).for_each(|place| bounds[place] += bounds[place - 1]);
        let mut rest = &places[..];
        for (batch, &(_, first)) in self.batches.iter().enumerate().rev() {
            for (row, &place) in rest.split_off(first..).expect("its rows").iter().enumerate().rev()
            {
                bounds[place as usize] -= 1;
                seats[bounds[place as usize] as usize] = (batch as u32, row as u32);
            }
        }
        Seating { seats, bounds }
    }

    /// For each cluster, the earliest row with its commonest value in a column, or its first if it has no
    /// value there. A word that may mean none must not beat another value. It runs on the current pool.
    pub(super) fn winners(
        &self,
        seating: &Seating,
        column: usize,
        rules: &CellRules,
        name: &str,
    ) -> Result<Vec<Seat>> {
        let texts = self.batches.par_iter().map(|batch| batch.0[column].all_texts());
        let texts: Vec<Cow<'_, Texts>> =
            texts.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        let value = |(batch, row): Seat| {
            let (cell, is_quoted) = texts[batch as usize].get(row as usize);
            rules.value(cell, is_quoted, |_, _| {}).unwrap_or(cell.into())
        };
        let clusters = seating.bounds.par_windows(2).with_min_len(1 << 10);
        let winner = |votes: &mut Vec<_>, bounds: &[u32]| {
            let seats = &seating.seats[bounds[0] as usize..bounds[1] as usize];
            votes.clear();
            votes.extend(seats.iter().filter(|_| seats.len() > 1).map(|&seat| (value(seat), seat)));
            votes.retain(|vote: &(Cow<'_, [u8]>, Seat)| !vote.0.is_empty());
            votes.sort_unstable();
            let alike = votes.chunk_by(|a, b| a.0 == b.0).map(|alike| (!alike.len(), alike[0].1));
            alike.min().map_or(seats[0], |(_, seat)| seat)
        };
        let winners: Vec<Seat> = clusters.clone().map_init(Vec::new, winner).collect();
        let is_doubtful = |&(bounds, &winner): &(&[u32], &Seat)| {
            let seats = &seating.seats[bounds[0] as usize..bounds[1] as usize];
            let is_sure = |it: Cow<'_, [u8]>| !it.is_empty() && !rules.may_be_none(&it);
            seats.len() > 1
                && rules.may_be_none(&value(winner))
                && seats.iter().any(|&it| is_sure(value(it)))
        };
        match clusters.zip(&winners).find_first(is_doubtful) {
            Some((_, &winner)) => {
                let fact = format!("would win a vote in {}", excerpt(name));
                Err(may_mean_none(&value(winner), &fact).into())
            }
            None => Ok(winners),
        }
    }

    pub(super) fn cells(&self, column: usize, seats: &[Seat]) -> Result<Passed> {
        Passed::gather(&Vec::from_iter(self.batches.iter().map(|batch| &batch.0[column])), seats)
    }
}
