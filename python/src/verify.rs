//! Product checks on NumPy's own memory.

use bytemuck::Pod;
use logstar::freivalds::{CheckError, Element, Matrix, Number, Verdict};
use logstar_jobs::Job;
use logstar_read::Pool;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyDict, PyInt};

use crate::job::{Caller, raise};

/// The attributes of `_verify.Operand`.
#[derive(FromPyObject)]
pub(crate) struct Operand {
    values: Py<PyArray1<u8>>,
    dtype: String,
    shape: [usize; 2],
    start: usize,
    strides: [isize; 2],
    places: Option<[Py<PyArray1<usize>>; 2]>,
}

/// Keeps an operand's arrays from being changed through Rust.
struct Borrowed<'py> {
    values: PyReadonlyArray1<'py, u8>,
    places: Option<[PyReadonlyArray1<'py, usize>; 2]>,
}

/// Makes a matrix without the interpreter, since sorting sparse entries takes time.
type Builder<'a> = Box<dyn FnOnce() -> Result<Matrix<'a>, CheckError> + Send + 'a>;

impl Operand {
    fn borrow<'py>(&self, py: Python<'py>) -> Borrowed<'py> {
        let places =
            self.places.as_ref().map(|both| both.each_ref().map(|a| a.bind(py).readonly()));
        Borrowed { values: self.values.bind(py).readonly(), places }
    }

    fn builder<'a>(&self, arrays: &'a Borrowed<'_>) -> PyResult<Builder<'a>> {
        let typed = match &self.dtype[..] {
            "int8" => Self::typed::<i8>,
            "int16" => Self::typed::<i16>,
            "int32" => Self::typed::<i32>,
            "int64" => Self::typed::<i64>,
            "uint8" | "bool" => Self::typed::<u8>,
            "uint16" => Self::typed::<u16>,
            "uint32" => Self::typed::<u32>,
            "uint64" => Self::typed::<u64>,
            "float32" => Self::typed::<f32>,
            "float64" => Self::typed::<f64>,
            "complex64" => Self::typed::<[f32; 2]>,
            "complex128" => Self::typed::<[f64; 2]>,
            other => return Err(PyTypeError::new_err(format!("{other} is not read"))),
        };
        typed(self, arrays)
    }

    fn typed<'a, T: Element + Pod>(&self, arrays: &'a Borrowed<'_>) -> PyResult<Builder<'a>> {
        let Self { shape, start, strides, .. } = *self;
        let bytes = arrays.values.as_slice()?;
        // An empty array need not be aligned.
        let values: &[T] = if bytes.is_empty() { &[] } else { bytemuck::cast_slice(bytes) };
        let Some([rows, columns]) = &arrays.places else {
            return Ok(Box::new(move || Matrix::strided(values, shape, start, strides)));
        };
        let entries = rows.as_slice()?.iter().zip(columns.as_slice()?).zip(values);
        Ok(Box::new(move || Matrix::sparse(entries.map(|((&i, &j), &value)| (i, j, value)), shape)))
    }
}

/// The fields of `Verdict`.
#[pyfunction]
pub(crate) fn verify<'py>(
    py: Python<'py>,
    operands: [Operand; 3],
    options: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let job = Job::new([], crate::request::options(options)?);
    let (check, threads) = (job.check(), job.options.threads);
    // The global pool would be left without threads in a forked process.
    let pool = Pool::new(threads).map_err(raise)?;
    let verdict = Caller::new().run(py, true, move |cancel| {
        Python::attach(|py| {
            let arrays = operands.each_ref().map(|operand| operand.borrow(py));
            let [a, b, c] = [0, 1, 2].map(|index| operands[index].builder(&arrays[index]));
            let (a, b, c) = (a?, b?, c?);
            let work = || check.verify_or_cancel(&a()?, &b()?, &c()?, cancel);
            py.detach(|| pool.install(work)).map_err(raise)
        })
    })?;

    let fields = PyDict::new(py);
    fields.set_item("equal", verdict.is_equal())?;
    fields.set_item("message", verdict.to_string())?;
    match verdict {
        Verdict::Equal(assurance) => {
            fields.set_item("miss_probability", assurance.miss_probability)?;
            fields.set_item("tolerance", assurance.tolerance)?;
            fields.set_item("proved_tolerance", assurance.proved_tolerance)?;
        }
        Verdict::Wrong(witness) => {
            fields.set_item("row", witness.row)?;
            fields.set_item("column", witness.column)?;
            fields.set_item("expected", number(py, witness.expected)?)?;
            fields.set_item("found", number(py, witness.found)?)?;
            fields.set_item("allowed", witness.allowed)?;
            fields.set_item("wrapped_bits", witness.wrapped_bits)?;
        }
    }
    Ok(fields)
}

fn number(py: Python<'_>, number: Number) -> PyResult<Bound<'_, PyAny>> {
    match number {
        Number::Real(value) => value.into_bound_py_any(py),
        Number::Complex([real, imaginary]) => {
            Ok(PyComplex::from_doubles(py, real, imaginary).into_any())
        }
        integer => py.get_type::<PyInt>().call1((integer.to_string(),)),
    }
}
