//! Each ID's value under a rule: its dataset, or its cell in a column of the nodes.

use logstar::CapacityError;
use logstar::graph::{Ids, Interner};
use logstar_read::message::{Flag, Message, Result, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::text::MARKERS;

use crate::engine::cell_rules::{CellRules, may_mean_none};
use crate::engine::keys::Key;
use crate::engine::plan::AskedColumns;
use crate::rank::Ranker;

/// For each ID so far, the number of its value.
#[derive(Default)]
pub(crate) struct RuleValues {
    values: Vec<u32>,
    /// Those numbers, for a column of the nodes.
    numbering: Interner,
    /// The first ID that was given two, and those.
    clash: Option<[u32; 3]>,
}

const NONE: u32 = u32::MAX;

impl RuleValues {
    /// Takes pairs of a value and an ID.
    pub(super) fn add<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a [u8], u32)> + Clone,
        id_count: usize,
    ) -> Result<()> {
        let mut numbers = Vec::new();
        self.numbering.intern_all(pairs.clone().map(|(value, _)| value), &mut numbers)?;
        if !numbers.is_empty() {
            self.values
                .try_reserve(id_count - self.values.len())
                .map_err(|_| CapacityError::OutOfMemory)?;
            self.values.resize(id_count, NONE);
        }
        for (value, (_, id)) in numbers.into_iter().zip(pairs) {
            let before = std::mem::replace(&mut self.values[id as usize], value);
            if before != NONE && before != value {
                self.clash.get_or_insert([id, before, value]);
            }
        }
        Ok(())
    }

    /// That of each ID: one of the two `sides` that it starts with, or what is before its first
    /// colon that has no backslash.
    pub(super) fn of_datasets(ids: &Ids, sides: Option<&[String; 2]>) -> Result<Self> {
        let (mut names, mut values) = (Interner::new(), Vec::new());
        values.try_reserve_exact(ids.len()).map_err(|_| CapacityError::OutOfMemory)?;
        let mut recent = [(&[][..], NONE); 16];
        for id in (0..ids.len() as u32).map(|number| ids.id(number).as_text().unwrap_or_default()) {
            let len = match sides {
                Some(sides) => {
                    sides.iter().find(|side| id.starts_with(side.as_bytes())).map(String::len)
                }
                None => dataset_len(id),
            };
            let name = &id[..len.unwrap_or(0)];
            let slot = name.iter().fold(0, |sum, &byte| sum + usize::from(byte)) % recent.len();
            if recent[slot].0 != name {
                recent[slot] = (name, if name.is_empty() { NONE } else { names.intern(name)? });
            }
            values.push(recent[slot].1);
        }
        Ok(Self { values, ..Self::default() })
    }

    pub(crate) fn get(&self, id: u32) -> Option<u32> {
        self.values.get(id as usize).copied().filter(|&value| value != NONE)
    }

    /// For each of `len` IDs, a number that is less for one that the options prefer.
    pub(super) fn priorities(&self, key: &Key, options: &Options, len: usize) -> Result<Vec<u32>> {
        let better = options.prefer.as_ref().expect("there is a preference").better;
        let ranker = Ranker::new(Flag::PREFER, &key.sample, &key.parts[0], options)?;
        let of_values = ranker.priorities(self.numbering.ids(), better)?;
        Ok((0..len as u32)
            .map(|id| self.get(id).map_or(u32::MAX, |value| of_values[value as usize]))
            .collect())
    }

    /// The value itself.
    pub(super) fn cell(&self, id: u32) -> Option<&[u8]> {
        Some(&self.numbering.ids()[self.get(id)?])
    }

    /// Fails if an ID has two values.
    pub(super) fn check_clash(&self, asked: &AskedColumns, ids: &Ids) -> Result<()> {
        let Some([id, first, second]) = self.clash else { return Ok(()) };
        let values = self.numbering.ids();
        let [id, first, second] = [&ids[id], &values[first], &values[second]].map(excerpt);
        let rule = asked.flag.text(&asked.columns);
        let fact = phrase![rule, format!(": the nodes give the ID {id} both {first} and {second}")];
        Err(Message::new(fact).advise("give each ID one value").into())
    }

    /// Likewise, or if the rule may not mean what it says.
    /// The first `linked` IDs are those of the links.
    pub(super) fn check(
        &self,
        asked: &AskedColumns,
        cells: &CellRules,
        ids: &Ids,
        linked: usize,
    ) -> Result<()> {
        let (rule, values) = (asked.flag.text(&asked.columns), &self.numbering);
        self.check_clash(asked, ids)?;
        if linked > 0 && self.values.iter().take(linked).all(|&value| value == NONE) {
            let effect = if asked.flag == Flag::PREFER { " prefers" } else { " forbids" };
            let fact =
                phrase![rule, effect, " nothing, since no ID of the links has a value there"];
            return Err(Message::new(fact)
                .advise("see that the nodes spell their IDs as the links do")
                .into());
        }
        let mut texts = MARKERS.iter().flat_map(|(_, texts)| texts.iter()).chain(&["-1"]);
        match texts.find(|text| values.get(text).is_some() && cells.may_be_none(text.as_bytes())) {
            Some(text) => Err(may_mean_none(
                text.as_bytes(),
                &format!("would be a value of {}", excerpt(&asked.columns)),
            )
            .into()),
            None => Ok(()),
        }
    }
}

/// With its colon.
fn dataset_len(id: &[u8]) -> Option<usize> {
    let mut is_escaped = false;
    let ends = |&byte: &u8| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = byte == b'\\' && !was_escaped;
        byte == b':' && !was_escaped
    };
    id.iter().position(ends).map(|colon| colon + 1)
}
