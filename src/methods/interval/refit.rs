//! The error of a fitted model, from fits to other histories that could as well have happened.

use crate::{
    methods::parts::{Estimator, Forecast, Projection, Refit, Situation},
    stats::{
        garch::{Garch, Specification},
        moments,
        random::Random,
    },
};

/// The number of draws for each refit of a simulation. Every refit takes the same ones, so most of their luck cancels.
const DRAWS_PER_REFIT: usize = 200_000;
/// Where no GARCH can be fitted, runs this long keep most of the clustering of volatility.
const RUN: usize = 50;

/// A list of periods of the window, each with what its moves are multiplied by.
type Picks = Vec<(usize, f64)>;

/// Makes histories with the book's own GARCH dynamics and residuals (Pascual, Romo and Ruiz).
pub struct Histories {
    pub model: Garch,
    /// The book's gains, in units of `deviation`.
    pub returns: Vec<f64>,
    deviation: f64,
    variances: Vec<f64>,
    /// The root mean square of the residuals, which a fit with t errors does not hold at one.
    size: f64,
}

impl Histories {
    pub fn new(specification: Specification, situation: &Situation) -> Option<Self> {
        let projection = Projection::one_period(situation);
        let returns = projection.unit_returns();
        let model = Garch::fit(&returns, specification, None).ok()?.model;
        let variances = model.variances(&returns);
        let size = residual_size(&model, &returns, &variances);
        Some(Self { model, returns, deviation: projection.deviation, variances, size })
    }

    pub fn draw(&self, random: &mut Random) -> Picks {
        let mut variance = self.variances[0];
        let next = |_| {
            let period = random.below(self.returns.len());
            let multiple = (variance / self.variances[period]).sqrt();
            // Residuals of a variance above one could make the path explode.
            let residual = (self.returns[period] - self.model.mean()) * multiple / self.size.max(1.0);
            variance = self.model.next_variance(variance, residual);
            (period, multiple)
        };
        (0..self.returns.len()).map(next).collect()
    }
}

pub fn residual_size(model: &Garch, returns: &[f64], variances: &[f64]) -> f64 {
    let squares = returns.iter().zip(variances).map(|(gain, variance)| (gain - model.mean()).powi(2) / variance);
    moments::mean(&squares.collect::<Vec<_>>()).sqrt()
}

pub fn of_independent_periods(
    estimator: &mut dyn Estimator,
    situation: &Situation,
    count: usize,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let forecasts = (0..count).map(|_| {
        let picks = random.resample(situation.count(), situation.conventions.run());
        forecast_on(estimator, &brief(situation), &picks.into_iter().map(|period| (period, 1.0)).collect())
    });
    vars(forecasts, situation)
}

/// Draws VaR from fits to simulated histories. Each fit is applied to the real window, whose end sets today's
/// volatility.
pub fn of_dynamics(
    estimator: &mut dyn Estimator,
    specification: Specification,
    situation: &Situation,
    count: usize,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let histories = Histories::new(specification, situation);
    let mut real = brief(situation);
    (real.refit, real.deviation) = (Refit::Keep, histories.as_ref().map(|histories| histories.deviation));
    real.is_resampled = true;
    let forecasts = (0..count).map(|_| {
        let picks = match &histories {
            Some(histories) => histories.draw(random),
            None => {
                let picks = random.resample(situation.count(), RUN.min(situation.count() / 4).max(2));
                picks.into_iter().map(|period| (period, 1.0)).collect()
            }
        };
        forecast_on(estimator, &real, &picks).and_then(|_| estimator.forecast(&real).ok())
    });
    vars(forecasts, situation)
}

fn brief<'a>(situation: &Situation<'a>) -> Situation<'a> {
    let mut brief = situation.clone();
    let per_path = situation.conventions.horizon * situation.moves.len();
    brief.conventions.paths = situation.conventions.paths.min((DRAWS_PER_REFIT / per_path).clamp(2_000, 20_000));
    brief
}

fn forecast_on(estimator: &mut dyn Estimator, situation: &Situation, picks: &Picks) -> Option<Forecast> {
    let column = |moves: &&[f64]| picks.iter().map(|(period, multiple)| moves[*period] * multiple).collect();
    let columns: Vec<Vec<f64>> = situation.moves.iter().map(column).collect();
    let mut other = situation.clone();
    (other.moves, other.refit) = (columns.iter().map(Vec::as_slice).collect(), Refit::Warm);
    other.picks = Some(picks.iter().map(|(period, _)| *period).collect());
    estimator.forecast(&other).ok()
}

/// Collects the forecasts' VaRs, by confidence.
fn vars(forecasts: impl Iterator<Item = Option<Forecast>>, situation: &Situation) -> Vec<Vec<f64>> {
    let mut vars = vec![Vec::new(); situation.confidences.len()];
    for forecast in forecasts.flatten() {
        for (vars, confidence) in vars.iter_mut().zip(situation.confidences) {
            vars.extend(forecast.var(*confidence));
        }
    }
    vars
}
