//! `group` for Spark, which finds who shares a value by itself.

use logstar_read::Pool;
use logstar_read::message::Result;
use logstar_read::source::ArrowStream;

use super::filler;
use crate::engine::held::Held;
use crate::engine::reader::Numbering;
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;
use crate::part_rows::{NODE, PartRow, PartRows, VALUE};

impl Job<'_> {
    /// The records of a run of rows, and the values that they hold.
    pub fn values_of_part(mut self) -> Result<ArrowStream> {
        let (found, held) = self.hold_values()?;
        let (ids, mut rows) = (found.interner.ids(), PartRows::default());
        ids.iter().for_each(|id| rows.push(PartRow { id, kind: NODE, ..PartRow::default() }));
        for (key, (values, by)) in held.iter().zip(&self.options.by).enumerate() {
            for (other, holder) in values.iter() {
                let weight =
                    u8::from(filler::part_of(&found.keys[key], by, other).is_some()).into();
                rows.push(PartRow { id: &ids[holder as u32], other, weight, kind: VALUE, key });
            }
        }
        Ok(rows.finish())
    }

    /// Fails at the first placeholder among `shared` values, each with its key and how many of all the
    /// `records` hold it. Only the top of the input is needed.
    pub fn check_shared(
        mut self,
        shared: &[(usize, Vec<u8>, usize)],
        records: usize,
    ) -> Result<()> {
        let (found, _) = self.hold_values()?;
        let stop = shared.iter().find_map(|(key, value, holders)| {
            let by = &self.options.by[*key];
            let cell = filler::part_of(&found.keys[*key], by, value)?;
            (!filler::may_be_chance(cell, *holders, records))
                .then(|| filler::stop(cell, by, *holders))
        });
        stop.map_or(Ok(()), Err)
    }

    /// For each key, the values with the numbers of their holders.
    fn hold_values(&mut self) -> Result<(Numbering, Vec<Held>)> {
        let ((plan, _), pool) = (self.plan_records()?, Pool::new(self.options.threads)?);
        let mut held = Vec::from_iter(plan.keys.iter().map(|_| Held::default()));
        let mut take = |found: NumberedLinks<'_>| {
            for (key, held) in held.iter_mut().enumerate() {
                found
                    .list
                    .values(key)
                    .for_each(|(value, holder)| held.push(holder as usize, &[value]));
            }
            Ok(())
        };
        Ok((self.number(plan, Sink::Ordered(&mut take), &pool)?, held))
    }
}
