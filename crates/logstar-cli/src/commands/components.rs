use clap::Args;
use logstar_io::{Clusters, Error};

use super::{Summary, report_totals, write_json};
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
    /// Order rows by component and then ID, not by first appearance
    #[arg(long)]
    sort: bool,
    /// Print counts as JSON in place of rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Components {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let output = general.output_of_links(
            self.summary,
            &self.reading.paths(Some(&self.nodes)),
            console,
        )?;
        let links = self.limits.apply(self.reading.links(general, console));
        let links = self.nodes.apply(links);
        let Clusters { clustering, link_count: edges, .. } = links.components()?;

        let (nodes, components) = (clustering.ids().len(), clustering.component_count());
        if self.summary {
            let largest = clustering.largest_component_size();
            write_json(output, &Summary { nodes, edges, components, largest })?;
        } else if self.sort {
            output.write_sorted_clustering(&clustering)?;
        } else {
            output.write_clustering(&clustering)?;
        }
        report_totals(console, nodes, edges, components);
        Ok(())
    }
}
