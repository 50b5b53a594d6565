//! [`Weighing`]: what a job's limits and order make of the weights of each input.

use logstar::graph::Order;
use logstar_read::detect::{Scale, Sense, Weights};
use logstar_read::message::{Error, Flag, Message, Phrase, Report, Result, phrase};
use logstar_read::options::{Condition, Options};

use super::facts::{Fact, Facts};
use super::link_list::WeightLimits;
use super::plan::{Direction, Plan};

pub(crate) struct Weighing {
    pub(crate) limits: WeightLimits,
    pub(crate) weights: Weights,
    /// The job makes clusters, and no option says which rows are matches.
    pub(crate) takes_every_row: bool,
    direction: Direction,
    /// That of the strongest links first, once an input with weights has been seen.
    pub(crate) order: Option<Order>,
    /// The stops at a limit on the wrong scale, each unless the input being read shows its fact.
    pub(super) void: Vec<(Fact, Message)>,
    /// That of the last weights, and what they are called.
    pub(crate) scale: Option<(Scale, String)>,
}

impl Weighing {
    pub(crate) fn new(plan: &Plan, options: &Options) -> Result<Self> {
        let limits = [options.min_weight, options.max_weight];
        let range = limits[0].unwrap_or(f64::NEG_INFINITY)..=limits[1].unwrap_or(f64::INFINITY);
        if range.is_empty() {
            let fact =
                phrase!["no weight lies between ", Flag::MIN_WEIGHT, " and ", Flag::MAX_WEIGHT];
            return Err(Message::new(fact).into());
        }
        let weights = if limits == [None; 2] { plan.weights } else { Weights::Needed };
        Ok(Self {
            limits: (weights != Weights::Unused).then_some(range),
            weights,
            takes_every_row: plan.makes_clusters
                && limits == [None; 2]
                && options.conditions.is_empty()
                && options.cut.is_none(),
            direction: plan.direction,
            order: None,
            void: Vec::new(),
            scale: None,
        })
    }

    /// Takes an input with weights, which are called `name`.
    pub(crate) fn see(
        &mut self,
        name: &str,
        sense: Option<Sense>,
        scale: Option<Scale>,
        report: &mut Report,
    ) -> Result<()> {
        let flags = phrase![
            "pass ",
            Flag::DISTANCE.on(),
            " if lower is closer, or ",
            Flag::SIMILARITY.on(),
            " if higher is"
        ];
        let order = match (self.direction, sense) {
            (Direction::Unused, _) => None,
            (Direction::Given(order), _) | (Direction::Found(order), None) => Some(order),
            (_, Some(Sense::Distance)) => Some(Order::Lightest),
            (_, Some(Sense::Similarity)) => Some(Order::Heaviest),
            (_, Some(Sense::Either)) => {
                return Err(Error::invalid(format_args!(
                    "{name} could be distances or similarities"
                ))
                .advise(flags));
            }
        };
        if self.order.is_some_and(|before| Some(before) != order) {
            return Err(Error::invalid(format_args!(
                "{name} would run the other way from earlier weights"
            ))
            .advise(flags));
        } else if order == Some(Order::Lightest) && matches!(self.direction, Direction::Found(_)) {
            report.note("weights read as distances".into());
        }
        (self.order, self.scale) = (order, scale.map(|scale| (scale, name.into())));
        let Some((least, most)) = self.limits.clone().map(|it| it.into_inner()) else {
            return Ok(());
        };
        let (fact, flag, limit, power) = match scale {
            Some(Scale::Fractions) if least > 1.0 => (Fact::Kept, Flag::MIN_WEIGHT, least, -2),
            Some(Scale::Fractions) if most > 1.0 && most <= 100.0 => {
                (Fact::Dropped, Flag::MAX_WEIGHT, most, -2)
            }
            Some(Scale::Parts(power)) if least > 0.0 && least < 1.0 => {
                (Fact::Dropped, Flag::MIN_WEIGHT, least, power.into())
            }
            _ => return Ok(()),
        };
        let (effect, scale) = (
            if fact == Fact::Kept { "drops" } else { "keeps" },
            if power < 0 {
                "are at most 1".into()
            } else {
                format!("run up to {}", 10f64.powi(power))
            },
        );
        let meant = format!("{limit}e{power}").parse().unwrap_or(limit);
        let stop = Message::new(phrase![
            flag.real(limit),
            format!(" {effect} every link, since {name} {scale}")
        ]);
        self.void.push((fact, stop.advise(phrase!["on that scale it is ", flag.real(meant)])));
        Ok(())
    }

    /// Takes a condition on a column of this `scale`.
    pub(crate) fn see_condition(&mut self, condition: &Condition, scale: Option<Scale>) {
        if scale == Some(Scale::Fractions) && condition.wants_above(1.0) {
            let fact = phrase![
                Flag::WHERE.text(condition),
                " drops every link, since those numbers are at most 1"
            ];
            self.void.push((Fact::Kept, Message::new(fact).advise("give the limit as a fraction")));
        }
    }

    /// The stop at a matrix with no limit.
    pub(crate) fn full_matrix(sense: Option<Sense>) -> Error {
        let [lower, higher] =
            [(Flag::MAX_WEIGHT, " for distances"), (Flag::MIN_WEIGHT, " for similarities")]
                .map(|(flag, what)| phrase![flag, what]);
        let flags =
            if sense == Some(Sense::Similarity) { [higher, lower] } else { [lower, higher] };
        Error::invalid(
            "each filled cell of a matrix is a link, even a zero, so with no limit all are joined",
        )
        .advise(phrase!["pass ", Phrase::join(flags, " or ")])
    }

    /// After an input: fails if a limit did nothing but what its wrong scale explains.
    pub(crate) fn conclude(&mut self, facts: &mut Facts) -> Result<()> {
        let has_links = facts.has(Fact::Kept) || facts.has(Fact::Dropped);
        let stop = self.void.drain(..).find(|(fact, _)| has_links && !facts.has(fact.clone()));
        [Fact::Kept, Fact::Dropped].into_iter().for_each(|fact| facts.forget(fact));
        stop.map_or(Ok(()), |(_, stop)| Err(stop.into()))
    }
}

/// Fails if a `threshold` lies beyond all the `weights`, and their `scale` explains that.
pub(crate) fn check_scale(
    scale: Option<&(Scale, String)>,
    (flag, threshold): (Flag, f64),
    mut weights: impl Iterator<Item = f64>,
) -> Result<()> {
    let (fact, power) = match scale {
        Some((Scale::Fractions, name))
            if threshold > 1.0 && threshold <= 100.0 && weights.all(|it| it <= 1.0) =>
        {
            (format!(" is above all {name}, which are at most 1"), -2)
        }
        Some(&(Scale::Parts(power), ref name))
            if threshold > 0.0 && threshold < 1.0 && weights.all(|it| it >= 1.0) =>
        {
            (
                format!(" is below all {name}, which run up to {}", 10f64.powi(power.into())),
                power.into(),
            )
        }
        _ => return Ok(()),
    };
    let meant = format!("{threshold}e{power}").parse().unwrap_or(threshold);
    let advice = phrase!["on that scale it is ", flag.real(meant)];
    Err(Message::new(phrase![flag.real(threshold), fact]).advise(advice).into())
}
