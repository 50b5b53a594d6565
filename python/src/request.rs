//! What a job on links is to read, and what it says on the way.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use logstar_jobs::{Job, Output};
use logstar_read::Pool;
use logstar_read::message::{Error, Leftovers, Observer, Wording};
use logstar_read::options::Options;
use logstar_read::source::Input;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::job::{Caller, raise};
use crate::stream::{self, ResultStream};

/// The attributes of `_request.Request`.
#[derive(FromPyObject)]
pub(crate) struct PyRequest<'py> {
    options: Bound<'py, PyDict>,
    links: Bound<'py, PyAny>,
    nodes: Option<Bound<'py, PyAny>>,
    beside: Bound<'py, PyDict>,
    facts: Vec<String>,
    is_part: bool,
    linked_ids: Vec<String>,
    names: Vec<String>,
}

/// `_native.Notes`
#[derive(Default, IntoPyObject)]
pub(crate) struct Notes {
    pub(crate) descriptions: Vec<String>,
    /// For each input, the columns that held its IDs, and their datasets.
    pub(crate) ids: Vec<Vec<usize>>,
    pub(crate) datasets: Vec<Vec<usize>>,
    /// The fields of [`Leftovers`].
    pub(crate) facts: String,
    pub(crate) name_mark: Option<&'static str>,
    pub(crate) suspects_two_kinds: bool,
    pub(crate) has_other_forms: bool,
    /// Those of a [`CasePart`](logstar_jobs::CasePart). A run whose links fit the cut has an empty stop.
    pub(crate) is_distance: bool,
    pub(crate) sides: Option<[String; 2]>,
    pub(crate) cut_stop: Option<String>,
}

#[derive(Default)]
struct Listener(Mutex<Notes>);

impl Listener {
    fn note(&self, add: impl FnOnce(&mut Notes)) {
        add(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Observer for Listener {
    fn understood(&self, name: &str, description: &str) {
        self.note(|notes| notes.descriptions.push(format!("{name}: {description}")));
    }

    fn chose(&self, ids: &[usize], datasets: &[usize]) {
        self.note(|notes| {
            notes.ids.push(ids.into());
            notes.datasets.push(datasets.into());
        });
    }

    fn left(&self, leftovers: Leftovers) {
        self.note(|notes| {
            (notes.facts, notes.name_mark) = (leftovers.facts, leftovers.name_mark);
            notes.suspects_two_kinds = leftovers.suspects_two_kinds;
            notes.has_other_forms = leftovers.has_other_forms;
        });
    }

    fn wording(&self) -> Wording {
        Wording::Keywords
    }
}

/// A path, an Arrow stream, or a `_tables.Frame`. What a frame raises is kept in `raised`.
fn input(
    name: &str,
    given: &Bound<'_, PyAny>,
    caller: &Caller,
    raised: &Arc<OnceLock<PyErr>>,
) -> PyResult<Input<'static>> {
    if given.is_instance_of::<PyString>() {
        return Ok(Input::path(given.extract::<PathBuf>()?));
    } else if given.hasattr("__arrow_c_stream__")? {
        return Ok(Input::arrow(name, caller.reads(stream::import(given)?)));
    }
    let (frame, raised) = (given.clone().unbind(), Arc::clone(raised));
    let fetch = move |used: &[usize]| {
        let taken =
            Python::attach(|py| stream::import(&frame.bind(py).call_method1("take", (used,))?));
        taken.map_err(|error| raised.set(error)).ok()
    };
    Ok(Input::arrow(name, stream::import(&given.call_method0("sample")?)?.sampling(fetch)))
}

/// Each keyword is a flag's name with `_` for `-`. A list repeats the flag, and `None` leaves it out.
pub(crate) fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for (keyword, given) in keywords.iter().filter(|(_, given)| !given.is_none()) {
        let name = keyword.extract::<&str>()?.replace('_', "-");
        for value in listed(&given) {
            let truth = value.extract::<bool>().map(|truth| truth.to_string());
            let text = truth.or_else(|_| value.str()?.extract())?;
            options.set(&name, &text).map_err(|error| raise(error.prefixed(&keyword)))?;
        }
    }
    options.threads = options.threads.map(Pool::within_cores);
    Ok(options)
}

fn listed<'py>(given: &Bound<'py, PyAny>) -> Vec<Bound<'py, PyAny>> {
    given.cast::<PyList>().map_or_else(|_| vec![given.clone()], Vec::from_iter)
}

impl<'py> PyRequest<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.links.py()
    }

    pub(crate) fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(Job<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        self.run_beside(|job, _| work(job))
    }

    /// `work` also gets the tables that are beside the links, by name.
    pub(crate) fn run_beside<T: Send + 'static>(
        self,
        work: impl FnOnce(Job<'_>, HashMap<String, Input<'static>>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        let (py, caller, raised, mut holds_objects) =
            (self.py(), Caller::new(), Arc::default(), false);
        let mut open = |name: &str, given: &Bound<'_, PyAny>| {
            holds_objects |= !given.is_instance_of::<PyString>();
            input(name, given, &caller, &raised)
        };
        let links = listed(&self.links);
        let inputs = links.iter().zip(&self.names).map(|(given, name)| open(name, given));
        let inputs: Vec<_> = inputs.collect::<PyResult<_>>()?;
        let nodes = self.nodes.iter().map(|nodes| open("nodes", nodes)).collect::<PyResult<_>>()?;
        let mut beside = HashMap::new();
        for (name, given) in self.beside.iter() {
            beside.insert(name.to_string(), open(&name.to_string(), &given)?);
        }
        let (options, Self { facts, is_part, linked_ids, .. }) = (options(&self.options)?, self);
        let result = caller.run(py, holds_objects, move |cancel| {
            let (listener, cancel) = (Listener::default(), Some(cancel));
            let job = Job {
                inputs,
                nodes,
                options,
                observer: &listener,
                cancel,
                facts,
                is_part,
                linked_ids,
            };
            let result = work(job, beside).map_err(raise)?;
            Ok((result, listener.0.into_inner().unwrap_or_default()))
        });
        raised.get().map_or(result, |error| Err(error.clone_ref(py)))
    }

    /// For a job whose result is a table.
    pub(crate) fn answer(
        self,
        work: impl FnOnce(Job<'_>, Output<'_>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<(ResultStream, Notes)> {
        self.run(move |job| ResultStream::of(&job.options.clone(), |output| work(job, output)))
    }
}
