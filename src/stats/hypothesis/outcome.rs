//! The outcome of a test, with the values of its statistic at which it rejects at 5%.

use serde::{Deserialize, Serialize};
use statrs::function::{beta::checked_beta_reg, gamma::checked_gamma_ur};

use crate::{
    basics::{Error, Result},
    stats::{
        distributions::{Distribution, Normal, StudentT},
        moments::varies,
        numeric::root,
    },
};

const LEVEL: f64 = 0.05;

/// The critical values of a statistic: a test rejects below the first, or above the second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Critical {
    pub below: Option<f64>,
    pub above: Option<f64>,
}

/// Finds where a falling chance of doing worse, on the range from 0 to `high`, is `level`.
fn crossing(chance: &dyn Fn(f64) -> f64, level: f64, high: f64) -> f64 {
    root::bisect((0.0, high), 50, |statistic| chance(statistic) > level).1
}

impl Critical {
    pub fn above(value: f64) -> Self {
        Self { below: None, above: Some(value) }
    }

    /// Returns the critical value for a p-value that falls as the statistic rises from 0 to `most`.
    pub fn of_p_value(p_value: &dyn Fn(f64) -> f64, most: f64) -> Self {
        Self::above(crossing(p_value, LEVEL, most))
    }

    pub fn around(centre: f64, reach: f64) -> Self {
        Self { below: Some(centre - reach), above: Some(centre + reach) }
    }

    pub fn normal(centre: f64, deviation: f64) -> Self {
        Self::around(centre, -deviation * Normal::STANDARD.quantile(0.5 * LEVEL))
    }

    pub fn one_sided_normal() -> Self {
        Self::above(-Normal::STANDARD.quantile(LEVEL))
    }

    pub fn student(freedom: f64) -> Self {
        StudentT::new(0.0, 1.0, freedom).map(|law| Self::around(0.0, -law.quantile(0.5 * LEVEL))).unwrap_or_default()
    }

    pub fn one_sided_student(freedom: f64) -> Self {
        StudentT::new(0.0, 1.0, freedom).map(|law| Self::above(-law.quantile(LEVEL))).unwrap_or_default()
    }

    pub fn chi_square(freedom: usize) -> Self {
        let freedom = freedom as f64;
        Self::of_p_value(
            &|statistic| checked_gamma_ur(0.5 * freedom, 0.5 * statistic).unwrap_or(1.0),
            3.0 * freedom + 10.0,
        )
    }

    /// Returns the critical values for a ratio of two variances with these degrees of freedom.
    pub fn ratio(upper: f64, lower: f64) -> Self {
        let chance =
            |ratio: f64| checked_beta_reg(0.5 * lower, 0.5 * upper, lower / (lower + upper * ratio)).unwrap_or(0.0);
        let [below, above] = [1.0 - 0.5 * LEVEL, 0.5 * LEVEL].map(|level| Some(crossing(&chance, level, 1e3)));
        Self { below, above }
    }
}

/// The outcome of a hypothesis test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    pub statistic: f64,
    pub p_value: f64,
    pub critical: Critical,
}

impl Test {
    pub fn of_normal(statistic: f64) -> Self {
        Self {
            statistic,
            p_value: 2.0 * Normal::STANDARD.survival(statistic.abs()),
            critical: Critical::normal(0.0, 1.0),
        }
    }

    pub fn of_chi_square(statistic: f64, freedom: usize) -> Self {
        // The function refuses a statistic of zero.
        let p_value = checked_gamma_ur(0.5 * freedom as f64, 0.5 * statistic).unwrap_or(1.0);
        Self { statistic, p_value, critical: Critical::chi_square(freedom) }
    }
}

/// Returns the size of a sample, or the reason why it cannot be tested.
pub fn testable(sample: &[f64], fewest: usize) -> Result<f64> {
    if sample.len() < fewest {
        return Err(Error::data(format!("It takes at least {fewest} values, and there are {}.", sample.len())));
    }
    if !varies(sample) {
        return Err(Error::data("The values never change."));
    }
    Ok(sample.len() as f64)
}
