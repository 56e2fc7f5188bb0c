//! Scores of forecasts. Lower is better.

use serde::{Deserialize, Serialize};

use super::Forecasts;

/// Returns the quantile loss of one day. No forecast beats the true VaR on average, so it can rank methods.
pub fn pinball(loss: f64, var: f64, tail: f64) -> f64 {
    (loss - var) * (f64::from(loss > var) - tail)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scores {
    /// The summed loss beyond VaR.
    pub excess: f64,
    pub mean_excess: Option<f64>,
    /// Lopez's size-adjusted loss: 1 + excess² for each violation. His binary one is their count.
    pub lopez: f64,
    /// The quadratic probability score (2/n)·Σ(C − p)², where C is 1 on a violation.
    pub quadratic_probability: f64,
    /// The mean quantile loss.
    pub pinball: f64,
    /// The mean of the FZ0 loss, which judges VaR and ES together and needs an ES above zero.
    pub fissler_ziegel: Option<f64>,
}

impl Scores {
    pub(super) fn new(losses: &[f64], forecasts: &Forecasts, violations: &[usize]) -> Self {
        let (var, tail) = (&forecasts.var, forecasts.confidence.tail());
        let (days, count) = (losses.len() as f64, violations.len() as f64);
        let excesses = || violations.iter().map(|day| losses[*day] - var[*day]);
        let excess = excesses().sum::<f64>() + 0.0;
        let joint = |((loss, var), es): ((&f64, &f64), &f64)| ((loss - var).max(0.0) / tail + var) / es + es.ln() - 1.0;
        Self {
            excess,
            mean_excess: (count > 0.0).then(|| excess / count),
            lopez: count + excesses().map(|excess| excess * excess).sum::<f64>(),
            quadratic_probability: 2.0 * (count * (1.0 - tail).powi(2) + (days - count) * tail * tail) / days,
            pinball: losses.iter().zip(var).map(|(loss, var)| pinball(*loss, *var, tail)).sum::<f64>() / days,
            fissler_ziegel: forecasts
                .usable_es()
                .ok()
                .map(|es| losses.iter().zip(var).zip(es).map(joint).sum::<f64>() / days),
        }
    }
}
