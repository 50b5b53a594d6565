//! How inputs would be read, judged by reading their tops just as a job would.

use std::num::NonZero;

use super::facts::{Facts, IDS};
use super::inspection::{InspectedColumn, Inspection};
use super::links::Links;
use super::plan::Plan;
use super::selecting::sampled;
use super::session::{Account, Session, Settings};
use super::sink::{Numbered, Sink};
use crate::format::Finding;
use crate::layout::Weights;
use crate::message::{Error, Flag, Observer, Result, Setting, Wording};
use crate::source::Input;
use crate::threads::Pool;

/// The description is part of an inspection, so it is not given twice.
struct Quiet(Wording);

impl Observer for Quiet {
    fn wording(&self) -> Wording {
        self.0
    }
}

/// Whether a file is an `id,component` result. It is for the command, and no part of the stable interface.
#[doc(hidden)]
pub fn is_result(path: &std::path::Path) -> bool {
    let is_ours = |found: &Inspection| {
        found
            .columns
            .iter()
            .map(|column| column.name.as_deref())
            .eq([Some("id"), Some("component")])
    };
    // Reading a pipe would use it up.
    path.is_file()
        && Links::new([Input::path(path)]).inspect().is_ok_and(|all| all.iter().all(is_ours))
}

impl Links<'_> {
    /// How each input of links would be read. Only about the first 256 KiB of each are read,
    /// but for a workbook, and a pipe of a format that is read from its end.
    pub fn inspect(self) -> Result<Vec<Inspection>, Error> {
        let quiet = Quiet(self.settings.observer.wording());
        let (settings, has_several) =
            (Settings { observer: &quiet, ..self.settings }, self.inputs.len() > 1);
        self.inputs.into_iter().map(|input| inspect(input, &settings, has_several)).collect()
    }
}

fn inspect<'a>(
    input: Input<'a>,
    settings: &'a Settings<'a>,
    has_several: bool,
) -> Result<Inspection> {
    const SHOWN: usize = 5;
    let (name, mut first) = (input.name().to_owned(), Vec::new());
    let mut sink = |links: Numbered<'_>| {
        let weight =
            |place: usize| links.weights.get(place).copied().filter(|weight| !weight.is_nan());
        let all = links.pairs.iter().enumerate().map(|(place, &pair)| (pair, weight(place)));
        first.extend(all.take(SHOWN - first.len()));
        Ok(())
    };
    let pool = Pool::new(Some(NonZero::<usize>::MIN))?;
    let mut session = Session::new(
        settings,
        Plan::new(Weights::Optional),
        has_several,
        Sink::Ordered(&mut sink),
        &pool,
    )?
    .preview(1);
    let Account { description, stop, mut pins, table, .. } = session.read_links(input)?;
    let ids = session.finish(0).into_ids();

    // So that `--strict` has nothing to refuse among the first rows.
    if let Some((top, reading)) = table.as_ref().filter(|(top, _)| !top.is_clustering()) {
        let (sampled, options) = (sampled(top, &reading.ends), &settings.options);
        let cells = Facts::default().cells(IDS, &sampled, options);
        for cell in sampled.columns.iter().flat_map(|column| &column.cells) {
            // As if quoted, since the flag would hold for quoted cells too.
            _ = cells.id(cell.as_bytes(), true, |finding, marker| {
                let pin = Flag::NULL.text(String::from_utf8_lossy(marker));
                pins.extend((finding == Finding::Marker && !pins.contains(&pin)).then_some(pin));
            });
        }
    }
    pins.extend(settings.options.settings());
    let columns = table.iter().flat_map(|(top, reading)| {
        top.columns.iter().enumerate().map(|(index, column)| {
            let (role, reason) = reading.explain(top, index);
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
        warnings: Vec::from_iter(stop.map(|stop| stop.worded(settings.observer.wording()))),
        flags: pins.iter().flat_map(Setting::words).collect(),
        settings: pins,
        wording: settings.observer.wording(),
    })
}
