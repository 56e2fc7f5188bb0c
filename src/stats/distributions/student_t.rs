//! Student's t with a location and a scale.

use statrs::function::beta::checked_beta_reg;

use super::{continuous::Distribution, normal::Normal};
use crate::{
    basics::Result,
    stats::{
        fitting::{Fit, LOCATION, LOG_SCALE, Standardised, is_positive, require, search},
        likelihood::{self, TLikelihood, log_t_constant},
        numeric::optimiser::Bound,
    },
};

const SUBJECT: &str = "A Student t";
/// The range of 1/ν. At 1,000 degrees of freedom the t is all but normal.
const TAIL: Bound = (0.001, 2.0);

/// The distribution of `location + scale·T`, where T has a density proportional to `(1 + t²/ν)^(−(ν + 1)/2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StudentT {
    location: f64,
    scale: f64,
    freedom: f64,
    log_constant: f64,
}

impl StudentT {
    /// Makes a t. Its scale is not the standard deviation, which is `scale·√(ν/(ν − 2))`.
    pub fn new(location: f64, scale: f64, freedom: f64) -> Result<Self> {
        let is_valid = location.is_finite() && is_positive(scale) && is_positive(freedom);
        require(is_valid, SUBJECT, "a finite location, and a scale and degrees of freedom above zero")?;
        Ok(Self { location, scale, freedom, log_constant: log_t_constant(freedom, freedom) })
    }

    /// The t with mean 0 and variance 1.
    pub fn unit_variance(freedom: f64) -> Result<Self> {
        require(freedom > 2.0, SUBJECT, "more than 2 degrees of freedom to have a variance")?;
        Self::new(0.0, ((freedom - 2.0) / freedom).sqrt(), freedom)
    }

    pub fn fit(sample: &[f64], start: Option<&Self>) -> Result<Fit<Self>> {
        let sample = Standardised::smooth(sample, SUBJECT, 10)?;
        let cost = |point: &[f64], gradient: &mut [f64]| {
            likelihood::of_sample(TLikelihood::plain(point[2].recip()), &sample.values, point, gradient)
        };
        let warm =
            start.map(|start| [&sample.reduce(start.location, start.scale)[..], &[start.freedom.recip()]].concat());
        let minimum = search(&cost, &[LOCATION, LOG_SCALE, TAIL], warm.as_deref(), &[0.0, -0.3, 0.22]);
        let ([location, scale], tail) = (sample.restore(&minimum.point)?, minimum.point[2]);
        let too_heavy = "fits these values only with tails too heavy to have a mean. Check for stale or wrong prices.";
        Ok(Fit {
            model: Self::new(location, scale, tail.recip())?,
            log_likelihood: sample.log_likelihood(&minimum),
            diagnostic: sample.diagnostic(&minimum, &[(tail >= 1.0, too_heavy)]),
        })
    }

    pub fn location(&self) -> f64 {
        self.location
    }

    pub fn scale(&self) -> f64 {
        self.scale
    }

    pub fn freedom(&self) -> f64 {
        self.freedom
    }

    /// Returns `∫ (y − location)·density(y) dy` from `x` upward, where the mean exists.
    pub(super) fn moment_above(&self, x: f64) -> f64 {
        let t = (x - self.location) / self.scale;
        self.scale * self.plain_log_density(t).exp() * (self.freedom + t * t) / (self.freedom - 1.0)
    }

    fn plain_log_density(&self, t: f64) -> f64 {
        self.log_constant - 0.5 * (self.freedom + 1.0) * (t * t / self.freedom).ln_1p()
    }

    /// The probability that T exceeds `|t|`.
    fn plain_tail(&self, t: f64) -> f64 {
        let (square, freedom) = (t * t, self.freedom);
        // Near zero the other argument would round to one.
        let twice = if square < 1.0 {
            checked_beta_reg(0.5, 0.5 * freedom, square / (freedom + square)).map(|inside| 1.0 - inside)
        } else {
            checked_beta_reg(0.5 * freedom, 0.5, freedom / (freedom + square))
        };
        0.5 * twice.unwrap_or(f64::NAN)
    }

    /// Finds the t that leaves `tail` beyond it, by Newton's method on the log tail against log t. That is concave, so
    /// it always converges.
    fn plain_distance(&self, tail: f64) -> f64 {
        let (freedom, z) = (self.freedom, Normal::STANDARD.quantile(tail));
        let near = (freedom * (z * z * (freedom + 0.5) / (freedom * freedom)).exp_m1()).sqrt();
        let far = ((self.log_constant + 0.5 * (freedom - 1.0) * freedom.ln() - tail.ln()) / freedom).exp();
        let mut t = near.min(far);
        for _ in 0..30 {
            let beyond = self.plain_tail(t);
            let step = (beyond / tail).ln() * beyond / (t * self.plain_log_density(t).exp());
            if !step.is_finite() {
                break;
            }
            t *= step.min(1.0).exp();
            if step.abs() < 1e-8 {
                break;
            }
        }
        t
    }
}

impl Distribution for StudentT {
    fn log_density(&self, x: f64) -> f64 {
        self.plain_log_density((x - self.location) / self.scale) - self.scale.ln()
    }

    fn cdf(&self, x: f64) -> f64 {
        let tail = self.plain_tail((x - self.location) / self.scale);
        if x < self.location { tail } else { 1.0 - tail }
    }

    fn quantile(&self, probability: f64) -> f64 {
        self.location + self.scale * self.plain_distance(probability.min(1.0 - probability)).copysign(probability - 0.5)
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        if self.freedom <= 1.0 {
            return f64::INFINITY;
        }
        self.location + self.moment_above(self.quantile(probability)) / (1.0 - probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("location", self.location), ("scale", self.scale), ("degrees of freedom", self.freedom)]
    }
}
