use clap::Args;
use logstar_io::{Error, Links};
use serde::Serialize;

use super::outcome::{Summary, report_totals, write_json};
use crate::console::Console;
use crate::flags::{General, Nodes, Reading, WeightLimits};

/// Find the lightest links that keep everything connected
///
/// Writes the minimum spanning forest as source,target,weight. The links come in the order chosen,
/// which is by weight, with ties going to the earlier row.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar mst roads.csv --weight length -o backbone.csv")]
pub(crate) struct Mst {
    /// Find the heaviest links instead
    #[arg(long)]
    maximum: bool,
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    nodes: Nodes,
    /// Print counts and the total weight as JSON in place of rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct ForestSummary {
    #[serde(flatten)]
    graph: Summary,
    forest_edges: usize,
    forest_weight: f64,
}

impl Mst {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let output = general.output_apart(&self.reading.paths(Some(&self.nodes)), console)?;
        let find = if self.maximum {
            Links::maximum_spanning_forest
        } else {
            Links::minimum_spanning_forest
        };
        let found =
            find(self.nodes.apply(self.limits.apply(self.reading.links(general, console))))?;

        let (forest, edges) = (&found.forest, found.link_count);
        let (nodes, components) = (forest.vertex_count(), forest.component_count());
        if self.summary {
            let everything = if self.maximum { f64::NEG_INFINITY } else { f64::INFINITY };
            let largest = forest.sweep(&[everything])[0].largest;
            let summary = ForestSummary {
                graph: Summary { nodes, edges, components, largest },
                forest_edges: forest.edges().len(),
                forest_weight: forest.total_weight(),
            };
            write_json(output, &summary)?;
        } else {
            output.write_forest(&found)?;
        }
        report_totals(console, nodes, edges, components);
        Ok(())
    }
}
