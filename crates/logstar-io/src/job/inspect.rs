//! How inputs would be read, judged by reading their tops just as a job would.

use super::links::Links;
use super::pump::Numbered;
use super::session::{Account, Session, Settings};
use crate::format::SUSPECTS;
use crate::layout::Weights;
use crate::message::{Error, Flag, Observer, Result, Setting, Wording, for_a_shell};
use crate::source::Input;

/// How one input would be read.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let table = Input::reader("pairs", &b"p,kept,dropped\n0.9,r1,r2\n0.8,r2,r3\n"[..]);
/// let inspection = &Links::new([table]).inspect()?[0];
/// assert_eq!((inspection.ends, inspection.weight), (Some([1, 2]), Some(0)));
/// assert_eq!(inspection.links[0], ("r1".into(), "r2".into(), Some(0.9)));
/// assert!(inspection.shell_flags().ends_with("--source kept --target dropped --weight p"));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// That of the input.
    pub name: String,
    /// One line, for people.
    pub layout: String,
    /// None if the input is no table, but a graph or a matrix.
    pub columns: Vec<InspectedColumn>,
    /// The places of the source and the target among those.
    pub ends: Option<[usize; 2]>,
    /// The place of the column that would be the weight, if one stands out.
    pub weight: Option<usize>,
    /// The first few that are kept, each with its weight if it has one.
    pub links: Vec<(String, String, Option<f64>)>,
    /// The doubts that its top raises.
    pub warnings: Vec<String>,
    /// Arguments of the command that give this reading, and settle those doubts.
    pub flags: Vec<String>,
    settings: Vec<Setting>,
}

/// One column of an [`Inspection`].
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let table = Input::reader("pairs", &b"to,from\na,b\n"[..]);
/// let first = &Links::new([table]).inspect()?[0].columns[0];
/// assert_eq!((first.name.as_deref(), first.role), (Some("to"), Some("target")));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InspectedColumn {
    /// In the header, or else in a known layout.
    pub name: Option<String>,
    /// For people: a word like `source` or `weight`, if it is used.
    pub role: Option<&'static str>,
    /// For people: why it has its role, or else what it holds.
    pub reason: String,
}

impl Inspection {
    /// The [`flags`](Self::flags) as one line, quoted for a shell.
    pub fn shell_flags(&self) -> String {
        for_a_shell(&self.flags)
    }

    /// The flags as a JSON array of Python's keywords and their values. It is for the Python
    /// package, and no part of the stable interface.
    #[doc(hidden)]
    pub fn keywords(&self) -> String {
        serde_json::json!(self.settings.iter().map(Setting::keyword).collect::<Vec<_>>())
            .to_string()
    }
}

/// The columns that a job would read of one input. It is for the Python package, and no part of
/// the stable interface.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Plan {
    pub ids: Vec<usize>,
    pub datasets: Option<[usize; 2]>,
    pub used: Vec<usize>,
}

impl Plan {
    /// The IDs that draw a warning if they link others.
    pub const SUSPECTS: &[&str] = &SUSPECTS;
}

/// Warnings are part of an inspection, so they are not given twice.
struct Quiet(Wording);

impl Observer for Quiet {
    fn wording(&self) -> Wording {
        self.0
    }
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

    /// For each input and then each list of nodes, in a job that is `weighted` or not.
    #[doc(hidden)]
    pub fn plan(self, weighted: bool) -> Result<Vec<Plan>, Error> {
        let (weights, mut sink) =
            (if weighted { Weights::Needed } else { Weights::Unused }, |_: Numbered<'_>| Ok(()));
        let has_several = self.inputs.len() + self.nodes.len() > 1;
        let mut session = Session::new(&self.settings, weights, has_several, &mut sink)?.preview(0);
        let plan = |account: Account| Plan {
            ids: account.id_columns,
            datasets: account.datasets,
            used: account.used,
        };
        let mut plans: Vec<_> = self
            .inputs
            .into_iter()
            .map(|input| session.read_links(input).map(plan))
            .collect::<Result<_>>()?;
        for nodes in self.nodes {
            plans.push(plan(session.read_nodes(nodes)?));
        }
        Ok(plans)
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
    let mut session = Session::new(settings, Weights::Optional, has_several, &mut sink)?.preview(1);
    let Account { description, warnings, mut pins, table, .. } = session.read_links(input)?;
    let (ids, _) = session.finish();

    // The flag that settles doubts about cells also turns off the markers that no flag names.
    if !settings.options.verbatim && pins.contains(&Flag::VERBATIM.on()) {
        let markers = table
            .as_ref()
            .filter(|(top, _)| !top.is_clustering())
            .map(|(top, reading)| reading.markers(top));
        pins.extend(markers.into_iter().flatten().map(|marker| Flag::NULL.text(marker)));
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
        warnings,
        flags: pins.iter().flat_map(Setting::words).collect(),
        settings: pins,
    })
}
