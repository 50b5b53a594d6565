//! The `logstar` command, which the package carries so that one install gives both.

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: logstar_cli::Noting = logstar_cli::Noting;

/// Takes the process over, and returns its exit status.
#[pyfunction]
pub(crate) fn run_command(arguments: Vec<OsString>) -> u8 {
    logstar_cli::run(arguments)
}
