//! What every distribution can do.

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

    /// Returns `1 − cdf(x)`. A distribution whose tail soon rounds away in that form gives it directly.
    fn survival(&self, x: f64) -> f64 {
        1.0 - self.cdf(x)
    }

    fn density(&self, x: f64) -> f64 {
        self.log_density(x).exp()
    }
}
