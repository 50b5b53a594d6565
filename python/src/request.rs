//! What a job on links is to read, and what it says on the way.

use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use logstar_io::{
    Error, IndexTable, Input, Leftovers, Links, Observer, Output, Pool, ReadOptions, Wording,
};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::job::{Caller, raise};
use crate::stream::{self, Stream};

/// The attributes of `_request.Request`.
#[derive(FromPyObject)]
pub(crate) struct Request<'py> {
    links: Bound<'py, PyAny>,
    nodes: Option<Bound<'py, PyAny>>,
    source: Option<String>,
    target: Option<String>,
    weight: Option<String>,
    min_weight: Option<f64>,
    max_weight: Option<f64>,
    bipartite: bool,
    datasets: bool,
    source_dataset: Option<String>,
    target_dataset: Option<String>,
    null: Vec<String>,
    #[pyo3(attribute("where"))]
    conditions: Vec<String>,
    verbatim: bool,
    strict: bool,
    delimiter: Option<String>,
    header: Option<bool>,
    skip: Option<u64>,
    no_comments: bool,
    decimal: Option<String>,
    encoding: Option<String>,
    format: Option<String>,
    sheet: Option<String>,
    integer_ids: bool,
    id: Option<String>,
    member: Option<String>,
    cluster: Option<String>,
    facts: Vec<String>,
    beside: Option<Bound<'py, PyAny>>,
    threads: Option<NonZero<usize>>,
    names: Vec<String>,
}

/// A request, with no more need of the interpreter.
struct Opened {
    inputs: Vec<Input<'static>>,
    nodes: Option<Input<'static>>,
    beside: Option<Input<'static>>,
    options: ReadOptions,
    threads: Option<NonZero<usize>>,
}

/// `_native.Notes`
#[derive(Default, IntoPyObject)]
pub(crate) struct Notes {
    pub(crate) descriptions: Vec<String>,
    /// For each input, the columns that held its IDs, and their datasets.
    ids: Vec<Vec<usize>>,
    datasets: Vec<Vec<usize>>,
    /// The fields of [`Leftovers`].
    facts: String,
    name_mark: Option<&'static str>,
    suspects_two_kinds: bool,
    has_other_forms: bool,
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
        let taken = Python::attach(|py| {
            stream::import(&frame.into_bound(py).call_method1("take", (used,))?)
        });
        taken.map_err(|error| raised.set(error)).ok()
    };
    Ok(Input::arrow(name, stream::import(&given.call_method0("sample")?)?.sampling(fetch)))
}

fn parsed<T: FromStr<Err = Error>>(text: Option<&String>) -> PyResult<Option<T>> {
    text.map(|text| text.parse()).transpose().map_err(raise)
}

impl<'py> Request<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.links.py()
    }

    fn options(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.source = self.source.clone();
        options.target = self.target.clone();
        options.weight = self.weight.clone();
        options.bipartite = self.bipartite;
        options.datasets = self.datasets;
        options.source_dataset = self.source_dataset.clone();
        options.target_dataset = self.target_dataset.clone();
        options.null = self.null.clone();
        options.conditions = self
            .conditions
            .iter()
            .map(|test| test.parse().map_err(raise))
            .collect::<PyResult<_>>()?;
        options.verbatim = self.verbatim;
        options.strict = self.strict;
        options.delimiter = parsed(self.delimiter.as_ref())?;
        options.header = self.header;
        options.skip = self.skip;
        options.no_comments = self.no_comments;
        options.decimal = parsed(self.decimal.as_ref())?;
        options.encoding = parsed(self.encoding.as_ref())?;
        options.format = parsed(self.format.as_ref())?;
        options.sheet = self.sheet.clone();
        options.key = self.id.clone();
        options.member = self.member.clone();
        options.cluster = self.cluster.clone();
        Ok(options)
    }

    pub(crate) fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(Links<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        self.run_beside("", |links, _| work(links))
    }

    /// `work` also gets the table that is beside the links, if there is one, under this `name`.
    pub(crate) fn run_beside<T: Send + 'static>(
        self,
        name: &str,
        work: impl FnOnce(Links<'_>, Option<Input<'static>>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        let (min_weight, max_weight, facts) =
            (self.min_weight, self.max_weight, self.facts.clone());
        self.start(
            name,
            move |Opened { inputs, nodes, beside, options, threads }, observer, cancel| {
                let links = Links::new(inputs)
                    .options(options)
                    .observer(observer)
                    .cancel_on(cancel)
                    .with_facts(&facts);
                let links = nodes.into_iter().fold(links, Links::nodes);
                let links = min_weight.into_iter().fold(links, Links::min_weight);
                let links = max_weight.into_iter().fold(links, Links::max_weight);
                work(threads.into_iter().fold(links, Links::threads), beside)
            },
        )
    }

    /// `work` gets the one input, as a table to index.
    pub(crate) fn run_on_table<T: Send + 'static>(
        self,
        work: impl FnOnce(IndexTable<'_>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        self.start("", |Opened { mut inputs, options, threads, .. }, observer, _| {
            let table = IndexTable::new(inputs.remove(0)).options(options).observer(observer);
            work(threads.into_iter().fold(table, IndexTable::threads))
        })
    }

    fn start<T: Send + 'static>(
        self,
        name_beside: &str,
        work: impl FnOnce(Opened, &Listener, &AtomicBool) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, Notes)> {
        let (py, caller, raised, mut holds_objects) =
            (self.links.py(), Caller::new(), Arc::default(), false);
        let mut open = |name: &str, given: &Bound<'_, PyAny>| {
            holds_objects |= !given.is_instance_of::<PyString>();
            input(name, given, &caller, &raised)
        };
        let all =
            self.links.cast::<PyList>().map_or_else(|_| vec![self.links.clone()], Vec::from_iter);
        let opened = Opened {
            inputs: all
                .iter()
                .zip(&self.names)
                .map(|(given, name)| open(name, given))
                .collect::<PyResult<_>>()?,
            nodes: self.nodes.as_ref().map(|nodes| open("nodes", nodes)).transpose()?,
            beside: self.beside.as_ref().map(|beside| open(name_beside, beside)).transpose()?,
            options: self.options()?,
            threads: self.threads.map(Pool::within_cores),
        };
        let result = caller.run(py, holds_objects, move |cancel| {
            let listener = Listener::default();
            let result = work(opened, &listener, cancel).map_err(raise)?;
            Ok((result, listener.0.into_inner().unwrap_or_default()))
        });
        raised.get().map_or(result, |error| Err(error.clone_ref(py)))
    }

    /// For a job whose result is a table.
    pub(crate) fn answer(
        self,
        work: impl FnOnce(Links<'_>, Output<'_>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<(Stream, Notes)> {
        let form = self.form();
        self.run(move |links| form.stream(|output| work(links, output)))
    }

    pub(crate) fn form(&self) -> Form {
        Form { threads: self.threads.map(Pool::within_cores), integer_ids: self.integer_ids }
    }
}

/// How the tables of a result are made.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    threads: Option<NonZero<usize>>,
    integer_ids: bool,
}

impl Form {
    pub(crate) fn stream(
        self,
        write: impl FnOnce(Output<'_>) -> Result<(), Error>,
    ) -> Result<Stream, Error> {
        Stream::of(|out| {
            write(self.threads.into_iter().fold(out.integer_ids(self.integer_ids), Output::threads))
        })
    }
}
