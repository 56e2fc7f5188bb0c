//! GARCH by maximum likelihood.
//!
//! The optimiser's variables turn the constraints into plain bounds. They are the mean, ω, the weight
//! on a squared rise (α), the weight on a squared fall (α + γ), β as a share of the room that those
//! leave below the greatest persistence, 1/ν and the skew.

use crate::{
    basics::{Result, Text},
    stats::{
        fitting::{Fit, LOCATION, LogSum, Standardised},
        likelihood::{Likelihood, NormalLikelihood, SKEW, SkewTLikelihood, TAIL_WITH_VARIANCE, TLikelihood},
        moments::add_multiple,
        numeric::optimiser::{Bound, Minimum, minimise, resume},
    },
};
use std::cell::OnceCell;

use super::{
    exponential,
    model::{Errors, FEWEST_RETURNS, Garch, Specification, WarmStart, start_share},
    profile,
};

const MOST_PERSISTENCE: f64 = 0.999_999;
const OMEGA: Bound = (1e-8, 100.0);
const WEIGHT: Bound = (0.0, 0.999);
/// The most log-likelihood that one refit, and all refits together, may gain before rival peaks are sought again. That
/// search is half the cost of a refit, so a window that has moved by a day or two is spared it.
const MOST_GAIN: f64 = 0.02;
const LEEWAY: f64 = 0.1;
const MOST_UNSWEPT: f64 = 20.0;
const COLD: [f64; 7] = [0.0, 0.05, 0.08, 0.08, 0.95, 0.17, 0.0];

impl Garch {
    /// Fits `returns`, not losses: γ acts on the negative ones.
    pub fn fit(returns: &[f64], specification: Specification, start: Option<&Self>) -> Result<Fit<Self>> {
        if specification.is_exponential {
            return exponential::fit(returns, specification, start);
        }
        let problem = Problem::new(returns, specification)?;
        // On a bound the likelihood is flat or has rival peaks, so there the search starts as if cold.
        let warm = start.map(|start| problem.follow(start)).filter(|(peak, _)| problem.diagnostic(peak).is_none());
        let (minimum, leeway) = match warm {
            Some((peak, leeway)) if leeway > 0.0 => (peak, leeway),
            Some((peak, _)) => problem.highest_peak(peak),
            None => problem.highest_peak(problem.climb(&COLD)),
        };
        let hessian = (!minimum.hessian.is_empty()).then(|| minimum.hessian.clone().into());
        let (sample, unit) = (&problem.sample, problem.model(&minimum.point));
        if !minimum.value.is_finite() {
            return Err(sample.collapsed());
        }
        let mean = if specification.has_mean { sample.centre + sample.spread * unit.mean } else { 0.0 };
        Ok(Fit {
            model: Self {
                mean,
                omega: unit.omega * sample.spread * sample.spread,
                warm_start: WarmStart { hessian, leeway },
                ..unit
            },
            log_likelihood: sample.log_likelihood(&minimum),
            diagnostic: problem.diagnostic(&minimum),
        })
    }
}

struct Problem {
    sample: Standardised,
    specification: Specification,
    bounds: [Bound; 7],
    start_share: f64,
}

impl Problem {
    fn new(returns: &[f64], specification: Specification) -> Result<Self> {
        let sample = Standardised::new(returns, "A GARCH model", FEWEST_RETURNS)?;
        let free_if = |is_free: bool, bound: Bound, fixed: f64| if is_free { bound } else { (fixed, fixed) };
        let mean = free_if(specification.has_mean, LOCATION, -sample.centre / sample.spread);
        let mean_square = if specification.has_mean { 1.0 } else { 1.0 + mean.0 * mean.0 };
        let bounds = [
            mean,
            (OMEGA.0, OMEGA.1 * mean_square),
            WEIGHT,
            free_if(specification.is_asymmetric, WEIGHT, 0.0),
            (0.0, 1.0),
            free_if(specification.errors != Errors::Normal, TAIL_WITH_VARIANCE, TAIL_WITH_VARIANCE.0),
            free_if(specification.errors == Errors::SkewT, SKEW, 0.0),
        ];
        Ok(Self { sample, specification, bounds, start_share: start_share(returns) })
    }

    /// The model of the standardised returns.
    fn model(&self, point: &[f64]) -> Garch {
        let (alpha, gamma) = (point[2], if self.specification.is_asymmetric { point[3] - point[2] } else { 0.0 });
        let beta = point[4] * (MOST_PERSISTENCE - alpha - 0.5 * gamma);
        let (specification, freedom, skew) = (self.specification, point[5].recip(), point[6]);
        Garch {
            specification,
            mean: point[0],
            omega: point[1],
            alpha,
            gamma,
            beta,
            freedom,
            skew,
            warm_start: WarmStart::default(),
        }
    }

    /// Converts a model of the returns to one of the standardised returns.
    fn reduce(&self, model: &Garch) -> Garch {
        let Standardised { centre, spread, .. } = self.sample;
        Garch { mean: (model.mean - centre) / spread, omega: model.omega / (spread * spread), ..model.clone() }
    }

    /// The inverse of [`Self::model`].
    fn variables(&self, model: &Garch) -> [f64; 7] {
        let share = model.beta / (MOST_PERSISTENCE - model.alpha - 0.5 * model.gamma).max(1e-9);
        [model.mean, model.omega, model.alpha, model.alpha + model.gamma, share, model.freedom.recip(), model.skew]
    }

    fn climb(&self, start: &[f64]) -> Minimum {
        minimise(&|point, gradient| self.cost(point, gradient), start, &self.bounds)
    }

    /// The peak near `start`, with the leeway that is left.
    fn follow(&self, start: &Garch) -> (Minimum, f64) {
        let first = OnceCell::new();
        let cost = |point: &[f64], gradient: &mut [f64]| {
            let cost = self.cost(point, gradient);
            first.get_or_init(|| cost);
            cost
        };
        let hessian = start.warm_start.hessian.as_deref().cloned();
        let peak = resume(&cost, &self.variables(&self.reduce(start)), &self.bounds, hessian);
        let gain = first.get().map_or(f64::INFINITY, |first| (first - peak.value) * self.sample.count());
        let leeway = if gain < MOST_GAIN { start.warm_start.leeway - gain.max(LEEWAY / MOST_UNSWEPT) } else { 0.0 };
        (peak, leeway)
    }

    /// Returns the highest peak with its leeway, of which there is none while it has a rival.
    fn highest_peak(&self, first: Minimum) -> (Minimum, f64) {
        let rivals = profile::rivals(&self.model(&first.point), first.value, &self.sample.values, self.start_share);
        let peaks = rivals.iter().map(|rival| self.climb(&self.variables(rival)));
        let best = peaks.fold(first, |best, peak| if peak.value < best.value - 1e-10 { peak } else { best });
        (best, if rivals.is_empty() { LEEWAY } else { 0.0 })
    }

    fn diagnostic(&self, minimum: &Minimum) -> Option<Text> {
        let point = &minimum.point;
        let weight = point[2].max(point[3]);
        let checks = [
            (
                point[5] >= TAIL_WITH_VARIANCE.1,
                "has errors with the heaviest tails allowed, so its volatility is unreliable. Check for stale prices.",
            ),
            (
                weight <= 0.0,
                "finds no clustering of volatility in this window. A longer window, or historical, may suit better.",
            ),
            (
                weight >= WEIGHT.1,
                "reacts to one return as strongly as it is allowed to. Check for a wrong price, or use a longer window.",
            ),
            (
                point[4] >= 1.0,
                "has a persistence of 1: volatility has no long-run level, so long horizons are unreliable. Try a longer window.",
            ),
            (
                point[1] <= OMEGA.0,
                "has a long-run volatility of zero, so it understates the risk at long horizons. Try a longer window.",
            ),
            (point[4] <= 0.0, "has β = 0: volatility remembers one period only. Try a longer window."),
            (point[6].abs() >= SKEW.1, "has errors with the greatest skew allowed. Try a longer window, or t errors."),
        ];
        self.sample.diagnostic(minimum, &checks)
    }

    /// The mean negative log-likelihood.
    fn cost(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let (model, returns) = (self.model(point), &self.sample.values[..]);
        let (cost, [by_mean, by_omega, by_alpha, by_gamma, by_beta], [by_tail, by_skew]) = match model
            .specification
            .errors
        {
            Errors::Normal => recurse(&model, returns, self.start_share, NormalLikelihood::default()),
            Errors::StudentT => recurse(&model, returns, self.start_share, TLikelihood::unit_variance(model.freedom)),
            Errors::SkewT => {
                recurse(&model, returns, self.start_share, SkewTLikelihood::new(model.freedom, model.skew))
            }
        };
        let (through_beta, room) = (by_beta * point[4], MOST_PERSISTENCE - model.alpha - 0.5 * model.gamma);
        let by_fall = if self.specification.is_asymmetric { by_gamma - 0.5 * through_beta } else { 0.0 };
        let slopes = [by_mean, by_omega, by_alpha - through_beta - by_fall, by_fall, by_beta * room, by_tail, by_skew];
        for ((slot, slope), (low, high)) in gradient.iter_mut().zip(slopes).zip(self.bounds) {
            *slot = if low < high { slope } else { 0.0 };
        }
        cost
    }
}

/// Makes one pass over returns of mean 0 and variance 1. Gives the mean cost, its slopes in the mean, ω, α, γ and β,
/// and its slopes in the shape of the errors.
fn recurse(
    model: &Garch,
    returns: &[f64],
    start_share: f64,
    mut likelihood: impl Likelihood,
) -> (f64, [f64; 5], [f64; 2]) {
    let Garch { mean, omega, alpha, gamma, beta, .. } = *model;
    let (count, mean_square) = (returns.len() as f64, start_share * (1.0 + mean * mean));
    let mut variance = omega + model.persistence() * mean_square;
    let mut variance_slopes =
        [2.0 * start_share * mean * model.persistence(), 1.0, mean_square, 0.5 * mean_square, mean_square];
    let (mut logs, mut sums, mut by_residual) = (LogSum::ZERO, [0.0; 5], 0.0);
    for value in returns {
        let (residual, precision) = (value - mean, variance.recip());
        let slope = likelihood.add(residual, precision);
        logs.add_log_of(variance);
        by_residual += slope;
        let twice_by_variance = (1.0 - slope * residual) * precision;
        let fall = 0.5 * (residual - residual.abs());
        let news = [-2.0 * (alpha * residual + gamma * fall), 1.0, residual * residual, fall * fall, variance];
        sums = add_multiple(sums, twice_by_variance, variance_slopes);
        variance_slopes = add_multiple(news, beta, variance_slopes);
        variance = model.next_variance(variance, residual);
    }
    sums[0] -= 2.0 * by_residual;
    let (cost, by_shape) = likelihood.mean(count);
    (cost + 0.5 * logs.total() / count, sums.map(|sum| 0.5 * sum / count), by_shape)
}
