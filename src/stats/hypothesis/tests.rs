use serde_json::Value;

use super::*;
use crate::{
    basics::Result,
    stats::reference::{assert_all_near, assert_relative, expected, numbers, sample},
};

fn run(name: &str, sample: &[f64]) -> Result<Test> {
    match name {
        "zero_mean" => zero_mean(sample),
        "wilcoxon" => wilcoxon(sample),
        "equal_variance" => equal_variance(sample),
        "skewness" => skewness(sample),
        "kurtosis" => kurtosis(sample),
        "chi_square" => equally_likely_classes(sample, 8).map(|classes| chi_square(&classes)),
        "jarque_bera" => jarque_bera(sample),
        "shapiro_wilk" => shapiro_wilk(sample),
        "anderson_darling" => anderson_darling(sample),
        "lilliefors" => lilliefors(sample),
        "ljung_box" => ljung_box(sample, 4),
        _ => panic!("no test is named {name}"),
    }
}

/// Calls `check` with each sample, the name of a test and its expected statistic and p-value.
fn for_each_test(check: impl Fn(&[f64], &str, &Value)) {
    for source in [expected("hypothesis"), expected("r_packages")["tests"].take()] {
        for (name, tests) in source.as_object().unwrap() {
            let tests = tests.as_object().unwrap().iter().filter(|(test, _)| !test.ends_with("correlations"));
            tests.for_each(|(test, wanted)| check(&sample(name), test, wanted));
        }
    }
}

#[test]
fn every_test_agrees_with_scipy_statsmodels_or_r() {
    for_each_test(|sample, name, wanted| {
        let (found, wanted) = (run(name, sample).unwrap(), numbers(wanted));
        // SciPy's Shapiro–Wilk takes its normal scores from a seven-digit approximation.
        let tolerance = if name == "shapiro_wilk" { 1e-7 } else { 1e-9 };
        assert_relative(found.statistic, wanted[0], tolerance, (name, sample.len()));
        assert_relative(found.p_value.max(1e-23), wanted[1].max(1e-23), 100.0 * tolerance, (name, sample.len()));
    });
}

#[test]
fn constant_and_short_samples_give_a_reason() {
    for_each_test(|_, name, _| {
        assert!(run(name, &[0.1; 100]).unwrap_err().message.contains("never change"), "{name}");
        assert!(run(name, &[1.0, 2.0]).unwrap_err().message.contains("at least"), "{name}");
    });
}

#[test]
fn autocorrelations_agree_with_statsmodels() {
    for (name, wanted) in expected("hypothesis").as_object().unwrap() {
        let found = autocorrelations(&sample(name), 4).unwrap();
        assert_all_near(&found, &numbers(&wanted["autocorrelations"]), 1e-12, name);
        assert_all_near(&partial_autocorrelations(&found), &numbers(&wanted["partial_autocorrelations"]), 1e-12, name);
    }
}

#[test]
fn the_thinnest_tails_have_a_negative_kurtosis_score() {
    assert!(kurtosis(&[1.0, -1.0].repeat(200)).unwrap().statistic < -5.0);
}
