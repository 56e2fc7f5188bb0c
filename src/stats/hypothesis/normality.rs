//! Tests of a normal distribution whose mean and variance are the sample's own.

use serde::{Deserialize, Serialize};

use super::outcome::{Critical, Test, testable};
use crate::{
    basics::{Error, Result},
    stats::{
        distributions::{Distribution, Normal},
        moments::{self, dot},
    },
};

const Z: Normal = Normal::STANDARD;
/// The most values for which Royston's approximation is known to hold.
const MOST_FOR_SHAPIRO: usize = 5000;
/// The fewest values to expect in a class for the chi-square approximation to hold.
const FEWEST_PER_CLASS: usize = 5;

/// Evaluates a polynomial whose coefficients run from the constant upward.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The standardised values, rising.
fn scores(sample: &[f64]) -> Vec<f64> {
    let (mean, deviation) = (moments::mean(sample), moments::standard_deviation(sample));
    let mut scores: Vec<f64> = sample.iter().map(|value| (value - mean) / deviation).collect();
    scores.sort_by(f64::total_cmp);
    scores
}

/// The values above the class before and up to `upper`. The last class has no upper limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Class {
    pub upper: Option<f64>,
    pub count: usize,
}

/// Classes that are equally likely under the normal distribution.
pub fn equally_likely_classes(sample: &[f64], classes: usize) -> Result<Vec<Class>> {
    let classes = classes.max(4);
    testable(sample, FEWEST_PER_CLASS * classes)?;
    let normal = Normal::new(moments::mean(sample), moments::standard_deviation(sample))?;
    let upper = |class: usize| (class < classes).then(|| normal.quantile(class as f64 / classes as f64));
    let mut table: Vec<Class> = (1..=classes).map(|class| Class { upper: upper(class), count: 0 }).collect();
    for value in sample {
        let index = table.partition_point(|class| class.upper.is_some_and(|upper| upper < *value));
        table[index].count += 1;
    }
    Ok(table)
}

/// Pearson's test on [`equally_likely_classes`], with three degrees of freedom fewer than classes.
pub fn chi_square(classes: &[Class]) -> Test {
    let expected = classes.iter().map(|class| class.count as f64).sum::<f64>() / classes.len() as f64;
    let statistic = classes.iter().map(|class| (class.count as f64 - expected).powi(2) / expected).sum();
    Test::of_chi_square(statistic, classes.len().saturating_sub(3))
}

pub fn jarque_bera(sample: &[f64]) -> Result<Test> {
    let count = testable(sample, 8)?;
    let (skewness, kurtosis) = moments::skewness_and_kurtosis(sample);
    Ok(Test::of_chi_square(count / 6.0 * (skewness * skewness + 0.25 * (kurtosis - 3.0).powi(2)), 2))
}

/// The Shapiro–Wilk test, with Royston's (1992) approximations of the weights and the p-value.
pub fn shapiro_wilk(sample: &[f64]) -> Result<Test> {
    let count = testable(sample, 8)?;
    if sample.len() > MOST_FOR_SHAPIRO {
        return Err(Error::data("It holds for at most 5,000 values. Use a shorter window, or the other tests."));
    }
    let statistic = (dot(&shapiro_weights(sample.len()), &scores(sample)).powi(2) / (count - 1.0)).min(1.0);
    // It is the gap below 1 that grows as the p-value falls.
    let gap = Critical::of_p_value(&|gap| shapiro_p_value(gap, count), 0.5).above;
    Ok(Test {
        statistic,
        p_value: shapiro_p_value(1.0 - statistic, count),
        critical: Critical { below: gap.map(|gap| 1.0 - gap), above: None },
    })
}

fn shapiro_p_value(gap: f64, count: f64) -> f64 {
    let log_gap = gap.ln();
    let score = if count <= 11.0 {
        let transformed = -(0.459 * count - 2.273 - log_gap).ln();
        (transformed - polynomial(&[0.544, -0.39978, 0.025054, -0.0006714], count))
            / polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], count).exp()
    } else {
        (log_gap - polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], count.ln()))
            / polynomial(&[-0.4803, -0.082676, 0.0030302], count.ln()).exp()
    };
    Z.survival(score)
}

fn shapiro_weights(size: usize) -> Vec<f64> {
    const CORRECTIONS: [[f64; 6]; 2] = [
        [0.0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    let count = size as f64;
    let expected: Vec<f64> = (1..=size).map(|rank| Z.quantile((rank as f64 - 0.375) / (count + 0.25))).collect();
    let (length, inner) = (dot(&expected, &expected).sqrt(), &expected[2..size - 2]);
    let [last, next] =
        [0, 1].map(|place| expected[size - 1 - place] / length + polynomial(&CORRECTIONS[place], count.sqrt().recip()));
    let factor = ((1.0 - 2.0 * (last * last + next * next)) / dot(inner, inner)).sqrt();
    [-last, -next].into_iter().chain(inner.iter().map(|score| score * factor)).chain([next, last]).collect()
}

/// Returns A², from each value's probability below and above it, in rising order.
pub fn anderson_darling_distance(tails: &[(f64, f64)]) -> f64 {
    let (count, log) = (tails.len() as f64, |probability: f64| probability.max(f64::MIN_POSITIVE).ln());
    let term = |(index, (below, above)): (usize, &(f64, f64))| {
        let weight = (2.0 * index as f64 + 1.0) / count;
        weight * log(*below) + (2.0 - weight) * log(*above)
    };
    -count - tails.iter().enumerate().map(term).sum::<f64>()
}

/// The Anderson–Darling test, with the p-value of D'Agostino and Stephens (1986).
pub fn anderson_darling(sample: &[f64]) -> Result<Test> {
    let count = testable(sample, 8)?;
    let tails: Vec<_> = scores(sample).into_iter().map(|z| (Z.cdf(z), Z.survival(z))).collect();
    let statistic = anderson_darling_distance(&tails);
    let p_value = |statistic: f64| anderson_darling_p_value(statistic, count);
    Ok(Test { statistic, p_value: p_value(statistic), critical: Critical::of_p_value(&p_value, 5.0) })
}

fn anderson_darling_p_value(statistic: f64, count: f64) -> f64 {
    // The last parabola turns upward far out, so the statistic is capped where p is 4e-24.
    let adjusted = (statistic * (1.0 + 0.75 / count + 2.25 / (count * count))).min(10.0);
    match adjusted {
        ..0.2 => 1.0 - polynomial(&[-13.436, 101.14, -223.73], adjusted).exp(),
        ..0.34 => 1.0 - polynomial(&[-8.318, 42.796, -59.938], adjusted).exp(),
        ..0.6 => polynomial(&[0.9177, -4.279, -1.38], adjusted).exp(),
        _ => polynomial(&[1.2937, -5.709, 0.0186], adjusted).exp(),
    }
}

/// The widest gap between the empirical CDF and a model's, from the model's at each value, rising.
pub fn kolmogorov_distance(probabilities: &[f64]) -> f64 {
    let step = (probabilities.len() as f64).recip();
    let gaps = probabilities.iter().enumerate().map(|(index, probability)| probability - index as f64 * step);
    gaps.map(|gap| gap.max(step - gap)).fold(0.0, f64::max)
}

/// The Kolmogorov–Smirnov test for fitted parameters. The p-value is Dallal and Wilkinson's (1986) up to 0.1, and above
/// that from Stephens's modified statistic, as in R's nortest.
pub fn lilliefors(sample: &[f64]) -> Result<Test> {
    let count = testable(sample, 5)?;
    let statistic = kolmogorov_distance(&scores(sample).into_iter().map(|z| Z.cdf(z)).collect::<Vec<_>>());
    let p_value = |statistic: f64| lilliefors_p_value(statistic, count);
    Ok(Test { statistic, p_value: p_value(statistic), critical: Critical::of_p_value(&p_value, 1.0) })
}

fn lilliefors_p_value(statistic: f64, count: f64) -> f64 {
    let size = count.min(100.0);
    let scaled = statistic * (count / size).powf(0.49) * (size + 2.78019).sqrt();
    let small = (polynomial(&[-0.122119, 2.99587, -7.01256], scaled) + 0.974598 / size.sqrt() + 1.67997 / size).exp();
    let modified = statistic * (count.sqrt() - 0.01 + 0.85 / count.sqrt());
    let p_value = match modified {
        _ if small <= 0.1 => small,
        ..=0.302 => 1.0,
        ..=0.5 => polynomial(&[2.76773, -19.828315, 80.709644, -138.55152, 81.218052], modified),
        ..=0.9 => polynomial(&[-4.901232, 40.662806, -97.490286, 94.029866, -32.355711], modified),
        _ => polynomial(&[6.198765, -19.558097, 23.186922, -12.234627, 2.423045], modified),
    };
    p_value.clamp(0.0, 1.0)
}
