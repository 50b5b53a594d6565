//! Why pairs that must be joined cannot be: the chain from one ID to another that a rule keeps apart.

use std::collections::HashMap;

use logstar::graph::Ids;
use logstar_read::message::{Error, Flag, Message, excerpt, phrase};

use super::rules::Rule;
use super::values::RuleValues;

/// A join that a rule has refused.
pub(super) struct Contradiction<'a> {
    /// Those that were made, and last that one.
    pub(super) joins: &'a [(u32, u32)],
    /// It is a verdict, and not from an earlier result.
    pub(super) is_verdict: bool,
    pub(super) rule: Rule,
    /// Those of the rule, if it has any.
    pub(super) values: Option<&'a RuleValues>,
    pub(super) different: &'a [(u32, u32)],
}

impl Contradiction<'_> {
    pub(super) fn error(&self, ids: &Ids) -> Error {
        const SHOWN: usize = 20;
        let last = self.joins[self.joins.len() - 1];
        let (members, known) = self.search(last.0);
        let chain = match self.clash(&members, &known) {
            Some((from, to)) => {
                let (_, before) = self.search(to);
                Vec::from_iter(std::iter::successors(Some(from), |id| before[id]))
            }
            None => members,
        };
        let mut shown = Vec::from_iter(chain.iter().map(|&id| excerpt(&ids[id])));
        if shown.len() > SHOWN {
            shown.splice(SHOWN / 2..shown.len() - SHOWN / 2, ["...".into()]);
        }
        let (chain, ends) =
            (shown.join(" = "), format!("{} and {}", shown[0], shown[shown.len() - 1]));
        let broken = match self.rule {
            Rule::Apart => phrase![
                format!("but {ends} are to be kept apart, by "),
                Flag::APART,
                " or a verdict"
            ],
            Rule::MaxSize => phrase!["which breaks ", self.rule.flag()],
            _ => phrase![format!("but {ends} break "), self.rule.flag()],
        };
        let (source, advice) = match self.is_verdict {
            true => ("the verdicts make", "mend one of them"),
            false => ("an earlier result has", "resolve all the links again, without that result"),
        };
        Message::new(phrase![format!("{source} {chain}, "), broken]).advise(advice).into()
    }

    /// The IDs that are joined to `start`, nearest first, and the one before each.
    fn search(&self, start: u32) -> (Vec<u32>, HashMap<u32, Option<u32>>) {
        let mut steps = Vec::from_iter(self.joins.iter().flat_map(|&(a, b)| [(a, b), (b, a)]));
        steps.sort_unstable();
        let (mut found, mut before, mut next) = (vec![start], HashMap::from([(start, None)]), 0);
        while let Some(&id) = found.get(next) {
            for &(_, other) in
                steps[steps.partition_point(|it| it.0 < id)..].iter().take_while(|it| it.0 == id)
            {
                before.entry(other).or_insert_with(|| Some(id).inspect(|_| found.push(other)));
            }
            next += 1;
        }
        (found, before)
    }

    /// Two of `members` that the rule keeps apart.
    fn clash(&self, members: &[u32], known: &HashMap<u32, Option<u32>>) -> Option<(u32, u32)> {
        let mut valued = members.iter().filter_map(|&id| Some((self.values?.get(id)?, id)));
        let mut holders = HashMap::new();
        match self.rule {
            Rule::MaxSize => None,
            Rule::Apart => self
                .different
                .iter()
                .copied()
                .find(|(a, b)| a != b && known.contains_key(a) && known.contains_key(b)),
            Rule::Agree => valued
                .next()
                .and_then(|first| Some((first.1, valued.find(|it| it.0 != first.0)?.1))),
            Rule::Distinct | Rule::OnePerDataset => {
                valued.find_map(|(value, id)| Some((holders.insert(value, id)?, id)))
            }
        }
    }
}
