//! [`Product`]: three files of matrices in, a verdict out.

use std::fmt;
use std::num::NonZero;

use logstar::freivalds::{self, Check, Operand, Verdict};

use crate::format::{Stored, Vector, read_matrix};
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
/// assert!(product.verify(Default::default())?.is_equal());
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
    pub fn verify(self, check: Check) -> Result<Verdict, Error> {
        let Self { inputs: [a, b, c], options, threads, observer } = self;
        let names = [&a, &b, &c].map(|input| input.name().to_owned());
        let read = |input: Input<'a>, name| {
            Report::of(name, observer, |report| read_matrix(input, &options, observer, report))
        };
        let (a, b, c) = (read(a, &names[0])?, read(b, &names[1])?, read(c, &names[2])?);

        let verdict = || {
            let (a, b) = (a.matrix(Vector::Row)?, b.matrix(Vector::Column)?);
            let c = c.matrix(if b.shape()[1] == 1 { Vector::Column } else { Vector::Row })?;
            check.verify(&a, &b, &c)
        };
        Pool::new(threads)?.install(verdict).map_err(|error| match error {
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
                Message::new(phrase![format!("{error} with "), Flag::TOLERANCE]).into()
            }
            _ => error.into(),
        })
    }
}

impl fmt::Debug for Product<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Product").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
