use std::path::PathBuf;

use clap::Args;
use logstar_io::{Changes, Error};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::outcome::write_json;
use crate::console::Console;
use crate::flags::{Cells, General, Members, input, input_path, once_each};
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
pub(crate) struct Compare {
    /// The earlier clusters, or the true clusters; - is standard input
    #[arg(value_parser = wildcards::one())]
    old: PathBuf,
    /// The later clusters, or the clusters to score
    #[arg(value_parser = wildcards::one())]
    new: PathBuf,
    /// Print counts of changes, and scores such as precision and recall, as JSON in place of rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    members: Members,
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
            .links(paths.map(|path| input(path)), self.members.apply(self.cells.options()), console)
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
