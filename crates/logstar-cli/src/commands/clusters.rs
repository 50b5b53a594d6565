//! What the commands that find clusters share: how those are written.

use clap::Args;
use logstar::graph::Clustering;
use logstar_jobs::Output;
use logstar_read::message::{Error, Flag};
use serde::Serialize;

use super::outcome::{Summary, report_totals, write_json};
use crate::console::Console;
use crate::flags::declared;

#[derive(Args)]
#[command(args = declared(&[Flag::SORT]))]
pub(super) struct ClusterOutput {
    /// Print counts of IDs, links and components as JSON, in place of rows
    #[arg(long)]
    pub(super) summary: bool,
}

#[derive(Serialize)]
struct ClusterCounts {
    #[serde(flatten)]
    graph: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    refused: Option<u64>,
}

impl ClusterOutput {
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
                &ClusterCounts { graph: Summary { nodes, edges, components, largest }, refused },
            )?;
        } else {
            output.write_clustering(clustering)?;
        }
        report_totals(console, nodes, edges, components);
        Ok(())
    }
}
