use std::path::PathBuf;

use clap::Args;
use logstar::freivalds::{Check, Number, Verdict, Witness};
use logstar_io::{Decimal, Error, Product};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::outcome::{Status, answer, write_json};
use crate::console::Console;
use crate::flags::{General, Layout, READING, input, input_path, number};
use crate::wildcards;

/// Check that A times B is C, without multiplying them
///
/// Each matrix is a .npy file, a Matrix Market file or a table of numbers. Integers are checked
/// exactly, and floats may differ by as much as rounding can explain. If the product is wrong, the
/// output names a wrong entry and the exit status is 1.
#[derive(Args)]
#[command(after_help = "Example:\n  logstar verify a.npy b.npy c.npy")]
pub(crate) struct Verify {
    /// The left factor; - is standard input
    #[arg(value_parser = wildcards::one())]
    a: PathBuf,
    /// The right factor
    #[arg(value_parser = wildcards::one())]
    b: PathBuf,
    /// The supposed product
    #[arg(value_parser = wildcards::one())]
    c: PathBuf,
    /// Check integers modulo this prime
    #[arg(long, value_name = "P", conflicts_with = "tolerance")]
    modulus: Option<u64>,
    /// Allow a float in C to be off by T times the norm of its row of A times the norm of its
    /// column of B [default: the most that rounding can do]
    #[arg(long, value_name = "T", value_parser = number)]
    tolerance: Option<f64>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// The decimal mark in tables, point or comma; the other mark may group thousands
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,
    #[command(flatten)]
    layout: Layout,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Report {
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

impl Verify {
    pub(super) fn run(self, general: &General, console: &Console) -> Result<Status, Error> {
        let paths = [&self.a, &self.b, &self.c];
        if paths.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(std::io::Error::other("standard input can be only one of the three").into());
        }
        let output = general.output_apart(&paths.map(|path| input_path(path)), console)?;
        let check = self.modulus.into_iter().fold(Check::new(), Check::modulus);
        let check = general.seed.into_iter().fold(check, Check::seed);
        let mut options = self.layout.options();
        options.decimal = self.decimal;

        let product = Product::new(paths.map(|path| input(path)));
        let product = product.options(options).observer(console);
        let verdict = general
            .threads
            .into_iter()
            .fold(product, Product::threads)
            .verify(check, self.tolerance)?;
        let written = if self.json {
            write_json(output, &report(&verdict))
        } else {
            output.write_text(&format!("{verdict}\n"))
        };
        answer(verdict.is_equal(), written)
    }
}

fn report(verdict: &Verdict) -> Report {
    match *verdict {
        Verdict::Equal(assurance) => Report::Equal {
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
            Report::Wrong { equal: false, row, column, expected, found, allowed, wrapped_bits }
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
