use std::path::Path;
use std::process::ExitCode;

use clap::Args;
use logstar_io::Error;

use super::answer;
use crate::console::Console;
use crate::flags::{General, Nodes, Reading, WeightLimits, order};

/// Show the strongest chain of links between two IDs
///
/// Writes source,target,weight, each link turned to lead on from A to B. No other chain has a
/// stronger weakest link. The exit status is 1 if there is no chain.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar why crm-104 shop-12 matches.csv --min-weight 0.9")]
pub(crate) struct Why {
    /// An ID, as a result spells it
    #[arg(allow_negative_numbers = true)]
    a: String,
    /// Another
    #[arg(allow_negative_numbers = true)]
    b: String,
    /// Weights are distances: the lowest are the strongest
    #[arg(long)]
    distance: bool,
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    nodes: Nodes,
    #[command(flatten)]
    reading: Reading,
}

impl Why {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<ExitCode, Error> {
        let paths = self.reading.paths(None);
        if Path::new(&self.a).is_file() && paths.last().is_some_and(|last| !last.exists()) {
            console.note(format_args!("the two IDs come first, and then the files"));
        }
        let output = general.output_apart(&self.reading.paths(Some(&self.nodes)), console)?;
        let links = self.nodes.apply(self.limits.apply(self.reading.links(general, console)));
        let chain = links.why(&self.a, &self.b, order(self.distance))?;
        let written = output.write_chain(&chain);
        match &chain.links {
            Some(links) => console.totals(&[(links.len() as u64, "link")]),
            None => console.note(format_args!("no chain: they are in different clusters")),
        }
        answer(chain.links.is_some(), written)
    }
}
