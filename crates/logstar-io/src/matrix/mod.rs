//! [`Product`]: three files of matrices in, a verdict out.

mod market;
mod npy;
mod numbers;
mod table;

use std::fmt;
use std::num::NonZero;

use logstar::freivalds::{self, Check, Matrix, Operand, Verdict};

use self::npy::Npy;
use self::numbers::Numbers;
use crate::detect::{self, Foreign};
use crate::error::{Error, Result};
use crate::observer::Nobody;
use crate::pool::Pool;
use crate::report::Report;
use crate::source::Text;
use crate::{Format, Input, Observer, ReadOptions, columnar, memory, text};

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
            Report::of(name, observer, |report| Stored::read(input, &options, observer, report))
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
                Error::invalid(format_args!(
                    "{error}; if a first row only numbers the columns, pass --header"
                ))
            }
            freivalds::CheckError::NoDefaultTolerance => {
                Error::invalid(format_args!("{error} with --tolerance"))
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

/// What an array of one dimension stands for, as in NumPy's `@`.
#[derive(Clone, Copy)]
enum Vector {
    Row,
    Column,
}

/// A matrix that has been read.
enum Stored {
    Npy(Npy),
    Dense { numbers: Numbers, shape: [usize; 2], by_columns: bool },
    Sparse(Matrix<'static>),
}

impl Stored {
    fn read<'a>(
        input: Input<'a>,
        options: &ReadOptions,
        observer: &'a dyn Observer,
        report: &mut Report,
    ) -> Result<Self> {
        let refuse = |kind: &str| {
            Error::invalid(format_args!(
                "this is {kind}; a matrix is a .npy file, Matrix Market or a table of numbers"
            ))
        };
        let path = input.as_path().map(ToOwned::to_owned);
        let opened = input.open(observer)?;
        if opened.start.starts_with(npy::MAGIC) {
            return Npy::read(opened, path.as_deref(), report).map(Self::Npy);
        } else if columnar::is_parquet(&opened.start) || options.format == Some(Format::Parquet) {
            return Err(refuse("Parquet"));
        } else if options.format == Some(Format::Dimacs) {
            return Err(refuse("DIMACS"));
        }
        let mut text =
            Text::open(opened, options, text::CHUNK_SIZE, |Foreign { kind, .. }| refuse(kind))?;
        let is_market = options
            .format
            .map_or(detect::has_banner(text.head()), |format| format == Format::MatrixMarket);
        let stored = if is_market {
            market::read(&mut text, report)
        } else {
            table::read(&mut text, options, report)
        };
        text.report_encoding(report);
        stored
    }

    fn is_table(&self) -> bool {
        matches!(self, Self::Dense { by_columns: false, .. })
    }

    fn matrix(&self, vector: Vector) -> Result<Matrix<'_>, freivalds::CheckError> {
        match self {
            Self::Npy(npy) => npy.matrix(vector),
            Self::Dense { numbers, shape, by_columns } => numbers.dense(*shape, *by_columns),
            Self::Sparse(matrix) => Ok(matrix.clone()),
        }
    }
}

fn dense<T: freivalds::Element>(
    values: &[T],
    shape: [usize; 2],
    by_columns: bool,
) -> Result<Matrix<'_>, freivalds::CheckError> {
    if by_columns { Matrix::column_major(values, shape) } else { Matrix::row_major(values, shape) }
}

/// Refuses a declared shape that no entries back, before any time is spent on it.
fn check_room([rows, columns]: [u64; 2]) -> Result<[usize; 2]> {
    /// A little more than the check's vectors take.
    const BYTES_PER_LINE: u64 = 256;
    if memory::can_hold(rows.saturating_add(columns).saturating_mul(BYTES_PER_LINE)) {
        Ok([rows as usize, columns as usize])
    } else {
        Err(Error::too_large(format_args!(
            "a {rows} x {columns} matrix needs more memory than there is"
        )))
    }
}
