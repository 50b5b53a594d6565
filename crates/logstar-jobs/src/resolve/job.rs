//! From inputs and rules to a [`Resolution`].

use logstar::graph::{Clustering, Ids, Order};
use logstar::union_find::{Outcome, ParallelUnionFind};
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Error, Flag, Message, Result, phrase};
use logstar_read::options::{Linkage, Options};
use logstar_read::source::{Input, require_room};
use rayon::prelude::*;

use super::contradiction::Contradiction;
use super::grounds::Grounds;
use super::held::{HeldLinks, push};
use super::judge::{Judge, Method, Ranks, Tried};
use super::resolution::{Link, Resolution};
use super::rules::{self, Rule};
use super::values::RuleValues;
use super::verdicts::{self, Verdicts};
use crate::engine::plan::{Plan, Role};
use crate::engine::reader::Numbering;
use crate::engine::sink::Sink;
use crate::engine::weighing::check_scale;
use crate::job::Job;

/// The inputs of `resolve` that are about pairs of IDs.
#[derive(Default)]
pub struct PairFiles<'a> {
    /// No cluster has both ends of one of their links.
    pub apart: Vec<Input<'a>>,
    pub verdicts: Vec<Input<'a>>,
}

/// All that has been read.
pub(crate) struct Case {
    pub(super) held: HeldLinks,
    pub(crate) found: Numbering,
    pub(crate) verdicts: Verdicts,
    pub(super) priorities: Vec<u32>,
}

impl Case {
    /// Those that are to be tried.
    pub(crate) fn copy_links(&self) -> Result<Vec<Link>> {
        let links = &self.held.links[..];
        require_room("a copy of the links", 2 * size_of_val(links) as u64).map(|()| links.into())
    }
}

impl<'a> Job<'a> {
    /// Clusters by the linkage of the options, which break no rule. Earlier results and verdicts are joined
    /// before any link is tried. All links are held, at 16 bytes each. If it `lists_refused` links, they
    /// take 17 bytes each.
    pub fn resolve(mut self, pairs: PairFiles<'a>, lists_refused: bool) -> Result<Resolution> {
        let pool = Pool::new(self.options.threads)?;
        let case = self.read_case(pairs, &pool)?;
        Ok(self.settle(case, lists_refused, &pool)?.0)
    }

    pub(crate) fn read_case(&mut self, pairs: PairFiles<'a>, pool: &Pool) -> Result<Case> {
        pairs.apart.iter().chain(&pairs.verdicts).try_for_each(Input::require_present)?;
        let nodes = self.nodes.first().map(|it| it.name().to_owned()).unwrap_or_default();
        let (mut held, found) = self.hold_links(pool)?;
        self.check_cut(&held, &found)?;
        self.drop_weak(&mut held, found.order);
        let mut priorities = Vec::new();
        if self.options.prefer.is_some()
            && let Some((column, key)) = held.columns.pop().zip(found.keys.last())
        {
            priorities = column
                .priorities(key, &self.options, found.interner.len())
                .map_err(|it| it.in_file(&nodes))?;
        }
        let mut verdicts = Verdicts::default();
        for (inputs, role) in [(pairs.apart, Role::Pairs), (pairs.verdicts, Role::Verdicts)] {
            inputs.into_iter().try_for_each(|input| {
                verdicts::read((input, role), &mut verdicts, self, &found, pool)
            })?;
        }
        Ok(Case { held, found, verdicts, priorities })
    }

    /// Reads the links and the nodes.
    pub(super) fn hold_links(&mut self, pool: &Pool) -> Result<(HeldLinks, Numbering)> {
        check_options(&self.options)?;
        let keys = rules::keys(&self.options);
        if let (Some(key), []) = (keys.first(), &self.nodes[..]) {
            let fact = phrase![key.flag, " names a column of the nodes, and there are none"];
            return Err(Message::new(fact).advise(phrase!["pass ", Flag::NODES]).into());
        }
        self.options.datasets |= self.options.one_per_dataset && !self.options.bipartite;
        let nodes = self.nodes.first().map(|it| it.name().to_owned()).unwrap_or_default();
        let columns = keys.iter().map(|_| RuleValues::default()).collect();
        let mut held = HeldLinks { columns, ..HeldLinks::default() };
        let needs_weights =
            self.options.cut.is_some() && self.options.linkage != Some(Linkage::Average);
        let weights = if needs_weights { Weights::Needed } else { Weights::IfAny };
        let plan = Plan {
            makes_clusters: true,
            keys: keys.clone(),
            ..Plan::of_strengths(weights, self.order())
        };
        let found = self.number(plan, Sink::Ordered(&mut |found| held.add(found)), pool)?;
        for ((column, asked), key) in held.columns.iter().zip(&keys).zip(&found.keys) {
            let checked = column.check(asked, &key.parts[0], found.interner.ids(), found.linked);
            checked.map_err(|error| error.in_file(&nodes))?;
        }
        Ok((held, found))
    }

    pub(super) fn check_cut(&self, held: &HeldLinks, found: &Numbering) -> Result<()> {
        let weights = held.links.iter().map(|link| link.2);
        let check = |cut| check_scale(found.scale.as_ref(), (Flag::CUT, cut), weights);
        self.options.cut.map_or(Ok(()), check)
    }

    /// Drops the links below the cut, unless the linkage counts those too.
    pub(super) fn drop_weak(&self, held: &mut HeldLinks, order: Order) {
        if let (Some(cut), None | Some(Linkage::Single | Linkage::Representative)) =
            (self.options.cut, self.options.linkage)
        {
            held.links.retain(
                |link| if order == Order::Heaviest { link.2 >= cut } else { link.2 <= cut },
            );
        }
    }

    pub(crate) fn settle(
        &self,
        case: Case,
        lists_refused: bool,
        pool: &Pool,
    ) -> Result<(Resolution, Grounds)> {
        let Case { held, found, verdicts, priorities } = case;
        let (options, order, link_count) = (&self.options, found.order, found.link_count);
        let (sides, ids) = (found.sides.get().cloned(), found.into_ids());
        let cancel = self.cancel;
        pool.install(move || {
            let datasets = || {
                options
                    .one_per_dataset
                    .then(|| RuleValues::of_datasets(&ids, sides.as_ref()))
                    .transpose()
            };
            let (datasets, ranks) = rayon::join(datasets, || Ranks::new(&ids));
            let kinds = options
                .distinct
                .iter()
                .map(|_| Rule::Distinct)
                .chain(std::iter::repeat(Rule::Agree));
            let values = datasets?
                .map(|it| (Rule::OnePerDataset, it))
                .into_iter()
                .chain(kinds.zip(held.columns));
            let values = Vec::from_iter(values);
            let mut judge = Judge::new(options, &values, &verdicts.different, ranks?)?;
            let sure = join_sure(&mut judge, &held.joined, &verdicts, (&values, &ids))?;
            let method = Method { options, order, priorities: &priorities, lists_refused, cancel };

            let strongest =
                if order == Order::Heaviest { f64::INFINITY } else { f64::NEG_INFINITY };
            let (sure_count, sure) =
                (sure.len(), sure.into_iter().map(|(a, b)| (a, b, strongest)).collect());
            let Tried { kept, refused, refused_count, representatives } =
                judge.try_links(held.links, sure, method)?;
            let clustering = match representatives {
                Some(representatives) => Clustering::from_representatives(ids, &representatives)?,
                None => name(ids, &kept)?,
            };
            let grounds = Grounds {
                links: Vec::new(),
                order,
                earlier: held.joined,
                verdicts,
                values,
                priorities,
            };
            Ok((
                Resolution { clustering, link_count, kept, sure_count, refused_count, refused },
                grounds,
            ))
        })
    }
}

fn check_options(options: &Options) -> Result<()> {
    let belongs = [
        (options.prefer.is_some(), Flag::PREFER, Linkage::Representative, "representative"),
        (options.missing.is_some(), Flag::MISSING, Linkage::Average, "average"),
    ];
    if let Some((_, flag, _, name)) =
        belongs.into_iter().find(|it| it.0 && options.linkage != Some(it.2))
    {
        Err(Message::new(phrase![flag, " is only for ", Flag::LINKAGE.text(name)]).into())
    } else if options.linkage == Some(Linkage::Average) && options.cut.is_none() {
        let fact = phrase![Flag::LINKAGE.text("average"), " would merge all that is connected"];
        Err(Message::new(fact)
            .advise(phrase!["give the weakest mean that is to merge, with ", Flag::CUT])
            .into())
    } else if options.missing.is_some_and(f64::is_infinite) {
        let advice = phrase![
            "for clusters in which all pairs are linked, pass ",
            Flag::LINKAGE.text("complete")
        ];
        Err(Message::new(phrase![Flag::MISSING, " must be finite"]).advise(advice).into())
    } else {
        Ok(())
    }
}

/// Joins the pairs of `earlier` results and those that are the same, and returns those that it needed.
fn join_sure(
    judge: &mut Judge,
    earlier: &[(u32, u32)],
    verdicts: &Verdicts,
    (values, ids): (&[(Rule, RuleValues)], &Ids),
) -> Result<Vec<(u32, u32)>, Error> {
    let mut joins = Vec::new();
    for (place, &pair) in earlier.iter().chain(&verdicts.same).enumerate() {
        let outcome = judge.join(pair)?;
        if outcome != Outcome::Needless {
            push(&mut joins, pair)?;
        }
        if let Outcome::Refused { rule } = outcome {
            let (values, rule) = (values.get(rule).map(|it| &it.1), judge.kind(rule));
            let (is_verdict, different) = (place >= earlier.len(), &verdicts.different[..]);
            return Err(
                Contradiction { joins: &joins, is_verdict, rule, values, different }.error(ids)
            );
        }
    }
    Ok(joins)
}

/// The clusters that the links make, by number.
fn name(ids: Ids, kept: &[Link]) -> Result<Clustering> {
    let mut sets = ParallelUnionFind::default();
    sets.try_grow(ids.len())?;
    kept.par_chunks(1 << 14).for_each(|links| {
        sets.union_all(&Vec::from_iter(links.iter().map(|link| (link.0, link.1))))
    });
    Ok(Clustering::from_parallel(ids, sets)?)
}
