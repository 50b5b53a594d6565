use std::path::PathBuf;

use clap::Args;
use logstar::graph::{Level, Order, SpanningForest};
use logstar_io::Error;

use super::outcome::{report_totals, unless_closed};
use crate::console::Console;
use crate::flags::{Direction, General, Nodes, Reading, number, svg_path};
use crate::plot::{self, Panel, Plot};

/// Count the clusters at many thresholds, in one pass
///
/// Writes threshold,components,largest,singletons. Each row counts the clusters made by the links
/// at or above the threshold, or for distances at or below it. A good threshold is usually just short of the point
/// where the largest component starts to grow fast.
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar sweep matches.csv --thresholds 0.8,0.9,0.95 --plot sweep.svg"
)]
pub(crate) struct Sweep {
    /// The thresholds, in the order to write them [default: up to about 20, picked from the weights
    /// where the clusters change]
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',', value_parser = number)]
    #[arg(allow_hyphen_values = true)]
    thresholds: Vec<f64>,
    #[command(flatten)]
    direction: Direction,
    /// Also draw the number of components and the size of the largest against the threshold
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    nodes: Nodes,
    #[command(flatten)]
    reading: Reading,
}

impl Sweep {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let inputs = self.reading.paths(Some(&self.nodes));
        let (output, picture) = general.output_and_plot(self.plot.as_deref(), &inputs, console)?;
        let name = self.reading.name();
        let links = self.nodes.apply(self.reading.links(general, console));
        let found = links.strongest_forest(self.direction.order(), Order::Heaviest)?;

        let thresholds = if self.thresholds.is_empty() {
            found.forest.telling_thresholds()
        } else {
            self.thresholds
        };
        let levels = found.forest.sweep(&thresholds);
        if let Some(picture) = picture {
            unless_closed(picture.write_text(&plot(
                &name,
                &found.forest,
                &levels,
                found.order == Order::Lightest,
            )))?;
        }
        output.write_levels(&levels)?;
        report_totals(console, found.ids.len(), found.link_count, found.forest.component_count());
        Ok(())
    }
}

/// The lines follow the whole forest, and the dots are the `rows`.
fn plot(name: &str, forest: &SpanningForest<f64>, rows: &[Level<f64>], distance: bool) -> String {
    let weights =
        Vec::from_iter(forest.edges().iter().map(|edge| edge.2).filter(|it| it.is_finite()));
    let mut thresholds = plot::thinned(&weights);
    thresholds.extend(rows.iter().map(|row| row.threshold).filter(|it| it.is_finite()));
    thresholds.sort_by(|a, b| if distance { a.total_cmp(b) } else { b.total_cmp(a) });
    thresholds.dedup();
    let levels = forest.sweep(&thresholds);
    let start = forest.sweep(&[if distance { f64::NEG_INFINITY } else { f64::INFINITY }])[0];
    let panel = |label, count: fn(&Level<f64>) -> usize| {
        // A count holds until the next weight.
        let steps = [&start].into_iter().chain(&levels).zip(&levels).flat_map(|(before, level)| {
            [before, level].map(|counted| (level.threshold, count(counted) as f64))
        });
        let points = rows.iter().map(|level| (level.threshold, count(level) as f64)).collect();
        Panel { label, points, line: Some(steps.collect()), bound: None }
    };
    let side = if distance { "below" } else { "above" };
    let plot = Plot {
        title: &format!("Clusters of the {} IDs in {name}", forest.vertex_count()),
        x_label: &format!("threshold (links count at or {side} it)"),
        panels: &[
            panel("components", |level| level.components),
            panel("largest component", |level| level.largest),
        ],
    };
    plot.svg()
}
