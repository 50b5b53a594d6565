//! [`HeldLinks`]: all that has been read, by number.

use logstar::CapacityError;
use logstar_read::message::{Error, Flag, Result, phrase};

use super::resolution::Link;
use super::values::RuleValues;
use crate::engine::sink::NumberedLinks;

#[derive(Default)]
pub(super) struct HeldLinks {
    /// Without weights, each weighs 1.
    pub(super) links: Vec<Link>,
    pub(super) are_weighted: Option<bool>,
    /// The links of earlier results.
    pub(super) joined: Vec<(u32, u32)>,
    /// One for each of [`keys`](super::rules::keys).
    pub(super) columns: Vec<RuleValues>,
}

impl HeldLinks {
    pub(super) fn add(&mut self, found: NumberedLinks<'_>) -> Result<()> {
        let (pairs, count) = (found.pairs, self.links.len() + found.pairs.len());
        if found.list.are_lone || pairs.is_empty() {
            reserve(&mut self.joined, pairs.len())?;
            self.joined.extend(pairs.iter().filter(|(a, b)| a != b));
        } else if *self.are_weighted.get_or_insert(!found.weights.is_empty())
            == found.weights.is_empty()
        {
            return Err(Error::invalid("some inputs have weights, and some have none").advise(
                phrase!["give each a column of weights, or pass sure matches to ", Flag::VERDICTS],
            ));
        } else {
            reserve(&mut self.links, pairs.len()).map_err(|_| {
                let fact = format!("out of memory for {count} links, at 16 bytes each");
                Error::too_large(fact).advise(phrase!["drop the weak ones with ", Flag::MIN_WEIGHT])
            })?;
            let weight = |place: usize| found.weights.get(place).copied().unwrap_or(1.0);
            self.links
                .extend(pairs.iter().enumerate().map(|(place, &(a, b))| (a, b, weight(place))));
        }
        let mut columns = self.columns.iter_mut().enumerate();
        columns.try_for_each(|(key, column)| column.add(found.list.values(key), found.id_count))
    }
}

/// It grows by an eighth, and asks first: Linux grants what it cannot back, and kills later.
fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), CapacityError> {
    if items.capacity() - items.len() >= additional {
        return Ok(());
    }
    let more = additional.max(items.len() / 8).max(1 << 10);
    logstar_read::source::require_room("", (more * size_of::<T>()) as u64)
        .map_err(|_| CapacityError::OutOfMemory)?;
    items.try_reserve_exact(more).map_err(|_| CapacityError::OutOfMemory)
}

#[inline(always)]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), CapacityError> {
    reserve(items, 1).map(|()| items.push(item))
}
