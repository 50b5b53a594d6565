//! What the commands that find clusters share: how those are written.

use clap::Args;
use logstar::graph::Clustering;
use logstar_io::{Error, Output};
use serde::Serialize;

use super::outcome::{Summary, report_totals, write_json};
use crate::console::Console;

#[derive(Args)]
pub(super) struct Clusters {
    /// Order the rows by component and then by ID, instead of by first appearance
    #[arg(long)]
    sort: bool,
    /// Print counts of IDs, links and components as JSON, in place of rows
    #[arg(long)]
    pub(super) summary: bool,
}

#[derive(Serialize)]
struct Counts {
    #[serde(flatten)]
    graph: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    refused: Option<u64>,
}

impl Clusters {
    pub(super) fn write(
        &self,
        output: Output<'_>,
        clustering: &Clustering,
        (edges, refused): (u64, Option<u64>),
        console: &Console,
    ) -> Result<(), Error> {
        let (nodes, components) = (clustering.ids().len(), clustering.component_count());
        if self.summary {
            let largest = clustering.largest_component_size();
            write_json(
                output,
                &Counts { graph: Summary { nodes, edges, components, largest }, refused },
            )?;
        } else if self.sort {
            output.write_sorted_clustering(clustering)?;
        } else {
            output.write_clustering(clustering)?;
        }
        report_totals(console, nodes, edges, components);
        Ok(())
    }
}
