//! Tests of the centre, the variance, the skewness and the kurtosis.

use statrs::function::beta::checked_beta_reg;

use super::outcome::{Critical, Test, testable};
use crate::{
    basics::{Error, Result},
    stats::{
        distributions::{Distribution, StudentT},
        moments,
    },
};

/// The most values, with no ties, for which Wilcoxon's p-value is exact.
const MOST_EXACT: usize = 50;

/// Student's t test of a mean of zero.
pub fn zero_mean(sample: &[f64]) -> Result<Test> {
    let count = testable(sample, 3)?;
    let statistic = moments::mean(sample) / moments::standard_deviation(sample) * count.sqrt();
    Ok(Test {
        statistic,
        p_value: 2.0 * StudentT::new(0.0, 1.0, count - 1.0)?.cdf(-statistic.abs()),
        critical: Critical::student(count - 1.0),
    })
}

/// The signed-rank test of symmetry about zero. Zeros are dropped; the statistic is the smaller rank sum.
pub fn wilcoxon(sample: &[f64]) -> Result<Test> {
    testable(sample, 3)?;
    let mut signed: Vec<f64> = sample.iter().copied().filter(|value| *value != 0.0).collect();
    signed.sort_by(|left, right| left.abs().total_cmp(&right.abs()));
    let (mut count, mut positive, mut ties) = (0.0, 0.0, 0.0);
    for group in signed.chunk_by(|left, right| left.abs() == right.abs()) {
        let size = group.len() as f64;
        positive += (count + 0.5 * (size + 1.0)) * group.iter().filter(|value| **value > 0.0).count() as f64;
        ties += size * (size * size - 1.0);
        count += size;
    }
    let total = 0.5 * count * (count + 1.0);
    let statistic = f64::min(positive, total - positive);
    let p_value = if signed.len() <= MOST_EXACT && ties == 0.0 {
        (2.0 * rank_sum_cdf(signed.len(), statistic as usize)).min(1.0)
    } else {
        Test::of_normal((statistic - 0.5 * total) / (total * (2.0 * count + 1.0) / 12.0 - ties / 48.0).sqrt()).p_value
    };
    let critical =
        Critical { above: None, ..Critical::normal(0.5 * total, (total * (2.0 * count + 1.0) / 12.0).sqrt()) };
    Ok(Test { statistic, p_value, critical })
}

/// The chance that ranks from 1 to `count`, each taken on the toss of a coin, add up to at most `limit`.
fn rank_sum_cdf(count: usize, limit: usize) -> f64 {
    let mut ways = vec![0.0; limit + 1];
    ways[0] = 0.5_f64.powi(count as i32);
    for rank in 1..=count {
        for sum in (rank..=limit).rev() {
            ways[sum] += ways[sum - rank];
        }
    }
    ways.iter().sum()
}

/// The F test of the second half's variance over the first half's.
pub fn equal_variance(sample: &[f64]) -> Result<Test> {
    testable(sample, 6)?;
    let (first, second) = sample.split_at(sample.len() / 2);
    let before = testable(first, 3).map_err(|_| Error::data("The first half never changes."))? - 1.0;
    let (after, statistic) = (second.len() as f64 - 1.0, moments::variance(second) / moments::variance(first));
    let tail = |own: f64, other: f64, ratio: f64| {
        checked_beta_reg(0.5 * own, 0.5 * other, own / (own + other * ratio)).unwrap_or(0.0)
    };
    let smaller = tail(before, after, statistic).min(tail(after, before, statistic.recip()));
    Ok(Test { statistic, p_value: (2.0 * smaller).min(1.0), critical: Critical::ratio(after, before) })
}

/// D'Agostino's test of skewness, as a normal score.
pub fn skewness(sample: &[f64]) -> Result<Test> {
    let n = testable(sample, 8)?;
    let scaled = moments::skewness_and_kurtosis(sample).0 * ((n + 1.0) * (n + 3.0) / (6.0 * (n - 2.0))).sqrt();
    let kurtosis =
        3.0 * (n * n + 27.0 * n - 70.0) * (n + 1.0) * (n + 3.0) / ((n - 2.0) * (n + 5.0) * (n + 7.0) * (n + 9.0));
    let omega = (2.0 * (kurtosis - 1.0)).sqrt() - 1.0;
    Ok(Test::of_normal((scaled * (0.5 * (omega - 1.0)).sqrt()).asinh() / (0.5 * omega.ln()).sqrt()))
}

/// Anscombe and Glynn's test of kurtosis, as a normal score.
pub fn kurtosis(sample: &[f64]) -> Result<Test> {
    let n = testable(sample, 20)?;
    let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / ((n + 1.0).powi(2) * (n + 3.0) * (n + 5.0));
    let scaled = (moments::skewness_and_kurtosis(sample).1 - 3.0 * (n - 1.0) / (n + 1.0)) / variance.sqrt();
    let skewness = 6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
        * (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0))).sqrt();
    let freedom = 6.0 + 8.0 / skewness * (2.0 / skewness + (1.0 + 4.0 / (skewness * skewness)).sqrt());
    // For very thin tails the divisor turns negative, which would flip the score's sign.
    let ratio = (1.0 - 2.0 / freedom) / (1.0 + scaled * (2.0 / (freedom - 4.0)).sqrt()).max(0.01);
    let spread = 2.0 / (9.0 * freedom);
    Ok(Test::of_normal((1.0 - spread - ratio.cbrt()) / spread.sqrt()))
}
