use std::path::PathBuf;

use clap::Args;
use logstar_io::{Decimal, Error, Keep, Labelling};

use crate::console::Console;
use crate::flags::{Cells, General, Members, READING, input, input_path, once_each};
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
pub(crate) struct Label {
    /// The table to label, as text, Parquet, Arrow, JSON or a workbook; - is standard input
    #[arg(value_parser = wildcards::one())]
    table: PathBuf,
    /// A table of IDs and their clusters, such as the output of the components command
    #[arg(value_parser = wildcards::one())]
    clusters: PathBuf,
    /// The table's column of IDs, by name or by position from 1 [default: id, or the only likely one]
    #[arg(long, value_name = "COL")]
    id: Option<String>,
    /// Write only one row of each cluster: the first (first), or the row with the least (min:COL)
    /// or greatest (max:COL) value in a column; the earlier row wins a tie
    #[arg(long, value_name = "RULE")]
    keep: Option<Keep>,
    /// Match clusters whose IDs are DATASET:ID, by the table's source_dataset or dataset column
    #[arg(long)]
    datasets: bool,
    /// The decimal mark in the column that --keep compares: point or comma
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,
    #[command(flatten)]
    members: Members,
    #[command(flatten)]
    cells: Cells,
}

impl Label {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let inputs = [&self.table, &self.clusters].map(|path| input_path(path));
        once_each(&inputs);
        let output = general.output_apart(&inputs, console)?;
        let mut options = self.members.apply(self.cells.options());
        (options.key, options.datasets, options.decimal) = (self.id, self.datasets, self.decimal);
        let labelling =
            general.links([input(&self.table)], options, console).label(input(&self.clusters));
        let counts = self.keep.into_iter().fold(labelling, Labelling::keep).write(output)?;
        console
            .note(format_args!("{} of {} rows are among the clusters", counts.found, counts.rows));
        console.totals(&[(counts.written, "row")]);
        Ok(())
    }
}
