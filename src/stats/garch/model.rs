//! GARCH(1,1) and GJR-GARCH: `σ²ₜ₊₁ = ω + (α + γ·[εₜ < 0])·ε²ₜ + β·σ²ₜ`, where ε is the return less its mean.

use std::rc::Rc;

use crate::stats::{
    distributions::{Distribution, Normal, SkewT, StudentT},
    lanes::{self, Lanes},
    moments,
    numeric::optimiser::Square,
};

pub const FEWEST_RETURNS: usize = 50;
/// The mean size of a standard normal residual, √(2/π).
pub const MEAN_SIZE: f64 = 0.797_884_560_802_865_4;
/// The size at which EGARCH caps a standardised residual, whose exponential would swamp all else.
pub const LARGEST_RESIDUAL: f64 = 20.0;

/// The distribution of the standardised errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Errors {
    Normal,
    StudentT,
    SkewT,
}

/// The form of a GARCH model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Specification {
    /// Whether it is GJR, in which a fall moves the variance by another amount than a rise.
    pub is_asymmetric: bool,
    /// Whether it is EGARCH, which is always asymmetric.
    pub is_exponential: bool,
    pub errors: Errors,
    /// Whether a constant mean is fitted, where otherwise it is zero.
    pub has_mean: bool,
}

/// A model of returns, made by [`Garch::fit`].
#[derive(Clone, Debug)]
pub struct Garch {
    pub(super) specification: Specification,
    pub(super) mean: f64,
    pub(super) omega: f64,
    pub(super) alpha: f64,
    pub(super) gamma: f64,
    pub(super) beta: f64,
    /// The errors' degrees of freedom and skew, each unused where they have no such parameter.
    pub(super) freedom: f64,
    pub(super) skew: f64,
    pub(super) warm_start: WarmStart,
}

/// What a fit leaves for the next one, on nearly the same window.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct WarmStart {
    pub(super) hessian: Option<Rc<Square>>,
    /// The log-likelihood that refits may yet gain by moving, before rival peaks are sought again.
    pub(super) leeway: f64,
}

/// The share of the mean square at which the recursion starts: all of it, unless one return outweighs
/// the others together. A start that held such a crash would let a fit explain the calm before it as a
/// slow decay, and so learn that volatility never answers to news.
pub fn start_share(returns: &[f64]) -> f64 {
    let (sum, largest) = (moments::dot(returns, returns), moments::largest_size(returns).1.powi(2));
    if largest > 0.5 * sum { (1.0 - largest / sum).max(1e-6) } else { 1.0 }
}

impl Garch {
    pub fn specification(&self) -> Specification {
        self.specification
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    pub fn omega(&self) -> f64 {
        self.omega
    }

    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    pub fn gamma(&self) -> f64 {
        self.gamma
    }

    pub fn beta(&self) -> f64 {
        self.beta
    }

    /// Returns `α + γ/2 + β`, which is always below one: the share of a shock to the variance that is left a period
    /// later.
    pub fn persistence(&self) -> f64 {
        self.alpha + 0.5 * self.gamma + self.beta
    }

    pub fn long_run_variance(&self) -> f64 {
        self.omega / (1.0 - self.persistence())
    }

    #[inline]
    pub fn next_variance(&self, variance: f64, residual: f64) -> f64 {
        if self.specification.is_exponential {
            return self.next_exponential(variance, residual);
        }
        let fall = 0.5 * (residual - residual.abs());
        (self.omega + self.alpha * residual * residual + self.gamma * fall * fall) + self.beta * variance
    }

    /// Returns the forecast for the first of `returns`. As in R's fGarch, the variance and the squared residual
    /// before it are the mean squared residual, but for [`start_share`].
    pub fn first_variance(&self, returns: &[f64]) -> f64 {
        let residuals = lanes::map(returns, |returns| Lanes::load(returns) - self.mean);
        let start = start_share(returns) * moments::dot(&residuals, &residuals) / returns.len().max(1) as f64;
        if self.specification.is_exponential {
            (self.omega + self.beta * start.ln()).exp()
        } else {
            self.omega + self.persistence() * start
        }
    }

    /// Returns the forecast for each of `returns`, then the one for the period after them.
    pub fn variances(&self, returns: &[f64]) -> Vec<f64> {
        let mut variance = self.first_variance(returns);
        let mut variances = vec![variance; returns.len() + 1];
        for (next, value) in variances[1..].iter_mut().zip(returns) {
            variance = self.next_variance(variance, value - self.mean);
            *next = variance;
        }
        variances
    }

    /// The expected variance of each of the next `horizon` periods, starting with `first_variance`.
    pub fn term_structure(&self, first_variance: f64, horizon: usize) -> Vec<f64> {
        if self.specification.is_exponential {
            return self.exponential_term_structure(first_variance, horizon);
        }
        // With skewed errors, falls make up more or less than half of the variance.
        let falls = SkewT::new(0.0, 1.0, self.freedom, -self.skew).map_or(0.5, |losses| losses.upper_variance_share());
        let next = |variance: &f64| Some(self.omega + (self.alpha + falls * self.gamma + self.beta) * variance);
        std::iter::successors(Some(first_variance), next).take(horizon).collect()
    }

    pub(super) fn news(&self, standardised: f64) -> f64 {
        let z = standardised.clamp(-LARGEST_RESIDUAL, LARGEST_RESIDUAL);
        self.omega + self.alpha * (z.abs() - MEAN_SIZE) + self.gamma * z
    }

    fn next_exponential(&self, variance: f64, residual: f64) -> f64 {
        (self.news(residual / variance.sqrt()) + self.beta * variance.ln()).exp()
    }

    /// Returns EGARCH's expected variances for normal residuals. Under a t, the variance beyond the next period has no
    /// mean.
    fn exponential_term_structure(&self, first_variance: f64, horizon: usize) -> Vec<f64> {
        let half = |slope: f64| (0.5 * slope * slope).exp() * Normal::STANDARD.cdf(slope);
        let (mut weight, mut news) = (1.0, 0.0);
        let variance = |_| {
            let variance = (weight * first_variance.ln() + news).exp();
            let growth = half(weight * (self.alpha + self.gamma)) + half(weight * (self.alpha - self.gamma));
            news += weight * (self.omega - self.alpha * MEAN_SIZE) + growth.ln();
            weight *= self.beta;
            variance
        };
        (0..horizon).map(variance).collect()
    }

    /// The distribution of minus the standardised error: a loss with mean 0 and variance 1.
    pub fn loss_errors(&self) -> Box<dyn Distribution> {
        const IN_RANGE: &str = "a fit keeps the shape within its bounds";
        match self.specification.errors {
            Errors::Normal => Box::new(Normal::STANDARD),
            Errors::StudentT => Box::new(StudentT::unit_variance(self.freedom).expect(IN_RANGE)),
            Errors::SkewT => Box::new(SkewT::new(0.0, 1.0, self.freedom, -self.skew).expect(IN_RANGE)),
        }
    }

    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let Specification { is_asymmetric, errors, has_mean, .. } = self.specification;
        let all = [
            (has_mean, "mean", self.mean()),
            (true, "omega", self.omega()),
            (true, "alpha", self.alpha()),
            (is_asymmetric, "gamma", self.gamma()),
            (true, "beta", self.beta()),
            (errors != Errors::Normal, "degrees of freedom", self.freedom),
            (errors == Errors::SkewT, "skew", self.skew),
        ];
        all.into_iter().filter(|(is_fitted, ..)| *is_fitted).map(|(_, name, value)| (name, value)).collect()
    }
}
