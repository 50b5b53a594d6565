use std::path::PathBuf;

use clap::Args;
use logstar_io::{Changes, Error};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::write_json;
use crate::console::Console;
use crate::flags::{Cells, General, input, input_path, once_each};

/// Show what changed between two clusterings, or score one against the truth
///
/// The first two columns of each are an ID and its cluster's name. Writes old,new,ids: how many IDs
/// went from each cluster to each, with an empty name where they are absent. A cluster whose name
/// and members are unchanged is left out.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar compare truth.csv clusters.csv --summary")]
pub(crate) struct Compare {
    /// The earlier clusters, or the truth; - is standard input
    old: PathBuf,
    /// The later ones
    new: PathBuf,
    /// Print counts of changes, and scores, as JSON in place of rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    cells: Cells,
}

struct Summary<'a>(&'a Changes);

impl Serialize for Summary<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (counts, scores) = self.0.summary();
        let counts = counts.map(|(name, count)| (name, Value::from(count)));
        serializer
            .collect_map(counts.into_iter().chain(scores.map(|(name, score)| (name, score.into()))))
    }
}

impl Compare {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let paths = [&self.old, &self.new];
        let inputs = paths.map(|path| input_path(path));
        once_each(&inputs);
        let output = general.output_apart(&inputs, console)?;
        let found = general
            .links(paths.map(|path| input(path)), self.cells.options(), console)
            .compare()?;
        if self.summary {
            write_json(output, &Summary(&found))?;
        } else {
            output.write_changes(&found)?;
        }
        console.totals(&[
            (found.comparison.common as u64, "common ID"),
            (found.comparison.moves.len() as u64, "change"),
        ]);
        Ok(())
    }
}
