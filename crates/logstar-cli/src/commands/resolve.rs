use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use logstar_jobs::PairFiles;
use logstar_read::message::{Error, Flag};

use super::clusters::ClusterOutput;
use super::outcome::unless_closed;
use crate::flags::{LIMITS, LINKS, declared, reading};
use crate::inputs::{LinksAndNodes, input, once_each, paths};
use crate::run::Run;
use crate::wildcards::{self, Files};

const RULES: &str = "Rules (a cluster may not hold)";

/// Cluster by a linkage that need not chain, and under rules
///
/// By default it tries the links from the strongest down, and refuses a link if joining its two
/// clusters would break a rule. The method is greedy: a refused link is never tried again. With
/// another --linkage, a chain of links is not enough to make a cluster.
///
/// Writes id,component, as the components command does. Earlier id,component results among the
/// files, and pairs whose verdict is same, are joined before any link is tried.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar resolve matches.csv --one-per-dataset --refused refused.csv
  logstar resolve matches.csv --nodes people.csv --agree born --verdicts verdicts.csv
  logstar resolve matches.csv --linkage average --cut 0.5
  logstar resolve hits.tsv --min-weight 90 --nodes lengths.tsv --linkage representative --prefer max:length")]
pub(crate) struct ResolveCommand {
    /// Also write the links that joined two clusters to this file, as source,target,weight
    #[arg(long, value_name = "FILE")]
    kept: Option<PathBuf>,
    /// Also write the refused links to this file, each with the rule that it would break
    #[arg(long, value_name = "FILE")]
    refused: Option<PathBuf>,
    #[command(flatten)]
    clusters: ClusterOutput,
    #[command(flatten)]
    case: CaseFlags,
}

/// What `resolve` and `review` both take.
#[derive(Args)]
#[command(args = declared(&[Flag::LINKAGE, Flag::PREFER, Flag::CUT, Flag::MISSING, Flag::DISTANCE]).chain(declared(LIMITS)))]
#[command(args = declared(&[Flag::ONE_PER_DATASET, Flag::DISTINCT, Flag::AGREE, Flag::MAX_SIZE]).map(|arg| arg.help_heading(RULES)))]
#[command(args = reading(&[LINKS]))]
pub(super) struct CaseFlags {
    /// Pairs with a column verdict, which says same or different; repeatable
    #[arg(long, value_name = "FILE", value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    verdicts: Vec<Files>,
    /// Both ends of any link in this file; repeatable
    #[arg(long, value_name = "FILE", help_heading = RULES)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    apart: Vec<Files>,
    #[command(flatten)]
    pub(super) inputs: LinksAndNodes,
}

impl CaseFlags {
    fn pair_paths(&self) -> Vec<&Path> {
        paths(self.apart.iter().chain(&self.verdicts).flatten())
    }

    /// Every file that will be read. The run ends if standard input is among them twice.
    pub(super) fn paths(&self) -> Vec<&Path> {
        let all = [self.inputs.paths(), self.pair_paths()].concat();
        once_each(&all);
        all
    }

    pub(super) fn pair_files(&self) -> PairFiles<'static> {
        let [apart, verdicts] = [&self.apart, &self.verdicts]
            .map(|all| all.iter().flatten().map(|path| input(path)).collect());
        PairFiles { apart, verdicts }
    }
}

impl ResolveCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let (case, inputs, options) = (&self.case, self.case.paths(), &run.options);
        let output = run.output_of_clusters(self.clusters.summary, &inputs)?;
        let output =
            output.apart_from("the pairs to keep apart or together", &case.pair_paths())?;
        let has_values =
            !options.distinct.is_empty() || !options.agree.is_empty() || options.prefer.is_some();
        let output = output.apart_from(
            "the nodes",
            &paths(case.inputs.nodes.iter().flatten().filter(|_| has_values)),
        )?;
        let (output, [kept, refused]) =
            run.outputs_beside(output, [&self.kept, &self.refused], &inputs)?;
        let found = run.job_on(&case.inputs).resolve(case.pair_files(), refused.is_some())?;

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
