//! Tests of a sample's centre, shape and independence. Every p-value is two-sided.

mod critical;
mod dependence;
mod normality;
mod shape;
#[cfg(test)]
mod tests;

pub use critical::Critical;
pub use dependence::{autocorrelations, ljung_box, partial_autocorrelations};
pub use normality::{
    Class, anderson_darling, anderson_darling_distance, chi_square, equally_likely_classes, jarque_bera,
    kolmogorov_distance, lilliefors, shapiro_wilk,
};
use serde::{Deserialize, Serialize};
pub use shape::{equal_variance, kurtosis, skewness, wilcoxon, zero_mean};
use statrs::function::gamma::checked_gamma_ur;

use super::{
    distributions::{Distribution, Normal},
    moments,
};
use crate::basics::{Error, Result};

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

/// Whether the values differ by more than rounding error.
pub fn varies(sample: &[f64]) -> bool {
    moments::standard_deviation(sample) > 1e-12 * moments::mean(sample).abs()
}

/// The size of a sample that can be tested.
fn testable(sample: &[f64], fewest: usize) -> Result<f64> {
    if sample.len() < fewest {
        return Err(Error::model(format!("It takes at least {fewest} values, and there are {}.", sample.len())));
    }
    if !varies(sample) {
        return Err(Error::model("The values never change."));
    }
    Ok(sample.len() as f64)
}

/// With the coefficients from the constant upward.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}
