//! The search for rival peaks of the likelihood.
//!
//! Real returns often have two, one of short memory and one of long, whose forecasts can differ by
//! half. At a given β the variance is linear in ω, α and γ, and a step or two of Fisher scoring all but
//! finds their best values. So a sweep over β shows every peak for the cost of about one more fit.

use super::model::{Errors, Garch};
use crate::stats::{
    fitting::LogSum,
    likelihood::{Likelihood, NormalLikelihood, SkewTLikelihood, TLikelihood},
    moments::dot,
    numeric::optimiser::newton_target,
};

const BETAS: [f64; 11] = [0.0, 0.25, 0.45, 0.6, 0.72, 0.81, 0.88, 0.93, 0.96, 0.98, 0.993];
/// The log-likelihood by which a peak may seem lower and still be climbed, since the sweep is rough.
const MARGIN: f64 = 3.0;
const MOST_STEPS: usize = 6;

/// Returns models near the other peaks that may be higher than `peak`, whose mean cost is `cost`. The returns have mean
/// 0 and variance 1.
pub fn rivals(peak: &Garch, cost: f64, returns: &[f64], start_share: f64) -> Vec<Garch> {
    let (below, above) = BETAS.split_at(BETAS.partition_point(|beta| *beta < peak.beta));
    let mut rivals = Vec::new();
    for betas in [below.iter().rev().copied().collect(), above.to_vec()] {
        let mut path = vec![(cost, peak.clone())];
        for beta in betas {
            path.push(best_at(beta, &path[path.len() - 1].1, returns, start_share));
        }
        for (index, (height, model)) in path.iter().enumerate().skip(1) {
            let is_peak = *height < path[index - 1].0 && path.get(index + 1).is_none_or(|next| *height <= next.0);
            if is_peak && (height - cost) * (returns.len() as f64) < MARGIN {
                rivals.push(model.clone());
            }
        }
    }
    rivals
}

/// Returns roughly the best model at `beta` and its mean cost, starting from a neighbour at the same level of variance.
fn best_at(beta: f64, neighbour: &Garch, returns: &[f64], start_share: f64) -> (f64, Garch) {
    let stretch = (1.0 - beta) / (1.0 - neighbour.beta);
    let model = |[omega, alpha, fall]: [f64; 3]| {
        let gamma = if neighbour.specification.is_asymmetric { fall - alpha } else { 0.0 };
        Garch { omega, alpha, gamma, beta, ..neighbour.clone() }
    };
    // The weights on news grow more slowly than the room for them does.
    let (news, old_news) = (stretch.powf(0.7), neighbour.alpha + 0.5 * neighbour.gamma);
    let omega = (neighbour.omega * stretch + (stretch - news) * old_news * 0.8).max(0.01 * (1.0 - beta));
    let mut point = [omega, neighbour.alpha * news, (neighbour.alpha + neighbour.gamma) * news];
    let mut best = (f64::INFINITY, point);
    let mut last_cost = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let (cost, gradient, information) = score(&model(point), returns, start_share);
        if cost > last_cost {
            point = [0, 1, 2].map(|slot| 0.5 * (point[slot] + best.1[slot]));
            continue;
        }
        (best, last_cost) = ((cost, point), cost);
        let most = (1.0 - beta) * if neighbour.specification.is_asymmetric { 2.0 } else { 1.0 };
        let bounds = [(0.05 * point[0], f64::INFINITY), (0.0, most.max(point[1])), (0.0, most.max(point[2]))];
        let Some(target) = newton_target(&point, &gradient, &information, &bounds) else { break };
        let gain = 0.5 * (dot(&gradient, &point) - dot(&gradient, &target));
        point = [target[0], target[1], target[2]];
        if gain * (returns.len() as f64) < 0.5 {
            return (cost - gain, model(point));
        }
    }
    (best.0, model(best.1))
}

type Score = (f64, [f64; 3], Vec<Vec<f64>>);

/// The mean cost, with its gradient and Fisher's information in ω and the weights on rises and on falls.
fn score(model: &Garch, returns: &[f64], start_share: f64) -> Score {
    let efficiency = model.freedom / (model.freedom + 3.0);
    match model.specification.errors {
        Errors::Normal => sweep(model, returns, start_share, NormalLikelihood::default(), 1.0),
        Errors::StudentT => sweep(model, returns, start_share, TLikelihood::unit_variance(model.freedom), efficiency),
        Errors::SkewT => {
            sweep(model, returns, start_share, SkewTLikelihood::new(model.freedom, model.skew), efficiency)
        }
    }
}

fn sweep(model: &Garch, returns: &[f64], start_share: f64, mut likelihood: impl Likelihood, efficiency: f64) -> Score {
    let (count, mean_square) = (returns.len() as f64, start_share * (1.0 + model.mean * model.mean));
    let half = if model.specification.is_asymmetric { 0.5 } else { 0.0 };
    let mut variance = model.omega + model.persistence() * mean_square;
    let mut slopes = [1.0, (1.0 - half) * mean_square, half * mean_square];
    let (mut logs, mut gradient, mut products) = (LogSum::ZERO, [0.0; 3], [0.0; 6]);
    for value in returns {
        let (residual, precision) = (value - model.mean, variance.recip());
        let by_log_variance = 1.0 - likelihood.add(residual, precision) * residual;
        logs.add_log_of(variance);
        let [a, b, c] = [slopes[0] * precision, slopes[1] * precision, slopes[2] * precision];
        gradient =
            [gradient[0] + by_log_variance * a, gradient[1] + by_log_variance * b, gradient[2] + by_log_variance * c];
        let [aa, ab, ac, bb, bc, cc] = products;
        products = [aa + a * a, ab + a * b, ac + a * c, bb + b * b, bc + b * c, cc + c * c];
        let fall = (half * (residual - residual.abs())).powi(2);
        let news = [1.0, residual * residual - fall, fall];
        slopes = [news[0] + model.beta * slopes[0], news[1] + model.beta * slopes[1], news[2] + model.beta * slopes[2]];
        variance = model.next_variance(variance, residual);
    }
    let [aa, ab, ac, bb, bc, cc] = products.map(|sum| 0.5 * efficiency * sum / count);
    // Without asymmetry the last variable has no effect, and any curvature will do.
    let information = vec![vec![aa, ab, ac], vec![ab, bb, bc], vec![ac, bc, cc.max(1e-9)]];
    (likelihood.mean(count).0 + 0.5 * logs.total() / count, gradient.map(|sum| 0.5 * sum / count), information)
}
