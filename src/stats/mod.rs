//! Moments, quantiles, hypothesis tests, distributions, volatility models and the optimiser.

pub mod caviar;
pub mod distributions;
mod fitting;
pub mod garch;
mod likelihood;
pub mod moments;
mod numeric;
