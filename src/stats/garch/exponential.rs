//! Nelson's EGARCH: `ln σ²ₜ₊₁ = ω + α·(|zₜ| − √(2/π)) + γ·zₜ + β·ln σ²ₜ`, where z is the standardised return.

use super::model::{Errors, FEWEST_RETURNS, Garch, LARGEST_RESIDUAL, MEAN_SIZE, Specification, start_share};
use crate::{
    basics::Result,
    stats::{
        fitting::{self, Fit, LOCATION, Standardised},
        likelihood::{Likelihood, NormalLikelihood, SKEW, SkewTLikelihood, TAIL_WITH_VARIANCE, TLikelihood},
        moments::add_multiple,
        numeric::optimiser::Bound,
    },
};

const MOST_PERSISTENCE: f64 = 0.9999;
/// The start of a search with no earlier fit: the mean, ω, α, γ, β, 1/ν and the skew.
const COLD: [f64; 7] = [0.0, 0.0, 0.15, -0.05, 0.95, 0.17, 0.0];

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
        Garch {
            specification,
            mean,
            omega,
            alpha,
            gamma,
            beta,
            freedom: tail.recip(),
            skew,
            warm_start: Default::default(),
        }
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
    let checks = [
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
        diagnostic: sample.diagnostic(&minimum, &checks),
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
        let standardised = (residual * inverse).clamp(-LARGEST_RESIDUAL, LARGEST_RESIDUAL);
        let response = if standardised.abs() < LARGEST_RESIDUAL { alpha * standardised.signum() + gamma } else { 0.0 };
        let direct = [-response * inverse, 1.0, standardised.abs() - MEAN_SIZE, standardised, log_variance];
        slopes = add_multiple(direct, beta - 0.5 * response * standardised, slopes);
        log_variance = model.news(standardised) + beta * log_variance;
    }
    let (cost, by_shape) = likelihood.mean(count);
    gradient[..5].copy_from_slice(&sums.map(|sum| sum / count));
    gradient[5..].copy_from_slice(&by_shape);
    cost + 0.5 * logs / count
}
