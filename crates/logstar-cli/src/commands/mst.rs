use clap::Args;
use logstar_read::message::{Error, Flag};
use serde::Serialize;

use super::outcome::{Summary, report_totals, write_json};
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::LinksAndNodes;
use crate::run::Run;

/// Find the lightest links that keep everything connected
///
/// Writes the minimum spanning forest as source,target,weight. The links come in the order chosen,
/// which is by weight, with ties going to the earlier row.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar mst roads.csv --weight length -o backbone.csv")]
#[command(args = declared(&[Flag::MAXIMUM]).chain(declared(LIMITS)))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct MstCommand {
    /// Print counts and the total weight as JSON in place of rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

#[derive(Serialize)]
struct ForestSummary {
    #[serde(flatten)]
    graph: Summary,
    forest_edges: usize,
    forest_weight: f64,
}

impl MstCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let output = run.output_apart(&self.inputs.paths())?;
        let found = run.job_on(&self.inputs).mst()?;

        let (forest, edges) = (&found.forest, found.link_count);
        let (nodes, components) = (forest.vertex_count(), forest.component_count());
        if self.summary {
            let everything = if run.options.maximum { f64::NEG_INFINITY } else { f64::INFINITY };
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
        report_totals(&run.console, nodes, edges, components);
        Ok(())
    }
}
