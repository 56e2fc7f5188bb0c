//! A smooth function at many points, for the cost of a few dozen calls.

use super::lanes::{self, Lanes};

const DEGREES: [usize; 3] = [10, 20, 40];
/// The share of the function's range that the last coefficients, and so the error, must stay below.
const TOLERANCE: f64 = 1e-11;

/// Returns `function` at each of `points`, by interpolation at Chebyshev's nodes. None where that would save nothing,
/// or where the function is too sharply bent for it to be exact.
pub fn at_each(points: &[f64], function: &mut dyn FnMut(f64) -> f64) -> Option<Vec<f64>> {
    if points.len() < 4 * DEGREES[2] {
        return None;
    }
    let (low, high) = span(points);
    let (centre, reach) = (0.5 * (high + low), Some(0.5 * (high - low)).filter(|reach| reach.is_normal())?);
    let coefficients = DEGREES.iter().find_map(|degree| fit(*degree, &mut |place| function(centre + reach * place)))?;
    Some(clenshaw(&coefficients, points, centre, reach))
}

fn span(values: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = (values[0], values[0]);
    for value in values {
        (low, high) = (if *value < low { *value } else { low }, if *value > high { *value } else { high });
    }
    (low, high)
}

/// Returns the coefficients of `function` on the range from −1 to 1, if the series has converged.
fn fit(degree: usize, function: &mut dyn FnMut(f64) -> f64) -> Option<Vec<f64>> {
    let nodes = (0..=degree).map(|node| (std::f64::consts::PI * node as f64 / degree as f64).cos());
    let (mut coefficients, mut values) = (vec![0.0; degree + 1], Vec::new());
    let halved = |index: usize| if index.is_multiple_of(degree) { 0.5 } else { 1.0 };
    for (index, node) in nodes.enumerate() {
        values.push(function(node));
        let weight = 2.0 * halved(index) * (values[index] - values[0]) / degree as f64;
        let (mut before, mut now) = (node, 1.0);
        for coefficient in &mut coefficients {
            *coefficient += weight * now;
            (before, now) = (now, 2.0 * node * now - before);
        }
    }
    (coefficients[0], coefficients[degree]) = (values[0] + 0.5 * coefficients[0], 0.5 * coefficients[degree]);
    let (low, high) = span(&values);
    // A straddle has no odd terms, so the last one alone would prove nothing.
    coefficients[degree - 1..].iter().all(|last| last.abs() < TOLERANCE * (high - low)).then_some(coefficients)
}

fn clenshaw(coefficients: &[f64], points: &[f64], centre: f64, reach: f64) -> Vec<f64> {
    lanes::map(points, |points| {
        let place = (Lanes::load(points) + -centre) * reach.recip();
        let (twice, mut next, mut after) = (place * 2.0, Lanes::splat(0.0), Lanes::splat(0.0));
        for coefficient in coefficients[1..].iter().rev() {
            (next, after) = (twice * next + (Lanes::splat(*coefficient) - after), next);
        }
        place * next - after + coefficients[0]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_exact_or_declines() {
        let points: Vec<f64> = (0..1001).map(|step| f64::from(step) / 200.0 - 2.0).collect();
        for mut function in [f64::exp, f64::cos, libm::erf] {
            let found = at_each(&points, &mut function).unwrap();
            assert!(points.iter().zip(found).all(|(point, found)| (found - function(*point)).abs() < 1e-10));
        }
        assert_eq!(at_each(&points, &mut |point| point.max(0.0)), None);
        assert_eq!(at_each(&points, &mut |point| libm::erf(20.0 * point)), None);
    }
}
