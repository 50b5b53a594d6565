//! How inputs would be read, judged by reading their tops just as a job would.

use std::num::NonZero;
use std::path::Path;

use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Error, Flag, Observer, Result, Setting, Wording};
use logstar_read::source::Input;

use crate::engine::cell_rules::Finding;
use crate::engine::choose::sampled;
use crate::engine::facts::{Facts, IDS};
use crate::engine::plan::{Plan, Role};
use crate::engine::reader::{Account, LinkReader};
use crate::engine::sink::{NumberedLinks, Sink};
use crate::inspection::{InspectedColumn, Inspection};
use crate::job::Job;

/// The description is part of an inspection, so it is not given twice.
struct Quiet(Wording);

impl Observer for Quiet {
    fn wording(&self) -> Wording {
        self.0
    }
}

/// How the top of a file would be read as links, if it can be.
pub(crate) fn glance(path: &Path) -> Option<Inspection> {
    // Reading a pipe would use it up.
    let job = path.is_file().then(|| Job::new([Input::path(path)], Default::default()))?;
    job.inspect().ok()?.pop()
}

/// The names of a file's columns, or none.
pub(crate) fn column_names(path: &Path) -> Vec<String> {
    let columns = glance(path).into_iter().flat_map(|found| found.columns);
    columns.map(|column| column.name.unwrap_or_default()).collect()
}

/// Whether a file is an `id,component` result.
pub fn is_result(path: &Path, second_column: &str) -> bool {
    column_names(path) == ["id", second_column]
}

impl Job<'_> {
    /// How each input of links would be read. Only about the first 256 KiB of each are read,
    /// but for a workbook, and a pipe of a format that is read from its end.
    pub fn inspect(self) -> Result<Vec<Inspection>, Error> {
        let (quiet, has_several) = (Quiet(self.observer.wording()), self.inputs.len() > 1);
        let job = Job { observer: &quiet, ..self.beside([], self.options.clone()) };
        self.inputs.into_iter().map(|input| inspect(input, &job, has_several)).collect()
    }
}

fn inspect<'a>(input: Input<'a>, job: &'a Job<'a>, has_several: bool) -> Result<Inspection> {
    const SHOWN: usize = 5;
    let (name, mut first) = (input.name().to_owned(), Vec::new());
    let mut sink = |links: NumberedLinks<'_>| {
        let weight =
            |place: usize| links.weights.get(place).copied().filter(|weight| !weight.is_nan());
        let all = links.pairs.iter().enumerate().map(|(place, &pair)| (pair, weight(place)));
        first.extend(all.take(SHOWN - first.len()));
        Ok(())
    };
    let pool = Pool::new(Some(NonZero::<usize>::MIN))?;
    let plan = Plan { weights: Weights::Optional, ..Plan::new(Role::Links) };
    let mut reader = LinkReader::new(job, plan, has_several, Sink::Ordered(&mut sink), &pool)?;
    reader.is_preview = true;
    let Account { description, stop, mut pins, table, .. } = reader.read_links(input)?;
    let ids = reader.finish(0).into_ids();

    // So that `--strict` has nothing to refuse among the first rows.
    if let Some((schema, reading)) = table.as_ref().filter(|(schema, _)| !schema.is_clustering()) {
        let (sampled, options) = (sampled(schema, &reading.ends), &job.options);
        let cells = Facts::default().cells(IDS, &sampled, options);
        for cell in sampled.columns.iter().flat_map(|column| &column.cells) {
            // As if quoted, since the flag would hold for quoted cells too.
            _ = cells.id(cell.as_bytes(), true, |finding, marker| {
                let pin = Flag::NULL.text(String::from_utf8_lossy(marker));
                pins.extend((finding == Finding::Marker && !pins.contains(&pin)).then_some(pin));
            });
        }
    }
    pins.extend(job.options.settings());
    let columns = table.iter().flat_map(|(schema, reading)| {
        schema.columns.iter().enumerate().map(|(index, column)| {
            let (role, reason) = reading.explain(schema, index);
            InspectedColumn {
                name: Some(column.title().to_owned()).filter(|name| !name.is_empty()),
                role,
                reason,
            }
        })
    });
    let text = |number: u32| String::from_utf8_lossy(&ids[number]).into_owned();
    Ok(Inspection {
        name,
        layout: description,
        columns: columns.collect(),
        ends: table.as_ref().map(|(_, reading)| reading.ends),
        weight: table.as_ref().and_then(|(_, reading)| reading.weight),
        links: first
            .into_iter()
            .map(|((source, target), weight)| (text(source), text(target), weight))
            .collect(),
        warnings: Vec::from_iter(stop.map(|stop| stop.worded(job.observer.wording()))),
        flags: pins.iter().flat_map(Setting::words).collect(),
        settings: pins,
        wording: job.observer.wording(),
    })
}
