//! Scenario losses with their weights, from which VaR is read by rank.

use super::loss::LossDistribution;
use crate::stats::{
    empirical::{Empirical, QuantileRule, Weighted},
    moments,
};

/// How VaR is read from the ranked losses.
#[derive(Clone)]
pub enum Weighting {
    Equal(QuantileRule),
    /// One weight for each loss.
    Unequal {
        weights: Vec<f64>,
        is_interpolated: bool,
    },
}

pub struct Scenarios {
    /// The losses, in the order of time. The last belongs to the last period of the window.
    pub losses: Vec<f64>,
    pub weighting: Weighting,
    pub distribution: Box<dyn LossDistribution>,
}

impl Scenarios {
    pub fn equal(losses: Vec<f64>, rule: QuantileRule) -> Self {
        Self::new(losses, Weighting::Equal(rule))
    }

    /// Returns the standard deviation of the losses, by their weights.
    pub fn deviation(&self) -> f64 {
        let Weighting::Unequal { weights, .. } = &self.weighting else {
            return moments::standard_deviation(&self.losses);
        };
        let total: f64 = weights.iter().sum();
        let mean = moments::dot(&self.losses, weights) / total;
        (self.losses.iter().zip(weights).map(|(loss, weight)| weight * (loss - mean).powi(2)).sum::<f64>() / total)
            .sqrt()
    }

    pub fn new(losses: Vec<f64>, weighting: Weighting) -> Self {
        let distribution: Box<dyn LossDistribution> = match &weighting {
            Weighting::Equal(rule) => Box::new(Empirical::new(losses.clone(), *rule)),
            Weighting::Unequal { weights, is_interpolated } => {
                Box::new(Weighted::new(&losses, weights, *is_interpolated))
            }
        };
        Self { losses, weighting, distribution }
    }

    /// Returns the scenarios at `picks`, each with its own weight.
    #[must_use]
    pub fn picked(&self, picks: &[usize]) -> Self {
        let pick = |values: &[f64]| picks.iter().map(|pick| values[*pick]).collect();
        let mut weighting = self.weighting.clone();
        if let Weighting::Unequal { weights, .. } = &mut weighting {
            *weights = pick(weights);
        }
        Self::new(pick(&self.losses), weighting)
    }

    /// Returns the number of equally weighted scenarios that would be as precise.
    pub fn effective_count(&self) -> f64 {
        match &self.weighting {
            Weighting::Equal(_) => self.losses.len() as f64,
            Weighting::Unequal { weights, .. } => weights.iter().sum::<f64>().powi(2) / moments::dot(weights, weights),
        }
    }
}
