//! The keys' hashes, sorted by part. Each thread sorts a share of them.

use std::ops::Range;

use crate::memory::PageVec;
use crate::{CapacityError, parallel};

pub(super) struct Shares(Vec<Share>);

impl Shares {
    /// `entry` gives the part and the entry of the key at a position.
    pub(super) fn new(
        len: usize,
        parts: usize,
        entry: impl Fn(usize) -> (usize, u64) + Sync,
    ) -> Result<Self, CapacityError> {
        let shares = parallel::map(parallel::parts(len), |positions| {
            let entries = positions.clone().map(&entry);
            let mean = positions.len().div_ceil(parts);
            if let Some(share) =
                Share::fill(entries.clone(), vec![mean + 8 * mean.isqrt() + 24; parts])?
            {
                return Ok(share);
            }
            // The keys come grouped by part, or some part is far too large.
            let mut counts = vec![0; parts];
            entries.clone().for_each(|(part, _)| counts[part] += 1);
            Ok(Share::fill(entries, counts)?.expect("they were counted"))
        });
        shares.into_iter().collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn entries(&self, part: usize) -> impl Iterator<Item = u64> + Clone {
        self.0.iter().flat_map(move |share| &share.entries[share.parts[part].clone()]).copied()
    }
}

struct Share {
    entries: PageVec<u64>,
    parts: Vec<Range<usize>>,
}

impl Share {
    /// None if some part gets more entries than its room.
    #[inline]
    fn fill(
        from: impl Iterator<Item = (usize, u64)>,
        rooms: Vec<usize>,
    ) -> Result<Option<Self>, CapacityError> {
        let mut end = 0;
        let next = |&room: &usize| {
            end += room;
            end - room..end
        };
        let mut free: Vec<_> = rooms.iter().map(next).collect();
        let mut entries = PageVec::filled(end, 0)?;
        for (part, entry) in from {
            let Some(place) = free[part].next() else { return Ok(None) };
            entries[place] = entry;
        }
        let parts =
            free.iter().zip(rooms).map(|(free, room)| free.end - room..free.start).collect();
        Ok(Some(Self { entries, parts }))
    }
}
