//! Links, or a list of IDs, from Parquet or Arrow.

use super::session::{Selection, Session};
use crate::ReadOptions;
use crate::batch::LinkBatch;
use crate::columnar::{Batch, Columnar, WeightCells};
use crate::detect::Purpose;
use crate::error::Result;
use crate::report::Report;
use crate::tally::Tally;

impl Session<'_, '_> {
    pub(super) fn read_columnar(
        &mut self,
        table: Columnar,
        options: &ReadOptions,
        purpose: Purpose,
        report: &mut Report,
    ) -> Result<()> {
        let observer = self.settings.observer;
        table.each_part(observer, report, |part, report| {
            let selection = self.select(&part.columns, options, purpose, false, report)?;
            let mut batches = part.batches(selection.columns(), observer)?;
            let mut fill = |links: &mut LinkBatch| {
                links.records = batches.next()?;
                Ok(links.records.is_some())
            };
            self.pump.run(0, &mut fill, &|links, _| {
                let batch = links.records.take().expect("filled");
                convert(&batch, &selection, links).map(|()| Tally::default())
            })?;
            Ok(batches.rows)
        })
    }
}

fn convert(batch: &Batch, selection: &Selection, out: &mut LinkBatch) -> Result<()> {
    let Selection { source, target, weight: (weight, notation), limits, prefixes } = selection;
    out.text.clear();
    let mut ends = [Vec::new(), Vec::new()];
    for ((&column, prefix), spans) in
        [Some(*source), *target].iter().flatten().zip(prefixes).zip(&mut ends)
    {
        let appended = batch.cells(column).append(prefix, &mut out.text);
        *spans = appended.map_err(|(row, cause)| batch.blame(column, row, cause))?;
    }
    let weights = limits.as_ref().map(|_| batch.cells(*weight).array);
    let weights = weights.as_deref().map(|array| WeightCells::new(array, *notation));
    let weights = weights.transpose().map_err(|cause| batch.blame(*weight, None, cause))?;

    out.links.reset(out.text.len());
    for (row, &source) in ends[0].iter().enumerate() {
        let target = ends[1].get(row).copied().unwrap_or_default();
        let get = || weights.as_ref().expect("there are limits").get(row);
        out.links
            .push([source, target], limits, get)
            .map_err(|cause| batch.blame(*weight, Some(row), cause))?;
    }
    Ok(())
}
