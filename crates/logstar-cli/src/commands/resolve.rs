use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use logstar_read::message::{Error, Flag};

use super::clusters::ClusterOutput;
use super::outcome::unless_closed;
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::{LinksAndNodes, input, once_each, paths};
use crate::run::Run;
use crate::wildcards::{self, Files};

const RULES: &str = "Rules (a cluster may not hold)";

/// Cluster by the strongest links that break no rule
///
/// Tries the links from the strongest down, and refuses a link if joining its two clusters
/// would break a rule. The method is greedy: a refused link is never tried again.
///
/// Writes id,component, as the components command does. If an earlier id,component result is among
/// the files, its clusters are joined before any link is tried.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar resolve matches.csv --one-per-dataset --refused refused.csv
  logstar resolve matches.csv --nodes people.csv --agree born --max-size 10")]
#[command(args = declared(&[Flag::DISTANCE]).chain(declared(LIMITS)))]
#[command(args = declared(&[Flag::ONE_PER_DATASET, Flag::DISTINCT, Flag::AGREE, Flag::MAX_SIZE]).map(|arg| arg.help_heading(RULES)))]
#[command(args = reading(&[LINKS]))]
pub(crate) struct ResolveCommand {
    /// Also write the links that joined two clusters to this file, as source,target,weight
    #[arg(long, value_name = "FILE")]
    kept: Option<PathBuf>,
    /// Also write the refused links to this file, each with the rule that it would break
    #[arg(long, value_name = "FILE")]
    refused: Option<PathBuf>,
    #[command(flatten)]
    clusters: ClusterOutput,
    /// Both ends of any link in this file; repeatable
    #[arg(long, value_name = "FILE", help_heading = RULES)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    apart: Vec<Files>,
    #[command(flatten)]
    inputs: LinksAndNodes,
}

impl ResolveCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let apart = paths(self.apart.iter().flatten());
        let inputs = [self.inputs.paths(), apart.clone()].concat();
        once_each(&inputs);
        let output = run.output_of_clusters(self.clusters.summary, &inputs)?;
        let output = output.apart_from("the pairs to keep apart", &apart)?;
        let has_values = !run.options.distinct.is_empty() || !run.options.agree.is_empty();
        let nodes = paths(self.inputs.nodes.iter().flatten().filter(|_| has_values));
        let output = output.apart_from("the nodes", &nodes)?;
        let files = [&self.kept, &self.refused].into_iter().flatten().map(PathBuf::as_path);
        let output = output.apart_from(
            "another output",
            &Vec::from_iter(files.filter(|it| !it.starts_with("/dev"))),
        )?;
        let mut others = Vec::from_iter(run.output.as_deref());
        let mut beside = |path| {
            let output = run.output_at(Some(path))?.apart_from("an input", &inputs)?;
            output.apart_from("another output", &others).inspect(|_| others.push(path))
        };
        let [kept, refused] = [&self.kept, &self.refused]
            .map(|path| path.as_deref().map(|path: &Path| beside(path)).transpose());
        let (kept, refused) = (kept?, refused?);

        let pairs = self.apart.iter().flatten().map(|path| input(path)).collect();
        let found = run.job_on(&self.inputs).resolve(pairs, refused.is_some())?;

        unless_closed(kept.map_or(Ok(()), |output| output.write_kept(&found)))?;
        unless_closed(refused.map_or(Ok(()), |output| output.write_refused(&found)))?;
        run.console.note(format_args!(
            "links: {} joined clusters, {} refused",
            found.kept.len(),
            found.refused_count
        ));
        let counts = (found.link_count, Some(found.refused_count));
        self.clusters.write(output, &found.clustering, counts, &run.console)
    }
}
