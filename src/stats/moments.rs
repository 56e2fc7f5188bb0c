//! Sample moments. The inputs hold no missing values.

use super::lanes::Lanes;

/// Returns `Σ left·right`, as far as the shorter goes.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left_chunks, left_rest), (right_chunks, right_rest)) =
        (left[..length].as_chunks(), right[..length].as_chunks());
    let mut sums = Lanes::splat(0.0);
    for (left, right) in left_chunks.iter().zip(right_chunks) {
        sums = sums + Lanes::load(left) * Lanes::load(right);
    }
    sums.sum() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

pub fn mean(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks();
    let sums = chunks.iter().fold(Lanes::splat(0.0), |sums, chunk| sums + Lanes::load(chunk));
    (sums.sum() + rest.iter().sum::<f64>()) / values.len() as f64
}

/// The sample variance, dividing by n − 1.
pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    let ((chunks, rest), mut sums) = (values.as_chunks(), Lanes::splat(0.0));
    for chunk in chunks {
        let deviations = Lanes::load(chunk) + -centre;
        sums = sums + deviations * deviations;
    }
    (sums.sum() + rest.iter().map(|value| (value - centre).powi(2)).sum::<f64>()) / (values.len() as f64 - 1.0)
}

/// Returns the lowest value, or infinity if there is none.
pub fn lowest(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks();
    let lowest = chunks.iter().fold(Lanes::splat(f64::INFINITY), |lowest, chunk| lowest.min(Lanes::load(chunk)));
    rest.iter().fold(lowest.least(), |lowest, value| value.min(lowest))
}

/// The place and the size of the value that is furthest from zero.
pub fn largest_size(values: &[f64]) -> (usize, f64) {
    let mut largest = (0, 0.0);
    for (place, value) in values.iter().enumerate() {
        if value.abs() >= largest.1 {
            largest = (place, value.abs());
        }
    }
    largest
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    variance(values).sqrt()
}

/// Whether the values differ by more than rounding error.
pub fn varies(sample: &[f64]) -> bool {
    standard_deviation(sample) > 1e-12 * mean(sample).abs()
}

/// The moment estimates of skewness and kurtosis (3 for a normal sample), dividing by n.
pub fn skewness_and_kurtosis(values: &[f64]) -> (f64, f64) {
    let centre = mean(values);
    let (mut second, mut third, mut fourth) = (0.0, 0.0, 0.0);
    for value in values {
        let deviation = value - centre;
        let square = deviation * deviation;
        second += square;
        third += square * deviation;
        fourth += square * square;
    }
    let count = values.len() as f64;
    (third * count.sqrt() / second.powf(1.5), fourth * count / (second * second))
}

/// Returns `base + multiple·terms`. It is written out, as a build for size would keep a loop and its arrays in memory.
#[inline(always)]
pub(in crate::stats) fn add_multiple(base: [f64; 5], multiple: f64, [a, b, c, d, e]: [f64; 5]) -> [f64; 5] {
    [
        base[0] + multiple * a,
        base[1] + multiple * b,
        base[2] + multiple * c,
        base[3] + multiple * d,
        base[4] + multiple * e,
    ]
}
