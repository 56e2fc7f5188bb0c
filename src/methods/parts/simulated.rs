//! Simulated losses, and the error of a quantile read from them.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::loss::{LossDistribution, Scaled};
use crate::{
    basics::Confidence,
    stats::{
        empirical::{Empirical, QuantileRule},
        moments,
    },
};

/// The normal quantile that leaves 2.5% on each side.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// The losses of a simulation.
pub struct Simulated {
    /// The losses, in the order drawn.
    pub losses: Vec<f64>,
    distribution: Rc<Empirical>,
    rule: QuantileRule,
    /// Where the paths are not independent, the length of the batches that are.
    batch: Option<usize>,
}

impl Simulated {
    pub fn new(losses: Vec<f64>, rule: QuantileRule, batch: Option<usize>) -> Self {
        Self { distribution: Rc::new(Empirical::new(losses.clone(), rule)), losses, rule, batch }
    }

    pub fn scaled(&self, shift: f64, scale: f64) -> Scaled {
        Scaled::linear(self.distribution.clone(), shift, scale)
    }

    /// Returns VaR as it stood after the first `paths`.
    pub fn var_after(&self, paths: usize, confidence: Confidence) -> f64 {
        Empirical::new(self.losses[..paths].to_vec(), self.rule).var(confidence)
    }

    /// Returns counts of paths, about evenly spaced in their logarithm, at which the draws are a fair sample.
    pub fn checkpoints(&self, confidence: Confidence) -> Vec<usize> {
        let unit = self.batch.unwrap_or(1);
        let counts = std::iter::successors(Some(self.losses.len()), |count| Some((count * 7 / 10) / unit * unit));
        let mut counts: Vec<usize> = counts.take_while(|count| confidence.tail_count(*count) >= 2.0).collect();
        counts.reverse();
        counts
    }

    /// Returns the standard error of the quantile, which is not that of the mean.
    pub fn sampling_error(&self, confidence: Confidence) -> f64 {
        match self.batch.filter(|batch| confidence.tail_count(*batch) >= 2.0) {
            Some(batch) => {
                let var = |losses: &[f64]| Empirical::new(losses.to_vec(), self.rule).var(confidence);
                let vars: Vec<f64> = self.losses.chunks_exact(batch).map(var).collect();
                (moments::variance(&vars) / vars.len() as f64).sqrt()
            }
            None => quantile_error(self.distribution.as_ref(), self.losses.len() as f64, confidence),
        }
    }
}

/// Returns √(c·p/n)/f(VaR), with the density taken from the quantiles on either side.
fn quantile_error(loss: &dyn LossDistribution, count: f64, confidence: Confidence) -> f64 {
    let spread = (confidence.level() * confidence.tail() / count).sqrt();
    let low = (confidence.level() - Z_95 * spread).max(0.5 / count);
    let high = (confidence.level() + Z_95 * spread).min(1.0 - 0.5 / count);
    spread * (loss.quantile(high) - loss.quantile(low)) / (high - low)
}

/// The start of a simulation, for a student to follow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstPaths {
    pub names: Vec<String>,
    /// The Cholesky factor of one period's covariances, row by row.
    pub root: Vec<Vec<f64>>,
    /// Each path's first period's independent normal draws, and what the factor makes of them.
    pub draws: Vec<[Vec<f64>; 2]>,
}
