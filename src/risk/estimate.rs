//! One method's VaR and ES for today's book.

use serde::{Deserialize, Serialize};

use super::{case::Case, checks::SanityChecks, measure::Risk};
use crate::{
    basics::{Confidence, Note, Result},
    methods::{Forecast, Interval, Refit},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    /// The figures at each confidence asked for.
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

impl Estimate {
    /// Fits the case's method to its window, and reads the risk at each confidence.
    pub fn of(case: &Case, confidences: &[Confidence], with_intervals: bool) -> Result<Self> {
        let mut forecaster = case.forecaster(confidences)?;
        let (forecast, intervals) = if with_intervals {
            forecaster.forecast_with_intervals(&case.market, &case.book, case.periods())?
        } else {
            (forecaster.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?, Vec::new())
        };
        Self::new(case, &forecast, confidences, &intervals)
    }

    /// Reads the risk at each confidence from a forecast, and checks it.
    pub fn new(
        case: &Case,
        forecast: &Forecast,
        confidences: &[Confidence],
        intervals: &[Option<Interval>],
    ) -> Result<Self> {
        let checks = SanityChecks::new(case)?;
        let level = |(index, confidence): (usize, &Confidence)| {
            let risk = Risk::of(forecast, *confidence)?;
            Ok(Level {
                risk,
                interval: intervals.get(index).cloned().flatten().map(|interval| checks.bounded(interval, risk.var)),
                sampling_error: forecast.sampling_error(*confidence),
                notes: forecast.caution(*confidence).into_iter().chain(checks.of_level(risk, *confidence)?).collect(),
            })
        };
        Ok(Self {
            levels: confidences.iter().enumerate().map(level).collect(),
            parameters: forecast.parameters.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect(),
            notes: forecast.notes.iter().cloned().chain(checks.of_horizon()).collect(),
        })
    }
}
