use clap::Args;
use logstar_io::Error;

use super::clusters::Clusters;
use crate::console::Console;
use crate::flags::{General, Nodes, Reading, WeightLimits};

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
pub(crate) struct Components {
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    nodes: Nodes,
    #[command(flatten)]
    clusters: Clusters,
    #[command(flatten)]
    reading: Reading,
}

impl Components {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let output = general.output_of_clusters(
            self.clusters.summary,
            &self.reading.paths(Some(&self.nodes)),
            console,
        )?;
        let links = self.limits.apply(self.reading.links(general, console));
        let links = self.nodes.apply(links);
        let found = links.components()?;
        self.clusters.write(output, &found.clustering, (found.link_count, None), console)
    }
}
