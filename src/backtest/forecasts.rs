//! The forecasts that a backtest judges.

use serde::{Deserialize, Serialize};

use super::hits::Hits;
use crate::basics::{Confidence, Note, Result};

/// One level's forecasts, one for each tested period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Forecasts {
    pub confidence: Confidence,
    pub var: Vec<f64>,
    /// The forecasts of ES, which are empty where only VaR was forecast.
    pub es: Vec<f64>,
}

impl Forecasts {
    /// Returns the periods whose loss was strictly greater than VaR.
    pub fn violations(&self, losses: &[f64]) -> Vec<usize> {
        self.hits(losses).places
    }

    pub(super) fn hits(&self, losses: &[f64]) -> Hits {
        Hits::new(self.confidence.tail(), losses.iter().zip(&self.var).map(|(loss, var)| loss > var))
    }

    pub(super) fn usable_es(&self) -> std::result::Result<&[f64], &'static str> {
        match self.es.iter().all(|es| *es > 0.0 && es.is_finite()) {
            _ if self.es.len() != self.var.len() => Err("There is no forecast of ES."),
            true => Ok(&self.es),
            false => Err("It needs an ES that is finite and above zero in every period."),
        }
    }
}

/// A method's forecasts beside what happened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub losses: Vec<f64>,
    /// One for each of the forecaster's confidences.
    pub levels: Vec<Result<Forecasts>>,
    /// Each loss through its forecast's CDF; empty if not asked for, or if there is no CDF.
    pub transforms: Vec<f64>,
    pub notes: Vec<Note>,
}
