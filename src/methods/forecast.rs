//! What a method says about the coming loss.

use std::rc::Rc;

use super::{
    LossDistribution,
    loss::Scaled,
    parts::{scenarios::Scenarios, simulated::Simulated},
};
use crate::basics::{Confidence, Error, Note, Result, format};

pub struct Forecast {
    pub outlook: Outlook,
    pub uncertainty: Uncertainty,
    /// Fitted values, for showing to a person.
    pub parameters: Vec<(&'static str, f64)>,
    pub notes: Vec<Note>,
}

pub enum Outlook {
    /// One loss for each period of the window.
    Scenarios(Scenarios),
    /// A fitted or simulated shape, moved and stretched.
    Scaled(Scaled),
    /// VaR at the levels asked for, and nothing else.
    Quantiles(Vec<(Confidence, Result<f64>)>),
}

/// How to find the interval around VaR.
pub enum Uncertainty {
    /// Resample the scenarios, in runs of this length.
    Scenarios(usize),
    /// The normal theory of a standard deviation from so many periods, and of a mean from so many.
    StandardError { spread_count: f64, mean_count: Option<f64> },
    /// Fit again to resampled periods.
    Refit,
    /// Fit again to resampled runs of periods, then apply each fit to the real window.
    RefitDynamics,
    /// The shape is this simulation.
    Sampling(Rc<Simulated>),
    /// Nothing was estimated.
    None,
}

/// The middle of the rank that a loss takes among `count` others, of which the share `below` are
/// smaller and the share `up_to` no larger. A loss beyond them all is rare, but not impossible.
pub fn rank_transform(below: f64, up_to: f64, count: f64) -> f64 {
    (0.5 * (below + up_to) * count + 0.5) / (count + 1.0)
}

impl Forecast {
    pub fn new(outlook: Outlook, uncertainty: Uncertainty) -> Self {
        Self { outlook, uncertainty, parameters: Vec::new(), notes: Vec::new() }
    }

    /// None for a method that gives quantiles only.
    pub fn distribution(&self) -> Option<&dyn LossDistribution> {
        match &self.outlook {
            Outlook::Scenarios(scenarios) => Some(scenarios.distribution.as_ref()),
            Outlook::Scaled(scaled) => Some(scaled),
            Outlook::Quantiles(_) => None,
        }
    }

    /// Always finite.
    pub fn var(&self, confidence: Confidence) -> Result<f64> {
        let var = match &self.outlook {
            Outlook::Scenarios(scenarios) => scenarios.distribution.var(confidence),
            Outlook::Scaled(scaled) => scaled.var(confidence),
            Outlook::Quantiles(quantiles) => {
                let found = quantiles.iter().find(|(level, _)| *level == confidence);
                found.ok_or_else(|| Error::new(format!("The method was not fitted at {confidence}.")))?.1.clone()?
            }
        };
        // Adding zero turns −0 into 0.
        Some(var + 0.0).filter(|var| var.is_finite()).ok_or_else(|| {
            Error::new("The loss is too large to compute. Check the data for a wrong value, or try another method.")
        })
    }

    /// None for a method that gives quantiles only; infinite where the tail has no mean.
    pub fn es(&self, confidence: Confidence) -> Option<f64> {
        self.distribution().map(|loss| loss.es(confidence) + 0.0).filter(|es| !es.is_nan())
    }

    /// The chance of doing better than `loss`, strictly between 0 and 1. None without a distribution.
    pub fn transform(&self, loss: f64) -> Option<f64> {
        let distribution = self.distribution()?;
        let count = match (&self.outlook, &self.uncertainty) {
            (Outlook::Scenarios(scenarios), _) => scenarios.effective_count(),
            (_, Uncertainty::Sampling(simulated)) => simulated.losses.len() as f64,
            _ => return Some(distribution.cdf(loss).clamp(1e-15, 1.0 - 1e-15)).filter(|chance| !chance.is_nan()),
        };
        Some(rank_transform(distribution.cdf(loss.next_down()), distribution.cdf(loss), count))
    }

    /// A warning where too few outcomes lie beyond VaR to place it.
    pub fn caution(&self, confidence: Confidence) -> Option<Note> {
        let (count, noun, remedy) = match (&self.outlook, &self.uncertainty) {
            (Outlook::Scenarios(scenarios), _) => (scenarios.losses.len(), "scenario", "a longer history"),
            (_, Uncertainty::Sampling(simulated)) => (simulated.losses.len(), "path", "more paths"),
            _ => return None,
        };
        (confidence.tail_count(count) < 1.0).then(|| {
            Note::warning(format!(
                "The sample is too short for {confidence}, which takes at least {} and has {}. The worst loss stands in \
                 for VaR and ES, and the true figures are likely to be higher. Use {remedy} or a lower confidence.",
                format::counted(confidence.tail().recip().ceil() as usize, noun),
                format::count(count)
            ))
        })
    }
}
