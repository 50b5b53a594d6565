use std::path::PathBuf;

use clap::Args;
use logstar_read::message::{Error, Flag};

use crate::flags::{CELLS, MEMBERS, declared, reading};
use crate::inputs::{input, once_each, paths};
use crate::run::Run;
use crate::wildcards;

/// Add each row's cluster to a table, or keep one row of each cluster
///
/// Writes the table's rows in order, with two more columns: component, the name of the row's
/// cluster, and size, the number of IDs in that cluster. An ID that CLUSTERS lacks is its own
/// component, of size 1.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar label people.csv clusters.csv
  logstar label people.csv clusters.csv --keep max:updated -o unique.csv")]
#[command(args = declared(&[Flag::ID, Flag::KEEP, Flag::DATASETS]))]
#[command(args = reading(&[&[Flag::DECIMAL], MEMBERS, CELLS]))]
pub(crate) struct LabelCommand {
    /// The table to label, as text, Parquet, Arrow, JSON or a workbook; - is standard input
    #[arg(value_parser = wildcards::one())]
    table: PathBuf,
    /// A table of IDs and their clusters, such as the output of the components command
    #[arg(value_parser = wildcards::one())]
    clusters: PathBuf,
}

impl LabelCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = paths([&self.table, &self.clusters]);
        once_each(&inputs);
        let output = run.output_apart(&inputs)?;
        let counts = run.job([&self.table]).label(input(&self.clusters), false, output)?;
        run.console
            .note(format_args!("{} of {} rows are among the clusters", counts.found, counts.rows));
        run.console.totals(&[(counts.written, "row")]);
        Ok(())
    }
}
