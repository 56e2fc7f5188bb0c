//! The result of one test.

use serde::{Deserialize, Serialize};

use crate::stats::hypothesis::{Critical, Test};

/// The result of a test: either a statistic with its p-value, or the reason why the data cannot support the test.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub statistic: Option<f64>,
    /// The p-value from the test's textbook distribution, which holds in long samples.
    pub p_value: Option<f64>,
    /// The p-value that is exact, or simulated for a sample of this very length.
    pub finite_sample_p_value: Option<f64>,
    /// The critical values at 5%, by the textbook distribution.
    pub critical: Critical,
    pub reason: Option<String>,
}

impl Finding {
    pub(super) fn unsupported(reason: &str) -> Self {
        Self { reason: Some(reason.to_owned()), ..Self::default() }
    }

    #[must_use]
    pub(super) fn in_finite_sample(self, p_value: Option<f64>) -> Self {
        Self { finite_sample_p_value: p_value.filter(|_| self.reason.is_none()), ..self }
    }

    /// Returns the p-value that verdicts go by.
    pub fn best_p_value(&self) -> Option<f64> {
        self.finite_sample_p_value.or(self.p_value)
    }
}

impl From<Test> for Finding {
    fn from(Test { statistic, p_value, critical }: Test) -> Self {
        if !statistic.is_finite() || !p_value.is_finite() {
            return Self::unsupported("The values vary too little.");
        }
        Self { statistic: Some(statistic), p_value: Some(p_value), critical, ..Self::default() }
    }
}

/// Returns `count × ln(probability)`, where 0 × ln 0 is 0.
pub(super) fn weighted_log(count: f64, probability: f64) -> f64 {
    if count == 0.0 { 0.0 } else { count * probability.ln() }
}

/// Returns the log-likelihood of `hits` and `misses` at their own rate.
pub(super) fn best_likelihood(hits: f64, misses: f64) -> f64 {
    weighted_log(hits, hits / (hits + misses)) + weighted_log(misses, misses / (hits + misses))
}
