//! The Cornish–Fisher expansion as a distribution: that of a cubic in a standard normal variable.
//!
//! Where the cubic rises, its quantiles are the expansion itself. Where it folds back, they are the
//! expansion's values put in rising order, so they never fall as confidence rises.

use super::{continuous::Distribution, normal::Normal};
use crate::{
    basics::Result,
    stats::{
        fitting::{is_positive, require},
        numeric::root,
    },
};

/// The distance beyond which the normal variable has no probability to speak of.
const REACH: f64 = 12.0;
/// The distance beyond which a fold lies past the highest confidence level there is.
const NOTICEABLE: f64 = 4.76;
const Z: Normal = Normal::STANDARD;

/// A stretch of the normal variable over which a polynomial is monotone.
#[derive(Clone, Debug)]
struct Piece {
    from: f64,
    to: f64,
    /// The polynomial's coefficients, from the constant upward.
    terms: [f64; 4],
}

impl Piece {
    fn at(&self, z: f64) -> f64 {
        self.terms.iter().rev().fold(0.0, |sum, term| sum * z + term)
    }

    fn slope(&self, z: f64) -> f64 {
        self.terms[1] + z * (2.0 * self.terms[2] + z * 3.0 * self.terms[3])
    }

    fn is_rising(&self) -> bool {
        self.at(self.to) > self.at(self.from)
    }

    /// The stretch at or below `level`, the stretch above it, and the density where they meet.
    fn split(&self, level: f64) -> ([f64; 2], [f64; 2], f64) {
        let (sign, lowest, highest) =
            if self.is_rising() { (1.0, self.from, self.to) } else { (-1.0, self.to, self.from) };
        let (z, density) = if level >= self.at(highest) {
            (highest, 0.0)
        } else if level <= self.at(lowest) {
            (lowest, 0.0)
        } else {
            let z = root::of_rising(|z| (sign * (self.at(z) - level), sign * self.slope(z)), self.from, self.to, level);
            (z, Z.density(z) / self.slope(z).abs())
        };
        ([z.min(lowest), z.max(lowest)], [z.min(highest), z.max(highest)], density)
    }

    /// The integral of the polynomial's excess over `level`, against the normal density.
    fn excess_over(&self, level: f64) -> f64 {
        let ([from, to], [constant, linear, square, cube]) = (self.split(level).1, self.terms);
        let edge = |z: f64| Z.density(z) * (linear + square * z + cube * (z * z + 2.0));
        (constant + square - level) * mass([from, to]) + edge(from) - edge(to)
    }
}

fn mass([from, to]: [f64; 2]) -> f64 {
    if from > 0.0 { Z.survival(from) - Z.survival(to) } else { Z.cdf(to) - Z.cdf(from) }
}

#[derive(Clone, Debug)]
pub struct CornishFisher {
    mean: f64,
    deviation: f64,
    skewness: f64,
    excess_kurtosis: f64,
    pieces: Vec<Piece>,
    is_folded: bool,
}

impl CornishFisher {
    /// Makes the expansion `z + (z² − 1)·S/6 + (z³ − 3z)·K/24 − (2z³ − 5z)·S²/36`.
    pub fn new(mean: f64, deviation: f64, skewness: f64, excess_kurtosis: f64) -> Result<Self> {
        let (s, k) = (skewness, excess_kurtosis);
        let terms = [-s / 6.0, 1.0 - k / 8.0 + 5.0 * s * s / 36.0, s / 6.0, k / 24.0 - s * s / 18.0];
        Self::of_polynomial(mean, deviation, [s, k], terms)
    }

    /// Makes the expansion `z + (z² − 1)·S/6` wherever that rises, and level beyond its turning point.
    pub fn skewness_only(mean: f64, deviation: f64, skewness: f64) -> Result<Self> {
        let mut expansion =
            Self::of_polynomial(mean, deviation, [skewness, 0.0], [-skewness / 6.0, 1.0, skewness / 6.0, 0.0])?;
        for piece in expansion.pieces.iter_mut().filter(|piece| !piece.is_rising()) {
            piece.terms = [piece.at(-3.0 / skewness), 0.0, 0.0, 0.0];
        }
        Ok(Self { is_folded: false, ..expansion })
    }

    fn of_polynomial(
        mean: f64,
        deviation: f64,
        [skewness, excess_kurtosis]: [f64; 2],
        terms: [f64; 4],
    ) -> Result<Self> {
        let is_valid = mean.is_finite() && is_positive(deviation) && terms.iter().all(|term| term.is_finite());
        require(is_valid, "The Cornish–Fisher expansion", "finite moments and a deviation above zero")?;
        // The roots of the slope, in the form that survives a vanishing cubic term. NaN where there are none.
        let pivot = -terms[2] - (terms[2] * terms[2] - 3.0 * terms[3] * terms[1]).sqrt().copysign(terms[2]);
        let mut edges = vec![-REACH, REACH];
        edges.extend([pivot / (3.0 * terms[3]), terms[1] / pivot].iter().filter(|turn| turn.abs() < REACH));
        edges.sort_by(f64::total_cmp);
        let pieces: Vec<Piece> = edges.windows(2).map(|pair| Piece { from: pair[0], to: pair[1], terms }).collect();
        let is_folded = pieces.iter().any(|piece| !piece.is_rising());
        Ok(Self { mean, deviation, skewness, excess_kurtosis, pieces, is_folded })
    }

    /// Whether the raw expansion falls somewhere between the probabilities 0.0001% and 99.9999%.
    pub fn is_repaired(&self) -> bool {
        self.pieces.iter().any(|piece| !piece.is_rising() && piece.from < NOTICEABLE && piece.to > -NOTICEABLE)
    }

    /// The probability at or below a standardised level, the probability above it, and the density.
    fn weigh(&self, level: f64) -> [f64; 3] {
        let splits = self.pieces.iter().map(|piece| piece.split(level));
        splits.fold([0.0; 3], |sum, (below, above, density)| {
            [sum[0] + mass(below), sum[1] + mass(above), sum[2] + density]
        })
    }

    fn standard_quantile(&self, probability: f64) -> f64 {
        let z = Z.quantile(probability).clamp(-REACH, REACH);
        let raw = self.pieces.iter().find(|piece| z <= piece.to).map_or(f64::NAN, |piece| piece.at(z));
        if !self.is_folded {
            return raw;
        }
        let gap = |level: f64| {
            let [below, above, density] = self.weigh(level);
            (if probability < 0.5 { below - probability } else { 1.0 - probability - above }, density)
        };
        let ends = || self.pieces.iter().flat_map(|piece| [piece.at(piece.from), piece.at(piece.to)]);
        root::of_rising(gap, ends().fold(f64::INFINITY, f64::min), ends().fold(f64::NEG_INFINITY, f64::max), raw)
    }
}

impl Distribution for CornishFisher {
    fn log_density(&self, x: f64) -> f64 {
        (self.weigh((x - self.mean) / self.deviation)[2] / self.deviation).ln()
    }

    fn cdf(&self, x: f64) -> f64 {
        self.weigh((x - self.mean) / self.deviation)[0].min(1.0)
    }

    fn quantile(&self, probability: f64) -> f64 {
        self.mean + self.deviation * self.standard_quantile(probability)
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        let level = self.standard_quantile(probability);
        let excess: f64 = self.pieces.iter().map(|piece| piece.excess_over(level)).sum();
        self.mean + self.deviation * (level + excess.max(0.0) / (1.0 - probability))
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let values = [self.mean, self.deviation, self.skewness, self.excess_kurtosis];
        ["mean", "deviation", "skewness", "excess kurtosis"].into_iter().zip(values).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::reference::assert_near;

    fn raw(probability: f64, s: f64, k: f64) -> f64 {
        let z = Z.quantile(probability);
        z + (z * z - 1.0) * s / 6.0 + (z.powi(3) - 3.0 * z) * k / 24.0 - (2.0 * z.powi(3) - 5.0 * z) * s * s / 36.0
    }

    #[test]
    fn a_monotone_expansion_is_left_alone() {
        for (s, k) in [(0.0, 0.0), (0.5, 3.0), (-0.8, 5.0), (0.1, 0.0)] {
            let law = CornishFisher::new(1.0, 2.0, s, k).unwrap();
            assert!(!law.is_repaired());
            for probability in [0.01, 0.5, 0.99] {
                assert_near(law.quantile(probability), 1.0 + 2.0 * raw(probability, s, k), 1e-12, &law);
            }
        }
    }

    #[test]
    fn a_folded_expansion_is_its_own_values_sorted() {
        const COUNT: usize = 100_000;
        assert!((raw(0.7, 0.0, 20.0) + 0.67).abs() < 0.005 && (raw(0.8, 0.0, 20.0) + 0.77).abs() < 0.005);
        for (s, k) in [(0.0, 20.0), (2.0, 1.0), (-1.5, 30.0), (0.0, -2.0)] {
            let law = CornishFisher::new(0.0, 1.0, s, k).unwrap();
            assert!(law.is_repaired());
            let mut sorted: Vec<f64> = (0..COUNT).map(|rank| raw((rank as f64 + 0.5) / COUNT as f64, s, k)).collect();
            sorted.sort_by(f64::total_cmp);
            for per_cent in 1..100 {
                let (probability, tail) = (per_cent as f64 / 100.0, &sorted[per_cent * COUNT / 100..]);
                assert!(law.quantile(probability) >= law.quantile(probability - 0.005));
                assert_near(law.quantile(probability), tail[0], 0.01, &law);
                assert_near(law.upper_tail_mean(probability), crate::stats::moments::mean(tail), 0.02, &law);
            }
        }
    }

    #[test]
    fn skewness_alone_follows_its_formula_until_that_turns() {
        let formula = |z: f64, s: f64| z + (z * z - 1.0) * s / 6.0;
        let [long, short] = [-2.0, 2.5].map(|s| CornishFisher::skewness_only(0.0, 1.0, s).unwrap());
        assert_near(short.quantile(0.9), formula(Z.quantile(0.9), 2.5), 1e-14, &short);
        assert_near(long.quantile(0.9), formula(Z.quantile(0.9), -2.0), 1e-14, &long);
        assert_near(long.quantile(0.99), formula(1.5, -2.0), 1e-14, &long);
        assert_near(long.upper_tail_mean(0.99), long.quantile(0.99), 1e-14, &long);
    }
}
