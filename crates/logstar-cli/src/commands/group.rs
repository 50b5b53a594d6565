use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use logstar_io::{Error, Records};

use super::clusters::Clusters;
use crate::console::Console;
use crate::flags::{Cells, General, input, input_path};

/// Cluster the records of a table that share a value
///
/// Rows with one ID are one record. Writes id,component, as components does, and names the most
/// shared values on standard error.
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar group customers.csv --by email --by phone,work_phone --max-shared 50"
)]
pub(crate) struct Group {
    /// Text, Parquet, Arrow, JSON or a workbook; none, or -, is standard input
    #[arg(value_name = "TABLE", default_value = "-", hide_default_value = true)]
    tables: Vec<PathBuf>,
    /// A column; a+b for both at once; a,b for either, with one pool of values; repeatable
    #[arg(long, value_name = "COLS", required = true)]
    by: Vec<String>,
    /// The column of IDs: a name, or a position from 1 [default: id, or the first]
    #[arg(long, value_name = "COL")]
    id: Option<String>,
    /// A value that more than this many records hold joins nothing
    #[arg(long, value_name = "N")]
    max_shared: Option<NonZero<usize>>,
    /// A record is its dataset and its ID, written DATASET:ID, from a column source_dataset or dataset
    #[arg(long)]
    datasets: bool,
    #[command(flatten)]
    clusters: Clusters,
    #[command(flatten)]
    cells: Cells,
}

impl Group {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let paths = Vec::from_iter(self.tables.iter().map(|path| input_path(path)));
        let output = general.output_apart(&paths, console)?;
        let mut options = self.cells.options();
        (options.key, options.datasets) = (self.id, self.datasets);
        let records =
            general.links(self.tables.iter().map(|path| input(path)), options, console).records();
        let records = self.by.into_iter().fold(records, Records::by);
        let found = self.max_shared.into_iter().fold(records, Records::max_shared).group()?;

        for values in found.most_shared.chunk_by(|a, b| a.by == b.by) {
            let values = Vec::from_iter(values.iter().map(ToString::to_string));
            console.note(format_args!("most shared: {}", values.join(", ")));
        }
        self.clusters.write(output, &found.clustering, (found.link_count, None), console)
    }
}
