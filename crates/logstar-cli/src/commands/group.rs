use clap::{Args, ValueHint};
use logstar_read::message::{Error, Flag};

use super::clusters::ClusterOutput;
use crate::flags::{CELLS, declared, reading};
use crate::inputs::paths;
use crate::run::Run;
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
#[command(args = declared(&[Flag::BY]).map(|arg| arg.required(true)))]
#[command(args = declared(&[Flag::ID, Flag::MAX_SHARED, Flag::DATASETS]))]
#[command(args = reading(&[CELLS]))]
pub(crate) struct GroupCommand {
    /// Tables of records, as text, Parquet, Arrow, JSON or a workbook; no table, or -, is standard
    /// input
    #[arg(value_name = "TABLE", default_value = "-", hide_default_value = true)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    tables: Vec<Files>,
    #[command(flatten)]
    clusters: ClusterOutput,
}

impl GroupCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let output = run.output_apart(&paths(self.tables.iter().flatten()))?;
        let found = run.job(self.tables.iter().flatten()).group()?;

        for values in found.most_shared.chunk_by(|a, b| a.by == b.by) {
            let values = Vec::from_iter(values.iter().map(ToString::to_string));
            run.console.note(format_args!("most shared: {}", values.join(", ")));
        }
        self.clusters.write(output, &found.clustering, (found.link_count, None), &run.console)
    }
}
