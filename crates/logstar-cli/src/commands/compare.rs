use std::path::PathBuf;

use clap::Args;
use logstar_read::message::Error;

use super::outcome::{Figures, write_json};
use crate::flags::{CELLS, MEMBERS, reading};
use crate::inputs::{once_each, paths};
use crate::run::Run;
use crate::wildcards;

/// Show what changed between two clusterings, or score one against the truth
///
/// Each file has a column of IDs, and one with the names of their clusters.
///
/// Writes old,new,ids. Each row counts the IDs that went from one old cluster to one new cluster. A
/// name is empty where that file lacks the IDs. A cluster whose name and members are unchanged is
/// left out.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar compare yesterday.csv today.csv
  logstar compare truth.csv clusters.csv --summary")]
#[command(args = reading(&[MEMBERS, CELLS]))]
pub(crate) struct CompareCommand {
    /// The earlier clusters, or the true clusters; - is standard input
    #[arg(value_parser = wildcards::one())]
    old: PathBuf,
    /// The later clusters, or the clusters to score
    #[arg(value_parser = wildcards::one())]
    new: PathBuf,
    /// Print counts of changes, and scores such as precision and recall, as JSON in place of rows
    #[arg(long)]
    summary: bool,
}

impl CompareCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = paths([&self.old, &self.new]);
        once_each(&inputs);
        let output = run.output_apart(&inputs)?;
        let found = run.job([&self.old, &self.new]).compare()?;
        if self.summary {
            let (counts, scores) = found.summary();
            let all = [
                counts.map(|(name, count)| (name, count.into())),
                scores.map(|(name, score)| (name, score.into())),
            ];
            write_json(output, &Figures(all.concat()))?;
        } else {
            output.write_changes(&found)?;
        }
        run.console.totals(&[
            (found.comparison.common as u64, "common ID"),
            (found.comparison.moves.len() as u64, "change"),
        ]);
        Ok(())
    }
}
