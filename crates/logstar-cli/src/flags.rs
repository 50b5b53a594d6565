//! The flags that commands share.

use std::num::{NonZero, ParseIntError};
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Args, ValueHint};
use logstar::graph::Order;
use logstar_io::{
    Condition, Decimal, Delimiter, Encoding, Error, Escape, Format, Input, Links, Output, Pool,
    ReadOptions, Together,
};

use crate::console::Console;
use crate::wildcards::{self, Files};

#[derive(Args)]
#[command(next_help_heading = "General")]
pub(crate) struct General {
    /// Write here, once complete: CSV, or by ending .tsv, .jsonl, .xlsx, .parquet, .gz, .zst
    #[arg(short, long, value_name = "FILE", global = true)]
    pub(crate) output: Option<PathBuf>,
    /// Use at most this many threads [default and most: one a core]
    #[arg(long, value_name = "N", global = true, value_parser = threads)]
    pub(crate) threads: Option<NonZero<usize>>,
    /// Seed the random choices; only what verify may miss, and bounds samples, depends on them
    #[arg(long, value_name = "N", global = true)]
    pub(crate) seed: Option<u64>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Put ' before every cell that starts with =, +, - or @ and is no number [default: only before
    /// those that a spreadsheet would run]
    #[arg(long, global = true)]
    escape_formulas: bool,
    /// Put ' before no cell
    #[arg(long, global = true, conflicts_with = "escape_formulas")]
    no_escape: bool,
    /// Write IDs to Parquet as int64; any other ID is then an error
    #[arg(long, global = true)]
    integer_ids: bool,
    #[arg(skip)]
    pub(crate) files: Together,
}

impl General {
    pub(crate) fn output<'a>(&'a self, console: &'a Console) -> Result<Output<'a>, Error> {
        self.output_at(self.output.as_deref(), console)
    }

    pub(crate) fn output_at<'a>(
        &'a self,
        path: Option<&Path>,
        console: &'a Console,
    ) -> Result<Output<'a>, Error> {
        let mut output = match path {
            Some(path) if path != "-" => Output::path(path)?,
            _ => Output::stdout(),
        };
        if let Some(threads) = self.threads {
            output = output.threads(threads);
        }
        let escape = match (self.escape_formulas, self.no_escape) {
            (true, _) => Escape::Signs,
            (_, true) => Escape::Nothing,
            _ => Escape::Formulas,
        };
        Ok(output.escape(escape).integer_ids(self.integer_ids).among(&self.files).observer(console))
    }

    pub(crate) fn links<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        options: ReadOptions,
        console: &'a Console,
    ) -> Links<'a> {
        let links = Links::new(inputs).options(options).observer(console);
        let links = self.threads.into_iter().fold(links, Links::threads);
        self.seed.into_iter().fold(links, Links::seed)
    }

    /// For a result that must not take the place of an input.
    pub(crate) fn output_apart<'a>(
        &'a self,
        inputs: &[&Path],
        console: &'a Console,
    ) -> Result<Output<'a>, Error> {
        self.output(console)?.apart_from("an input", inputs)
    }

    /// Likewise, and that of any `plot`.
    pub(crate) fn output_and_plot<'a>(
        &'a self,
        plot: Option<&Path>,
        inputs: &[&Path],
        console: &'a Console,
    ) -> Result<(Output<'a>, Option<Output<'a>>), Error> {
        let output = self.output_apart(inputs, console)?.apart_from("the plot", plot.as_slice())?;
        let picture = |path| self.output_at(Some(path), console)?.apart_from("an input", inputs);
        Ok((output, plot.map(picture).transpose()?))
    }

    /// That of clusters, which unless they are only a `summary` may take the place of earlier ones.
    pub(crate) fn output_of_clusters<'a>(
        &'a self,
        summary: bool,
        inputs: &[&Path],
        console: &'a Console,
    ) -> Result<Output<'a>, Error> {
        let output = self.output(console)?;
        let is_lost =
            |input: &&Path| output.replaces(input) && (summary || !logstar_io::is_result(input));
        let lost = Vec::from_iter(inputs.iter().copied().filter(is_lost));
        output.apart_from("an input", &lost)
    }
}

/// The files of links, and what overrides the detection of their layout.
#[derive(Args)]
pub(crate) struct Reading {
    /// Files of links; none, or -, is standard input
    #[arg(value_name = "FILE", value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    files: Vec<Files>,
    /// The column of one end: a name, or a position from 1
    #[arg(long, value_name = "COL", help_heading = READING)]
    source: Option<String>,
    /// The column of the other end
    #[arg(long, value_name = "COL", help_heading = READING)]
    target: Option<String>,
    /// The column of weights
    #[arg(long, value_name = "COL", help_heading = READING)]
    weight: Option<String>,
    /// Keep the two columns' IDs apart, and write them COLUMN:ID
    #[arg(long, help_heading = READING)]
    bipartite: bool,
    /// An end is its dataset and its ID, written DATASET:ID, as in Splink's links
    #[arg(long, help_heading = READING)]
    datasets: bool,
    /// The column of one end's dataset; implies --datasets
    #[arg(long, value_name = "COL", help_heading = READING)]
    source_dataset: Option<String>,
    /// The column of the other end's dataset
    #[arg(long, value_name = "COL", help_heading = READING)]
    target_dataset: Option<String>,
    /// This text is no ID, as 0 may be for no match; repeatable
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true, help_heading = READING)]
    null: Vec<String>,
    /// Drop links that fail this, keeping their IDs; OP is =, !=, <, <=, > or >=; repeatable
    #[arg(long = "where", value_name = "'COL OP VALUE'", help_heading = READING)]
    conditions: Vec<Condition>,
    /// Cells mean what they say: only --null makes an end empty, and none is mended or doubted
    #[arg(long, help_heading = READING)]
    verbatim: bool,
    /// The decimal mark of weights, point or comma; the other may group thousands
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,
    #[command(flatten)]
    layout: Layout,
}

/// What overrides the detection of any table's layout.
#[derive(Args)]
pub(crate) struct Layout {
    /// A character, or comma, tab, semicolon, pipe or space
    #[arg(long, value_name = "C", help_heading = READING)]
    delimiter: Option<Delimiter>,
    /// The first row is a header
    #[arg(long, conflicts_with = "no_header", help_heading = READING)]
    header: bool,
    /// The first row is data
    #[arg(long, help_heading = READING)]
    no_header: bool,
    /// Pass over this many lines at the top
    #[arg(long, value_name = "N", help_heading = READING)]
    skip: Option<u64>,
    /// Lines that start with # or % are rows
    #[arg(long, help_heading = READING)]
    no_comments: bool,
    /// Such as windows-1252, shift_jis or utf-16le [default: UTF-8, or as a byte-order mark says]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<Encoding>,
    /// table, csv, tsv, parquet, arrow, jsonl, xlsx, matrix, groups, blast, paf, uc, mtx or dimacs
    #[arg(long, value_name = "NAME", help_heading = READING)]
    format: Option<Format>,
    /// The sheet of a workbook: a name, or a position from 1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
    /// Mend nothing: a cell or row that would be changed or skipped is an error
    #[arg(long, help_heading = READING)]
    strict: bool,
}

/// How to read a table that has no links.
#[derive(Args)]
pub(crate) struct Cells {
    /// This text is an empty cell, as unknown may be; repeatable
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true, help_heading = READING)]
    null: Vec<String>,
    /// Cells mean what they say: only --null makes one empty, and none is mended or doubted
    #[arg(long, help_heading = READING)]
    verbatim: bool,
    #[command(flatten)]
    layout: Layout,
}

impl Cells {
    pub(crate) fn options(self) -> ReadOptions {
        let mut options = self.layout.options();
        (options.null, options.verbatim) = (self.null, self.verbatim);
        options
    }
}

pub(crate) const READING: &str = "Reading (each is detected unless given)";

impl Layout {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.delimiter = self.delimiter;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.skip = self.skip;
        options.no_comments = self.no_comments;
        options.encoding = self.encoding;
        options.format = self.format;
        options.sheet = self.sheet.clone();
        options.strict = self.strict;
        options
    }
}

impl Reading {
    /// What to call the inputs in a title.
    pub(crate) fn name(&self) -> String {
        match &self.files.concat()[..] {
            [] => Input::stdin().name().to_owned(),
            [file] => input(file.file_name().map_or(file, Path::new)).name().to_owned(),
            files => format!("{} files", files.len()),
        }
    }

    /// Every file that will be read.
    pub(crate) fn paths<'a>(&'a self, nodes: Option<&'a Nodes>) -> Vec<&'a Path> {
        let files = self
            .files
            .iter()
            .flatten()
            .map(PathBuf::as_path)
            .chain(nodes.into_iter().flat_map(Nodes::paths));
        let stdin = self.files.is_empty().then_some(Path::new("-"));
        files.chain(stdin).map(input_path).collect()
    }

    pub(crate) fn links<'a>(self, general: &General, console: &'a Console) -> Links<'a> {
        let mut options = self.layout.options();
        options.source = self.source;
        options.target = self.target;
        options.weight = self.weight;
        options.bipartite = self.bipartite;
        options.datasets = self.datasets;
        options.source_dataset = self.source_dataset;
        options.target_dataset = self.target_dataset;
        options.null = self.null;
        options.conditions = self.conditions;
        options.verbatim = self.verbatim;
        options.decimal = self.decimal;

        let inputs = self.files.iter().flatten().map(|file| input(file));
        let inputs = inputs.chain(self.files.is_empty().then(Input::stdin));
        general.links(inputs, options, console)
    }
}

pub(crate) fn input(path: &Path) -> Input<'static> {
    if path == "-" { Input::stdin() } else { Input::path(path) }
}

/// Ends the run if standard input is among these twice, since it would then be empty.
pub(crate) fn once_each(inputs: &[&Path]) {
    if inputs.iter().filter(|&&path| path == input_path(Path::new("-"))).count() > 1 {
        clap::Error::raw(ErrorKind::ArgumentConflict, "standard input can be read only once\n")
            .exit();
    }
}

/// The path of what [`input`] reads. The shell may have made a file of standard input.
pub(crate) fn input_path(path: &Path) -> &Path {
    if path == "-" { Path::new("/dev/stdin") } else { path }
}

#[derive(Args)]
pub(crate) struct WeightLimits {
    /// Drop links below this weight, keeping their IDs
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = number)]
    min_weight: Option<f64>,
    /// Drop links above this weight, keeping their IDs
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = number)]
    max_weight: Option<f64>,
}

impl WeightLimits {
    pub(crate) fn apply<'a>(&self, links: Links<'a>) -> Links<'a> {
        let links = self.min_weight.into_iter().fold(links, Links::min_weight);
        self.max_weight.into_iter().fold(links, Links::max_weight)
    }
}

#[derive(Args)]
pub(crate) struct Nodes {
    /// Also take the IDs in this table or list; repeatable
    #[arg(long, value_name = "FILE", value_parser = wildcards::many(), value_hint = ValueHint::AnyPath)]
    nodes: Vec<Files>,
}

impl Nodes {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.nodes.iter().flatten().map(|path| input_path(path))
    }

    pub(crate) fn apply<'a>(&self, links: Links<'a>) -> Links<'a> {
        self.nodes.iter().flatten().fold(links, |links, nodes| links.nodes(input(nodes)))
    }
}

fn threads(text: &str) -> Result<NonZero<usize>, ParseIntError> {
    text.parse().map(Pool::within_cores)
}

pub(crate) fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|x: &f64| !x.is_nan()).ok_or("not a number such as 0.9 or 1e-5")
}

pub(crate) fn svg_path(path: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(path);
    let is_svg = path.extension().is_none_or(|ending| ending.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("the plot is SVG, so name it FILE.svg") }
}

/// Which way the weights run.
#[derive(Args)]
pub(crate) struct Direction {
    /// Lower weights are stronger links [default: as the column's name or the layout shows]
    #[arg(long, conflicts_with = "similarity")]
    distance: bool,
    /// Higher weights are stronger links [default: if nothing shows otherwise]
    #[arg(long)]
    similarity: bool,
}

impl Direction {
    /// That in which the strongest links come first, if a flag says.
    pub(crate) fn order(&self) -> Option<Order> {
        self.distance.then_some(Order::Lightest).or(self.similarity.then_some(Order::Heaviest))
    }
}

/// The columns of a table of clusters.
#[derive(Args)]
pub(crate) struct Members {
    /// In a table of clusters, the column of IDs: a name, or a position from 1
    #[arg(long, value_name = "COL", help_heading = READING)]
    member: Option<String>,
    /// In a table of clusters, the column that names them
    #[arg(long, value_name = "COL", help_heading = READING)]
    cluster: Option<String>,
}

impl Members {
    pub(crate) fn apply(self, mut options: ReadOptions) -> ReadOptions {
        (options.member, options.cluster) = (self.member, self.cluster);
        options
    }
}
