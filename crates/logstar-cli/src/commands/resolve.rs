use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use logstar_io::{Error, Rules};

use super::clusters::Clusters;
use super::outcome::unless_closed;
use crate::console::Console;
use crate::flags::{
    Direction, General, Nodes, Reading, WeightLimits, input, input_path, once_each,
};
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
pub(crate) struct Resolve {
    #[command(flatten)]
    direction: Direction,
    /// Also write the links that joined two clusters to this file, as source,target,weight
    #[arg(long, value_name = "FILE")]
    kept: Option<PathBuf>,
    /// Also write the refused links to this file, each with the rule that it would break
    #[arg(long, value_name = "FILE")]
    refused: Option<PathBuf>,
    #[command(flatten)]
    limits: WeightLimits,
    #[command(flatten)]
    nodes: Nodes,
    #[command(flatten)]
    clusters: Clusters,
    /// Two IDs from the same dataset; implies --datasets, unless --bipartite makes each side a
    /// dataset
    #[arg(long, help_heading = RULES)]
    one_per_dataset: bool,
    /// Two IDs with the same value in this column of the --nodes file; repeatable
    #[arg(long, value_name = "COL", help_heading = RULES)]
    distinct: Vec<String>,
    /// Two IDs with different values in this column of the --nodes file; repeatable
    #[arg(long, value_name = "COL", help_heading = RULES)]
    agree: Vec<String>,
    /// More than N IDs
    #[arg(long, value_name = "N", help_heading = RULES)]
    max_size: Option<NonZero<usize>>,
    /// Both ends of any link in this file; repeatable
    #[arg(long, value_name = "FILE", help_heading = RULES)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    apart: Vec<Files>,
    #[command(flatten)]
    reading: Reading,
}

impl Resolve {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<(), Error> {
        let apart = Vec::from_iter(self.apart.iter().flatten().map(|path| input_path(path)));
        let inputs = [self.reading.paths(Some(&self.nodes)), apart.clone()].concat();
        once_each(&inputs);
        let output = general.output_of_clusters(self.clusters.summary, &inputs, console)?;
        let output = output.apart_from("the pairs to keep apart", &apart)?;
        let has_values = !self.distinct.is_empty() || !self.agree.is_empty();
        let nodes = Vec::from_iter(self.nodes.paths().filter(|_| has_values));
        let output = output.apart_from("the nodes", &nodes)?;
        let files = [&self.kept, &self.refused].into_iter().flatten().map(PathBuf::as_path);
        let output = output.apart_from(
            "another output",
            &Vec::from_iter(files.filter(|it| !it.starts_with("/dev"))),
        )?;
        let mut others = Vec::from_iter(general.output.as_deref());
        let mut beside = |path| {
            let output = general.output_at(Some(path), console)?.apart_from("an input", &inputs)?;
            output.apart_from("another output", &others).inspect(|_| others.push(path))
        };
        let [kept, refused] = [&self.kept, &self.refused]
            .map(|path| path.as_deref().map(|path: &Path| beside(path)).transpose());
        let (kept, refused) = (kept?, refused?);

        let mut rules = Rules::default();
        rules.one_per_dataset = self.one_per_dataset;
        rules.distinct = self.distinct;
        rules.agree = self.agree;
        rules.max_size = self.max_size;
        rules.apart = self.apart.iter().flatten().map(|path| input(path)).collect();
        rules.list_refused = refused.is_some();
        let links = self.nodes.apply(self.limits.apply(self.reading.links(general, console)));
        let found = links.resolve(rules, self.direction.order())?;

        unless_closed(kept.map_or(Ok(()), |output| output.write_kept(&found)))?;
        unless_closed(refused.map_or(Ok(()), |output| output.write_refused(&found)))?;
        console.note(format_args!(
            "links: {} joined clusters, {} refused",
            found.kept.len(),
            found.refused_count
        ));
        let counts = (found.link_count, Some(found.refused_count));
        self.clusters.write(output, &found.clustering, counts, console)
    }
}
