use std::path::PathBuf;

use clap::{Args, ValueHint};
use logstar_jobs::{Alike, SimilarOutputs};
use logstar_read::message::{Error, Flag};

use super::clusters::ClusterOutput;
use super::outcome::{Figures, unless_closed, write_json};
use crate::flags::{CELLS, declared, reading};
use crate::inputs::{input, once_each, paths};
use crate::run::Run;
use crate::wildcards::{self, Files};

/// Cluster texts that are near-duplicates, with no pair missed or invented
///
/// Two texts are similar if the shingles that both have are at least --threshold of those that
/// either has. Writes id,component. By default each text is similar to the one that names its
/// cluster, and no two of those are similar.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar similar corpus.jsonl --text text --unique unique.jsonl -o clusters.csv
  logstar similar train.parquet --text text --against test.parquet
  logstar similar firms.csv --text name+city --shingle chars:3 --threshold 0.6 --links pairs.csv")]
#[command(args = declared(&[Flag::TEXT]).map(|arg| arg.required(true)))]
#[command(args = declared(&[Flag::ID]).map(|arg| arg.help("The column of IDs, by name or by position from 1 [default: id, or else the rows' numbers]")))]
#[command(args = declared(&[Flag::THRESHOLD, Flag::SHINGLE]))]
#[command(args = declared(&[Flag::LINKAGE]).map(|arg| arg.help("representative, or single, in which a chain of similar texts is a cluster [default: representative]")))]
#[command(args = declared(&[Flag::PREFER]))]
#[command(args = reading(&[&[Flag::DECIMAL], CELLS]))]
pub(crate) struct SimilarCommand {
    /// Tables of texts, as text, Parquet, Arrow, JSON or a workbook; no table, or -, is standard
    /// input
    #[arg(value_name = "TABLE", default_value = "-", hide_default_value = true)]
    #[arg(value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    tables: Vec<Files>,
    /// Compare each text only with those of this table, and write the pairs as source,target,weight
    #[arg(long, value_name = "TABLE", value_parser = wildcards::one(), value_hint = ValueHint::AnyPath)]
    against: Option<PathBuf>,
    /// Also write every similar pair to this file, as source,target,weight
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// Also write the rows that name their clusters to this file, or with --against those that are in no pair
    #[arg(long, value_name = "FILE")]
    unique: Option<PathBuf>,
    #[command(flatten)]
    clusters: ClusterOutput,
}

impl SimilarCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let inputs = paths(self.tables.iter().flatten().chain(&self.against));
        once_each(&inputs);
        let (output, [links, unique]) =
            run.outputs_beside(run.output_apart(&inputs)?, [&self.links, &self.unique], &inputs)?;
        let outputs = SimilarOutputs { links: links.is_some(), unique: unique.is_some() };
        let (found, again) = run
            .job(self.tables.iter().flatten())
            .similar(self.against.as_deref().map(input), outputs)?;

        unless_closed(links.map_or(Ok(()), |output| output.write_similar_pairs(&found)))?;
        unless_closed(
            unique.zip(again).map_or(Ok(()), |(output, again)| output.write_unique(again)),
        )?;
        if let Alike::Clusters(clustering) = &found.alike {
            let joins = clustering.ids().len() - clustering.component_count();
            return self.clusters.write(output, clustering, (joins as u64, None), &run.console);
        }
        let (are_unique, links) = (found.are_unique(), found.links.len());
        let (nodes, matched) = (are_unique.len(), are_unique.iter().filter(|&&it| !it).count());
        if self.clusters.summary {
            let counts = [("nodes", nodes), ("edges", links), ("matched", matched)];
            write_json(output, &Figures(counts.map(|(name, count)| (name, count.into())).into()))?;
        } else {
            output.write_similar_pairs(&found)?;
        }
        run.console.totals(&[
            (nodes as u64, "ID"),
            (links as u64, "link"),
            (matched as u64, "matched ID"),
        ]);
        Ok(())
    }
}
