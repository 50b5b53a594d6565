//! `verify`: three files of matrices in, a verdict out.

use std::sync::atomic::{AtomicU64, Ordering};

use logstar::freivalds::{self, Check, Deviation, Operand, Verdict};
use logstar_read::message::{Error, Flag, Message, Report, Result, phrase};
use logstar_read::source::Input;
use logstar_read::{Digits, Pool, StoredMatrix, Vector, read_matrix};

use crate::job::Job;

impl<'a> Job<'a> {
    /// How the options would have a product checked.
    pub fn check(&self) -> Check {
        let check = self.options.modulus.into_iter().fold(Check::new(), Check::modulus);
        let check = self.options.tolerance.into_iter().fold(check, Check::tolerance);
        self.options.seed.into_iter().fold(check, Check::seed)
    }

    /// Takes the inputs as A, B and C, and says whether A·B = C. Unless a tolerance is given, it is an
    /// error if all that is wrong could come from printing.
    ///
    /// A `.npy` file is mapped, and must not be changed in place meanwhile: that is undefined
    /// behaviour, and can end the process with SIGBUS.
    pub fn verify(self) -> Result<Verdict> {
        let (check, Self { inputs, options, observer, .. }) = (self.check(), self);
        let Ok([a, b, c]) = <[_; 3]>::try_from(inputs) else {
            return Err(Error::invalid("three matrices are needed"));
        };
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
                let is_excused = options.tolerance.is_none() && printing.explains(entry, inner);
                if is_excused {
                    let share = entry.error / entry.norms[0] / entry.norms[1];
                    excused.fetch_max(share.to_bits(), Ordering::Relaxed);
                }
                is_excused
            };
            check.verify_excusing([&a, &b, &c], &false.into(), &excuse)
        };
        let verdict =
            Pool::new(options.threads)?.install(verdict).map_err(|error| match error {
                freivalds::CheckError::NotFinite { operand, .. } => {
                    Error::from(error).in_file(&names[usize::from(operand == Operand::B)])
                }
                freivalds::CheckError::Shapes { .. }
                    if [&a, &b, &c].into_iter().any(StoredMatrix::is_table) =>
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
    /// Those of each that may have been rounded.
    digits: [Option<Digits>; 3],
    /// The product may have been computed in `f32`.
    may_be_single: bool,
}

impl Printing {
    fn of(all: [&StoredMatrix; 3]) -> Self {
        // With fewer digits, a mistake is likelier than rounding.
        let of_factor = |factor: &StoredMatrix| {
            factor
                .digits()
                .filter(|it| factor.has_floats() && (it.significant > 3 || it.decimals > 2))
        };
        let of_product = all[2].digits().filter(|it| it.significant > 2);
        Self {
            digits: [of_factor(all[0]), of_factor(all[1]), of_product],
            may_be_single: all.iter().all(|it| it.digits().is_some())
                && of_product.is_some_and(|it| it.may_be_single && it.significant > 5),
        }
    }

    fn explains(&self, entry: Deviation, inner: f64) -> bool {
        let [[a, fixed_a], [b, fixed_b], _] =
            self.digits.map(|it| it.map_or([0.0; 2], Digits::errors));
        let of_product = self.digits[2].map_or(0.0, |digits| digits.error(entry.found.abs()));
        let single = if self.may_be_single { 2.0 * inner + 2.0 } else { 0.0 };
        // A complex term has two products in each part. A sum of sizes is at most √count norms.
        let (count, [row, column]) = (2.0 * inner, entry.norms);
        let of_factors = (a + b + single * f64::from(f32::EPSILON / 2.0)) * entry.terms
            + count.sqrt() * (fixed_a * column + fixed_b * row)
            + count * fixed_a * fixed_b;
        let most = entry.allowed + 1.01 * (of_factors + of_product);
        most.is_finite() && entry.error <= most
    }
}
