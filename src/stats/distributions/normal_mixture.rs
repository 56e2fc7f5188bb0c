//! A mixture of two normal distributions: one for calm periods and one for wild ones.

use crate::{
    basics::{Result, Text, text},
    stats::{
        fitting::{Fit, LOCATION, LOG_SCALE, LogSum, Standardised, require},
        numeric::{
            optimiser::{Minimum, minimise},
            root,
        },
    },
};
use statrs::consts::LN_SQRT_2PI;

use super::{continuous::Distribution, normal::Normal};

const SUBJECT: &str = "A normal mixture";
/// The least deviation of a component, as a share of the mean absolute deviation. The likelihood is infinite where a
/// component shrinks onto one value.
const NARROWEST: f64 = 0.15;
/// The starts of the search: the mean and log deviation of each component, and the log odds of the second.
const STARTS: [[f64; 5]; 2] = [[0.0, -0.6, 0.0, 0.4, -0.8], [0.0, -0.25, 0.0, 1.0, -3.0]];

#[derive(Clone, Debug)]
pub struct NormalMixture {
    /// The weight and the distribution of each component.
    components: [(f64, Normal); 2],
}

impl NormalMixture {
    pub fn new(calm: Normal, wild: Normal, wild_weight: f64) -> Result<Self> {
        require(wild_weight > 0.0 && wild_weight < 1.0, SUBJECT, "a weight between 0 and 1")?;
        Ok(Self { components: [(1.0 - wild_weight, calm), (wild_weight, wild)] })
    }

    /// Fits by maximum likelihood. The likelihood has several peaks, and a warm start could stay on one that is no
    /// longer the highest. So every fit searches from the same starts.
    pub fn fit(sample: &[f64], _start: Option<&Self>) -> Result<Fit<Self>> {
        let sample = Standardised::new(sample, SUBJECT, 20)?;
        let floor = (NARROWEST * sample.values.iter().map(|value| value.abs()).sum::<f64>() / sample.count()).ln();
        let (log_deviation, odds) = ((floor, LOG_SCALE.1), (2.0 * sample.count()).ln());
        let bounds = [LOCATION, log_deviation, LOCATION, log_deviation, (-odds, odds)];
        let cost = |point: &[f64], gradient: &mut [f64]| cost(&sample.values, point, gradient);
        let is_collapsed = |minimum: &Minimum| minimum.point[1].min(minimum.point[3]) <= floor;
        let [first, second] = STARTS.map(|start| minimise(&cost, &start, &bounds));
        let rank = |minimum: &Minimum| (is_collapsed(minimum), minimum.value);
        let minimum = if rank(&second) < rank(&first) { second } else { first };

        let point = &minimum.point;
        let component =
            |point: &[f64]| sample.restore(point).and_then(|[mean, deviation]| Normal::new(mean, deviation));
        let (calm, wild, log_odds) = if point[1] <= point[3] { (0, 2, point[4]) } else { (2, 0, -point[4]) };
        let collapsed = &text!(
            "has a component that shrank onto a few values and was held at its narrowest. Try a longer \
                         window, or {}.",
            Text::named("student-t", "Student t")
        );
        Ok(Fit {
            model: Self::new(component(&point[calm..])?, component(&point[wild..])?, logistic(log_odds))?,
            log_likelihood: sample.log_likelihood(&minimum),
            diagnostic: sample.diagnostic(&minimum, &[(is_collapsed(&minimum), collapsed)]),
        })
    }

    fn blend(&self, of: impl Fn(&Normal) -> f64) -> f64 {
        self.components.iter().map(|(weight, normal)| weight * of(normal)).sum()
    }
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The mean negative log density, at variables as in [`STARTS`].
fn cost(values: &[f64], point: &[f64], gradient: &mut [f64]) -> f64 {
    let (count, weight) = (values.len() as f64, logistic(point[4]));
    let inverses = [(-point[1]).exp(), (-point[3]).exp()];
    let heights = [(1.0 - weight).ln() - point[1], weight.ln() - point[3]];
    let (mut larger_logs, mut rest, mut sums) = (0.0, LogSum::ZERO, [0.0; 5]);
    for value in values {
        let (a, b) = ((value - point[0]) * inverses[0], (value - point[2]) * inverses[1]);
        let (first, second) = (heights[0] - 0.5 * a * a, heights[1] - 0.5 * b * b);
        let ratio = (-(first - second).abs()).max(-100.0).exp();
        let (larger, share) = if second > first { (second, 1.0) } else { (first, ratio) };
        larger_logs += larger;
        rest.add_log_of(1.0 + ratio);
        let share = share / (1.0 + ratio);
        let terms =
            [(1.0 - share) * a, (1.0 - share) * (a * a - 1.0), share * b, share * (b * b - 1.0), share - weight];
        sums = std::array::from_fn(|slot| sums[slot] + terms[slot]);
    }
    let factors = [inverses[0], 1.0, inverses[1], 1.0, 1.0];
    gradient.copy_from_slice(&std::array::from_fn::<_, 5, _>(|slot| -sums[slot] * factors[slot] / count));
    LN_SQRT_2PI - (larger_logs + rest.total()) / count
}

impl Distribution for NormalMixture {
    fn log_density(&self, x: f64) -> f64 {
        let [first, second] = self.components.map(|(weight, normal)| weight.ln() + normal.log_density(x));
        first.max(second) + (-(first - second).abs()).min(0.0).exp().ln_1p()
    }

    fn cdf(&self, x: f64) -> f64 {
        self.blend(|normal| normal.cdf(x))
    }

    fn survival(&self, x: f64) -> f64 {
        self.blend(|normal| normal.survival(x))
    }

    fn quantile(&self, probability: f64) -> f64 {
        let [first, second] = self.components.map(|(_, normal)| normal.quantile(probability));
        let gap = |x: f64| {
            let above = || 1.0 - probability - self.survival(x);
            (
                if probability < 0.5 { self.cdf(x) - probability } else { above() },
                self.blend(|normal| normal.density(x)),
            )
        };
        root::of_rising(gap, first.min(second), first.max(second), 0.5 * (first + second))
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        let quantile = self.quantile(probability);
        quantile + self.blend(|normal| normal.excess_over(quantile)) / (1.0 - probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let [(_, calm), (weight, wild)] = self.components;
        let values = calm.parameters().into_iter().chain(wild.parameters()).map(|(_, value)| value).chain([weight]);
        ["calm mean", "calm deviation", "wild mean", "wild deviation", "wild weight"].into_iter().zip(values).collect()
    }
}
