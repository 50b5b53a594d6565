use clap::Args;
use logstar_read::message::{Error, Flag};
use logstar_read::options::number;

use super::clusters::ClusterOutput;
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::LinksAndNodes;
use crate::run::Run;

/// Say which IDs belong together
///
/// Reads links, which are rows with two IDs and perhaps a weight. A component is a set of IDs that
/// links connect, and is named by its smallest ID. Writes id,component, with a row for each ID.
///
/// To update the clusters, pass the earlier output and the new links together, as in the second
/// example.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar components matches.csv --min-weight 0.9 -o clusters.csv
  logstar components clusters.csv today.csv --min-weight 0.9 -o clusters.csv")]
#[command(args = declared(LIMITS).chain(declared(&[Flag::DISTANCE]).map(|arg| arg.requires("thresholds"))))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct ComponentsCommand {
    /// Write a column of components for each of these thresholds, such as component_0.9
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',', value_parser = number)]
    #[arg(allow_hyphen_values = true, conflicts_with = "summary")]
    thresholds: Vec<f64>,
    #[command(flatten)]
    clusters: ClusterOutput,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl ComponentsCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        if !self.thresholds.is_empty() {
            let output = run.output_apart(&self.inputs.paths())?;
            let found = run.job_on(&self.inputs).components_at(&self.thresholds)?;
            output.write_layers(&found)?;
            run.console.totals(&[
                (found.forest.ids.len() as u64, "ID"),
                (found.forest.link_count, "link"),
            ]);
            return Ok(());
        }
        let output = run.output_of_clusters(self.clusters.summary, &self.inputs.paths())?;
        let found = run.job_on(&self.inputs).components()?;
        self.clusters.write(output, &found.clustering, (found.link_count, None), &run.console)
    }
}
