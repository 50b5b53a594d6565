//! The jobs on links.

use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use logstar_io::{Error, Forest, Input, Links, Observer, Output, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::job::{self, raise};
use crate::stream::{self, Stream};

/// The attributes of `_links.Request`.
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
    delimiter: Option<String>,
    header: Option<bool>,
    skip: Option<u64>,
    no_comments: bool,
    decimal: Option<String>,
    encoding: Option<String>,
    format: Option<String>,
    threads: Option<NonZero<usize>>,
}

/// A result, and what was said on the way: each line, and whether it is a warning.
type Answer = (Stream, Vec<(String, bool)>);

#[derive(Default)]
struct Notes(Mutex<Vec<(String, bool)>>);

impl Notes {
    fn add(&self, name: &str, text: &str, is_warning: bool) {
        let mut notes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        notes.push((format!("{name}: {text}"), is_warning));
    }
}

impl Observer for Notes {
    fn understood(&self, name: &str, description: &str) {
        self.add(name, description, false);
    }

    fn warn(&self, name: &str, warning: &str) {
        self.add(name, warning, true);
    }
}

fn input(name: &str, given: &Bound<'_, PyAny>) -> PyResult<Input<'static>> {
    if given.is_instance_of::<PyString>() {
        Ok(Input::path(given.extract::<PathBuf>()?))
    } else {
        Ok(Input::arrow(name, stream::import(given)?))
    }
}

fn parsed<T: FromStr<Err = Error>>(text: Option<String>) -> PyResult<Option<T>> {
    text.map(|text| text.parse()).transpose().map_err(raise)
}

fn naming([source, target, weight]: [Option<String>; 3]) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.source, options.target, options.weight) = (source, target, weight);
    options
}

impl Request<'_> {
    fn run(
        self,
        work: impl FnOnce(Links<'_>, Output<'_>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Answer> {
        let mut options = naming([self.source, self.target, self.weight]);
        options.bipartite = self.bipartite;
        options.delimiter = parsed(self.delimiter)?;
        options.header = self.header;
        options.skip = self.skip;
        options.no_comments = self.no_comments;
        options.decimal = parsed(self.decimal)?;
        options.encoding = parsed(self.encoding)?;
        options.format = parsed(self.format)?;
        let Self { min_weight, max_weight, threads, .. } = self;
        let is_table = |given: &Bound<'_, PyAny>| !given.is_instance_of::<PyString>();
        let holds_objects = is_table(&self.links) || self.nodes.as_ref().is_some_and(is_table);
        let links = input("links", &self.links)?;
        let nodes = self.nodes.map(|nodes| input("nodes", &nodes)).transpose()?;

        job::run(self.links.py(), holds_objects, move |cancel| {
            let notes = Notes::default();
            let links = Links::new([links]).options(options).observer(&notes).cancel_on(cancel);
            let links = nodes.into_iter().fold(links, Links::nodes);
            let links = min_weight.into_iter().fold(links, Links::min_weight);
            let links = max_weight.into_iter().fold(links, Links::max_weight);
            let links = threads.into_iter().fold(links, Links::threads);
            let table =
                Stream::of(|out| work(links, threads.into_iter().fold(out, Output::threads)));
            Ok((table.map_err(raise)?, notes.0.into_inner().unwrap_or_default()))
        })
    }
}

fn forest(links: Links<'_>, maximum: bool) -> Result<Forest, Error> {
    if maximum { links.maximum_spanning_forest() } else { links.minimum_spanning_forest() }
}

#[pyfunction]
pub(crate) fn components(request: Request<'_>, sort: bool) -> PyResult<Answer> {
    request.run(move |links, output| {
        let write = if sort { Output::write_sorted_clustering } else { Output::write_clustering };
        write(output, &links.components()?.clustering)
    })
}

#[pyfunction]
pub(crate) fn mst(request: Request<'_>, maximum: bool) -> PyResult<Answer> {
    request.run(move |links, output| output.write_forest(&forest(links, maximum)?))
}

#[pyfunction]
pub(crate) fn sweep(
    request: Request<'_>,
    thresholds: Option<Vec<f64>>,
    distance: bool,
) -> PyResult<Answer> {
    request.run(move |links, output| {
        let found = forest(links, !distance)?;
        let thresholds = thresholds.unwrap_or_else(|| found.forest.telling_thresholds());
        output.write_levels(&found.forest.sweep(&thresholds))
    })
}

#[pyfunction]
pub(crate) fn contract(request: Request<'_>, seed: u64) -> PyResult<Answer> {
    request.run(move |links, output| output.write_contraction(&links.contract(seed)?))
}

#[pyfunction]
pub(crate) fn link_columns(
    table: &Bound<'_, PyAny>,
    asked: [Option<String>; 3],
    weighted: bool,
) -> PyResult<(Vec<usize>, Option<String>)> {
    stream::import(table)?.link_columns(&naming(asked), weighted).map_err(raise)
}

#[pyfunction]
pub(crate) fn id_column(table: &Bound<'_, PyAny>) -> PyResult<usize> {
    stream::import(table)?.id_column().map_err(raise)
}
