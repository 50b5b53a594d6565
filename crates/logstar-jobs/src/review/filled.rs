//! Whether a file holds someone's verdicts, which no run could make again.

use std::path::Path;

use logstar_read::Pool;
use logstar_read::options::Options;
use logstar_read::source::Input;

use crate::engine::plan::{Plan, Role};
use crate::engine::sink::{NumberedLinks, Sink};
use crate::inspect::column_names;
use crate::job::Job;

/// Whether a file has a column `verdict` that is not known to be empty.
pub fn has_verdicts(path: &Path) -> bool {
    let mut is_filled = false;
    let mut see = |found: NumberedLinks<'_>| {
        is_filled |= found.weights.iter().any(|verdict| !verdict.is_nan());
        Ok(())
    };
    let options = Options { verbatim: true, ..Options::default() };
    let read = |pool| {
        Job::new([Input::path(path)], options).number(
            Plan::new(Role::Verdicts),
            Sink::Ordered(&mut see),
            &pool,
        )
    };
    column_names(path).iter().any(|name| name.eq_ignore_ascii_case("verdict"))
        && (Pool::new(None).and_then(read).is_err() || is_filled)
}
