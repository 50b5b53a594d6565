//! [`Veto`]: a column in which a row may say that its ends do not match.

use super::column::named;
use super::known::Layout;
use super::names::{Name, plain};
use super::profile::Profile;
use super::schema::Schema;
use super::vocabulary::{ANSWERS, OUTCOMES};
use crate::message::{Error, Flag, Phrase, Result, excerpt, phrase};
use crate::options::Condition;
use crate::text;

#[derive(Clone)]
pub struct Veto {
    pub column: usize,
    pub label: String,
    /// What the number of such a row passes. With none, it has a word like `no`.
    test: Option<Condition>,
    pub advice: Phrase,
}

impl Veto {
    /// Whether a row says so, by its `cell` and the `number` that is there or else NaN.
    pub fn denies(&self, cell: &[u8], number: f64) -> Result<bool> {
        match &self.test {
            Some(test) => test.holds(cell, || Ok(number)),
            None if number.is_nan() => Ok(said(&String::from_utf8_lossy(cell)) == Some(false)),
            None => Ok(number == 0.0),
        }
    }

    pub(super) fn all(schema: &Schema, layout: Option<&Layout>, ends: [usize; 2]) -> Vec<Self> {
        let others = (0..schema.columns.len().min(1000)).filter(|column| !ends.contains(column));
        others
            .filter_map(|it| {
                Self::of_score(schema, layout, it).or_else(|| Self::of_answer(schema, it))
            })
            .collect()
    }

    fn of_score(schema: &Schema, layout: Option<&Layout>, column: usize) -> Option<Self> {
        let has_chances = || named(&schema.columns, "match_probability").next().is_some();
        let (test, flag, limit) = if Name::new(schema.columns[column].title()).is_chance_of_match()
        {
            ("x<0.5", Flag::MIN_WEIGHT, "0.5")
        } else if schema.columns[column].is_named("match_weight") && !has_chances() {
            ("x<0", Flag::MIN_WEIGHT, "0")
        } else if layout.is_some_and(|it| it.known.lists_all_pairs && it.weights == [column]) {
            ("x>=1", Flag::MAX_WEIGHT, "0.05")
        } else {
            return None;
        };
        let weight = schema.pick(Flag::WEIGHT, column);
        let advice = phrase!["choose a limit, such as ", weight, " ", flag.real(limit)];
        Some(Self { column, label: schema.label(column), test: Some(test.parse().ok()?), advice })
    }

    /// Answers under a name like `is_match`, or outcomes like `rejected` under any name.
    fn of_answer(schema: &Schema, column: usize) -> Option<Self> {
        let profile = Profile::of(&schema.columns[column]);
        let cells = schema.columns[column].cells.iter().filter(|cell| !cell.is_empty());
        let is_outcome = |cell: &String| OUTCOMES.iter().flatten().any(|it| *it == plain(cell));
        let are_answers = profile.is_zero_or_one() || cells.clone().all(|it| said(it).is_some());
        if cells.clone().next().is_none()
            || !(profile.name.is_verdict() && are_answers || cells.clone().all(is_outcome))
        {
            return None;
        }
        let spelt = |answer| cells.clone().find(|cell| said(cell) == Some(answer));
        let test = match (spelt(true), spelt(false)) {
            _ if cells
                .clone()
                .all(|it| schema.columns[column].notation.weight(it.as_bytes()).is_ok()) =>
            {
                ">0".into()
            }
            (Some(yes), _) => format!("={yes}"),
            (_, no) => format!("!={}", no?),
        };
        let mut advice = phrase!["pass ", Flag::WHERE.text(schema.tested(column) + &test)];
        if schema.columns[column].is_named("verdict") {
            advice = phrase![advice, ", or give the table to resolve as ", Flag::VERDICTS];
        }
        Some(Self { column, label: schema.label(column), test: None, advice })
    }
}

/// The column that says whether the ends of each row are one thing.
pub fn verdict_column(schema: &Schema, ends: [usize; 2]) -> Option<usize> {
    let columns = &schema.columns;
    let is_answer = |cell: &String| verdict(cell.as_bytes()).is_ok();
    let is_likely = |&it: &usize| {
        Name::new(columns[it].title()).is_verdict() && columns[it].cells.iter().all(is_answer)
    };
    let known =
        ["verdict", "clerical_match_score"].into_iter().flat_map(|name| named(columns, name));
    known.chain((0..columns.len().min(1000)).filter(is_likely)).find(|it| !ends.contains(it))
}

/// Whether a cell of such a column says that they are, if it says anything.
pub fn verdict(cell: &[u8]) -> Result<Option<bool>> {
    let cell = text::trimmed(cell);
    let word = String::from_utf8_lossy(cell).to_lowercase();
    match (&word[..], word.parse::<f64>()) {
        _ if cell.is_empty() || text::marker(cell).is_some() => Ok(None),
        (_, Ok(1.0)) => Ok(Some(true)),
        (_, Ok(0.0)) => Ok(Some(false)),
        _ => said(&word).map(Some).ok_or_else(|| {
            Error::invalid(format_args!(
                "the verdict {} is neither same nor different",
                excerpt(cell)
            ))
            .advise("write one of those, or leave it empty")
        }),
    }
}

/// Whether a word says yes or no.
fn said(cell: &str) -> Option<bool> {
    let word = plain(cell);
    let mut pairs = ANSWERS.iter().chain(&OUTCOMES);
    pairs.find_map(|pair| pair.iter().position(|it| *it == word)).map(|place| place == 0)
}
