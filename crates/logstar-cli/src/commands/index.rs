use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Subcommand, ValueEnum};
use logstar_io::{Encoding, Error, IndexFile, IndexTable, Input};

use super::outcome::{Status, answer};
use crate::console::Console;
use crate::flags::{General, Layout, input, input_path};
use crate::wildcards;

/// Look rows of a table up by key, without loading it
#[derive(Subcommand)]
#[command(after_help = "Example:\n  logstar index build clusters.csv -o clusters.idx\n  \
    logstar index get clusters.idx crm-104")]
pub(crate) enum Index {
    /// Make an index file of a table
    ///
    /// The index holds the rows, so the table is not needed again. A table of one column is a set.
    #[command(after_help = "Example:\n  logstar index build clusters.csv -o clusters.idx")]
    #[command(override_usage = "logstar index build [OPTIONS] -o <INDEX> <TABLE>")]
    Build {
        /// Text, Parquet, Arrow, JSON or a workbook; - is standard input
        #[arg(value_parser = wildcards::one())]
        table: PathBuf,
        /// The column to look up by: a name, or a position from 1 [default: id, or the only likely one]
        #[arg(long, value_name = "COL")]
        key: Option<String>,
        /// Which row to keep of a key that is repeated
        #[arg(long, value_name = "RULE", default_value = "error")]
        on_duplicate: OnDuplicate,
        /// Store keys and rows as they stand, and mend nothing
        #[arg(long)]
        verbatim: bool,
        #[command(flatten)]
        layout: Layout,
    },
    /// Write the table's header and the row of each key
    ///
    /// The exit status is 1 if any key is absent.
    #[command(after_help = "Example:\n  logstar index get clusters.idx crm-104 shop-12")]
    Get {
        /// A file from `index build`
        #[arg(value_parser = wildcards::one())]
        index: PathBuf,
        /// With none, they are read from standard input, one on a line
        #[arg(value_name = "KEY", allow_negative_numbers = true)]
        keys: Vec<String>,
        /// That of standard input [default: UTF-8]
        #[arg(long, value_name = "NAME")]
        encoding: Option<Encoding>,
    },
    /// Verify every byte of an index
    #[command(after_help = "Example:\n  logstar index check clusters.idx")]
    Check {
        /// A file from `index build`
        #[arg(value_parser = wildcards::one())]
        index: PathBuf,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum OnDuplicate {
    Error,
    First,
    Last,
}

impl From<OnDuplicate> for logstar::perfect::OnDuplicate {
    fn from(rule: OnDuplicate) -> Self {
        match rule {
            OnDuplicate::Error => Self::Error,
            OnDuplicate::First => Self::First,
            OnDuplicate::Last => Self::Last,
        }
    }
}

impl Index {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<Status, Error> {
        match self {
            Self::Build { table, key, on_duplicate, verbatim, layout } => {
                if general.output.is_none() {
                    let message = "name the index to write with -o INDEX\n";
                    clap::Error::raw(ErrorKind::MissingRequiredArgument, message).exit();
                }
                let output =
                    general.output(console)?.apart_from("the table", &[input_path(&table)])?;
                let mut options = layout.options();
                (options.key, options.verbatim) = (key, verbatim);
                let table = IndexTable::new(input(&table))
                    .options(options)
                    .on_duplicate(on_duplicate.into());
                let table =
                    general.threads.into_iter().fold(table.observer(console), IndexTable::threads);
                console.totals(&[(table.write(output)?, "key")]);
            }
            Self::Get { index, keys, encoding } => {
                let stdin = keys.is_empty().then(|| input_path("-".as_ref()));
                let inputs: Vec<_> = stdin.into_iter().chain([&*index]).collect();
                let output = general.output_apart(&inputs, console)?;
                let index =
                    general.threads.into_iter().fold(IndexFile::open(index)?, IndexFile::threads);
                let (found, absent) = if keys.is_empty() {
                    let counts = index.write_lines(Input::stdin(), encoding, output)?;
                    (counts.found, counts.absent)
                } else {
                    let rows = index.look_up(&keys)?;
                    output.write_rows(&rows)?;
                    (rows.len() as u64, rows.absent_count() as u64)
                };
                console.totals(&[(found, "row"), (absent, "absent key")]);
                return answer(absent == 0, Ok(()));
            }
            Self::Check { index } => {
                if general.output.is_some() {
                    let message = "index check writes nothing, so leave out -o\n";
                    clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
                }
                let index = IndexFile::open(index)?;
                index.check()?;
                console.totals(&[(index.len() as u64, "sound row")]);
            }
        }
        Ok(Status::Success)
    }
}
