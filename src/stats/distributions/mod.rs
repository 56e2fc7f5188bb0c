//! Continuous distributions, one to a file.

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

pub use cornish_fisher::CornishFisher;
pub use generalised_hyperbolic::{Hyperbolic, Nig};
pub use generalised_pareto::GeneralisedPareto;
pub use normal::Normal;
pub use normal_mixture::NormalMixture;
pub use skew_t::SkewT;
pub use stable::Stable;
pub use student_t::StudentT;

/// A continuous distribution. No method panics, whatever it is given.
pub trait Distribution: std::fmt::Debug {
    fn log_density(&self, x: f64) -> f64;

    fn cdf(&self, x: f64) -> f64;

    /// The inverse of [`Self::cdf`], for a probability strictly between 0 and 1.
    fn quantile(&self, probability: f64) -> f64;

    /// The mean of the outcomes above `quantile(probability)`: the ES of a loss. It is infinite
    /// where the tail has no mean.
    fn upper_tail_mean(&self, probability: f64) -> f64;

    /// The parameters by their whole-word names, for showing to a person.
    fn parameters(&self) -> Vec<(&'static str, f64)>;

    /// `1 − cdf(x)`. A distribution whose tail soon rounds away in that form gives it directly.
    fn survival(&self, x: f64) -> f64 {
        1.0 - self.cdf(x)
    }

    fn density(&self, x: f64) -> f64 {
        self.log_density(x).exp()
    }
}

/// A model fitted by maximum likelihood.
#[derive(Clone, Debug)]
pub struct Fit<Model> {
    pub model: Model,
    pub log_likelihood: f64,
    /// A sentence with a remedy, where the fit did not converge or sits on a bound.
    pub doubt: Option<String>,
}
