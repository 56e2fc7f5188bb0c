//! The adaptive method's outlook, and the working that it can show.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::{basics::Confidence, stats::piecewise::Piecewise};

/// The window's residuals blended with those usual in markets, at today's volatility.
pub struct Blended {
    pub distribution: Piecewise,
    /// The loss in each period of the window, if the forecaster was asked for scenarios.
    pub losses: Vec<f64>,
    pub(in crate::methods) count: usize,
    pub(in crate::methods) moving_chance: f64,
    pub(in crate::methods) working: Rc<dyn Working>,
}

/// A fit that can show its working. `moving_chance` is the chance that the book moves within the horizon.
pub trait Working {
    fn fitted(&self, moving_chance: f64) -> AdaptiveFit;

    fn steps(&self, confidence: Confidence, moving_chance: f64) -> Steps;
}

impl Blended {
    /// Returns the number of periods in which the book moved.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn fitted(&self) -> AdaptiveFit {
        self.working.fitted(self.moving_chance)
    }

    pub fn steps(&self, confidence: Confidence) -> Steps {
        self.working.steps(confidence, self.moving_chance)
    }
}

/// The numbers that lead to VaR.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Steps {
    /// The periods in which the book moved.
    pub count: usize,
    pub has_ranges: bool,
    /// The window's mean absolute gain, and tomorrow's volatility as a multiple of it.
    pub unit: f64,
    pub volatility: f64,
    /// The residuals' mean size. The fit leaves the scale of the volatility free, so it is not 1.
    pub size: f64,
    /// The chance of a worse loss, given that the book moves.
    pub tail: f64,
    pub own_share: f64,
    pub own_quantile: f64,
    pub usual_quantile: f64,
    /// The blended quantile of one period, and that over the horizon.
    pub quantiles: [f64; 2],
    pub stretch: f64,
    /// The expected loss, and the loss if nothing moves.
    pub drift: f64,
    pub rest: f64,
    pub log_base: Option<f64>,
    pub is_curved: bool,
    /// Each period in which the book moved: its place in the window, the gain less the mean, its volatility and the
    /// residual.
    pub periods: Vec<(usize, [f64; 3])>,
}

/// What was fitted, or follows from the horizon rule, and so is an input to the workbook.
pub struct AdaptiveFit {
    /// The weights ω, a, δ, γ and β of the recursion.
    pub weights: [f64; 5],
    pub slow_rate: f64,
    /// The degrees of freedom of the usual tail.
    pub freedom: f64,
    pub steadying: f64,
    pub stretch: f64,
    pub kept_share: f64,
    pub drifting: f64,
    pub moving_chance: f64,
    pub moving: Vec<usize>,
    pub compounds: bool,
    pub tails: Vec<f64>,
}
