use std::path::PathBuf;

use clap::Args;
use logstar_read::message::{Error, Flag};

use super::outcome::{Figures, unless_closed, write_json};
use crate::flags::{CELLS, MEMBERS, declared, reading};
use crate::inputs::{input, once_each, paths};
use crate::run::Run;
use crate::wildcards;

/// Give clusters names that last from one day to the next
///
/// Writes id,entity. A cluster keeps the entity of --previous with which it shares most IDs, unless
/// another cluster shares more. Any other gets a new UUID, which is the same on a retry.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar track clusters.csv -o entities.csv
  logstar track clusters.csv --previous entities.csv --changes changes.csv -o entities.csv")]
#[command(args = declared(&[Flag::MAX_CHURN]))]
#[command(args = reading(&[MEMBERS, CELLS]))]
pub(crate) struct TrackCommand {
    /// Today's table of IDs and their clusters; - is standard input
    #[arg(value_parser = wildcards::one())]
    clusters: PathBuf,
    /// Yesterday's id,entity file, or any table of clusters; the output may replace it
    #[arg(long, value_name = "FILE", value_parser = wildcards::one())]
    previous: Option<PathBuf>,
    /// Also write id,old,new,event for each ID that was added, merged, split or removed
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,
    /// Print the number of IDs with each event, and of those kept, as JSON in place of rows
    #[arg(long)]
    summary: bool,
}

impl TrackCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = paths([&self.clusters].into_iter().chain(&self.previous));
        once_each(&inputs);
        let output = run.output_apart(&inputs[..1])?;
        let is_ours = |path| {
            !self.summary
                && ["entity", "component"].iter().any(|column| run.is_result(path, column))
        };
        let lost = Vec::from_iter(
            inputs[1..].iter().copied().filter(|path| output.replaces(path) && !is_ours(path)),
        );
        let (output, [changes]) =
            run.outputs_beside(output.apart_from("an input", &lost)?, [&self.changes], &inputs)?;
        let found = run.job([&self.clusters]).track(self.previous.as_deref().map(input))?;
        if let Some(path) = run.output.as_deref().filter(|_| self.previous.is_none()) {
            found.refuse_to_replace(path)?;
        }

        unless_closed(changes.map_or(Ok(()), |output| output.write_events(&found)))?;
        let counts = found.summary();
        if self.summary {
            write_json(output, &Figures(counts.map(|(name, count)| (name, count.into())).into()))?;
        } else {
            output.write_entities(&found)?;
        }
        run.console.note(format_args!(
            "IDs: {}",
            counts.map(|(name, count)| format!("{count} {name}")).join(", ")
        ));
        run.console
            .totals(&[(found.id_count() as u64, "ID"), (found.entity_count as u64, "cluster")]);
        Ok(())
    }
}
