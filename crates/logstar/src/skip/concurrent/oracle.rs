//! For tests: calls as data, and a check that a history of them is linearizable.

use std::collections::{BTreeMap, HashSet};
use std::ops::Bound::{Excluded, Included};

use super::ConcurrentSkipMap;
use super::map::HEIGHT;

pub(super) type Map = ConcurrentSkipMap<u8, u32>;
pub(super) type Model = BTreeMap<u8, u32>;
/// A key and a value, or 0 for whichever of them the call does not return.
pub(super) type Answer = Option<(u8, u32)>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    Get(u8),
    Insert {
        key: u8,
        value: u32,
        height: usize,
    },
    InsertIfAbsent {
        key: u8,
        value: u32,
        height: usize,
    },
    /// Removes the key, or else adds it.
    Toggle {
        key: u8,
        value: u32,
        height: usize,
    },
    Increment(u8),
    Remove(u8),
    First,
    Last,
    PopFirst,
    PopLast,
    /// If its key is even.
    PopFirstIf,
    After(u8),
    AtMost(u8),
    Len,
    Clear,
}

impl Call {
    pub(super) fn on_map(self, map: &Map) -> Answer {
        if let Self::Insert { height, .. }
        | Self::InsertIfAbsent { height, .. }
        | Self::Toggle { height, .. } = self
        {
            HEIGHT.set(Some(height));
        }
        let value = match self {
            Self::Get(key) => map.get(&key),
            Self::Insert { key, value, .. } => map.insert(key, value),
            Self::InsertIfAbsent { key, value, .. } => {
                map.insert_if_absent(key, value).err().map(|it| it.1)
            }
            Self::Toggle { key, value, .. } => {
                map.fetch_and_update(key, |old| old.is_none().then_some(value))
            }
            Self::Increment(key) => map.update(&key, |value| std::mem::replace(value, *value + 1)),
            Self::Remove(key) => map.remove(&key),
            Self::First => return map.first_key_value(),
            Self::Last => return map.last_key_value(),
            Self::PopFirst => return map.pop_first(),
            Self::PopLast => return map.pop_last(),
            Self::PopFirstIf => return map.pop_first_if(|key, _| key % 2 == 0),
            Self::After(key) => return map.lower_bound(Excluded(&key)),
            Self::AtMost(key) => return map.upper_bound(Included(&key)),
            Self::Len => Some(map.len() as u32),
            Self::Clear => {
                map.clear();
                None
            }
        };
        value.map(|value| (0, value))
    }

    pub(super) fn on_model(self, model: &mut Model) -> Answer {
        let value = match self {
            Self::Get(key) => model.get(&key).copied(),
            Self::Insert { key, value, .. } => model.insert(key, value),
            Self::InsertIfAbsent { key, value, .. } if model.contains_key(&key) => Some(value),
            Self::InsertIfAbsent { key, value, .. } => model.insert(key, value),
            Self::Toggle { key, value, .. } => {
                model.remove(&key).or_else(|| model.insert(key, value))
            }
            Self::Increment(key) => {
                model.get_mut(&key).map(|value| std::mem::replace(value, *value + 1))
            }
            Self::Remove(key) => model.remove(&key),
            Self::First => return model.clone().pop_first(),
            Self::Last => return model.clone().pop_last(),
            Self::PopFirst => return model.pop_first(),
            Self::PopLast => return model.pop_last(),
            Self::PopFirstIf => {
                return model
                    .first_entry()
                    .filter(|it| it.key() % 2 == 0)
                    .map(|it| it.remove_entry());
            }
            Self::After(key) => return model.clone().split_off(&(key + 1)).pop_first(),
            Self::AtMost(key) => {
                return model.range(..=key).next_back().map(|(&key, &value)| (key, value));
            }
            Self::Len => Some(model.len() as u32),
            Self::Clear => {
                model.clear();
                None
            }
        };
        value.map(|value| (0, value))
    }
}

/// A call, and the times just before and after it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub(super) call: Call,
    pub(super) answer: Answer,
    pub(super) began: u64,
    pub(super) ended: u64,
}

/// Whether some order of all the threads' events, in which none comes before one that ended before
/// it began, gives their answers and takes `first` to `last`. This is Wing and Gong's search, and
/// as in Lowe's it visits no state twice.
pub(super) fn is_linearizable(first: &Model, threads: &[Vec<Event>], last: &Model) -> bool {
    let (mut open, mut seen) = (vec![(vec![0; threads.len()], first.clone())], HashSet::new());
    while let Some((done, model)) = open.pop() {
        let mut next = Vec::from_iter(
            (0..threads.len()).filter_map(|it| Some((it, threads[it].get(done[it])?))),
        );
        // The likeliest is tried first.
        next.sort_by_key(|(_, event)| std::cmp::Reverse(event.ended));
        let Some(deadline) = next.last().map(|(_, event)| event.ended) else {
            if model == *last {
                return true;
            }
            continue;
        };
        for (thread, event) in next.into_iter().filter(|(_, event)| event.began < deadline) {
            let (mut done, mut model) = (done.clone(), model.clone());
            done[thread] += 1;
            if event.call.on_model(&mut model) == event.answer
                && seen.insert((done.clone(), model.clone()))
            {
                open.push((done, model));
            }
        }
    }
    false
}
