//! Sample moments. The inputs hold no missing values.

/// `Σ left·right`, in four lanes so that the compiler can use SIMD.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left_chunks, left_rest) = left.as_chunks::<4>();
    let (right_chunks, right_rest) = right.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (left, right) in left_chunks.iter().zip(right_chunks) {
        lanes = std::array::from_fn(|lane| lanes[lane] + left[lane] * right[lane]);
    }
    lanes.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sample variance, dividing by n − 1.
pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    variance(values).sqrt()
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
