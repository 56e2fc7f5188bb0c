//! Autocorrelation. The lists start at lag 1.

use super::outcome::{Test, testable};
use crate::{
    basics::Result,
    stats::moments::{self, dot},
};

pub fn autocorrelations(sample: &[f64], lags: usize) -> Result<Vec<f64>> {
    testable(sample, 2 * lags + 2)?;
    let mean = moments::mean(sample);
    let centred: Vec<f64> = sample.iter().map(|value| value - mean).collect();
    let total = dot(&centred, &centred);
    Ok((1..=lags).map(|lag| dot(&centred[lag..], &centred[..centred.len() - lag]) / total).collect())
}

/// Returns the partial autocorrelations, by the Durbin–Levinson recursion.
pub fn partial_autocorrelations(autocorrelations: &[f64]) -> Vec<f64> {
    let (mut weights, mut unexplained) = (Vec::<f64>::new(), 1.0);
    let next = |(order, autocorrelation): (usize, &f64)| {
        let explained: f64 = weights.iter().zip(autocorrelations[..order].iter().rev()).map(|(a, b)| a * b).sum();
        let partial = (autocorrelation - explained) / unexplained;
        unexplained *= 1.0 - partial * partial;
        weights = weights.iter().zip(weights.iter().rev()).map(|(a, b)| a - partial * b).chain([partial]).collect();
        partial
    };
    autocorrelations.iter().enumerate().map(next).collect()
}

pub fn ljung_box(sample: &[f64], lags: usize) -> Result<Test> {
    let count = sample.len() as f64;
    let terms = autocorrelations(sample, lags)?.into_iter().zip(1..).map(|(r, lag)| r * r / (count - f64::from(lag)));
    Ok(Test::of_chi_square(count * (count + 2.0) * terms.sum::<f64>(), lags))
}
