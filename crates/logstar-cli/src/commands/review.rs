use clap::Args;
use logstar_read::message::{Error, Flag};

use super::resolve::CaseFlags;
use crate::flags::declared;
use crate::run::Run;

/// Show the doubtful clusters to someone who knows the records, as a table or a page
///
/// It clusters as resolve does, and picks the clusters with the most pairs that have no link. For
/// each it writes the links that joined it, weakest first, with both records from --nodes, which it needs, and an
/// empty column verdict. Filled with same or different, that is a file for --verdicts.
///
/// With -o FILE.html it writes a page that works offline, and saves such a file.
#[derive(Args)]
#[command(after_help = "Examples:
  logstar review matches.csv --min-weight 0.9 --nodes people.csv -o review.html
  logstar review matches.csv --min-weight 0.9 --nodes people.csv --verdicts verdicts.csv -o review.xlsx")]
#[command(args = declared(&[Flag::TOP]))]
pub(crate) struct ReviewCommand {
    #[command(flatten)]
    case: CaseFlags,
}

impl ReviewCommand {
    pub(super) fn run(self, run: &Run) -> Result<(), Error> {
        let output = run.output_apart(&self.case.paths())?;
        let filled = run.output.as_deref().filter(|path| logstar_jobs::has_verdicts(path));
        let output = output.apart_from("a table of verdicts", filled.as_slice())?;
        let review = run.job_on(&self.case.inputs).review(self.case.pair_files())?;
        output.write_review(&review)?;
        let [clusters, links] = review.counts();
        run.console.totals(&[(clusters as u64, "cluster"), (links as u64, "link")]);
        Ok(())
    }
}
