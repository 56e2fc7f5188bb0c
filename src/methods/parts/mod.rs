//! What methods are made of. Each part is written once.

pub mod covariance;
pub mod dynamic;
pub mod filter;
pub mod kept;
pub mod lag;
pub mod legs;
pub mod parametric;
pub mod scenarios;
pub mod simulated;
pub mod volatility;
