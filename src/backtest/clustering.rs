//! Statistics of whether violations come in bunches. Each is none where the hits cannot support it.

use super::{finding::best_likelihood, frequency::kupiec, hits::Hits};
use crate::stats::{
    matrix::Matrix,
    moments::varies,
    moments::{self, dot},
};

/// The past days whose hits the dynamic quantile test regresses on.
const LAGS: usize = 4;

/// Returns Christoffersen's likelihood ratio of a Markov chain against independence.
pub fn independence(hits: &Hits) -> Option<f64> {
    let repeats = hits.pairs_within(1).count() as f64;
    let on = |day: usize| f64::from(hits.places.binary_search(&day).is_ok());
    let (after_hit, entered) = (hits.count() - on(hits.days - 1), hits.count() - on(0));
    let after_calm = hits.days as f64 - 1.0 - after_hit;
    let fresh = entered - repeats;
    let chain = best_likelihood(repeats, after_hit - repeats) + best_likelihood(fresh, after_calm - fresh);
    let flat = best_likelihood(entered, hits.days as f64 - 1.0 - entered);
    (!hits.places.is_empty() && hits.places.len() < hits.days).then(|| (2.0 * (chain - flat)).max(0.0))
}

/// Returns Kupiec's and Christoffersen's ratios together. With no violations, the count alone speaks.
pub fn conditional_coverage(hits: &Hits) -> Option<f64> {
    Some(kupiec(hits.count(), hits.days as f64, hits.tail) + independence(hits).unwrap_or(0.0))
}

/// Returns Christoffersen and Pelletier's likelihood ratio of Weibull against memoryless gaps. The spells before the
/// first hit and after the last are censored.
pub fn duration(hits: &Hits) -> Option<f64> {
    let [first, _, .., last] = hits.places[..] else { return None };
    let mut logs: Vec<f64> = hits.places.windows(2).map(|pair| ((pair[1] - pair[0]) as f64).ln()).collect();
    let (count, log_sum) = (logs.len() as f64, logs.iter().sum::<f64>());
    logs.extend(
        [(first > 0).then_some(first + 1), (last + 1 < hits.days).then_some(hits.days - 1 - last)]
            .iter()
            .flatten()
            .map(|spell| (*spell as f64).ln()),
    );
    // The likelihood with the scale solved for, and its first two derivatives. It is concave in the shape.
    let profile = |shape: f64| {
        let [sum, first, second] = logs.iter().fold([0.0; 3], |[sum, first, second], log| {
            let power = (shape * log).exp();
            [sum + power, first + power * log, second + power * log * log]
        });
        let value = count * (shape / sum).ln() + (shape - 1.0) * log_sum;
        (
            value,
            count * (shape.recip() - first / sum) + log_sum,
            -count * (shape.powi(-2) + second / sum - (first / sum).powi(2)),
        )
    };
    let (mut shape, mut at) = (1.0_f64, profile(1.0));
    let memoryless = at.0;
    for _ in 0..50 {
        let next = (shape - at.1 / at.2).clamp(0.5 * shape, 10.0);
        if (next - shape).abs() < 1e-6 {
            break;
        }
        (shape, at) = (next, profile(next));
    }
    Some((2.0 * (at.0 - memoryless)).max(0.0))
}

/// The test of Engle and Manganelli, which is a regression of each hit on the last four and on VaR itself.
pub struct DynamicQuantile {
    /// The VaR forecasts, standardised over the days regressed. They are zeros where VaR never changes.
    var: Vec<f64>,
    var_squares: f64,
}

impl DynamicQuantile {
    pub fn new(var: &[f64]) -> Self {
        let used = &var[LAGS.min(var.len())..];
        let (mean, scale) =
            if varies(used) { (moments::mean(used), moments::standard_deviation(used).recip()) } else { (0.0, 0.0) };
        Self {
            var: var.iter().map(|var| (var - mean) * scale).collect(),
            var_squares: if scale > 0.0 { used.len() as f64 - 1.0 } else { 0.0 },
        }
    }

    pub fn freedom(&self) -> usize {
        1 + LAGS + usize::from(self.var_squares > 0.0)
    }

    /// Returns the Wald statistic. The sums of products come from the hits alone, so that it is quick enough to
    /// simulate.
    pub fn statistic(&self, hits: &Hits) -> Option<f64> {
        const CONSTANT: usize = LAGS + 1;
        const VAR: usize = LAGS + 2;
        if hits.places.is_empty() || hits.places.len() == hits.days || hits.days < 5 * LAGS {
            return None;
        }
        // The lower triangle, for today's hit, its lags, the constant and VaR.
        let mut sums = [[0.0; VAR + 1]; VAR + 1];
        let is_used = |day: usize| (LAGS..hits.days).contains(&day);
        for (place, lag) in hits
            .places
            .iter()
            .flat_map(|place| (0..=LAGS).map(move |lag| (place, lag)))
            .filter(|(place, lag)| is_used(*place + lag))
        {
            sums[lag][lag] += 1.0;
            sums[CONSTANT][lag] += 1.0;
            sums[VAR][lag] += self.var[place + lag];
        }
        for (early, late) in hits.pairs_within(LAGS) {
            let gap = hits.places[late] - hits.places[early];
            for lag in (0..=LAGS - gap).filter(|lag| is_used(hits.places[late] + lag)) {
                sums[lag + gap][lag] += 1.0;
            }
        }
        (sums[CONSTANT][CONSTANT], sums[VAR][VAR]) = ((hits.days - LAGS) as f64, self.var_squares);
        let with_surprise: Vec<f64> =
            (1..=VAR).map(|row| sums[row][0] - hits.tail * sums[row.max(CONSTANT)][row.min(CONSTANT)]).collect();
        let coefficients = Matrix::symmetric(VAR, |row, column| sums[row + 1][column + 1]).solve(&with_surprise);
        Some(dot(&coefficients, &with_surprise) / (hits.tail * (1.0 - hits.tail)))
    }
}
