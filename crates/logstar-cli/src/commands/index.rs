use std::path::{Path, PathBuf};

use clap::Subcommand;
use clap::error::ErrorKind;
use logstar_jobs::{IndexFile, STDIN};
use logstar_read::message::{Error, Flag};
use logstar_read::source::Input;

use super::outcome::{Status, answer};
use crate::flags::{declared, reading};
use crate::inputs::paths;
use crate::run::Run;
use crate::wildcards;

/// Look rows of a table up by key, without loading it
#[derive(Subcommand)]
#[command(after_help = "Example:\n  logstar index build clusters.csv -o clusters.idx\n  \
    logstar index get clusters.idx crm-104")]
pub(crate) enum IndexCommand {
    /// Make an index file of a table
    ///
    /// The index holds the rows, so the table is not needed again. A table of one column is a set.
    #[command(after_help = "Example:\n  logstar index build clusters.csv -o clusters.idx")]
    #[command(override_usage = "logstar index build [OPTIONS] -o <INDEX> <TABLE>")]
    #[command(args = declared(&[Flag::KEY, Flag::ON_DUPLICATE, Flag::VERBATIM]), args = reading(&[]))]
    Build {
        /// Text, Parquet, Arrow, JSON or a workbook; - is standard input
        #[arg(value_parser = wildcards::one())]
        table: PathBuf,
    },
    /// Write the table's header and the row of each key
    ///
    /// The exit status is 1 if any key is absent.
    #[command(after_help = "Example:\n  logstar index get clusters.idx crm-104 shop-12")]
    #[command(args = declared(&[Flag::ENCODING]).map(|arg| arg.help("That of standard input [default: UTF-8]")))]
    Get {
        /// A file from `index build`
        #[arg(value_parser = wildcards::one())]
        index: PathBuf,
        /// With none, they are read from standard input, one on a line
        #[arg(value_name = "KEY", allow_negative_numbers = true)]
        keys: Vec<String>,
    },
    /// Verify every byte of an index
    #[command(after_help = "Example:\n  logstar index check clusters.idx")]
    Check {
        /// A file from `index build`
        #[arg(value_parser = wildcards::one())]
        index: PathBuf,
    },
}

impl IndexCommand {
    pub(super) fn run(self, run: &Run) -> Result<Status, Error> {
        match self {
            Self::Build { table } => {
                if run.output.is_none() {
                    let message = "name the index to write with -o INDEX\n";
                    clap::Error::raw(ErrorKind::MissingRequiredArgument, message).exit();
                }
                let output = run.output()?.apart_from("the table", &paths([&table]))?;
                run.console.totals(&[(run.job([&table]).build_index(output)?, "key")]);
            }
            Self::Get { index, keys } => {
                let stdin = keys.is_empty().then(|| Path::new(STDIN));
                let inputs: Vec<_> = stdin.into_iter().chain([&*index]).collect();
                let output = run.output_apart(&inputs)?;
                let mut index = IndexFile::open(index)?;
                index.threads = run.options.threads;
                let (found, absent) = if keys.is_empty() {
                    let counts = index.write_lines(Input::stdin(), run.options.encoding, output)?;
                    (counts.found, counts.absent)
                } else {
                    let rows = index.look_up(&keys)?;
                    output.write_rows(&rows)?;
                    (rows.len() as u64, rows.absent_count() as u64)
                };
                run.console.totals(&[(found, "row"), (absent, "absent key")]);
                return answer(absent == 0, Ok(()));
            }
            Self::Check { index } => {
                if run.output.is_some() {
                    let message = "index check writes nothing, so leave out -o\n";
                    clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
                }
                let index = IndexFile::open(index)?;
                index.check()?;
                run.console.totals(&[(index.len() as u64, "sound row")]);
            }
        }
        Ok(Status::Success)
    }
}
