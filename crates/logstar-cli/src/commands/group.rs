use std::num::NonZero;

use clap::{Args, ValueHint};
use logstar_io::{Error, Records};

use super::clusters::Clusters;
use crate::console::Console;
use crate::flags::{Cells, General, input, input_path};
use crate::wildcards::{self, Files};

/// Cluster the records of a table that share a value
///
/// With --by email, for example, records that have the same email address are in one cluster. Rows
/// with the same ID are one record. Writes id,component, as the components command does, and names
/// the most shared values on standard error.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar group customers.csv --by name+born
  logstar group customers.csv --by email --by phone,work_phone --max-shared 50")]
pub(crate) struct Group {
    /// Tables of records, as text, Parquet, Arrow, JSON or a workbook; no table, or -, is standard
    /// input
    #[arg(value_name = "TABLE", default_value = "-", hide_default_value = true)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    tables: Vec<Files>,
    /// Join records that share a value in this column; with a+b both columns must match, and with
    /// a,b the value may be in either column; repeatable
    #[arg(long, value_name = "COLS", required = true)]
    by: Vec<String>,
    /// The column of IDs, by name or by position from 1 [default: id, or the only likely one]
    #[arg(long, value_name = "COL")]
    id: Option<String>,
    /// Ignore any value that more than N records hold
    #[arg(long, value_name = "N")]
    max_shared: Option<NonZero<usize>>,
    /// Identify a record by its ID and its source_dataset or dataset column, as DATASET:ID
    #[arg(long)]
    datasets: bool,
    #[command(flatten)]
    clusters: Clusters,
    #[command(flatten)]
    cells: Cells,
}

impl Group {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let paths = Vec::from_iter(self.tables.iter().flatten().map(|path| input_path(path)));
        let output = general.output_apart(&paths, console)?;
        let mut options = self.cells.options();
        (options.key, options.datasets) = (self.id, self.datasets);
        let records = general
            .links(self.tables.iter().flatten().map(|path| input(path)), options, console)
            .records();
        let records = self.by.into_iter().fold(records, Records::by);
        let found = self.max_shared.into_iter().fold(records, Records::max_shared).group()?;

        for values in found.most_shared.chunk_by(|a, b| a.by == b.by) {
            let values = Vec::from_iter(values.iter().map(ToString::to_string));
            console.note(format_args!("most shared: {}", values.join(", ")));
        }
        self.clusters.write(output, &found.clustering, (found.link_count, None), console)
    }
}
