//! A review as one file of HTML, which requests nothing.
//!
//! Users' text is only in a block of JSON that has no `<`, and the script makes only text nodes of it.

use std::borrow::Cow;

use logstar::graph::Order;
use logstar_read::message::{Error, Result, excerpt};
use logstar_read::options::Linkage;
use logstar_read::text::Escape;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::doubts::Doubt;
use super::job::Review;
use super::neighbourhood::{self, Neighbourhood, Scope, finite};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPTS: [&str; 6] = [
    include_str!("page/sets.js"),
    include_str!("page/forecast.js"),
    include_str!("page/verdicts.js"),
    include_str!("page/records.js"),
    include_str!("page/arcs.js"),
    include_str!("page/main.js"),
];

/// The most characters of a value that are shown.
const LONGEST: usize = 500;

impl Review {
    /// `page/types.d.ts` describes its data.
    pub(super) fn page(&self) -> Result<String> {
        let ((all, chosen), options) = (neighbourhood::all(self), &self.options);
        let cluster = |(doubt, &(place, scope))| self.cluster(doubt, &all[place], (place, scope));
        let data = json!({
            "columns": self.records.columns,
            "clusters": self.doubts.iter().zip(&chosen).map(cluster).collect::<Result<Vec<_>>>()?,
            "clusterCount": self.clustering.component_count(),
            "neighbourhoods": all,
            "method": {
                "linkage": format!("{:?}", options.linkage.unwrap_or(Linkage::Single)).to_lowercase(),
                "isDistance": self.grounds.order == Order::Lightest,
                "cut": options.cut.map(finite),
                "missing": options.missing.unwrap_or(0.0),
                "maxSize": options.max_size,
            },
            "hasVerdicts": !self.grounds.verdicts.same.is_empty() || !self.grounds.verdicts.different.is_empty(),
        });
        let data = data.to_string().replace('<', "\\u003c");
        let (top, bottom) = PAGE.split_once("{data}").expect("it has a place for that");
        let top = top
            .replace("{key}", &format!("{:x}", Sha256::digest(&data)))
            .replace("/*style*/", STYLE);
        Ok([top, data, bottom.replace("/*script*/", &SCRIPTS.concat())].concat())
    }

    fn cluster(
        &self,
        doubt: &Doubt,
        own: &Neighbourhood,
        (place, scope): (usize, Scope),
    ) -> Result<Value> {
        let (ids, vertex) = (self.clustering.ids(), |id: &u32| own.vertices.get(id).copied());
        let text = |id: u32| {
            String::from_utf8(ids.id(id).to_vec()).map_err(|bytes| {
                Error::invalid(format_args!("the ID {} is not UTF-8", excerpt(bytes.as_bytes())))
            })
        };
        let record = |&id: &u32| {
            let values = (0..self.records.columns.len())
                .map(|column| shortened(self.records.cell(id, column)));
            let (values, id, vertex) = (Vec::from_iter(values), text(id)?, vertex(&id));
            Ok(json!({ "vertex": vertex, "cell": cell(&id), "id": id, "values": values }))
        };
        let questions =
            doubt.questions.iter().map(|link| (vertex(&link.0), vertex(&link.1), finite(link.2)));
        Ok(json!({
            "name": text(doubt.name)?,
            "size": doubt.members.len(),
            "unlinked": doubt.unlinked,
            "neighbourhood": place,
            "scope": scope,
            "members": Vec::from_iter(doubt.members.iter().filter_map(vertex)),
            "records": doubt.shown.iter().map(record).collect::<Result<Vec<_>>>()?,
            "questions": Vec::from_iter(questions),
            "unasked": doubt.unasked,
        }))
    }
}

/// An ID as a cell of CSV, which no spreadsheet will run.
fn cell(id: &str) -> String {
    let mark = if Escape::Formulas.applies_to(id.as_bytes(), true) { "'" } else { "" };
    format!("\"{mark}{}\"", id.replace('"', "\"\""))
}

/// A value that is cut says so, and two such are equal only if the whole values are.
fn shortened(value: &[u8]) -> Cow<'_, str> {
    let whole = String::from_utf8_lossy(value.trim_ascii());
    let Some((end, _)) = whole.char_indices().nth(LONGEST) else { return whole };
    let (rest, digest) = (whole[end..].chars().count(), Sha256::digest(value));
    format!("{}… [{rest} more characters, digest {digest:.12x}]", &whole[..end]).into()
}
