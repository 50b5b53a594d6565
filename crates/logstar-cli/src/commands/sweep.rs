use std::path::PathBuf;

use clap::Args;
use logstar::graph::{Level, Order, SpanningForest};
use logstar_read::message::{Error, Flag};

use super::outcome::{report_totals, unless_closed};
use crate::flags::{LINKS, declared, reading, svg_path};
use crate::inputs::LinksAndNodes;
use crate::plot::{self, Panel, Plot};
use crate::run::Run;
use logstar_read::options::number;

/// Count the clusters at many thresholds, in one pass
///
/// Writes threshold,components,largest,singletons. Each row counts the clusters made by the links
/// at or above the threshold, or for distances at or below it. A good threshold is usually just short of the point
/// where the largest component starts to grow fast.
#[derive(Args)]
#[command(
    after_help = "Example:\n  logstar sweep matches.csv --thresholds 0.8,0.9,0.95 --plot sweep.svg"
)]
#[command(args = declared(&[Flag::DISTANCE]))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct SweepCommand {
    /// The thresholds, in the order to write them [default: up to about 20, picked from the weights
    /// where the clusters change]
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',', value_parser = number)]
    #[arg(allow_hyphen_values = true)]
    thresholds: Vec<f64>,
    /// Also draw the number of components and the size of the largest against the threshold
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl SweepCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = self.inputs.paths();
        let (output, picture) = run.output_and_plot(self.plot.as_deref(), &inputs)?;
        let name = self.inputs.name();
        let found = run.job_on(&self.inputs).strongest_forest(Order::Heaviest)?;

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
        report_totals(
            &run.console,
            found.ids.len(),
            found.link_count,
            found.forest.component_count(),
        );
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
