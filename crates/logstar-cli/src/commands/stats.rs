use std::path::PathBuf;

use clap::Args;
use logstar::graph::ClusterStats;
use logstar_read::message::{Error, Flag};

use super::outcome::{report_totals, unless_closed};
use crate::flags::{LIMITS, LINKS, declared, reading, svg_path};
use crate::inputs::LinksAndNodes;
use crate::plot::Bars;
use crate::run::Run;

/// Describe each cluster: its size, its density and its weakest link
///
/// Writes component,size,links,density,weakest,source,target, with the largest cluster first. The
/// last three columns give the link at which a rising threshold would first split the cluster. A
/// large cluster with a low density or a low weakest link is likely to be several clusters that
/// were joined by mistake.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar stats matches.csv --min-weight 0.9 --plot sizes.svg")]
#[command(args = declared(&[Flag::DISTANCE]).chain(declared(LIMITS)))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct StatsCommand {
    /// Also draw how many clusters have each size, as an SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl StatsCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = self.inputs.paths();
        let (output, picture) = run.output_and_plot(self.plot.as_deref(), &inputs)?;
        let name = self.inputs.name();
        let found = run.job_on(&self.inputs).stats()?;

        if let Some(picture) = picture {
            unless_closed(picture.write_text(&plot(&name, &found.clusters)))?;
        }
        output.write_stats(&found)?;
        report_totals(
            &run.console,
            found.clustering.ids().len(),
            found.link_count,
            found.clusters.len(),
        );
        Ok(())
    }
}

/// A bar for each of the smallest sizes, and then for ranges that grow by a power of two.
fn plot(name: &str, clusters: &[ClusterStats<f64>]) -> String {
    let largest = clusters.first().map_or(1, |cluster| cluster.size);
    let factor = 1 << largest.ilog2().div_ceil(9).max(1);
    let (mut bars, mut least) = (Vec::new(), 1);
    while least <= largest {
        let is_single = least <= 4 || largest <= 12;
        let most = if is_single { least } else { largest.min((least - 1).saturating_mul(factor)) };
        let above = |size| clusters.partition_point(|cluster| cluster.size > size);
        let lines = if least == most {
            vec![least.to_string()]
        } else {
            vec![format!("{least}–"), most.to_string()]
        };
        bars.push((lines, above(least - 1) - above(most)));
        least = most + 1;
    }
    let title = &format!("Sizes of the {} clusters in {name}", clusters.len());
    Bars { title, x_label: "IDs in the cluster", y_label: "clusters (log scale)", bars: &bars }
        .svg()
}
