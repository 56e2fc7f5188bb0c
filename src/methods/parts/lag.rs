//! An AR(1) mean for any method: each move loses the part that the one before foretold, and gains the
//! part that the last one foretells. One coefficient serves the whole book, so that hedges hold.

use super::{parametric::Projection, refit::Refit, situation::Situation};
use crate::{
    basics::{Error, Result},
    methods::conventions::SAMPLE_MEAN,
    stats::{
        garch::{Garch, Specification},
        moments::{dot, mean},
    },
};

const FEWEST_PERIODS: usize = 20;
const LARGEST: f64 = 0.95;

pub struct Lag {
    /// The model of volatility that the coefficient is fitted along with, if any.
    garch: Option<Specification>,
    pub coefficient: f64,
}

fn residuals(moves: &[f64], coefficient: f64) -> Vec<f64> {
    moves.windows(2).map(|pair| pair[1] - coefficient * pair[0]).collect()
}

impl Lag {
    pub fn new(garch: Option<Specification>) -> Self {
        Self { garch, coefficient: 0.0 }
    }

    /// Returns the situation's moves, but for the first, as they could be next.
    pub fn moves(&mut self, situation: &Situation) -> Result<Vec<Vec<f64>>> {
        if situation.count() < FEWEST_PERIODS {
            let message = format!("An AR(1) mean takes at least {FEWEST_PERIODS} returns. Use a longer window.");
            return Err(Error::data(message).offer("Use the usual mean", SAMPLE_MEAN.key, ""));
        }
        let is_kept = self.garch.is_some() && situation.refit == Refit::Keep;
        if !is_kept && !matches!(situation.refit, Refit::SameWindow | Refit::OtherBook) {
            self.coefficient = self.fit(&Projection::one_period(situation));
        }
        let (coefficient, horizon) = (self.coefficient, situation.conventions.horizon);
        // What a residual adds to the sum of so many periods, its own included.
        let reach = |periods: usize| (1.0 - coefficient.powi(periods as i32)) / (1.0 - coefficient);
        let widening = ((1..=horizon).map(|periods| reach(periods).powi(2)).sum::<f64>() / horizon as f64).sqrt();
        let column = |moves: &&[f64]| {
            let residuals = residuals(moves, coefficient);
            let constant = mean(&residuals);
            let level = constant / (1.0 - coefficient);
            let expected = level + (moves[moves.len() - 1] - level) * coefficient * reach(horizon) / horizon as f64;
            residuals.iter().map(|residual| expected + widening * (residual - constant)).collect()
        };
        Ok(situation.moves.iter().map(column).collect())
    }

    fn fit(&self, projection: &Projection) -> f64 {
        if projection.deviation == 0.0 {
            return 0.0;
        }
        let gains = projection.unit_returns();
        let centre = mean(&gains[..gains.len() - 1]);
        let before: Vec<f64> = gains[..gains.len() - 1].iter().map(|gain| gain - centre).collect();
        let least_squares = Some(dot(&before, &gains[1..]) / dot(&before, &before)).filter(|slope| slope.is_finite());
        let start = least_squares.unwrap_or(0.0).clamp(-LARGEST, LARGEST);
        self.garch.and_then(|garch| likeliest(&gains, garch, start)).unwrap_or(start)
    }
}

/// Returns the peak of the profile likelihood, by ever narrower parabolas.
fn likeliest(gains: &[f64], garch: Specification, mut coefficient: f64) -> Option<f64> {
    let mut last: Option<Garch> = None;
    for step in [0.1, 0.03, 0.01] {
        let [below, at, above] = [-step, 0.0, step].map(|offset| {
            let fit = Garch::fit(&residuals(gains, coefficient + offset), garch, last.as_ref()).ok()?;
            last = Some(fit.model);
            Some(fit.log_likelihood)
        });
        let bend = Some(2.0 * at? - below? - above?).filter(|bend| *bend > 0.0)?;
        coefficient = (coefficient + 0.5 * step * (above? - below?) / bend).clamp(-LARGEST, LARGEST);
    }
    Some(coefficient)
}
