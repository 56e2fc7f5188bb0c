//! Other values that the adaptive VaR could as well have, given the window.

use super::{
    history::History,
    scenarios::FittedWindow,
    shape::{self, PRIOR_PERIODS},
    volatility::VolatilityForecast,
};
use crate::{
    basics::Confidence,
    methods::{
        interval::resample::Resampler,
        parts::{Forecast, Situation, parametric::overlap, ranked::Scenarios},
    },
    stats::{autocorrelation, empirical::QuantileRule, random::Random},
};

/// A curved book is revalued at these multiples of its volatility, and other draws lie between.
const MULTIPLES: [f64; 4] = [0.4, 0.7, 1.4, 2.5];

/// The largest share of draws with steady volatility, as no window proves that it will not move tomorrow.
const MOST_STEADY: f64 = 0.9;

/// How far from this one another sound recursion, such as GARCH, puts a volatility that moves at all.
const FORM_ERROR: f64 = 0.06;

/// The share of the way from the window's plain VaR to the method's by which the prior moves a steady draw.
const PULL: f64 = 0.35;

impl FittedWindow {
    /// Draws VaR at each of the situation's confidences. Each has its own volatility parameters, size of residuals and
    /// tail. As often as the window leaves that open, volatility is steady instead.
    pub fn draws(
        &self,
        forecast: &Forecast,
        situation: &Situation,
        count: usize,
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let chance = self.odds_of_steadiness / (1.0 + self.odds_of_steadiness);
        let steady = (chance.min(MOST_STEADY) * count as f64).round() as usize;
        let scales = self.scales(count - steady.min(count), situation, random);
        let losses = self.history.periods.gains.iter().map(|gain| -gain * self.history.unit).collect();
        let plain = Scenarios::equal(losses, QuantileRule::Rank);
        let at = |confidence: &Confidence| {
            // A curved book may lose at either end of the shape, but never in its middle.
            let most = if self.history.is_curved { 0.1 } else { 0.5 };
            let tail = (confidence.tail() / self.moving_chance(situation)).min(most);
            let mut losses: Vec<f64> = scales.iter().map(|scale| scale * self.outcome(tail, random)).collect();
            let Ok(var) = forecast.var(*confidence) else { return Vec::new() };
            let level = Confidence::new(1.0 - tail).unwrap_or(*confidence);
            let (kept, stretch) = (self.shape.kept_share, self.volatility.steps.sqrt() * self.volatility.trend());
            let centre = self.shape.at(tail) - kept * self.shape.of_one_period(tail);
            let normal = centre * self.history.unit / self.shape.size;
            let unshrunk = stretch * (kept * plain.distribution.var(level) + normal);
            // Paths spread further than the model's own sum does, which a steady volatility would not make them.
            let own = self.scale() * self.shape.at(tail);
            let spread =
                if self.history.is_curved || forecast.simulated.is_none() { own } else { self.without_drift(var) };
            let pull = PULL * kept * (spread - unshrunk) - (spread - own);
            for one_period in Resampler::new(&plain, 1).vars(&[level], steady, random).swap_remove(0) {
                let error = random.normal() / (2.0 * self.shape.count()).sqrt();
                losses.push(pull + stretch * (kept * one_period + normal * error.exp()));
            }
            self.in_money(losses, self.scale() * self.shape.at(tail), var, *confidence, situation, random)
        };
        situation.confidences.iter().map(at).collect()
    }

    /// Returns the inverse of [`Self::money`].
    fn without_drift(&self, loss: f64) -> f64 {
        self.history.compounding.logarithm(loss - self.history.rest) + self.drifting * self.history.mean_gain
    }

    /// Draws the money that is one unit of the shape.
    fn scales(&self, count: usize, situation: &Situation, random: &mut Random) -> Vec<f64> {
        let periods = self.shape.count();
        let size_error = (((self.shape.deviation / self.shape.size).powi(2) - 1.0).max(0.5) / periods).sqrt();
        let size_error = size_error
            .hypot(FORM_ERROR / (1.0 + self.odds_of_steadiness).sqrt())
            .hypot(((overlap(situation) - 1.0) / (2.0 * periods)).sqrt());
        let models = self.model.draws(&self.history.periods, count, random);
        let forecasts = models.iter().filter_map(|model| {
            VolatilityForecast::new(model, self.odds_of_steadiness, &self.history, &situation.conventions).ok()
        });
        let scale = |volatility: VolatilityForecast| {
            let size = shape::sizes(volatility.residuals.iter().copied()).0 * (size_error * random.normal()).exp();
            let trend = self.volatility.autocorrelation.map_or(1.0, |correlation| {
                let error = ((1.0 - correlation * correlation) / periods).sqrt();
                autocorrelation::widening((correlation + error * random.normal()).clamp(-0.99, 0.99), volatility.steps)
            });
            self.history.unit * volatility.tomorrow * volatility.stretch * trend / volatility.trend() * size
                / self.shape.size
        };
        forecasts.map(scale).collect()
    }

    /// Returns a draw of the shape's quantile, which is as sure as one read from the window and the prior's periods
    /// together.
    fn outcome(&self, tail: f64, random: &mut Random) -> f64 {
        let error = ((1.0 - tail) / (tail * (self.shape.count() + PRIOR_PERIODS))).sqrt().min(1.5);
        let other = (tail * (error * random.normal()).exp()).min(0.9);
        self.shape.at(tail) + self.shape.kept_share * (self.shape.usual(other) - self.shape.usual(tail))
    }

    /// Carries `losses`, which lie around `centre` as the model sees them, over to lie around `var`.
    fn in_money(
        &self,
        losses: Vec<f64>,
        centre: f64,
        var: f64,
        confidence: Confidence,
        situation: &Situation,
        random: &mut Random,
    ) -> Vec<f64> {
        let History { compounding, rest, .. } = self.history;
        if !self.history.is_curved {
            let drift_error =
                self.drifting * self.history.unit * self.shape.deviation / self.shape.size / self.shape.count().sqrt();
            let own = compounding.logarithm(var - rest);
            let money = |loss: f64| rest + compounding.money(own + loss - centre + drift_error * random.normal());
            return losses.into_iter().map(money).collect();
        }
        let var_at = |multiple: f64| self.distribution(multiple, situation).exceeded(confidence.tail());
        let offset = var - var_at(1.0);
        let mut curve: Vec<(f64, f64)> =
            MULTIPLES.iter().map(|multiple| (*multiple, var_at(*multiple) + offset)).collect();
        curve.insert(MULTIPLES.len() / 2, (1.0, var));
        let money = |loss: f64| {
            let multiple = (loss / centre).max(curve[0].0).min(curve[MULTIPLES.len()].0);
            let next = curve.partition_point(|(other, _)| *other < multiple).max(1);
            let (below, above) = (curve[next - 1], curve[next]);
            below.1 + (above.1 - below.1) * (multiple - below.0) / (above.0 - below.0)
        };
        losses.into_iter().map(money).collect()
    }
}
