//! Files of pairs that are known to be the same, or different.

use std::borrow::Cow;

use logstar_read::Pool;
use logstar_read::message::{Beside, Error, Flag, Message, Result, count, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::source::Input;
use logstar_read::text;

use super::held::push;
use crate::engine::facts;
use crate::engine::plan::{Plan, Role};
use crate::engine::reader::Numbering;
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;

/// Pairs of numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Verdicts {
    pub(crate) same: Vec<(u32, u32)>,
    pub(crate) different: Vec<(u32, u32)>,
}

/// Those of one input, by a numbering of its own.
pub(super) struct Pairs {
    own: Numbering,
    pub(super) pairs: Vec<(u32, u32)>,
    pub(super) are_same: Vec<bool>,
    /// What the links put before the IDs of each end.
    prefixes: [String; 2],
}

impl Pairs {
    pub(super) fn read<'a>(
        (input, role): (Input<'a>, Role),
        job: &Job<'a>,
        links: &Numbering,
        pool: &Pool,
    ) -> Result<Self> {
        let given = &job.options;
        let options = Options {
            source: given.source.clone(),
            target: given.target.clone(),
            source_dataset: given.source_dataset.clone(),
            target_dataset: given.target_dataset.clone(),
            datasets: given.has_datasets(),
            bipartite: links.sides.get().is_some(),
            ..given.for_other_files()
        };
        let name = input.name().to_owned();
        let (facts, is_part) = (vec![links.facts.spellings()], job.is_part);
        let mut job = Job { facts, is_part, ..job.beside([input], options) };
        let (mut pairs, mut are_same) = (Vec::new(), Vec::new());
        let mut take = |found: NumberedLinks<'_>| {
            for (place, &pair) in found.pairs.iter().enumerate() {
                let verdict = found.weights.get(place).filter(|it| !it.is_nan());
                if verdict.is_some() || role == Role::Pairs {
                    push(&mut pairs, pair)?;
                    push(&mut are_same, verdict == Some(&1.0))?;
                }
            }
            Ok(())
        };
        let own = job.number(Plan::new(role), Sink::Ordered(&mut take), pool);
        let own = own.map_err(|error| error.beside(Beside::Pairs))?;

        if let Some(place) = are_same.iter().position(|&it| it).filter(|_| role == Role::Pairs) {
            let [a, b] =
                <[_; 2]>::from(pairs[place]).map(|number| excerpt(&own.interner.ids()[number]));
            let fact = phrase![
                Flag::APART,
                format!(" would part {a} and {b}, which are marked as the same")
            ];
            return Err(Error::from(
                Message::new(fact).advise(phrase!["pass this file to ", Flag::VERDICTS]),
            )
            .in_file(&name));
        }
        let prefixes = own
            .sides
            .columns()
            .map(|columns| links.sides.clone().prefixes(columns))
            .unwrap_or_default();
        Ok(Self { own, pairs, are_same, prefixes })
    }

    /// The IDs that one end of a pair may mean, likeliest first. It may be as the links have it, or as a
    /// result spells it, with its side or dataset.
    pub(super) fn spellings(&self, end: usize, number: u32) -> impl Iterator<Item = Cow<'_, [u8]>> {
        let (id, prefix) = (&self.own.interner.ids()[number], self.prefixes[end].as_bytes());
        let prefixed = (!prefix.is_empty()).then(|| [prefix, id].concat().into());
        // Under `--verbatim`, a review's escapes have stayed on.
        let unescaped = Some(text::unescaped(id)).filter(|it| *it != id).map(Cow::from);
        prefixed.into_iter().chain([id.into()]).chain(unescaped)
    }
}

/// Adds the pairs of `input` whose IDs are both among those of `links`, by their numbers there.
pub(super) fn read<'a>(
    (input, role): (Input<'a>, Role),
    verdicts: &mut Verdicts,
    job: &Job<'a>,
    links: &Numbering,
    pool: &Pool,
) -> Result<()> {
    let (given, name) = (&job.options, input.name().to_owned());
    let found = Pairs::read((input, role), job, links, pool)?;
    let Pairs { own, pairs, are_same, .. } = &found;
    let number =
        |end, own_number| found.spellings(end, own_number).find_map(|id| links.interner.get(&*id));
    let mut meets_an_id = pairs.is_empty();
    for (end, own_number) in pairs.iter().flat_map(|&(a, b)| [(0, a), (1, b)]) {
        let id = &own.interner.ids()[own_number];
        let twin = || text::other_forms(id).find(|form| links.interner.get(form).is_some());
        if number(end, own_number).is_some() {
            meets_an_id = true;
        } else if let Some(twin) = twin().filter(|_| !given.verbatim) {
            return Err(facts::twins(id, twin.as_bytes()).in_file(&name));
        }
    }
    // Every ID that was ever reviewed may have been erased since.
    if !(meets_an_id || given.only_nodes && role == Role::Verdicts) {
        let fact = if role == Role::Pairs {
            phrase![Flag::APART, " forbids nothing"]
        } else {
            phrase![Flag::VERDICTS, " changes nothing"]
        };
        let fact = fact.and(", since none of these IDs is among the links");
        return Err(Error::from(
            Message::new(fact).advise("see that it spells them as the links do"),
        )
        .in_file(&name));
    }
    let mut unknown = 0;
    for (pair, &is_same) in pairs.iter().zip(are_same) {
        if let Some(pair) = number(0, pair.0).zip(number(1, pair.1)) {
            push(if is_same { &mut verdicts.same } else { &mut verdicts.different }, pair)?;
        } else {
            unknown += 1;
        }
    }
    if unknown > 0 {
        job.observer.understood(
            &name,
            &format!("ignored {} with an ID that no input has", count(unknown, "pair")),
        );
    }
    Ok(())
}
