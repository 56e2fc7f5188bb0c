//! The normal distribution. statrs's CDF is good to 5e-11 only, so this one uses libm's `erfc`.

use std::f64::consts::SQRT_2;

use statrs::{consts::LN_SQRT_2PI, function::erf::erfc_inv};

use super::continuous::Distribution;
use crate::{
    basics::Result,
    stats::fitting::{Fit, Standardised, is_positive, require},
};

const SUBJECT: &str = "A normal distribution";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normal {
    mean: f64,
    deviation: f64,
}

impl Normal {
    pub const STANDARD: Self = Self { mean: 0.0, deviation: 1.0 };

    pub fn new(mean: f64, deviation: f64) -> Result<Self> {
        require(mean.is_finite() && is_positive(deviation), SUBJECT, "a finite mean and a deviation above zero")?;
        Ok(Self { mean, deviation })
    }

    /// Fits by maximum likelihood, so the variance divides by n. A closed form has no use for a start.
    pub fn fit(sample: &[f64], _start: Option<&Self>) -> Result<Fit<Self>> {
        let sample = Standardised::new(sample, SUBJECT, 2)?;
        let log_likelihood = -sample.count() * (0.5 + LN_SQRT_2PI + sample.spread.ln());
        Ok(Fit { model: Self::new(sample.centre, sample.spread)?, log_likelihood, diagnostic: None })
    }

    /// The mean of `max(X − x, 0)`.
    pub(super) fn excess_over(&self, x: f64) -> f64 {
        self.deviation * self.deviation * self.density(x) - (x - self.mean) * self.survival(x)
    }
}

impl Distribution for Normal {
    fn log_density(&self, x: f64) -> f64 {
        -0.5 * ((x - self.mean) / self.deviation).powi(2) - LN_SQRT_2PI - self.deviation.ln()
    }

    fn cdf(&self, x: f64) -> f64 {
        0.5 * libm::erfc((self.mean - x) / (self.deviation * SQRT_2))
    }

    fn survival(&self, x: f64) -> f64 {
        0.5 * libm::erfc((x - self.mean) / (self.deviation * SQRT_2))
    }

    fn quantile(&self, probability: f64) -> f64 {
        if probability.is_nan() {
            return f64::NAN;
        }
        self.mean - self.deviation * SQRT_2 * erfc_inv(2.0 * probability)
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        self.mean + self.deviation * Self::STANDARD.density(Self::STANDARD.quantile(probability)) / (1.0 - probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("mean", self.mean), ("deviation", self.deviation)]
    }
}
