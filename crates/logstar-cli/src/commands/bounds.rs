use std::fs;
use std::path::PathBuf;

use clap::Args;
use logstar::bounds::{self, Curve, Method, Relation, Row};
use logstar_jobs::Output;
use logstar_read::Pool;
use logstar_read::message::Error;
use serde::Serialize;

use super::outcome::{Status, answer, write_json};
use crate::console::Console;
use crate::plot::{Panel, Plot};
use crate::run::Run;

/// Measure each bound that logstar claims, on hostile inputs
///
/// A small family of cases is measured in full, and a large family is sampled. A sampled mean is
/// allowed some leeway, so that the sampled rows raise a false alarm in under one run in a million.
/// The exit status is 1 if a bound is broken.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar bounds --plot pictures")]
pub(crate) struct BoundsCommand {
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
    /// Also draw measurements against bounds, as SVG files in this folder
    #[arg(long, value_name = "DIR")]
    plot: Option<PathBuf>,
}

#[derive(Serialize)]
struct JsonBound<'a> {
    theorem: u32,
    experiment: &'static str,
    claim: &'a str,
    relation: &'static str,
    bound: f64,
    measured: f64,
    method: &'static str,
    limit: f64,
    holds: bool,
}

impl<'a> From<&'a Row> for JsonBound<'a> {
    fn from(
        &Row {
            theorem,
            experiment,
            ref claim,
            relation,
            bound,
            measured,
            method,
            limit,
            holds,
            ..
        }: &'a Row,
    ) -> Self {
        let relation = if relation == Relation::AtMost { "<=" } else { ">=" };
        let method = match method {
            Method::Exact => "exact",
            Method::Sampled => "sampled",
            _ => "unproved",
        };
        Self { theorem, experiment, claim, relation, bound, measured, method, limit, holds }
    }
}

impl BoundsCommand {
    pub(super) fn run(self, run: &Run) -> Result<Status, Error> {
        let output = run.output()?;
        let pool = Pool::new(run.options.threads)?;
        if let Some(folder) = self.plot {
            let named = |error: std::io::Error| {
                std::io::Error::new(error.kind(), format!("{}: {error}", folder.display()))
            };
            fs::create_dir_all(&folder).map_err(named)?;
            for curve in pool.install(|| bounds::curves(run.options.seed)) {
                run.output_at(Some(&folder.join(&curve.name).with_extension("svg")))?
                    .write_text(&plot(&curve))?;
            }
        }
        report(&pool.install(|| bounds::rows(run.options.seed)), self.json, output, &run.console)
    }
}

fn report(
    rows: &[Row],
    json: bool,
    output: Output<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let lines: Vec<_> = rows.iter().map(JsonBound::from).collect();
    let written = if json { write_json(output, &lines) } else { output.write_text(&table(&lines)) };
    let broken = rows.iter().filter(|row| !row.holds).count();
    console.totals(&[(rows.len() as u64, "claim"), (broken as u64, "broken bound")]);
    answer(broken == 0, written)
}

fn table(lines: &[JsonBound<'_>]) -> String {
    let number =
        |value: f64| format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').to_owned();
    let width = lines.iter().map(|line| line.claim.chars().count()).max().unwrap_or(0);
    let row = |[theorem, claim, measured, bound, holds, method]: [&str; 6]| {
        format!("{theorem:<4}{claim:<width$} {measured:>8} {bound:<8} {holds:<6} {method}\n")
    };
    let rows = lines.iter().map(|line| {
        let leeway = if line.limit == line.bound {
            String::new()
        } else {
            format!(", to {}", number(line.limit))
        };
        row([
            &format!("T{}", line.theorem),
            line.claim,
            &number(line.measured),
            &format!("{} {}", line.relation, number(line.bound)),
            if line.holds { "yes" } else { "BROKEN" },
            &format!("{}{leeway}", line.method),
        ])
    });
    std::iter::once(row(["", "claim", "measured", "   bound", "holds", "method"]))
        .chain(rows)
        .collect()
}

fn plot(curve: &Curve) -> String {
    let series = |y: fn(&Row) -> f64| curve.points.iter().map(|(x, row)| (*x, y(row))).collect();
    let is_proved = curve.points.iter().all(|(_, row)| row.method != Method::Unproved);
    let bound =
        Some((if is_proved { "bound" } else { "ceiling, not proved" }, series(|row| row.bound)));
    let panel =
        Panel { label: &curve.y_label, points: series(|row| row.measured), line: None, bound };
    Plot { title: &curve.title, x_label: &curve.x_label, panels: &[panel] }.svg()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_broken_bound_is_shown_and_sets_the_exit_status() {
        let (mut rows, mut text) = (bounds::rows(Some(2)), Vec::new());
        rows[3].holds = false;
        let status = report(
            &rows,
            false,
            Output::writer("table", &mut text, &Default::default()),
            &Console::new(true),
        );
        assert_eq!(status.unwrap(), Status::Negative);
        assert_eq!(String::from_utf8(text).unwrap().matches("BROKEN").count(), 1);
    }
}
