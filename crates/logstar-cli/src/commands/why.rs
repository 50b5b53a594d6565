use std::path::Path;

use clap::Args;
use logstar_read::message::{Error, Flag};

use super::outcome::{Status, answer};
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::{LinksAndNodes, paths};
use crate::run::Run;

/// Show the strongest chain of links between two IDs
///
/// Writes the chain from A to B as source,target,weight. Each row starts at the ID where the row
/// before ended. No other chain has a stronger weakest link, though another chain may be shorter.
/// The exit status is 1 if A and B are in different clusters.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar why crm-104 shop-12 matches.csv")]
#[command(args = declared(&[Flag::DISTANCE]).chain(declared(LIMITS)))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct WhyCommand {
    /// The ID to start from, spelled as in the output (such as crm:7 with --datasets)
    #[arg(allow_negative_numbers = true)]
    a: String,
    /// The ID to reach
    #[arg(allow_negative_numbers = true)]
    b: String,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl WhyCommand {
    pub(super) fn run(self, run: &Run) -> Result<Status, Error> {
        let paths = paths(self.inputs.links.files.iter().flatten());
        if Path::new(&self.a).is_file() && paths.last().is_some_and(|last| !last.exists()) {
            run.console.note(format_args!("the two IDs come first, and then the files"));
        }
        let output = run.output_apart(&self.inputs.paths())?;
        let chain = run.job_on(&self.inputs).why(&self.a, &self.b)?;
        let written = output.write_chain(&chain);
        match &chain.links {
            Some(links) => run.console.totals(&[(links.len() as u64, "link")]),
            None => run.console.note(format_args!("no chain: they are in different clusters")),
        }
        answer(chain.links.is_some(), written)
    }
}
