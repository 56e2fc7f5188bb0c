//! Whether one period's move carries on into the next, and what that does to a sum of them.

use super::moments;

/// The distance from zero, in standard errors, at which a correlation is clear. Chance gets this far in one sample of
/// 400.
const CLEAR: f64 = 3.0;

/// The correlation of each value with the next, if it is clearly not zero. Its standard error allows
/// for bursts of volatility, so that a few wild periods side by side prove nothing.
pub fn if_clear(values: &[f64]) -> Option<f64> {
    let mean = moments::mean(values);
    let products: Vec<f64> = values.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).collect();
    let sum: f64 = products.iter().sum();
    (sum.abs() > CLEAR * moments::dot(&products, &products).sqrt())
        .then(|| sum / (moments::variance(values) * products.len() as f64))
}

/// The deviation of a sum of `steps` periods of an AR(1), over that of independent ones.
pub fn widening(correlation: f64, steps: f64) -> f64 {
    let cross: f64 = (1..steps.ceil() as i32).map(|lag| (steps - f64::from(lag)) * correlation.powi(lag)).sum();
    (1.0 + 2.0 * cross / steps).sqrt()
}
