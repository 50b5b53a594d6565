//! Makes flags of the options that `logstar-read` declares, and options of the flags that were given.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches};
use logstar_read::Pool;
use logstar_read::message::{Error, Flag};
use logstar_read::options::{Arity, Options};

pub(crate) const LIMITS: &[Flag] = &[Flag::MIN_WEIGHT, Flag::MAX_WEIGHT];

/// For a table of clusters.
pub(crate) const MEMBERS: &[Flag] = &[Flag::MEMBER, Flag::CLUSTER];

/// For a table that has no links.
pub(crate) const CELLS: &[Flag] = &[Flag::NULL, Flag::VERBATIM];

pub(crate) const LINKS: &[Flag] = &[
    Flag::SOURCE,
    Flag::TARGET,
    Flag::WEIGHT,
    Flag::BIPARTITE,
    Flag::DATASETS,
    Flag::SOURCE_DATASET,
    Flag::TARGET_DATASET,
    Flag::NULL,
    Flag::WHERE,
    Flag::VERBATIM,
    Flag::DECIMAL,
];

/// Every command that reads a table takes these.
const LAYOUT: &[Flag] = &[
    Flag::DELIMITER,
    Flag::HEADER,
    Flag::SKIP,
    Flag::NO_COMMENTS,
    Flag::QUOTES,
    Flag::ENCODING,
    Flag::FORMAT,
    Flag::SHEET,
    Flag::STRICT,
];

/// Each of these, and any opposite that it has.
pub(crate) fn declared(flags: &[Flag]) -> impl Iterator<Item = Arg> {
    let own = |&flag| {
        Options::DECLARED.iter().filter(move |it| it.flag == flag || it.opposite == Some(flag))
    };
    flags.iter().flat_map(own).map(|declared| {
        let name = declared.flag.name();
        let arg = Arg::new(name).long(name).help(declared.help.trim()).help_heading(None);
        let arg = arg.conflicts_with_all(declared.opposite.map(Flag::name));
        let Some(value_name) = declared.value_name else { return arg.action(ArgAction::SetTrue) };
        let is_repeatable = declared.arity == Arity::Repeatable;
        arg.value_name(value_name)
            .action(if is_repeatable { ArgAction::Append } else { ArgAction::Set })
            .allow_negative_numbers(declared.flag == Flag::NULL)
            .allow_hyphen_values(value_name == "X")
            .value_parser(|text: &str| (declared.set)(&mut Options::default(), text))
    })
}

/// These and those of a table's layout, under their heading.
pub(crate) fn reading(flags: &[&[Flag]]) -> Vec<Arg> {
    let all = [&flags.concat(), LAYOUT].concat();
    declared(&all).map(|arg| arg.help_heading("Reading (each is detected unless given)")).collect()
}

/// Those that were given to the innermost command.
pub(crate) fn options(matches: &ArgMatches) -> Result<Options, Error> {
    if let Some((_, inner)) = matches.subcommand() {
        return options(inner);
    }
    let mut options = Options::default();
    for declared in Options::DECLARED {
        let values = matches.try_get_raw(declared.flag.name()).ok().flatten().into_iter().flatten();
        for value in values.filter(|&value| declared.value_name.is_some() || value == "true") {
            (declared.set)(&mut options, &value.to_string_lossy())?;
        }
    }
    options.threads = options.threads.map(Pool::within_cores);
    Ok(options)
}

pub(crate) fn svg_path(path: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(path);
    let is_svg = path.extension().is_none_or(|ending| ending.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("the plot is SVG, so name it FILE.svg") }
}
