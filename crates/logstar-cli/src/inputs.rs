//! The arguments that name inputs.

use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Args, ValueHint};
use logstar_jobs::STDIN;
use logstar_read::message::Flag;
use logstar_read::source::Input;

use crate::flags::declared;
use crate::wildcards::{self, Files};

#[derive(Args)]
pub(crate) struct LinkFiles {
    /// Files of links; none, or -, is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    pub(crate) files: Vec<Files>,
}

#[derive(Args)]
#[command(args = declared(&[Flag::ONLY_NODES]))]
pub(crate) struct LinksAndNodes {
    #[command(flatten)]
    pub(crate) links: LinkFiles,
    /// Also take the IDs in this table or list; repeatable
    #[arg(long, value_name = "FILE", value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    pub(crate) nodes: Vec<Files>,
}

impl LinksAndNodes {
    /// What to call the links in a title.
    pub(crate) fn name(&self) -> String {
        match &self.links.files.concat()[..] {
            [file] => input(file.file_name().map_or(file, Path::new)).name().to_owned(),
            files => format!("{} files", files.len()),
        }
    }

    /// Every file that will be read.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        paths(self.links.files.iter().chain(&self.nodes).flatten())
    }
}

pub(crate) fn input(path: &Path) -> Input<'static> {
    if path == "-" { Input::stdin() } else { Input::path(path) }
}

/// The paths of what [`input`] reads. The shell may have made a file of standard input.
pub(crate) fn paths<'a>(given: impl IntoIterator<Item = &'a PathBuf>) -> Vec<&'a Path> {
    given.into_iter().map(|path| if path == "-" { Path::new(STDIN) } else { path }).collect()
}

/// Ends the run if standard input is among these twice, since it would then be empty.
pub(crate) fn once_each(paths: &[&Path]) {
    if paths.iter().filter(|&&path| path == STDIN).count() > 1 {
        clap::Error::raw(ErrorKind::ArgumentConflict, "standard input can be read only once\n")
            .exit();
    }
}
