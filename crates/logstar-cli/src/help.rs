//! What clap's help and errors do not say of themselves.

use std::fmt::Write;

use clap::Command;
use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

/// Each heading, and the first command under it. They come in the order of a job.
const GROUPS: [(&str, &str); 5] = [
    ("Look at the links", "inspect"),
    ("Make clusters", "components"),
    ("Check them", "stats"),
    ("Use and score them", "label"),
    ("Other tools", "mst"),
];

/// Has the help list the commands under headings.
pub(crate) fn in_groups(command: Command) -> Command {
    let (heading, literal) =
        (command.get_styles().get_header(), command.get_styles().get_literal());
    let mut list = String::new();
    for each in command.get_subcommands() {
        let (name, about) = (each.get_name(), each.get_about().unwrap_or_default());
        if let Some((title, _)) = GROUPS.iter().find(|group| group.1 == name) {
            _ = writeln!(list, "\n{heading}{title}:{heading:#}");
        }
        _ = writeln!(list, "  {literal}{name:<13}{literal:#}{about}");
    }
    let options = format!("{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(format!("{{about}}\n\n{{usage-heading}} {{usage}}\n{list}\n{options}"))
}

/// Other tools call a weight limit a threshold.
pub(crate) fn with_tips(mut error: Error) -> Error {
    let has =
        |kind, flag: &str| matches!(error.get(kind), Some(ContextValue::String(it)) if it == flag);
    let is_threshold = has(ContextKind::InvalidArg, "--threshold");
    let is_sweep = error.get(ContextKind::Usage).is_some_and(|it| it.to_string().contains("sweep"));
    if error.kind() == ErrorKind::UnknownArgument && is_threshold && !is_sweep {
        let tip = "keep the links at or above a threshold with '--min-weight X', or for distances use '--max-weight X'";
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        error.remove(ContextKind::Usage);
    }
    error
}
