//! The linear family: the window's moves are projected on today's deltas, and a distribution is
//! fitted to that one series. This equals the work with a covariance matrix and costs far less.

use std::rc::Rc;

use super::{
    forecast::{Forecast, Outlook, Uncertainty},
    loss::{Continuous, LossDistribution, Scaled},
    scenarios::overlapping,
    simulated::Simulated,
    situation::Situation,
    volatility::Volatility,
};
use crate::{
    basics::{Note, Result, Topic},
    market::Basis,
    methods::conventions::HorizonRule,
    portfolio::Revaluation,
    stats::{distributions::Normal, empirical::QuantileRule, moments, random::Random},
};

/// What today's deltas would have lost in each period of the window.
pub struct Projection {
    pub losses: Vec<f64>,
    pub mean: f64,
    /// The standard deviation, which is zero where the losses differ by rounding alone.
    pub deviation: f64,
    /// The periods that each loss spans.
    span: usize,
}

impl Projection {
    pub fn one_period(situation: &Situation) -> Self {
        let projection = Self::new(situation.exposure.losses(&situation.moves, Revaluation::Delta), 1);
        Self { deviation: situation.deviation.unwrap_or(projection.deviation), ..projection }
    }

    /// Projects for a method that takes periods as independent. Under the overlapping rule, each loss spans the
    /// horizon.
    pub fn independent(situation: &Situation) -> Result<Self> {
        if situation.conventions.rule != HorizonRule::Overlapping {
            return Ok(Self::one_period(situation));
        }
        let horizon = situation.conventions.horizon;
        let columns = situation.moves.iter().zip(&situation.exposure.bases);
        let columns: Vec<Vec<f64>> =
            columns.map(|(moves, basis)| overlapping(moves, *basis, horizon)).collect::<Result<_>>()?;
        let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
        Ok(Self::new(situation.exposure.losses(&columns, Revaluation::Delta), horizon))
    }

    fn new(losses: Vec<f64>, span: usize) -> Self {
        let (mean, deviation) = (moments::mean(&losses), moments::standard_deviation(&losses));
        Self { deviation: if deviation > 1e-10 * mean.abs() { deviation } else { 0.0 }, losses, mean, span }
    }

    /// Returns the losses with mean 0 and deviation 1. A shape fitted to these stays of use between refits, while the
    /// holdings' value drifts.
    pub fn standardised(&self) -> Vec<f64> {
        self.losses.iter().map(|loss| (loss - self.mean) / self.deviation).collect()
    }

    /// Returns the gains in units of their deviation, which is what a volatility model is fitted to.
    pub fn unit_returns(&self) -> Vec<f64> {
        self.losses.iter().map(|loss| -loss / self.deviation).collect()
    }

    /// Returns a model with this projection's deviation, and its mean if `has_mean`.
    pub fn model(&self, shape: Rc<dyn LossDistribution>, has_mean: bool) -> LinearModel {
        LinearModel {
            shape,
            mean: if has_mean { self.mean } else { 0.0 },
            scale: self.deviation,
            volatility: Volatility::Constant,
        }
    }

    /// Returns the forecast of a book whose loss never varies, to which nothing can be fitted.
    pub fn certain(&self, has_mean: bool, situation: &Situation) -> Option<Result<Forecast>> {
        (self.deviation == 0.0).then(|| {
            self.model(Continuous::shape(Normal::STANDARD), has_mean).forecast(self, situation, Uncertainty::None)
        })
    }

    /// Returns what multiplies one period's spread. Overlapping losses cannot drive a model of volatility, so under
    /// that rule it is the ratio of their deviation to one period's.
    pub fn stretch(&self, volatility: &Volatility, situation: &Situation) -> Result<f64> {
        let conventions = &situation.conventions;
        Ok(match conventions.rule {
            _ if self.span > 1 => 1.0,
            HorizonRule::Overlapping if self.deviation > 0.0 => {
                moments::standard_deviation(&overlapping(&self.losses, Basis::Change, conventions.horizon)?)
                    / self.deviation
            }
            _ => volatility.stretch(conventions),
        })
    }

    /// Returns the uncertainty, by normal theory, of a deviation that rests on `spread_count` periods.
    pub fn standard_error(&self, spread_count: f64, has_mean: bool, situation: &Situation) -> Uncertainty {
        Uncertainty::StandardError {
            spread_count: spread_count.min(self.losses.len() as f64 / overlap(situation)),
            // A mean's error grows with the horizon, and the spread it is measured in with the root.
            mean_count: has_mean.then(|| self.losses.len() as f64 / situation.conventions.horizon as f64),
        }
    }
}

/// Returns how many overlapping runs tell as much of a variance as one independent run does.
pub fn overlap(situation: &Situation) -> f64 {
    let run = situation.conventions.run() as f64;
    (2.0 * run * run + 1.0) / (3.0 * run)
}

/// The next loss of a projection: `mean + scale × shape`.
pub struct LinearModel {
    pub shape: Rc<dyn LossDistribution>,
    pub mean: f64,
    pub scale: f64,
    pub volatility: Volatility,
}

impl LinearModel {
    /// Carries the model to the horizon.
    pub fn forecast(
        self,
        projection: &Projection,
        situation: &Situation,
        uncertainty: Uncertainty,
    ) -> Result<Forecast> {
        let conventions = situation.conventions;
        let shift = self.mean * (conventions.horizon / projection.span) as f64;
        let mut forecast = if conventions.rule == HorizonRule::Paths {
            conventions.check_effort(conventions.horizon, 1)?;
            let simulated = Rc::new(self.simulate(situation));
            let scaled = simulated.scaled(shift, self.scale).in_money(situation);
            Forecast::of_draws(simulated, scaled, uncertainty)
        } else {
            let scale = self.scale * projection.stretch(&self.volatility, situation)?;
            Forecast::new(Outlook::Scaled(Scaled::linear(self.shape, shift, scale).in_money(situation)), uncertainty)
        };
        forecast.notes.extend(situation.linearity_warning());
        if conventions.basis == Basis::Log && !situation.exposure.is_proportional() {
            forecast.notes.push(Note::info(
                Topic::Fit,
                "This book has no log return of its own, as it holds more than plain assets, so its loss is \
                 taken as linear in each series' log return.",
            ));
        }
        Ok(forecast)
    }

    /// Sums of the shape over the horizon, with volatility responding along each path.
    fn simulate(&self, situation: &Situation) -> Simulated {
        let (conventions, sampler) = (situation.conventions, Sampler::new(self.shape.as_ref()));
        let mut random = Random::new(conventions.seed);
        let path = |_| {
            let (mut total, mut variance) = (0.0, 1.0_f64);
            for _ in 0..conventions.horizon {
                let outcome = sampler.at(random.uniform());
                total += outcome * variance.sqrt();
                variance = self.volatility.step(variance, -outcome);
            }
            total
        };
        Simulated::new((0..conventions.paths).map(path).collect(), QuantileRule::Rank, None)
    }
}

/// A quantile function in a table, as some take microseconds and paths need millions. Its knots are
/// evenly spaced in log-odds, so the tails are as fine as the middle.
pub struct Sampler(Vec<f64>);

impl Sampler {
    const REACH: f64 = 16.0;
    const KNOTS_PER_UNIT: f64 = 16.0;

    pub fn new(shape: &dyn LossDistribution) -> Self {
        let knots = 0..=(2.0 * Self::REACH * Self::KNOTS_PER_UNIT) as usize;
        Self(
            knots
                .map(|knot| shape.quantile(1.0 / (1.0 + (Self::REACH - knot as f64 / Self::KNOTS_PER_UNIT).exp())))
                .collect(),
        )
    }

    fn position(probability: f64) -> f64 {
        ((probability / (1.0 - probability)).ln() + Self::REACH) * Self::KNOTS_PER_UNIT
    }

    pub fn at(&self, probability: f64) -> f64 {
        interpolate(&self.0, Self::position(probability))
    }

    /// Interpolates by the cubic through the four nearest knots, which is right to some eight digits.
    pub fn finely_at(&self, probability: f64) -> f64 {
        let position = Self::position(probability);
        let knot = (position as usize).clamp(1, self.0.len() - 3);
        let (x, [before, at, next, after]) =
            (position - knot as f64, [self.0[knot - 1], self.0[knot], self.0[knot + 1], self.0[knot + 2]]);
        let (bend, twist) = (before - 2.0 * at + next, after - before + 3.0 * (at - next));
        at + x * (next - at + (x - 1.0) * (0.5 * bend + (x + 1.0) * twist / 6.0))
    }
}

/// Returns the value at a fractional `position` of `table`, straight on beyond its ends.
pub fn interpolate(table: &[f64], position: f64) -> f64 {
    let knot = (position as usize).min(table.len() - 2);
    table[knot] + (position - knot as f64) * (table[knot + 1] - table[knot])
}
