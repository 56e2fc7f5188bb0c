//! Seeded simulations of each test's size and power, at 95% over 500 days.

use std::collections::BTreeMap;

use rand_distr::StudentT;

use super::{TestId::*, *};
use crate::{
    basics::Confidence,
    stats::{
        distributions::{Distribution, Normal},
        random::Random,
    },
};

const DAYS: usize = 500;

/// Returns how often each test rejects standard normal forecasts when `loss` makes the real losses, given the last one.
fn rejection_rates(trials: u64, loss: fn(&mut Random, f64) -> f64) -> BTreeMap<TestId, f64> {
    rejection_rates_at(0.95, trials, loss)
}

fn rejection_rates_at(level: f64, trials: u64, loss: fn(&mut Random, f64) -> f64) -> BTreeMap<TestId, f64> {
    let (normal, confidence) = (Normal::STANDARD, Confidence::new(level).unwrap());
    let forecasts = Forecasts {
        confidence,
        var: vec![normal.quantile(level); DAYS],
        es: vec![normal.upper_tail_mean(level); DAYS],
    };
    let (mut rates, mut random) = (BTreeMap::new(), Random::new(u64::MAX));
    for seed in 0..trials {
        let losses: Vec<f64> =
            std::iter::successors(Some(0.0), |last| Some(loss(&mut random, *last))).skip(1).take(DAYS).collect();
        let transforms: Vec<f64> = losses.iter().map(|loss| normal.cdf(*loss).clamp(1e-15, 1.0 - 1e-15)).collect();
        let found = Assessment::new(
            &losses,
            &forecasts,
            Depth::Everything(Some((&transforms, &Transforms::new(&transforms)))),
            seed,
        );
        for test in found.tests.keys() {
            *rates.entry(*test).or_default() += f64::from(found.fails(*test)) / trials as f64;
        }
    }
    rates
}

#[track_caller]
fn assert_caught(rates: &BTreeMap<TestId, f64>, tests: &[TestId], least: f64) {
    assert!(tests.iter().all(|test| rates[test] >= least), "{rates:?}");
}

#[test]
fn a_true_model_is_rejected_about_one_time_in_twenty() {
    let rates = rejection_rates(300, |random, _| random.normal());
    // Three standard errors of 300 trials each way.
    assert!(rates.len() == 16 && rates.values().all(|rate| (0.012..0.088).contains(rate)), "{rates:?}");
}

#[test]
fn a_model_that_is_too_narrow_is_caught() {
    let rates = rejection_rates(30, |random, _| 1.4 * random.normal());
    let tests = [
        Kupiec,
        Binomial,
        Z,
        ZOneSided,
        ConditionalCoverage,
        DynamicQuantile,
        Uniformity,
        Berkowitz,
        BerkowitzTail,
        AcerbiSzekely,
        McneilFrey,
        DuEscanciano,
    ];
    assert_caught(&rates, &tests, 0.8);
}

#[test]
fn only_a_far_too_narrow_model_fails_at_its_first_violation() {
    // At 95% this test has no such power: a correct model fails on its very first day one time in twenty.
    assert_caught(&rejection_rates_at(0.99, 30, |random, _| 2.0 + random.normal()), &[FirstFailure], 0.4);
}

#[test]
fn clustered_violations_are_caught() {
    let rates = rejection_rates(30, |random, last| 0.8 * last + 0.6 * random.normal());
    assert_caught(
        &rates,
        &[Independence, ConditionalCoverage, Duration, DynamicQuantile, Berkowitz, DuEscancianoConditional],
        0.8,
    );
}

#[test]
fn a_thin_tail_is_caught_although_its_var_is_right() {
    // 2.3534 is the 95% quantile of a t with 3 degrees of freedom.
    let rates = rejection_rates(30, |random, _| 1.6449 / 2.3534 * random.sample(&StudentT::new(3.0).unwrap()));
    assert_caught(&rates, &[BerkowitzTail, McneilFrey], 0.6);
    assert!(rates[&Kupiec] < 0.2);
}

#[test]
fn equal_methods_are_seldom_told_apart_and_a_worse_one_is() {
    let (mut random, mut counts) = (Random::new(1), [0; 4]);
    for seed in 0..100 {
        let scores = [1.0, 1.0, 1.3].map(|mean| (0..DAYS).map(|_| mean + random.normal()).collect::<Vec<f64>>());
        let set = selection::confidence_set(&scores, seed);
        let against_first = |other: usize| selection::diebold_mariano(&scores[other], &scores[0]).p_value.unwrap();
        for (count, p_value) in counts.iter_mut().zip([against_first(1), set[0].min(set[1]), against_first(2), set[2]])
        {
            *count += usize::from(p_value < SIGNIFICANCE);
        }
    }
    assert!(
        counts[..2].iter().all(|count| (1..=12).contains(count)) && counts[2..].iter().all(|count| *count > 90),
        "{counts:?}"
    );
}
