//! Nelson's EGARCH: `ln σ²ₜ₊₁ = ω + α·(|zₜ| − √(2/π)) + γ·zₜ + β·ln σ²ₜ`, where z is the standardised return.

use super::{Errors, Garch, Specification, fit::FEWEST_RETURNS, start_share};
use crate::{
    basics::Result,
    stats::{
        distributions::{Distribution, Fit, Normal},
        fitting::{self, LOCATION, Standardised},
        likelihood::{Likelihood, NormalLikelihood, SKEW, SkewTLikelihood, TAIL_WITH_VARIANCE, TLikelihood},
        moments::add_multiple,
        numeric::optimiser::Bound,
    },
};

/// √(2/π), the mean size of a normal surprise.
const MEAN_SIZE: f64 = 0.797_884_560_802_865_4;
/// A larger surprise counts as this one, as its exponential would swamp all else.
const LARGEST_SURPRISE: f64 = 20.0;
const MOST_PERSISTENCE: f64 = 0.9999;
/// The mean, ω, α, γ, β, 1/ν and the skew.
const COLD: [f64; 7] = [0.0, 0.0, 0.15, -0.05, 0.95, 0.17, 0.0];

impl Garch {
    fn news(&self, surprise: f64) -> f64 {
        let surprise = surprise.clamp(-LARGEST_SURPRISE, LARGEST_SURPRISE);
        self.omega + self.alpha * (surprise.abs() - MEAN_SIZE) + self.gamma * surprise
    }

    pub(super) fn next_exponential(&self, variance: f64, residual: f64) -> f64 {
        (self.news(residual / variance.sqrt()) + self.beta * variance.ln()).exp()
    }

    /// For normal surprises. Under a t, the variance beyond the next period has no mean.
    pub(super) fn exponential_term_structure(&self, first_variance: f64, horizon: usize) -> Vec<f64> {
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
}

pub fn fit(returns: &[f64], specification: Specification, start: Option<&Garch>) -> Result<Fit<Garch>> {
    let sample = Standardised::new(returns, "An EGARCH model", FEWEST_RETURNS)?;
    let (centre, spread, share) = (sample.centre, sample.spread, start_share(returns));
    let free_if = |is_free: bool, bound: Bound, fixed: f64| if is_free { bound } else { (fixed, fixed) };
    let bounds = [
        free_if(specification.has_mean, LOCATION, -centre / spread),
        (-10.0, 10.0),
        // With a negative α, a large move calms the model, and the recursion need not forget its start.
        (0.0, 2.0),
        (-1.0, 1.0),
        (0.0, MOST_PERSISTENCE),
        free_if(specification.errors != Errors::Normal, TAIL_WITH_VARIANCE, TAIL_WITH_VARIANCE.0),
        free_if(specification.errors == Errors::SkewT, SKEW, 0.0),
    ];
    let model = |point: &[f64]| {
        let [mean, omega, alpha, gamma, beta, tail, skew] = std::array::from_fn(|index| point[index]);
        Garch { specification, mean, omega, alpha, gamma, beta, freedom: tail.recip(), skew, trail: Default::default() }
    };
    let cost = |point: &[f64], gradient: &mut [f64]| {
        let (model, values) = (model(point), &sample.values[..]);
        let cost = match specification.errors {
            Errors::Normal => recurse(&model, values, share, &mut NormalLikelihood::default(), gradient),
            Errors::StudentT => {
                recurse(&model, values, share, &mut TLikelihood::unit_variance(model.freedom), gradient)
            }
            Errors::SkewT => {
                recurse(&model, values, share, &mut SkewTLikelihood::new(model.freedom, model.skew), gradient)
            }
        };
        gradient.iter_mut().zip(bounds).filter(|(_, (low, high))| low == high).for_each(|(slope, _)| *slope = 0.0);
        cost
    };
    let offset = |beta: f64| 2.0 * (1.0 - beta) * spread.ln();
    let warm = start.map(|&Garch { mean, omega, alpha, gamma, beta, freedom, skew, .. }| {
        [(mean - centre) / spread, omega - offset(beta), alpha, gamma, beta, freedom.recip(), skew]
    });
    let minimum = fitting::search(&cost, &bounds, warm.as_ref().map(|warm| &warm[..]), &COLD);
    if !minimum.value.is_finite() {
        return Err(sample.collapsed());
    }
    let unit = model(&minimum.point);
    let troubles = [
        (
            unit.alpha <= 0.0,
            "finds that the size of a move does not raise volatility in this window. Try a longer one.",
        ),
        (
            unit.beta >= MOST_PERSISTENCE,
            "has a persistence of 1, so long horizons are unreliable. Try a longer window.",
        ),
    ];
    let mean = if specification.has_mean { centre + spread * unit.mean } else { 0.0 };
    Ok(Fit {
        model: Garch { mean, omega: unit.omega + offset(unit.beta), ..unit },
        log_likelihood: sample.log_likelihood(&minimum),
        doubt: sample.doubt(&minimum, &troubles),
    })
}

/// The mean cost of returns of mean 0 and variance 1.
fn recurse(model: &Garch, returns: &[f64], share: f64, likelihood: &mut dyn Likelihood, gradient: &mut [f64]) -> f64 {
    let Garch { mean, omega, alpha, gamma, beta, .. } = *model;
    let (count, first) = (returns.len() as f64, (share * (1.0 + mean * mean)).ln());
    let (mut log_variance, mut slopes) =
        (omega + beta * first, [2.0 * beta * mean / (1.0 + mean * mean), 1.0, 0.0, 0.0, first]);
    let (mut logs, mut sums) = (0.0, [0.0; 5]);
    for value in returns {
        let (residual, inverse) = (value - mean, (-0.5 * log_variance).exp());
        let slope = likelihood.add(residual, inverse * inverse);
        logs += log_variance;
        sums = add_multiple(sums, 0.5 * (1.0 - slope * residual), slopes);
        sums[0] -= slope;
        let surprise = (residual * inverse).clamp(-LARGEST_SURPRISE, LARGEST_SURPRISE);
        let response = if surprise.abs() < LARGEST_SURPRISE { alpha * surprise.signum() + gamma } else { 0.0 };
        let direct = [-response * inverse, 1.0, surprise.abs() - MEAN_SIZE, surprise, log_variance];
        slopes = add_multiple(direct, beta - 0.5 * response * surprise, slopes);
        log_variance = model.news(surprise) + beta * log_variance;
    }
    let (cost, by_shape) = likelihood.mean(count);
    gradient[..5].copy_from_slice(&sums.map(|sum| sum / count));
    gradient[5..].copy_from_slice(&by_shape);
    cost + 0.5 * logs / count
}
