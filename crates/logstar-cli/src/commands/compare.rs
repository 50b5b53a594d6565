use std::path::PathBuf;

use clap::Args;
use logstar::graph::Comparison;
use logstar_io::Error;
use serde::Serialize;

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

#[derive(Serialize)]
struct Summary {
    added: usize,
    removed: usize,
    merged: usize,
    split: usize,
    renamed: usize,
    precision: f64,
    recall: f64,
    f1: f64,
    bcubed_f1: f64,
    ari: f64,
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
        let Comparison {
            common,
            added,
            removed,
            merged,
            split,
            renamed,
            precision,
            recall,
            f1,
            bcubed_f1,
            ari,
            ..
        } = found.comparison;
        if self.summary {
            write_json(
                output,
                &Summary {
                    added,
                    removed,
                    merged,
                    split,
                    renamed,
                    precision,
                    recall,
                    f1,
                    bcubed_f1,
                    ari,
                },
            )?;
        } else {
            output.write_changes(&found)?;
        }
        console.totals(&[
            (common as u64, "common ID"),
            (found.comparison.moves.len() as u64, "change"),
        ]);
        Ok(())
    }
}
