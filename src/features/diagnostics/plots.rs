//! The numbers behind the diagnostic charts.

use serde::{Deserialize, Serialize};

use crate::stats::{
    distributions::{Distribution, Normal},
    ewma,
    moments::{self, varies},
};

/// Half the width of a 95% interval, in standard errors.
pub const Z_95: f64 = 1.959_963_984_540_054;
/// The number of values that a plot of ranks shows from each tail, and again from the middle.
const PLOTTED_RANKS: usize = 200;
const CURVE_STEPS: usize = 160;
/// The share of each tail that the histogram leaves out, so that one crash does not flatten it.
const HIDDEN_SHARE: f64 = 0.0025;
/// The fewest losses above a threshold that give a mean excess. Fewer make too rough a mean.
const FEWEST_EXCESSES: usize = 5;

/// A sample in rising order.
pub struct Sorted(Vec<f64>);

/// A fitted distribution, sampled where the charts need it.
#[derive(Debug, Serialize, Deserialize)]
pub struct FittedCurve {
    /// The id of the method that uses it.
    pub id: String,
    /// Points over the histogram's range, each holding x, the density and the CDF.
    pub grid: Vec<[f64; 3]>,
    /// The value expected at each of [`Sorted::ranks`], between the ends of its 95% interval.
    pub quantiles: Vec<[f64; 3]>,
}

/// One value of a sample, by its rank.
pub struct Rank {
    pub value: f64,
    /// The share of the sample at or below it.
    pub share: f64,
    /// The CDF expected at it, between the ends of its 95% interval.
    pub probabilities: [f64; 3],
}

impl Sorted {
    pub fn new(sample: &[f64]) -> Self {
        let mut sorted = sample.to_vec();
        sorted.sort_by(f64::total_cmp);
        Self(sorted)
    }

    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub fn ranks(&self) -> Vec<Rank> {
        let size = self.0.len();
        let (count, stride) = (size as f64, (size / PLOTTED_RANKS).max(1));
        let is_plotted = |index: &usize| (*index).min(size - 1 - index) < PLOTTED_RANKS || index.is_multiple_of(stride);
        let rank = |index: usize| {
            // The CDF at the k-th of n values is Beta(k, n + 1 − k).
            let (a, b) = (index as f64 + 1.0, count - index as f64);
            Rank { value: self.0[index], share: a / count, probabilities: beta_band(a, b) }
        };
        (0..size).filter(is_plotted).map(rank).collect()
    }

    /// Returns the lowest and highest value that the histogram shows.
    pub fn range(&self) -> (f64, f64) {
        let (last, hidden) = (self.0.len() - 1, (HIDDEN_SHARE * self.0.len() as f64) as usize);
        let hidden = if self.0[hidden] < self.0[last - hidden] { hidden } else { 0 };
        (self.0[hidden], self.0[last - hidden])
    }

    /// Returns the width of a bin, and the middle and density of each.
    pub fn histogram(&self) -> (f64, Vec<(f64, f64)>) {
        let ((low, high), count) = (self.range(), self.0.len() as f64);
        let mut counts = vec![0.0; (1.5 * count.sqrt()).clamp(5.0, 60.0) as usize];
        let (width, last) = ((high - low) / counts.len() as f64, counts.len() - 1);
        for value in self.0.iter().filter(|value| (low..=high).contains(value)) {
            counts[(((value - low) / width) as usize).min(last)] += 1.0;
        }
        let bin = |(index, inside): (usize, &f64)| (low + (index as f64 + 0.5) * width, inside / (count * width));
        (width, counts.iter().enumerate().map(bin).collect())
    }

    pub fn curve(&self, id: &str, law: &dyn Distribution) -> FittedCurve {
        let (low, high) = self.range();
        let places = (0..=CURVE_STEPS).map(|step| low + (high - low) * step as f64 / CURVE_STEPS as f64);
        FittedCurve {
            id: id.to_owned(),
            grid: places.map(|x| [x, law.density(x), law.cdf(x)]).collect(),
            quantiles: self.ranks().iter().map(|rank| rank.probabilities.map(|p| law.quantile(p))).collect(),
        }
    }

    /// Returns the normal curve of the sample's mean and deviation, or `None` for values that never change.
    pub fn normal_curve(&self) -> Option<FittedCurve> {
        let normal = Normal::new(moments::mean(&self.0), moments::standard_deviation(&self.0)).ok();
        normal.filter(|_| varies(&self.0)).map(|normal| self.curve("normal", &normal))
    }

    /// Returns, for thresholds among the worse half of the losses, the threshold, the mean excess over it, and half the
    /// width of that mean's 95% interval.
    pub fn mean_excesses(&self) -> Vec<[f64; 3]> {
        let stride = (self.0.len() / (4 * PLOTTED_RANKS)).max(1);
        let (mut points, mut mean, mut squares) = (Vec::new(), 0.0, 0.0);
        for (pair, above) in self.0.windows(2).take(self.0.len() / 2).zip(1_usize..) {
            let (loss, threshold, count) = (-pair[0], -pair[1], above as f64);
            squares += (loss - mean).powi(2) * (count - 1.0) / count;
            mean += (loss - mean) / count;
            if above >= FEWEST_EXCESSES && threshold < loss && (above < PLOTTED_RANKS || above.is_multiple_of(stride)) {
                points.push([threshold, mean - threshold, Z_95 * (squares / (count - 1.0) / count).sqrt()]);
            }
        }
        points.reverse();
        points
    }
}

/// Returns the 2.5%, 50% and 97.5% quantiles of Beta(a, b) by Paulson's approximation, which is poor only where a
/// closed form takes over.
fn beta_band(a: f64, b: f64) -> [f64; 3] {
    let (c, d) = (1.0 / (9.0 * a), 1.0 / (9.0 * b));
    [(0.025_f64, -Z_95), (0.5, 0.0), (0.975, Z_95)].map(|(probability, z)| match (a, b) {
        (1.0, _) => 1.0 - (1.0 - probability).powf(b.recip()),
        (_, 1.0) => probability.powf(a.recip()),
        _ => {
            let spread = z * (d * (1.0 - c).powi(2) + c * (1.0 - d).powi(2) - z * z * c * d).sqrt();
            let odds = a / b * (((1.0 - c) * (1.0 - d) + spread) / ((1.0 - d).powi(2) - z * z * d)).powi(3);
            odds / (1.0 + odds)
        }
    })
}

/// Returns the mean and the standard deviation of each run of `length` moves.
pub fn rolling(moves: &[f64], length: usize) -> Vec<[f64; 2]> {
    moves.windows(length).map(|run| [moments::mean(run), moments::standard_deviation(run)]).collect()
}

/// Returns Hull and White's factor for each move: tomorrow's EWMA volatility over that forecast for its period.
pub fn volatility_ratios(moves: &[f64], lambda: f64) -> Vec<f64> {
    let variances = ewma::variances(moves, 0.0, lambda);
    variances[..moves.len()].iter().map(|variance| (variances[moves.len()] / variance).sqrt()).collect()
}

#[cfg(test)]
mod tests {
    use statrs::function::beta::beta_reg;

    use super::*;

    fn one_to(count: u32) -> Sorted {
        Sorted::new(&(1..=count).map(f64::from).collect::<Vec<_>>())
    }

    #[test]
    fn the_band_of_each_rank_is_that_of_its_beta_distribution() {
        for count in [5, 250] {
            for rank in one_to(count).ranks() {
                let covered = rank.probabilities.map(|p| beta_reg(rank.value, f64::from(count) + 1.0 - rank.value, p));
                let misses = covered.iter().zip([0.025, 0.5, 0.975]).map(|(found, wanted)| (found - wanted).abs());
                assert!(misses.fold(0.0, f64::max) < 0.01, "{covered:?}");
            }
        }
    }

    #[test]
    fn a_long_sample_is_thinned_but_keeps_its_extremes() {
        let ranks = one_to(100_000).ranks();
        assert!(ranks.len() <= 600 && ranks[0].value == 1.0 && ranks[ranks.len() - 1].value == 100_000.0);
    }

    #[test]
    fn the_histogram_is_a_density() {
        let (width, bins) = one_to(100).histogram();
        assert!((bins.iter().map(|(_, density)| density * width).sum::<f64>() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_mean_excess_is_that_of_the_losses_above_the_threshold() {
        // The five worst losses are −1 to −5: a mean of −3 and a variance of 2.5.
        let [threshold, excess, margin] = *one_to(20).mean_excesses().last().unwrap();
        assert_eq!((threshold, excess), (-6.0, 3.0));
        assert!((margin - Z_95 * 0.5_f64.sqrt()).abs() < 1e-12);
    }
}
