//! What a method says about the coming loss.

use std::rc::Rc;

use super::{
    blended::Blended,
    loss::{LossDistribution, Scaled},
    ranked::{Scenarios, Weighting},
    simulated::{FirstPaths, Simulated},
    volatility::Volatility,
};
use crate::{
    basics::{Confidence, Error, Note, Result, Topic, format},
    stats::garch::Specification,
};

pub struct Forecast {
    pub outlook: Outlook,
    pub(in crate::methods) uncertainty: Uncertainty,
    /// Whether it is fitted to the few largest losses above all, so a sample that lacks them misleads it most.
    pub(in crate::methods) rests_on_tail: bool,
    /// The draws that the outlook's shape is made of, if it is simulated.
    pub simulated: Option<Rc<Simulated>>,
    pub first_paths: Option<FirstPaths>,
    /// The fitted values, for showing to a person.
    pub parameters: Vec<(&'static str, f64)>,
    /// The degrees of freedom, where the loss itself has a t distribution.
    pub freedom: Option<f64>,
    pub notes: Vec<Note>,
}

pub enum Outlook {
    /// One loss for each period of the window.
    Scenarios(Scenarios),
    /// A fitted or simulated shape, moved and stretched.
    Scaled(Scaled),
    /// The window's residuals blended with the usual ones, at today's volatility.
    Blended(Blended),
    /// The VaR at the levels asked for, and nothing else.
    Quantiles(Vec<(Confidence, Result<f64>)>),
}

/// How to find the interval around VaR.
pub enum Uncertainty {
    /// Resample the scenarios.
    Scenarios(Replayed),
    /// Ask the method for draws.
    Posterior,
    /// The normal theory of a standard deviation from so many periods, and of a mean from so many.
    StandardError { spread_count: f64, mean_count: Option<f64> },
    /// Fit again to resampled periods.
    Refit,
    /// Fit again to histories drawn from such a GARCH model of the book, then apply each fit to the real window.
    RefitDynamics(Specification),
    /// Nothing was estimated.
    None,
}

/// What else was estimated to make a set of scenarios.
pub struct Replayed {
    pub volatility: Volatility,
    pub has_mean: bool,
}

/// Returns the middle of the rank that a loss takes among `count` others, of which the share `below` are smaller and
/// the share `up_to` no larger. A loss beyond them all is rare, but not impossible.
pub fn rank_transform(below: f64, up_to: f64, count: f64) -> f64 {
    (0.5 * (below + up_to) * count + 0.5) / (count + 1.0)
}

impl Forecast {
    pub(in crate::methods) fn new(outlook: Outlook, uncertainty: Uncertainty) -> Self {
        Self {
            outlook,
            uncertainty,
            rests_on_tail: false,
            simulated: None,
            first_paths: None,
            parameters: Vec::new(),
            freedom: None,
            notes: Vec::new(),
        }
    }

    /// Returns the forecast that is read from simulated losses. `uncertainty` is that of the estimates behind them.
    pub(in crate::methods) fn simulated(draws: Simulated, uncertainty: Uncertainty) -> Self {
        let scaled = draws.scaled(0.0, 1.0);
        Self::of_draws(Rc::new(draws), scaled, uncertainty)
    }

    /// Returns the forecast whose shape is made of `draws`. `scaled` comes from [`Simulated::scaled`].
    pub(in crate::methods) fn of_draws(draws: Rc<Simulated>, scaled: Scaled, uncertainty: Uncertainty) -> Self {
        Self { simulated: Some(draws), ..Self::new(Outlook::Scaled(scaled), uncertainty) }
    }

    /// Returns the distribution of the loss, unless the method gives quantiles only.
    pub fn distribution(&self) -> Option<&dyn LossDistribution> {
        match &self.outlook {
            Outlook::Scenarios(scenarios) => Some(scenarios.distribution.as_ref()),
            Outlook::Scaled(scaled) => Some(scaled),
            Outlook::Blended(blended) => Some(&blended.distribution),
            Outlook::Quantiles(_) => None,
        }
    }

    pub fn is_riskless(&self) -> bool {
        matches!(self.outlook, Outlook::Scaled(Scaled { shift: 0.0, scale: 0.0, .. }))
    }

    /// Returns VaR, which is always finite.
    pub fn var(&self, confidence: Confidence) -> Result<f64> {
        let var = match &self.outlook {
            Outlook::Scenarios(scenarios) => scenarios.distribution.var(confidence),
            Outlook::Scaled(scaled) => scaled.var(confidence),
            Outlook::Blended(blended) => blended.distribution.var(confidence),
            Outlook::Quantiles(quantiles) => {
                let found = quantiles.iter().find(|(level, _)| *level == confidence);
                found.ok_or_else(|| Error::model(format!("The method was not fitted at {confidence}.")))?.1.clone()?
            }
        };
        // Adding zero turns −0 into 0.
        Some(var + 0.0).filter(|var| var.is_finite()).ok_or_else(|| {
            Error::model("The loss is too large to compute. Check the data for a wrong value, or try another method.")
        })
    }

    /// Returns ES, unless the method gives quantiles only. It is infinite where the tail has no mean.
    pub fn es(&self, confidence: Confidence) -> Option<f64> {
        self.distribution().map(|loss| loss.es(confidence) + 0.0).filter(|es| !es.is_nan())
    }

    /// Returns the standard error that VaR has from the luck of a simulation's draws alone.
    pub fn sampling_error(&self, confidence: Confidence) -> Option<f64> {
        let (Some(simulated), Outlook::Scaled(scaled)) = (&self.simulated, &self.outlook) else { return None };
        let (outcome, error) = (scaled.shape.var(confidence), simulated.sampling_error(confidence));
        Some(0.5 * (scaled.at(outcome + error) - scaled.at(outcome - error))).filter(|error| error.is_finite())
    }

    /// Returns the losses that VaR is read from, in an order that other holdings share, with their weights if those
    /// differ.
    pub fn scenarios(&self) -> Option<(Vec<f64>, Option<&[f64]>)> {
        match (&self.outlook, &self.simulated) {
            (Outlook::Scenarios(Scenarios { losses, weighting: Weighting::Unequal { weights, .. }, .. }), _) => {
                Some((losses.clone(), Some(weights)))
            }
            (Outlook::Scenarios(Scenarios { losses, .. }) | Outlook::Blended(Blended { losses, .. }), _) => {
                (!losses.is_empty()).then(|| (losses.clone(), None))
            }
            (Outlook::Scaled(scaled), Some(simulated)) if scaled.legs.is_none() => {
                Some((simulated.losses.iter().map(|outcome| scaled.at(*outcome)).collect(), None))
            }
            _ => None,
        }
    }

    /// Returns the chance of doing better than `loss`, strictly between 0 and 1. None without a distribution.
    pub fn transform(&self, loss: f64) -> Option<f64> {
        let distribution = self.distribution()?;
        let count = match (&self.outlook, &self.simulated) {
            (Outlook::Scenarios(scenarios), _) => scenarios.effective_count(),
            (_, Some(simulated)) => simulated.losses.len() as f64,
            (Outlook::Blended(_), _) => {
                let chance = 0.5 * (distribution.cdf(loss.next_down()) + distribution.cdf(loss));
                return Some(chance.clamp(1e-7, 1.0 - 1e-7));
            }
            _ => return Some(distribution.cdf(loss).clamp(1e-15, 1.0 - 1e-15)).filter(|chance| !chance.is_nan()),
        };
        Some(rank_transform(distribution.cdf(loss.next_down()), distribution.cdf(loss), count))
    }

    /// Returns a note where too few outcomes lie beyond VaR to place it.
    pub fn caution(&self, confidence: Confidence) -> Option<Note> {
        let (count, noun, remedy) = match (&self.outlook, &self.simulated) {
            (Outlook::Scenarios(scenarios), _) => (scenarios.losses.len(), "scenario", "a longer history"),
            (_, Some(simulated)) => (simulated.losses.len(), "path", "more paths"),
            (Outlook::Blended(blended), _) if confidence.tail_count(blended.count()) < 1.0 => {
                return Some(Note::info(
                    Topic::SampleSize,
                    format!(
                        "The window is too short to hold a loss as rare as {confidence} asks for, so the figures \
                         rest on the tail that markets usually have."
                    ),
                ));
            }
            _ => return None,
        };
        (confidence.tail_count(count) < 1.0).then(|| {
            Note::warning(
                Topic::SampleSize,
                format!(
                    "The sample is too short for {confidence}, which takes at least {} and has {}. The worst \
                     loss stands in for VaR and ES, and the true figures are likely to be higher. Use {remedy} or \
                     a lower confidence.",
                    format::counted(confidence.tail().recip().ceil() as usize, noun),
                    format::count(count)
                ),
            )
        })
    }
}
