use std::path::PathBuf;

use clap::{Args, ValueHint};
use logstar_read::message::{Error, Flag};

use super::clusters::ClusterOutput;
use super::outcome::unless_closed;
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
  logstar group customers.csv --by email:lower --by phone,work_phone:digits --links links.csv")]
#[command(args = declared(&[Flag::BY]).map(|arg| arg.required(true)))]
#[command(args = declared(&[Flag::ID, Flag::MAX_SHARED, Flag::DATASETS]))]
#[command(args = reading(&[CELLS]))]
pub(crate) struct GroupCommand {
    /// Tables of records, as text, Parquet, Arrow, JSON or a workbook; no table, or -, is standard
    /// input
    #[arg(value_name = "TABLE", default_value = "-", hide_default_value = true)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    tables: Vec<Files>,
    /// Also write source,target,by: a link from the first holder of each value to each other
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    #[command(flatten)]
    clusters: ClusterOutput,
}

impl GroupCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = paths(self.tables.iter().flatten());
        let (output, [links]) =
            run.outputs_beside(run.output_apart(&inputs)?, [&self.links], &inputs)?;
        let found = run.job(self.tables.iter().flatten()).group(links.is_some())?;

        unless_closed(links.map_or(Ok(()), |output| output.write_group_links(&found)))?;
        for values in found.most_shared.chunk_by(|a, b| a.by == b.by) {
            let values = Vec::from_iter(values.iter().map(ToString::to_string));
            run.console.note(format_args!("most shared: {}", values.join(", ")));
        }
        self.clusters.write(output, &found.clustering, (found.link_count, None), &run.console)
    }
}
