//! Whether one method's score is really better than another's, or only luckier.

use super::Finding;
use crate::stats::{
    hypothesis::Test,
    moments::{self, dot},
    random::Random,
};

const RESAMPLES: usize = 1000;

/// Returns how many days a score stays correlated with its past, by the usual cube-root rule.
fn memory(days: usize) -> usize {
    ((days as f64).cbrt() + 1e-9) as usize
}

/// Returns Diebold and Mariano's test of equal mean scores, with Newey and West's variance. It is positive where
/// `scores` are worse than the `rival`'s.
pub fn diebold_mariano(scores: &[f64], rival: &[f64]) -> Finding {
    let mut gaps: Vec<f64> = scores.iter().zip(rival).map(|(own, other)| own - other).collect();
    let (mean, days, lags) = (moments::mean(&gaps), gaps.len(), memory(gaps.len()));
    if gaps.iter().zip(scores).all(|(gap, score)| gap.abs() <= 1e-9 * score.abs()) {
        return Finding::unsupported("The two make the same forecasts.");
    }
    gaps.iter_mut().for_each(|gap| *gap -= mean);
    let weighted = |lag: usize| 2.0 * (1.0 - lag as f64 / (lags + 1) as f64) * dot(&gaps[lag..], &gaps[..days - lag]);
    let long_run = dot(&gaps, &gaps) + (1..=lags).map(weighted).sum::<f64>();
    Test::of_normal(mean * days as f64 / long_run.sqrt()).into()
}

/// Returns the p-value of each method in Hansen, Lunde and Nason's model confidence set, by their maximum statistic and
/// a circular block bootstrap. Those at or above a level cannot be told from the best.
pub fn confidence_set(scores: &[Vec<f64>], seed: u64) -> Vec<f64> {
    let means: Vec<f64> = scores.iter().map(|scores| moments::mean(scores)).collect();
    let errors = bootstrap_errors(scores, &means, seed);
    let (mut left, mut p_values, mut highest): (Vec<usize>, _, _) =
        ((0..scores.len()).collect(), vec![1.0; scores.len()], 0.0_f64);
    while left.len() > 1 {
        let average =
            |of: &dyn Fn(usize) -> f64| left.iter().map(|method| of(*method)).sum::<f64>() / left.len() as f64;
        let common: Vec<f64> = (0..RESAMPLES).map(|draw| average(&|method| errors[method][draw])).collect();
        let level = average(&|method| means[method]);
        let (mut worst, mut largest) = ((f64::NEG_INFINITY, 0), vec![f64::NEG_INFINITY; RESAMPLES]);
        for (place, method) in left.iter().enumerate() {
            let own: Vec<f64> = errors[*method].iter().zip(&common).map(|(error, common)| error - common).collect();
            // Methods that make the same forecasts differ by rounding alone.
            let deviation = (dot(&own, &own) / RESAMPLES as f64).sqrt().max(1e-9 * level.abs()).max(f64::MIN_POSITIVE);
            largest.iter_mut().zip(&own).for_each(|(largest, own)| *largest = largest.max(own / deviation));
            if (means[*method] - level) / deviation > worst.0 {
                worst = ((means[*method] - level) / deviation, place);
            }
        }
        highest =
            highest.max(largest.iter().filter(|largest| **largest >= worst.0 - 1e-4).count() as f64 / RESAMPLES as f64);
        p_values[left.remove(worst.1)] = highest;
    }
    p_values
}

/// Returns each resample's mean score less the true one, by method. All methods see the same resamples.
fn bootstrap_errors(scores: &[Vec<f64>], means: &[f64], seed: u64) -> Vec<Vec<f64>> {
    let days = scores.first().map_or(1, Vec::len);
    // Longer blocks keep a very long history quick.
    let block = memory(days).max(days / 300).max(1);
    let (blocks, mut random) = (days.div_ceil(block), Random::new(seed));
    let starts: Vec<usize> = (0..RESAMPLES * blocks).map(|_| random.below(days)).collect();
    let errors = |(scores, mean): (&Vec<f64>, &f64)| {
        let mut sums = vec![0.0];
        for score in scores.iter().cycle().take(days + block) {
            sums.push(sums[sums.len() - 1] + score - mean);
        }
        let error = |starts: &[usize]| {
            starts.iter().map(|start| sums[start + block] - sums[*start]).sum::<f64>() / (blocks * block) as f64
        };
        starts.chunks(blocks).map(error).collect()
    };
    scores.iter().zip(means).map(errors).collect()
}
