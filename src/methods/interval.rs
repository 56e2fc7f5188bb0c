//! How sure a VaR estimate is, given that its method is right.

use serde::{Deserialize, Serialize};

use super::{
    Forecast, LossDistribution, Method, Outlook, Refit, Situation, Uncertainty, loss::Scaled,
    parts::scenarios::Scenarios,
};
use crate::{
    basics::Confidence,
    stats::{moments, random::Random},
};

/// The normal quantile that leaves 2.5% on each side.
const WIDTH: f64 = 1.959_963_984_540_054;
/// Runs this long keep most of the clustering of volatility.
const DYNAMIC_RUN: usize = 50;
const FEWEST_SAMPLES: usize = 20;

/// A 95% interval around VaR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    pub standard_error: f64,
    /// "bootstrap", "standard error" or "sampling error".
    pub source: String,
}

impl Interval {
    fn symmetric(var: f64, standard_error: f64, source: &str) -> Self {
        let margin = WIDTH * standard_error;
        Self { low: var - margin, high: var + margin, standard_error, source: source.to_owned() }
    }
}

/// One for each of the situation's confidences.
pub(super) fn around(forecast: &Forecast, method: &mut dyn Method, situation: &Situation) -> Vec<Option<Interval>> {
    let samples = situation.conventions.bootstrap;
    let mut random = Random::new(situation.conventions.seed);
    let replicates = match (&forecast.uncertainty, &forecast.outlook) {
        _ if samples == 0 => return vec![None; situation.confidences.len()],
        (Uncertainty::Scenarios(run), Outlook::Scenarios(scenarios)) => {
            resample_scenarios(scenarios, *run, situation, &mut random)
        }
        (Uncertainty::Refit, _) => refit(method, situation, 1, &mut random),
        (Uncertainty::RefitDynamics, _) => {
            refit(method, situation, DYNAMIC_RUN.min(situation.count() / 4).max(2), &mut random)
        }
        _ => vec![Vec::new(); situation.confidences.len()],
    };
    let interval = |(confidence, mut replicates): (&Confidence, Vec<f64>)| {
        // Nothing in a sample says how far beyond its worst loss the quantile lies.
        let var = forecast.var(*confidence).ok().filter(|_| forecast.caution(*confidence).is_none())?;
        match (&forecast.uncertainty, &forecast.outlook) {
            (Uncertainty::Scenarios(_), Outlook::Scenarios(scenarios)) => {
                replicates.sort_by(f64::total_cmp);
                let margin = replicates.len() / 40;
                Some(Interval {
                    low: replicates[margin].min(var),
                    high: replicates[replicates.len() - 1 - margin].max(var),
                    standard_error: quantile_error(
                        scenarios.distribution.as_ref(),
                        scenarios.effective_count(),
                        *confidence,
                    ),
                    source: "bootstrap".to_owned(),
                })
            }
            (Uncertainty::StandardError { spread_count, mean_count }, Outlook::Scaled(scaled)) => {
                let outcome = scaled.shape.var(*confidence);
                let variance = outcome * outcome / (2.0 * spread_count) + mean_count.map_or(0.0, f64::recip);
                Some(through(scaled, outcome, variance.sqrt(), "standard error"))
            }
            (Uncertainty::Sampling(simulated), Outlook::Scaled(scaled)) => Some(through(
                scaled,
                scaled.shape.var(*confidence),
                simulated.sampling_error(*confidence),
                "sampling error",
            )),
            _ if replicates.len() >= FEWEST_SAMPLES / 2 => {
                Some(Interval::symmetric(var, moments::standard_deviation(&replicates), "bootstrap"))
            }
            _ => None,
        }
        .filter(|interval| (interval.high - interval.low + interval.standard_error).is_finite())
    };
    situation.confidences.iter().zip(replicates).map(interval).collect()
}

/// √(c·p/n)/f(VaR), with the density taken from the quantiles on either side.
pub(super) fn quantile_error(loss: &dyn LossDistribution, count: f64, confidence: Confidence) -> f64 {
    let spread = (confidence.level() * confidence.tail() / count).sqrt();
    let low = (confidence.level() - WIDTH * spread).max(0.5 / count);
    let high = (confidence.level() + WIDTH * spread).min(1.0 - 0.5 / count);
    spread * (loss.quantile(high) - loss.quantile(low)) / (high - low)
}

/// The interval around an outcome of the shape, carried over to money.
fn through(scaled: &Scaled, outcome: f64, error: f64, source: &str) -> Interval {
    let [low, high] = [-WIDTH, WIDTH].map(|width| scaled.at(outcome + width * error));
    Interval { low, high, standard_error: (high - low) / (2.0 * WIDTH), source: source.to_owned() }
}

fn resample_scenarios(scenarios: &Scenarios, run: usize, situation: &Situation, random: &mut Random) -> Vec<Vec<f64>> {
    // A very long history has a narrow interval, which fewer samples find well enough.
    let affordable = 20_000_000 / scenarios.losses.len();
    let mut replicates = vec![Vec::new(); situation.confidences.len()];
    for _ in 0..situation.conventions.bootstrap.min(affordable).max(FEWEST_SAMPLES) {
        let resampled = scenarios.picked(&random.resample(scenarios.losses.len(), run));
        for (replicates, confidence) in replicates.iter_mut().zip(situation.confidences) {
            replicates.push(resampled.distribution.var(*confidence));
        }
    }
    replicates
}

/// With runs longer than one period, each fit is applied to the real window, whose end sets today's volatility.
fn refit(method: &mut dyn Method, situation: &Situation, run: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut replicates = vec![Vec::new(); situation.confidences.len()];
    for _ in 0..(situation.conventions.bootstrap / 10).max(FEWEST_SAMPLES) {
        let picks = random.resample(situation.count(), run);
        let columns: Vec<Vec<f64>> =
            situation.moves.iter().map(|moves| picks.iter().map(|pick| moves[*pick]).collect()).collect();
        let mut trial = situation.clone();
        (trial.moves, trial.refit) = (columns.iter().map(Vec::as_slice).collect(), Refit::Warm);
        let mut forecast = method.forecast(&trial);
        if run > 1 {
            (trial.moves, trial.refit) = (situation.moves.clone(), Refit::Keep);
            forecast = forecast.and_then(|_| method.forecast(&trial));
        }
        for (replicates, confidence) in replicates.iter_mut().zip(situation.confidences) {
            replicates.extend(forecast.as_ref().ok().and_then(|forecast| forecast.var(*confidence).ok()));
        }
    }
    replicates
}
