use std::path::PathBuf;

use clap::Args;
use logstar_io::{Decimal, Error, Keep, Labelling};

use crate::console::Console;
use crate::flags::{Cells, General, READING, input, input_path, once_each};

/// Add each row's cluster to a table, or keep one row of each
///
/// Writes the table's rows in order, with component and size. An ID that is not among the clusters
/// is its own component, of size 1.
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar label people.csv clusters.csv --keep max:updated -o unique.csv"
)]
pub(crate) struct Label {
    /// Text, Parquet, Arrow, JSON or a workbook; - is standard input
    table: PathBuf,
    /// A table of IDs and their clusters, as components writes it
    clusters: PathBuf,
    /// The table's column of IDs: a name, or a position from 1 [default: id, or the first]
    #[arg(long, value_name = "COL")]
    id: Option<String>,
    /// Leave one row of each cluster: first, min:COL or max:COL; ties go to the earlier row
    #[arg(long, value_name = "RULE")]
    keep: Option<Keep>,
    /// The clusters' IDs are DATASET:ID, and the table has a column source_dataset or dataset
    #[arg(long)]
    datasets: bool,
    /// The decimal mark in the column of --keep, point or comma
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,
    #[command(flatten)]
    cells: Cells,
}

impl Label {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let inputs = [&self.table, &self.clusters].map(|path| input_path(path));
        once_each(&inputs);
        let output = general.output_apart(&inputs, console)?;
        let mut options = self.cells.options();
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
