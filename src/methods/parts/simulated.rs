//! Simulated losses, and the error of a quantile read from them.

use std::rc::Rc;

use crate::{
    basics::Confidence,
    methods::{Forecast, Outlook, Uncertainty, interval::quantile_error, loss::Scaled},
    stats::{
        empirical::{Empirical, QuantileRule},
        moments,
    },
};

pub struct Simulated {
    /// In the order drawn.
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

    /// `uncertainty` is that of the estimates that the draws were made from.
    pub fn forecast(self, uncertainty: Uncertainty) -> Forecast {
        let scaled = self.scaled(0.0, 1.0);
        Rc::new(self).forecast_as(scaled, uncertainty)
    }

    pub fn scaled(&self, shift: f64, scale: f64) -> Scaled {
        Scaled::linear(self.distribution.clone(), shift, scale)
    }

    /// `scaled` comes from [`Self::scaled`].
    pub fn forecast_as(self: Rc<Self>, scaled: Scaled, uncertainty: Uncertainty) -> Forecast {
        Forecast { simulated: Some(self), ..Forecast::new(Outlook::Scaled(scaled), uncertainty) }
    }

    /// VaR as it stood after the first `paths`.
    pub fn var_after(&self, paths: usize, confidence: Confidence) -> f64 {
        Empirical::new(self.losses[..paths].to_vec(), self.rule).var(confidence)
    }

    /// Counts of paths, about evenly spaced in their logarithm, at which the draws are a fair sample.
    pub fn checkpoints(&self, confidence: Confidence) -> Vec<usize> {
        let unit = self.batch.unwrap_or(1);
        let counts = std::iter::successors(Some(self.losses.len()), |count| Some((count * 7 / 10) / unit * unit));
        let mut counts: Vec<usize> = counts.take_while(|count| confidence.tail_count(*count) >= 2.0).collect();
        counts.reverse();
        counts
    }

    /// The standard error of the quantile, which is not that of the mean.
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
