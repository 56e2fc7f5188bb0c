//! One method's VaR and ES for today's book.

use serde::{Deserialize, Serialize};

use super::{Case, Inputs, Session, Task};
use crate::{
    basics::{Confidence, Note, Result},
    methods::{Forecast, Interval, Refit},
    portfolio::Contract,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    /// One for each confidence asked for.
    pub levels: Vec<Result<Level>>,
    pub parameters: Vec<(String, f64)>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Level {
    pub risk: Risk,
    pub interval: Option<Interval>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Risk {
    pub var: f64,
    /// None for a method that gives VaR alone. JSON has no infinity, so there that is null too.
    pub es: Option<f64>,
}

impl Risk {
    pub fn of(forecast: &Forecast, confidence: Confidence) -> Result<Self> {
        Ok(Self { var: forecast.var(confidence)?, es: forecast.es(confidence) })
    }
}

impl Session {
    /// The risk by the method and at the confidence of `inputs`, as a job.
    pub fn risk(&self, inputs: &Inputs) -> Option<Result<Risk>> {
        Some(self.level(inputs, false)?.map(|level| level.risk))
    }

    pub fn level(&self, inputs: &Inputs, with_intervals: bool) -> Option<Result<Level>> {
        let estimate = self.outcome(Task::Estimate { confidences: vec![inputs.confidence], with_intervals }, inputs)?;
        Some(estimate.and_then(|mut estimate: Estimate| estimate.levels.swap_remove(0)))
    }
}

pub(super) fn run(
    session: &Session,
    inputs: &Inputs,
    confidences: &[Confidence],
    with_intervals: bool,
) -> Result<Estimate> {
    let case = session.case(inputs)?;
    let mut forecaster = case.forecaster(inputs, confidences)?;
    let (forecast, intervals) = if with_intervals {
        forecaster.forecast_with_intervals(&case.market, &case.book, case.periods())?
    } else {
        (forecaster.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?, Vec::new())
    };
    Estimate::new(&case, &forecast, confidences, &intervals)
}

impl Estimate {
    pub(super) fn new(
        case: &Case,
        forecast: &Forecast,
        confidences: &[Confidence],
        intervals: &[Option<Interval>],
    ) -> Result<Self> {
        let ceiling = most_that_can_be_lost(case)?;
        let level = |(index, confidence): (usize, &Confidence)| {
            let risk = Risk::of(forecast, *confidence)?;
            let mut notes: Vec<Note> = forecast.caution(*confidence).into_iter().collect();
            if risk.es == Some(f64::INFINITY) {
                notes.push(Note::warning("ES is infinite: the fitted tail is so heavy that its losses have no mean."));
            }
            if ceiling.is_some_and(|ceiling| risk.var > ceiling * (1.0 + 1e-9)) {
                notes.push(Note::warning(
                    "VaR is more than the holdings are worth, so the method is stretched too far. Use log returns \
                     (basis=log) with full revaluation, or a shorter horizon.",
                ));
            }
            Ok(Level { risk, interval: intervals.get(index).cloned().flatten(), notes })
        };
        Ok(Self {
            levels: confidences.iter().enumerate().map(level).collect(),
            parameters: forecast.parameters.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect(),
            notes: forecast.notes.clone(),
        })
    }
}

/// The book's value, where it is all bought and paid for.
fn most_that_can_be_lost(case: &Case) -> Result<Option<f64>> {
    let exposure = case.exposure(case.conventions.basis)?;
    let is_paid_for = exposure.holdings.iter().all(|holding| {
        let is_owned = matches!(
            holding.contract,
            Contract::Asset | Contract::Cash | Contract::Option { .. } | Contract::Bond { .. }
        );
        is_owned && holding.units >= 0.0 && holding.price > 0.0
    });
    Ok(is_paid_for.then_some(exposure.value))
}
