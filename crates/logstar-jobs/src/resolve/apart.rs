//! Files of pairs that must stay apart.

use logstar::CapacityError;

use crate::engine::facts;
use crate::engine::plan::{Plan, Role};
use crate::engine::reader::Numbering;
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;
use logstar_read::Pool;
use logstar_read::message::{Beside, Error, Flag, Message, Result, phrase};
use logstar_read::options::Options;
use logstar_read::source::Input;
use logstar_read::text;

/// The pairs of `input` whose IDs are both among those of `links`, by their numbers there.
///
/// An ID may be as the links have it, or as a result spells it, with its side or dataset.
pub(super) fn read<'a>(
    input: Input<'a>,
    job: &Job<'a>,
    links: &Numbering,
    pool: &Pool,
) -> Result<Vec<(u32, u32)>> {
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
    let mut job = Job { facts: vec![links.facts.spellings()], ..job.beside([input], options) };
    let mut pairs = Vec::new();
    let mut take = |found: NumberedLinks<'_>| {
        pairs.try_reserve(found.pairs.len()).map_err(|_| CapacityError::OutOfMemory)?;
        pairs.extend_from_slice(found.pairs);
        Ok(())
    };
    let own = job.number(Plan::new(Role::Pairs), Sink::Ordered(&mut take), pool);
    let own = own.map_err(|error| error.beside(Beside::Pairs))?;

    let prefixes = own
        .sides
        .columns()
        .map(|columns| links.sides.clone().prefixes(columns))
        .unwrap_or_default();
    let number = |end: usize, own_number: u32| {
        let id = &own.interner.ids()[own_number];
        let prefixed = (!prefixes[end].is_empty()).then(|| [prefixes[end].as_bytes(), id].concat());
        prefixed.and_then(|id| links.interner.get(id)).or_else(|| links.interner.get(id))
    };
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
    if !meets_an_id {
        let fact =
            phrase![Flag::APART, " forbids nothing, since none of these IDs is among the links"];
        return Err(Error::from(
            Message::new(fact).advise("see that it spells them as the links do"),
        )
        .in_file(&name));
    }
    pairs.retain_mut(|pair| {
        number(0, pair.0).zip(number(1, pair.1)).map(|known| *pair = known).is_some()
    });
    Ok(pairs)
}
