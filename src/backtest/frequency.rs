//! Tests of the number of violations.

use serde::{Deserialize, Serialize};
use statrs::function::{beta::checked_beta_reg, factorial::ln_binomial};

use super::{
    Finding,
    finding::{best_likelihood, weighted_log},
    hits::Hits,
};
use crate::stats::{
    distributions::{Distribution, Normal},
    hypothesis::{Critical, Test},
};

/// The days that the Basel traffic light looks back on.
pub const LIGHT_DAYS: usize = 250;
const EACH_SIDE: f64 = 0.025;

/// The distribution of the number of violations of a correct model.
pub struct Counts {
    days: usize,
    tail: f64,
    /// The chance of each count from 0, as far as it is not negligible.
    chances: Vec<f64>,
}

impl Counts {
    pub fn new(days: usize, tail: f64) -> Self {
        let expected = days as f64 * tail;
        let most = days.min((expected + 40.0 * expected.sqrt()) as usize + 60);
        let chance = |count: usize| {
            (ln_binomial(days as u64, count as u64) + likelihood(count as f64, (days - count) as f64, tail)).exp()
        };
        Self { days, tail, chances: (0..=most).map(chance).collect() }
    }

    fn at_most(&self, count: usize) -> f64 {
        self.chances.iter().take(count + 1).sum::<f64>().min(1.0)
    }

    fn at_least(&self, count: usize) -> f64 {
        self.chances.iter().skip(count).sum::<f64>().min(1.0) + 0.0
    }

    /// Returns the exact test, with 2.5% on each side as in [`Self::acceptance_range`].
    pub fn binomial(&self, count: usize) -> Finding {
        let [below, above] = self.acceptance_range().map(|count| Some(count as f64));
        let p_value = (2.0 * self.at_most(count).min(self.at_least(count))).min(1.0);
        Test { statistic: count as f64, p_value, critical: Critical { below, above } }.into()
    }

    pub fn acceptance_range(&self) -> [usize; 2] {
        let rejected = |chances: &mut dyn Iterator<Item = &f64>| {
            let mut sum = 0.0;
            let is_rare = |chance: &&f64| {
                sum += *chance;
                sum < EACH_SIDE
            };
            chances.take_while(is_rare).count()
        };
        [rejected(&mut self.chances.iter()), self.chances.len() - 1 - rejected(&mut self.chances.iter().rev())]
    }

    pub fn kupiec(&self, count: usize) -> Finding {
        let statistic = |count: usize| kupiec(count as f64, self.days as f64, self.tail);
        let observed = statistic(count);
        let as_large =
            self.chances.iter().enumerate().filter(|(other, _)| statistic(*other) >= observed * (1.0 - 1e-12));
        let exact = as_large.fold(0.0, |sum, (_, chance)| sum + chance).min(1.0);
        Finding::from(Test::of_chi_square(observed, 1)).in_finite_sample(Some(exact))
    }

    /// Returns the normal approximation: two-sided, and one-sided against too many violations.
    pub fn z_tests(&self, count: usize) -> [Finding; 2] {
        let expected = self.days as f64 * self.tail;
        let statistic = (count as f64 - expected) / (expected * (1.0 - self.tail)).sqrt();
        let one_sided = Finding::from(Test {
            statistic,
            p_value: Normal::STANDARD.survival(statistic),
            critical: Critical::one_sided_normal(),
        });
        [
            Finding::from(Test::of_normal(statistic)).in_finite_sample(self.binomial(count).p_value),
            one_sided.in_finite_sample(Some(self.at_least(count))),
        ]
    }

    /// Returns the fewest violations that are yellow, and red. None at all are green, however short the sample.
    pub fn zone_starts(&self) -> [usize; 2] {
        [0.95, 0.9999].map(|level| {
            let mut sum = 0.0;
            let reaches = |chance: &f64| {
                sum += chance;
                sum >= level
            };
            self.chances.iter().position(reaches).unwrap_or(self.days).max(1)
        })
    }
}

fn likelihood(hits: f64, misses: f64, tail: f64) -> f64 {
    weighted_log(hits, tail) + weighted_log(misses, 1.0 - tail)
}

/// Returns Kupiec's likelihood ratio for the proportion of failures.
pub fn kupiec(count: f64, days: f64, tail: f64) -> f64 {
    (2.0 * (best_likelihood(count, days - count) - likelihood(count, days - count, tail))).max(0.0)
}

/// Returns Kupiec's time until first failure.
pub fn first_failure(hits: &Hits) -> Option<f64> {
    hits.places.first().map(|day| kupiec(1.0, (day + 1) as f64, hits.tail))
}

/// Returns Clopper and Pearson's exact 95% interval of the failure rate. It bisects, as statrs's inverse of the beta
/// function does not end for some large arguments.
pub fn rate_interval(count: usize, days: usize) -> [f64; 2] {
    let bound = |hits: usize, target: f64| {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            let chance = checked_beta_reg(hits as f64, (days + 1 - hits) as f64, middle).unwrap_or(1.0);
            *(if chance < target { &mut low } else { &mut high }) = middle;
        }
        low
    };
    [
        if count == 0 { 0.0 } else { bound(count, EACH_SIDE) },
        if count == days { 1.0 } else { bound(count + 1, 1.0 - EACH_SIDE) },
    ]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Zone {
    Green,
    Yellow,
    Red,
}

/// The Basel traffic light on the last 250 days, or all there are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Light {
    pub days: usize,
    pub violations: usize,
    pub zone: Zone,
    pub yellow_from: usize,
    pub red_from: usize,
    /// The capital multiplier, which is defined for 250 days at 99% alone.
    pub multiplier: Option<f64>,
}

impl Light {
    pub fn new(violations: usize, days: usize, tail: f64) -> Self {
        const ADD_ONS: [f64; 11] = [0.0, 0.0, 0.0, 0.0, 0.0, 0.4, 0.5, 0.65, 0.75, 0.85, 1.0];
        let [yellow_from, red_from] = Counts::new(days, tail).zone_starts();
        let zone = match violations {
            count if count >= red_from => Zone::Red,
            count if count >= yellow_from => Zone::Yellow,
            _ => Zone::Green,
        };
        let multiplier = (days == LIGHT_DAYS && tail == 0.01).then(|| 3.0 + ADD_ONS[violations.min(10)]);
        Self { days, violations, zone, yellow_from, red_from, multiplier }
    }

    pub(super) fn latest(hits: &Hits) -> Self {
        let days = hits.days.min(LIGHT_DAYS);
        Self::new(hits.places.iter().filter(|day| **day >= hits.days - days).count(), days, hits.tail)
    }
}

/// Returns the failure rate, give or take 1.96 of its own standard errors.
pub fn wald_interval(count: usize, days: usize) -> [f64; 2] {
    let rate = count as f64 / days as f64;
    let reach = -Normal::STANDARD.quantile(EACH_SIDE) * (rate * (1.0 - rate) / days as f64).sqrt();
    [(rate - reach).max(0.0), (rate + reach).min(1.0)]
}
