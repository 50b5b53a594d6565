use std::path::PathBuf;

use clap::Args;
use logstar::freivalds::{Number, Verdict, Witness};
use logstar_read::message::{Error, Flag};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::outcome::{Status, answer, write_json};
use crate::flags::{declared, reading};
use crate::inputs::paths;
use crate::run::Run;
use crate::wildcards;

/// Check that A times B is C, without multiplying them
///
/// Each matrix is a .npy file, a Matrix Market file or a table of numbers. Integers are checked
/// exactly, and floats may differ by as much as rounding can explain. If the product is wrong, the
/// output names a wrong entry and the exit status is 1.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar verify a.npy b.npy c.npy")]
#[command(args = declared(&[Flag::MODULUS]).map(|arg| arg.conflicts_with(Flag::TOLERANCE.name())))]
#[command(args = declared(&[Flag::TOLERANCE]))]
#[command(args = reading(&[&[Flag::DECIMAL]]))]
pub(crate) struct VerifyCommand {
    /// The left factor; - is standard input
    #[arg(value_parser = wildcards::one())]
    a: PathBuf,
    /// The right factor
    #[arg(value_parser = wildcards::one())]
    b: PathBuf,
    /// The supposed product
    #[arg(value_parser = wildcards::one())]
    c: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonVerdict {
    Equal {
        equal: bool,
        miss_probability: f64,
        tolerance: Option<f64>,
        proved_tolerance: Option<f64>,
    },
    Wrong {
        equal: bool,
        row: usize,
        column: usize,
        expected: Box<RawValue>,
        found: Box<RawValue>,
        allowed: Option<f64>,
        wrapped_bits: Option<u32>,
    },
}

impl VerifyCommand {
    pub(super) fn run(self, run: &Run) -> Result<Status, Error> {
        let files = [&self.a, &self.b, &self.c];
        if files.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(std::io::Error::other("standard input can be only one of the three").into());
        }
        let output = run.output_apart(&paths(files))?;
        let verdict = run.job(files).verify()?;
        let written = if self.json {
            write_json(output, &report(&verdict))
        } else {
            output.write_text(&format!("{verdict}\n"))
        };
        answer(verdict.is_equal(), written)
    }
}

fn report(verdict: &Verdict) -> JsonVerdict {
    match *verdict {
        Verdict::Equal(assurance) => JsonVerdict::Equal {
            equal: true,
            miss_probability: assurance.miss_probability,
            tolerance: assurance.tolerance,
            proved_tolerance: assurance.proved_tolerance,
        },
        Verdict::Wrong(Witness {
            row,
            column,
            ref expected,
            ref found,
            allowed,
            wrapped_bits,
            ..
        }) => {
            let [expected, found] = [expected, found].map(json);
            JsonVerdict::Wrong { equal: false, row, column, expected, found, allowed, wrapped_bits }
        }
    }
}

/// An integer keeps all its digits. What JSON has no number for is a string.
fn json(number: &Number) -> Box<RawValue> {
    let value = match number {
        Number::Integer(integer) => RawValue::from_string(integer.to_string()),
        Number::Real(value) if value.is_finite() => to_raw_value(value),
        Number::Complex(parts) => to_raw_value(&parts.map(|part| json(&Number::Real(part)))),
        other => to_raw_value(&other.to_string()),
    };
    value.expect("valid JSON")
}
