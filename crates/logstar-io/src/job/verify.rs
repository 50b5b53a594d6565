//! [`Product`]: three files of matrices in, a verdict out.

use std::fmt;
use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering};

use logstar::freivalds::{self, Check, Deviation, Operand, Verdict};

use crate::format::{Digits, Stored, Vector, read_matrix};
use crate::message::{Error, Flag, Message, Nobody, Observer, Report, Result, phrase};
use crate::options::ReadOptions;
use crate::source::Input;
use crate::threads::Pool;

/// The claim that A·B = C, for matrices in NumPy's `.npy` format, in Matrix Market, or
/// in tables of numbers.
///
/// A `.npy` file is mapped, and must not be changed in place meanwhile: that is undefined
/// behaviour, and can end the process with SIGBUS.
///
/// ```
/// use logstar_io::{Input, Product};
///
/// let texts = ["1,2\n3,4\n", "1\n1\n", "3\n7\n"];
/// let product = Product::new(texts.map(|text| Input::reader("example", text.as_bytes())));
/// assert!(product.verify(Default::default(), None)?.is_equal());
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[must_use]
pub struct Product<'a> {
    inputs: [Input<'a>; 3],
    options: ReadOptions,
    threads: Option<NonZero<usize>>,
    observer: &'a dyn Observer,
}

impl<'a> Product<'a> {
    /// A, B and C. Each has a format and a type of its own.
    pub fn new(inputs: [Input<'a>; 3]) -> Self {
        Self { inputs, options: ReadOptions::default(), threads: None, observer: &Nobody }
    }

    /// Overrides detection, for each input that is text.
    pub fn options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Uses at most this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Reports progress, layouts and warnings to `observer`.
    pub fn observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// Reads the matrices and checks them. Time is linear in the bytes read, besides
    /// what [`Check::verify`] says of recomputing.
    ///
    /// Without a `tolerance`, it is an error if all that is wrong could come from printing.
    pub fn verify(self, check: Check, tolerance: Option<f64>) -> Result<Verdict, Error> {
        let Self { inputs: [a, b, c], options, threads, observer } = self;
        let names = [&a, &b, &c].map(|input| input.name().to_owned());
        let read = |input: Input<'a>, name| {
            Report::of(name, observer, |report| read_matrix(input, &options, observer, report))
        };
        let (a, b, c) = (read(a, &names[0])?, read(b, &names[1])?, read(c, &names[2])?);

        let printing = Printing::of([&a, &b, &c]);
        // The greatest error that only printing explains, as a multiple of its two norms.
        let (excused, mut inner) = (AtomicU64::new(0), 0.0);
        let verdict = || {
            let (a, b) = (a.matrix(Vector::Row)?, b.matrix(Vector::Column)?);
            let c = c.matrix(if b.shape()[1] == 1 { Vector::Column } else { Vector::Row })?;
            inner = a.shape()[1] as f64;
            let excuse = |entry: Deviation| {
                let is_excused = tolerance.is_none() && printing.explains(entry, inner);
                if is_excused {
                    let share = entry.error / entry.norms[0] / entry.norms[1];
                    excused.fetch_max(share.to_bits(), Ordering::Relaxed);
                }
                is_excused
            };
            let check = tolerance.into_iter().fold(check, Check::tolerance);
            check.verify_excusing([&a, &b, &c], &false.into(), &excuse)
        };
        let verdict = Pool::new(threads)?.install(verdict).map_err(|error| match error {
            freivalds::CheckError::NotFinite { operand, .. } => {
                Error::from(error).in_file(&names[usize::from(operand == Operand::B)])
            }
            freivalds::CheckError::Shapes { .. }
                if [&a, &b, &c].into_iter().any(Stored::is_table) =>
            {
                Error::invalid(error).advise(phrase![
                    "if a first row only numbers the columns, pass ",
                    Flag::HEADER.on()
                ])
            }
            freivalds::CheckError::NoDefaultTolerance => {
                // What rounding does to a long sum of `f32`, but for the worst luck.
                let usual = format!("{:.0e}", inner.sqrt() * f64::from(f32::EPSILON / 2.0));
                Message::new(phrase![format!("{error}, such as "), Flag::TOLERANCE.real(usual)])
                    .into()
            }
            _ => error.into(),
        })?;
        let excused = f64::from_bits(excused.into_inner());
        if excused == 0.0 || !verdict.is_equal() {
            return Ok(verdict);
        }
        let stop = Error::invalid(
            "the product is off by more than float64 would be, but by no more than its printed \
             digits or float32 can explain",
        );
        Err(match (2.0 * excused).log10().ceil() {
            0.0.. => stop.advise("print more digits"),
            power => stop.advise(phrase![
                "to allow for that, pass ",
                Flag::TOLERANCE.real(format!("1e{power}"))
            ]),
        })
    }
}

/// What may have happened to matrices on their way into text.
struct Printing {
    /// For each, the most that an entry has changed: a share of its size, plus a fixed amount.
    errors: [[f64; 2]; 3],
    /// The product may have been computed in `f32`.
    may_be_single: bool,
}

impl Printing {
    fn of(all: [&Stored; 3]) -> Self {
        // With fewer digits, a mistake is likelier than rounding.
        let of_factor = |factor: &Stored| {
            factor
                .digits()
                .filter(|it| factor.has_floats() && (it.significant > 3 || it.decimals > 2))
        };
        let of_product = all[2].digits().filter(|it| it.significant > 2);
        let rounded = [of_factor(all[0]), of_factor(all[1]), of_product];
        Self {
            errors: rounded.map(|digits| digits.map_or([0.0; 2], Digits::errors)),
            may_be_single: all.iter().all(|it| it.digits().is_some())
                && of_product.is_some_and(|it| it.may_be_single && it.significant > 5),
        }
    }

    fn explains(&self, entry: Deviation, inner: f64) -> bool {
        let [[a, fixed_a], [b, fixed_b], [c, fixed_c]] = self.errors;
        let single = if self.may_be_single { 2.0 * inner + 2.0 } else { 0.0 };
        // A complex term has two products in each part. A sum of sizes is at most √count norms.
        let (count, [row, column]) = (2.0 * inner, entry.norms);
        let of_factors = (a + b + single * f64::from(f32::EPSILON / 2.0)) * entry.terms
            + count.sqrt() * (fixed_a * column + fixed_b * row)
            + count * fixed_a * fixed_b;
        let most = entry.allowed + 1.01 * (of_factors + c * entry.found.abs() + fixed_c);
        most.is_finite() && entry.error <= most
    }
}

impl fmt::Debug for Product<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Product").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
