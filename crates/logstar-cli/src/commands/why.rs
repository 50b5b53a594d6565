use std::path::Path;

use clap::Args;
use logstar_io::Error;

use super::outcome::{Status, answer};
use crate::console::Console;
use crate::flags::{Direction, General, Nodes, Reading, WeightLimits};

/// Show the strongest chain of links between two IDs
///
/// Writes the chain from A to B as source,target,weight. Each row starts at the ID where the row
/// before ended. No other chain has a stronger weakest link, though another chain may be shorter.
/// The exit status is 1 if A and B are in different clusters.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar why crm-104 shop-12 matches.csv")]
pub(crate) struct Why {
    /// The ID to start from, spelled as in the output (such as crm:7 with --datasets)
    #[arg(allow_negative_numbers = true)]
    a: String,
    /// The ID to reach
    #[arg(allow_negative_numbers = true)]
    b: String,
    #[command(flatten)]
    direction: Direction,
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    nodes: Nodes,
    #[command(flatten)]
    reading: Reading,
}

impl Why {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<Status, Error> {
        let paths = self.reading.paths(None);
        if Path::new(&self.a).is_file() && paths.last().is_some_and(|last| !last.exists()) {
            console.note(format_args!("the two IDs come first, and then the files"));
        }
        let output = general.output_apart(&self.reading.paths(Some(&self.nodes)), console)?;
        let links = self.nodes.apply(self.limits.apply(self.reading.links(general, console)));
        let chain = links.why(&self.a, &self.b, self.direction.order())?;
        let written = output.write_chain(&chain);
        match &chain.links {
            Some(links) => console.totals(&[(links.len() as u64, "link")]),
            None => console.note(format_args!("no chain: they are in different clusters")),
        }
        answer(chain.links.is_some(), written)
    }
}
