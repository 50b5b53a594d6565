use std::path::PathBuf;

use clap::Args;
use logstar::graph::{Level, Order};
use logstar_jobs::Sweep;
use logstar_read::message::{Error, Flag};
use logstar_read::options::number;

use super::outcome::{report_totals, unless_closed};
use crate::flags::{LINKS, MEMBERS, declared, reading, svg_path};
use crate::inputs::{LinksAndNodes, input, once_each, paths};
use crate::plot::{self, Panel, Plot};
use crate::run::Run;
use crate::wildcards;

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
#[command(args = reading(&[LINKS, MEMBERS]))]
pub(crate) struct SweepCommand {
    /// The thresholds, in the order to write them [default: up to about 30, picked from the weights
    /// where the clusters change]
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',', value_parser = number)]
    #[arg(allow_hyphen_values = true)]
    thresholds: Vec<f64>,
    /// A table of IDs and their true clusters; adds precision,recall,f1, and picks the best threshold too
    #[arg(long, value_name = "FILE", value_parser = wildcards::one())]
    truth: Option<PathBuf>,
    /// Also draw the number of components, the size of the largest and any scores against the threshold
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl SweepCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = [self.inputs.paths(), paths(&self.truth)].concat();
        self.truth.iter().for_each(|_| once_each(&inputs));
        let (output, picture) = run.output_and_plot(self.plot.as_deref(), &inputs)?;
        let found = run
            .job_on(&self.inputs)
            .sweep(self.thresholds.clone(), self.truth.as_deref().map(input))?;
        if let Some(picture) = picture {
            unless_closed(picture.write_text(&plot(&self.inputs.name(), &found)))?;
        }
        output.write_sweep(&found)?;
        let found = &found.forest;
        report_totals(
            &run.console,
            found.ids.len(),
            found.link_count,
            found.forest.component_count(),
        );
        Ok(())
    }
}

/// The lines of the counts follow the whole forest, and the dots are the rows.
fn plot(name: &str, Sweep { forest, levels: rows, scores }: &Sweep) -> String {
    let (distance, forest) = (forest.order == Order::Lightest, &forest.forest);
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
    let score = |(column, label): (usize, _)| {
        let points = rows.iter().zip(scores).map(|(row, scores)| (row.threshold, scores[column]));
        Panel { label, points: points.collect(), line: None, bound: None }
    };
    let counts = [
        panel("components", |level| level.components),
        panel("largest component", |level| level.largest),
    ];
    let scores = ["precision", "recall", "F1"]
        .into_iter()
        .filter(|_| !scores.is_empty())
        .enumerate()
        .map(score);
    let side = if distance { "below" } else { "above" };
    let plot = Plot {
        title: &format!("Clusters of the {} IDs in {name}", forest.vertex_count()),
        x_label: &format!("threshold (links count at or {side} it)"),
        panels: &Vec::from_iter(counts.into_iter().chain(scores)),
    };
    plot.svg()
}
