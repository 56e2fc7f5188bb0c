//! Continuous distributions, one to a file.

mod continuous;
mod cornish_fisher;
mod generalised_hyperbolic;
mod generalised_pareto;
mod normal;
mod normal_mixture;
mod skew_t;
mod stable;
mod student_t;
mod table;
#[cfg(test)]
mod tests;

pub use super::fitting::Fit;
pub use continuous::Distribution;
pub use cornish_fisher::CornishFisher;
pub use generalised_hyperbolic::{Hyperbolic, Nig};
pub use generalised_pareto::GeneralisedPareto;
pub use normal::Normal;
pub use normal_mixture::NormalMixture;
pub use skew_t::SkewT;
pub use stable::Stable;
pub use student_t::StudentT;
