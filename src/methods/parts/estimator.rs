//! A method at work.

use super::{forecast::Forecast, situation::Situation};
use crate::{
    basics::Result,
    portfolio::Revaluation,
    stats::{empirical::QuantileRule, random::Random},
};

/// Turns windows into forecasts, and keeps its fits from one window to the next.
pub trait Estimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast>;

    /// Returns how the method ranks and revalues, if it replays the window's moves untouched and equally weighted.
    fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        None
    }

    /// Draws `count` other values of the last forecast's VaR at each confidence, if its uncertainty is a posterior.
    fn draws(
        &self,
        _forecast: &Forecast,
        _situation: &Situation,
        _count: usize,
        _random: &mut Random,
    ) -> Vec<Vec<f64>> {
        Vec::new()
    }
}
