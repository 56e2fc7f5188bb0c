//! Moments, quantiles, hypothesis tests, distributions, volatility models and the optimiser.

pub mod activity;
pub mod autocorrelation;
pub mod caviar;
pub mod chebyshev;
pub mod dcc;
pub mod distributions;
pub mod empirical;
pub mod ewma;
mod fitting;
pub mod garch;
pub mod hypothesis;
pub mod kernel;
pub mod lanes;
mod likelihood;
pub mod matrix;
pub mod moments;
pub mod numeric;
pub mod piecewise;
pub mod random;
#[cfg(test)]
mod reference;

pub use fitting::has_spike;
