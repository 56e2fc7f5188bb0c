//! VaR and ES as a pair, and sums of them.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Result},
    methods::Forecast,
};

/// Value at Risk and Expected Shortfall, as amounts lost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Risk {
    pub var: f64,
    /// The ES, or `None` for a method that gives VaR alone. JSON has no infinity, so there an infinite ES is null too.
    pub es: Option<f64>,
}

impl Risk {
    pub fn of(forecast: &Forecast, confidence: Confidence) -> Result<Self> {
        Ok(Self { var: forecast.var(confidence)?, es: forecast.es(confidence) })
    }

    pub const ZERO: Self = Self { var: 0.0, es: Some(0.0) };

    /// Returns `self + multiple × other`. An infinite ES cannot be split into parts, so it becomes `None`.
    pub fn plus(self, multiple: f64, other: Self) -> Self {
        let es = self.es.zip(other.es).map(|(own, other)| own + multiple * other).filter(|es| es.is_finite());
        Self { var: self.var + multiple * other.var, es }
    }

    pub fn times(self, multiple: f64) -> Self {
        Self::ZERO.plus(multiple, self)
    }

    pub fn scaled(self, [of_var, of_es]: [f64; 2]) -> Self {
        Self { var: of_var * self.var, es: self.es.map(|es| of_es * es) }
    }

    pub fn sum(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self::ZERO, |sum, part| sum.plus(1.0, part))
    }
}
