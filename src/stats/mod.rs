//! Moments, quantiles, hypothesis tests, distributions, volatility models and the optimiser.

pub mod distributions;
pub mod moments;
