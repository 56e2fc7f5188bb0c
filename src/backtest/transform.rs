//! Tests on the probability (Rosenblatt) transform: each loss put through its own day's forecast
//! CDF. For a correct model these are independent and uniform.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Finding, hits::Hits};
use crate::stats::{
    distributions::{Distribution, Normal},
    empirical::sorted_worst_first,
    hypothesis::{Critical, Test, kolmogorov_distance},
    moments::{self, dot},
};

const BINS: usize = 20;
const FEWEST_DAYS: usize = 30;

/// What the transforms say about the whole distribution, whatever the confidence.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transforms {
    /// The days in each twentieth, from the best outcomes to the worst.
    pub histogram: Vec<usize>,
    pub uniformity: Finding,
    pub berkowitz: Finding,
}

impl Transforms {
    pub fn new(transforms: &[f64]) -> Self {
        let mut histogram = vec![0; BINS];
        transforms.iter().for_each(|transform| histogram[((transform * BINS as f64) as usize).min(BINS - 1)] += 1);
        let [uniformity, berkowitz] = [uniformity, berkowitz].map(|test: fn(&[f64]) -> Test| {
            if transforms.len() < FEWEST_DAYS {
                Finding::unsupported("It takes at least 30 periods.")
            } else {
                test(transforms).into()
            }
        });
        Self { histogram, uniformity, berkowitz }
    }
}

/// Runs the Kolmogorov–Smirnov test, with Vrbik's correction of the limit for the size of the sample.
fn uniformity(transforms: &[f64]) -> Test {
    let mut rising = sorted_worst_first(transforms.to_vec());
    rising.reverse();
    let (statistic, count) = (kolmogorov_distance(&rising), rising.len() as f64);
    let scaled = statistic * count.sqrt();
    let x = scaled + 1.0 / (6.0 * count.sqrt()) + (scaled - 1.0) / (4.0 * count);
    let terms = (1..=6).map(f64::from);
    let p_value = if x < 1.0 {
        1.0 - (2.0 * PI).sqrt() / x
            * terms.map(|term| (-((2.0 * term - 1.0) * PI / x).powi(2) / 8.0).exp()).sum::<f64>()
    } else {
        terms.map(|term| -2.0 * (term * PI).cos() * (-2.0 * (term * x).powi(2)).exp()).sum()
    };
    // Kolmogorov's limit, with Stephens's correction for the length.
    let root = (transforms.len() as f64).sqrt();
    Test {
        statistic,
        p_value: p_value.clamp(0.0, 1.0),
        critical: Critical::above(1.3581 / (root + 0.12 + 0.11 / root)),
    }
}

/// Returns the likelihood ratio of an AR(1) against independent standard normals, for the normal scores given the
/// first.
fn berkowitz(transforms: &[f64]) -> Test {
    let scores: Vec<f64> = transforms.iter().map(|transform| Normal::STANDARD.quantile(*transform)).collect();
    let (earlier, later) = (&scores[..scores.len() - 1], &scores[1..]);
    let count = later.len() as f64;
    let covariance =
        |left: &[f64], right: &[f64]| dot(left, right) / count - moments::mean(left) * moments::mean(right);
    let residual = covariance(later, later) - covariance(earlier, later).powi(2) / covariance(earlier, earlier);
    Test::of_chi_square(if residual > 1e-12 { dot(later, later) - count * (residual.ln() + 1.0) } else { f64::NAN }, 3)
}

/// Returns Berkowitz's likelihood ratio for the normal scores in the tail, all others being censored.
pub fn berkowitz_tail(hits: &Hits) -> Option<f64> {
    let normal = Normal::STANDARD;
    let scores: Vec<f64> = hits.depths.iter().map(|depth| -normal.quantile(hits.tail * (1.0 - depth))).collect();
    let (count, sum, squares) = (hits.count(), scores.iter().sum::<f64>(), dot(&scores, &scores));
    let (censored, cut_off) = (hits.days as f64 - count, -normal.quantile(hits.tail));
    if count < 2.0 || censored == 0.0 {
        return None;
    }
    // In Olsen's terms, mean/deviation and 1/deviation, the likelihood is concave: Newton's steps, halved until they rise.
    let likelihood = |[mean, precision]: [f64; 2]| {
        let misfit = precision * precision * squares - 2.0 * precision * mean * sum + count * mean * mean;
        count * precision.ln() - 0.5 * misfit + censored * normal.cdf(precision * cut_off - mean).ln()
    };
    let mut point = [0.0, 1.0];
    let standard = likelihood(point);
    let mut best = standard;
    for _ in 0..100 {
        let [mean, precision] = point;
        let edge = precision * cut_off - mean;
        let mills = normal.density(edge) / normal.cdf(edge);
        let bend = censored * mills * (edge + mills);
        let slope = [
            precision * sum - count * mean - censored * mills,
            count / precision - precision * squares + mean * sum + censored * mills * cut_off,
        ];
        let (first, cross, second) =
            (count + bend, -sum - bend * cut_off, count / precision.powi(2) + squares + bend * cut_off.powi(2));
        let step = [second * slope[0] - cross * slope[1], first * slope[1] - cross * slope[0]]
            .map(|part| part / (first * second - cross * cross));
        let trials = (0..30).map(|halvings| [0, 1].map(|index| point[index] + step[index] * 0.5_f64.powi(halvings)));
        let rise = trials
            .map(|trial| (trial, likelihood(trial)))
            .take_while(|_| dot(&step, &slope) > 1e-9)
            .find(|(_, value)| *value > best);
        let Some(higher) = rise else { break };
        (point, best) = higher;
    }
    Some(2.0 * (best - standard))
}
