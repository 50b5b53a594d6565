use clap::Args;
use logstar_io::Error;

use super::clusters::Clusters;
use crate::console::Console;
use crate::flags::{General, Nodes, Reading, WeightLimits};

/// Say which IDs belong together
///
/// Writes id,component with a row for each ID. A component is named by its smallest ID, so the
/// output is itself a file of links: give it again beside new links to update a clustering.
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar components matches.csv --min-weight 0.9 -o clusters.csv"
)]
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
        let output = general.output_of_links(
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
