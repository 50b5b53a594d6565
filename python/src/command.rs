//! The `logstar` command, which the package carries so that one install gives both.

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: logstar_cli::Noting = logstar_cli::Noting;

/// Takes the process over, and returns its exit status.
#[pyfunction]
pub(crate) fn run_command(arguments: Vec<OsString>) -> u8 {
    /// As in a program of Rust's. An exception would end Python with 1, which means "no".
    const PANICKED: u8 = 101;
    std::panic::catch_unwind(|| logstar_cli::run(arguments)).unwrap_or(PANICKED)
}
