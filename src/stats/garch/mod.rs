//! GARCH(1,1), GJR-GARCH and EGARCH, fitted by maximum likelihood.

mod exponential;
mod fit;
mod model;
mod profile;
#[cfg(test)]
mod tests;

pub use model::{Errors, Garch, Specification};
