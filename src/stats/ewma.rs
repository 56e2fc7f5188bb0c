//! Exponentially weighted variance, as in RiskMetrics.

use super::moments;

pub fn next_variance(lambda: f64, variance: f64, residual: f64) -> f64 {
    lambda * variance + (1.0 - lambda) * residual * residual
}

/// Each period's variance as forecast the period before, then tomorrow's: one more than there are
/// moves. The first is the sample variance.
pub fn variances(moves: &[f64], mean: f64, lambda: f64) -> Vec<f64> {
    let mut variance = moments::variance(moves);
    let mut variances = Vec::with_capacity(moves.len() + 1);
    variances.push(variance);
    variances.extend(moves.iter().map(|movement| {
        variance = next_variance(lambda, variance, movement - mean);
        variance
    }));
    variances
}

/// Returns λ to the power of each period's age, oldest first.
pub fn decay(lambda: f64, count: usize) -> Vec<f64> {
    let mut weights: Vec<f64> = std::iter::successors(Some(1.0), |weight| Some(weight * lambda)).take(count).collect();
    weights.reverse();
    weights
}

/// The size of an equally weighted sample that is as precise.
pub fn effective_count(lambda: f64, count: usize) -> f64 {
    ((1.0 + lambda) / (1.0 - lambda)).min(count as f64)
}

/// Returns the covariances of two series, like [`variances`] with a mean of zero, for two series.
pub fn covariances(one: &[f64], other: &[f64], lambda: f64) -> Vec<f64> {
    let start = super::matrix::Matrix::covariance(&[one, other]).get(0, 1);
    let updated = one.iter().zip(other).scan(start, |covariance, (one, other)| {
        *covariance = lambda * *covariance + (1.0 - lambda) * one * other;
        Some(*covariance)
    });
    [start].into_iter().chain(updated).collect()
}
