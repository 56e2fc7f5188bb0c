//! One method's VaR and ES for today's book.

use serde::{Deserialize, Serialize};

use super::{Case, Inputs, Session, Task, doubts::Doubts};
use crate::{
    basics::{Confidence, Note, Result},
    methods::{Forecast, Interval, Refit},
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
    pub sampling_error: Option<f64>,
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
    Estimate::new(&case, inputs, &forecast, confidences, &intervals)
}

impl Estimate {
    pub(super) fn new(
        case: &Case,
        inputs: &Inputs,
        forecast: &Forecast,
        confidences: &[Confidence],
        intervals: &[Option<Interval>],
    ) -> Result<Self> {
        let doubts = Doubts::new(case, inputs)?;
        let level = |(index, confidence): (usize, &Confidence)| {
            let risk = Risk::of(forecast, *confidence)?;
            Ok(Level {
                risk,
                interval: intervals.get(index).cloned().flatten().map(|interval| doubts.bounded(interval, risk.var)),
                sampling_error: forecast.sampling_error(*confidence),
                notes: forecast.caution(*confidence).into_iter().chain(doubts.of_level(risk, *confidence)?).collect(),
            })
        };
        Ok(Self {
            levels: confidences.iter().enumerate().map(level).collect(),
            parameters: forecast.parameters.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect(),
            notes: forecast.notes.iter().cloned().chain(doubts.of_horizon()).collect(),
        })
    }
}
