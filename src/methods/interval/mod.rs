//! How sure a VaR estimate is, given that its method is right.

mod refit;
pub(super) mod resample;

use serde::{Deserialize, Serialize};

use super::parts::{Estimator, Forecast, Outlook, Situation, Uncertainty, simulated::Z_95};
use crate::{
    basics::Confidence,
    stats::{
        distributions::{Distribution, StudentT},
        moments,
        random::Random,
    },
};

const FEWEST_SAMPLES: usize = 20;
/// The most samples × periods to work through. A very long history has a narrow interval, which fewer samples find well
/// enough.
const MOST_WORK: usize = 20_000_000;

/// A 95% interval around VaR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    pub standard_error: f64,
    /// Where the ends and the standard error come from: "bootstrap", "posterior draws" or "standard error".
    pub source: String,
}

impl Interval {
    fn percentiles(var: f64, mut draws: Vec<f64>, source: &str) -> Option<Self> {
        draws.sort_by(f64::total_cmp);
        let margin = draws.len() / 40;
        (draws.len() >= FEWEST_SAMPLES / 2).then(|| Self {
            low: draws[margin].min(var),
            high: draws[draws.len() - 1 - margin].max(var),
            standard_error: moments::standard_deviation(&draws),
            source: source.to_owned(),
        })
    }

    /// Makes an interval from the deviation of draws that are too few for percentiles. A VaR in the tail errs in
    /// proportion to its size. The top is further off than the bottom by the share `lean`.
    fn by_deviation(var: f64, draws: &[f64], confidence: Confidence, lean: f64) -> Option<Self> {
        if draws.len() < FEWEST_SAMPLES / 2 {
            return None;
        }
        let width = StudentT::new(0.0, 1.0, draws.len() as f64 - 1.0).ok()?.quantile(0.975);
        let widths = [-width, width * (1.0 + lean)];
        let standard_error = moments::standard_deviation(draws);
        let [low, high] = if confidence.tail() <= 0.1 && var > 0.0 && draws.iter().all(|draw| *draw > 0.0) {
            let error = moments::standard_deviation(&draws.iter().map(|draw| draw.ln()).collect::<Vec<_>>());
            widths.map(|width| var * (width * error).exp())
        } else {
            widths.map(|width| var + width * standard_error)
        };
        Some(Self { low, high, standard_error, source: "bootstrap".to_owned() })
    }

    /// Widens the interval by the independent error of a simulation.
    fn widened(self, var: f64, error: f64) -> Self {
        Self {
            low: var - (var - self.low).hypot(Z_95 * error),
            high: var + (self.high - var).hypot(Z_95 * error),
            standard_error: self.standard_error.hypot(error),
            ..self
        }
    }
}

/// Returns the interval at each of the situation's confidences.
pub(super) fn around(
    forecast: &Forecast,
    estimator: &mut dyn Estimator,
    situation: &Situation,
) -> Vec<Option<Interval>> {
    let (asked, mut random) = (situation.conventions.bootstrap, Random::new(situation.conventions.seed));
    let (count, refits) =
        (asked.min(MOST_WORK / situation.count()).max(FEWEST_SAMPLES), (asked / 10).max(FEWEST_SAMPLES));
    let mut draws = match &forecast.uncertainty {
        _ if asked == 0 => return vec![None; situation.confidences.len()],
        Uncertainty::Scenarios(replay) => {
            resample::of_scenarios(forecast, replay, estimator, situation, [count, refits], &mut random)
        }
        Uncertainty::Posterior => estimator.draws(forecast, situation, count, &mut random),
        Uncertainty::Refit => refit::of_independent_periods(estimator, situation, refits, &mut random),
        Uncertainty::RefitDynamics(model) => refit::of_dynamics(estimator, *model, situation, refits, &mut random),
        Uncertainty::StandardError { .. } | Uncertainty::None => Vec::new(),
    };
    draws.resize(situation.confidences.len(), Vec::new());
    let interval = |(confidence, draws): (&Confidence, Vec<f64>)| {
        // Nothing in a sample says how far beyond its worst loss the quantile lies.
        let is_too_short = forecast.caution(*confidence).is_some_and(|note| note.is_warning());
        let var = forecast.var(*confidence).ok().filter(|_| !is_too_short)?;
        let interval = match forecast.uncertainty {
            Uncertainty::Scenarios(_) => Interval::percentiles(var, draws, "bootstrap"),
            Uncertainty::Posterior => Interval::percentiles(var, draws, "posterior draws"),
            Uncertainty::StandardError { spread_count, mean_count } => {
                by_normal_theory(forecast, *confidence, spread_count, mean_count)
            }
            _ => {
                // A sample that happens to lack large losses understates both VaR and its error.
                let lean = confidence.tail_count(situation.count()).recip().min(0.6);
                Interval::by_deviation(var, &draws, *confidence, if forecast.rests_on_tail { 2.5 * lean } else { lean })
            }
        }?;
        let interval =
            forecast.sampling_error(*confidence).into_iter().fold(interval, |one, error| one.widened(var, error));
        Some(interval).filter(|interval| (interval.high - interval.low + interval.standard_error).is_finite())
    };
    situation.confidences.iter().zip(draws).map(interval).collect()
}

fn by_normal_theory(
    forecast: &Forecast,
    confidence: Confidence,
    spread_count: f64,
    mean_count: Option<f64>,
) -> Option<Interval> {
    let Outlook::Scaled(scaled) = &forecast.outlook else { return None };
    // A fitted shape is standardised, and a simulated one need not be.
    let (mean, variance) = forecast
        .simulated
        .as_ref()
        .map_or((0.0, 1.0), |simulated| (moments::mean(&simulated.losses), moments::variance(&simulated.losses)));
    let outcome = scaled.shape.var(confidence);
    let error =
        ((outcome - mean).powi(2) / (2.0 * spread_count) + variance * mean_count.map_or(0.0, f64::recip)).sqrt();
    // An estimate that is too low also makes its own error seem small, so the interval leans upward.
    let lean = (Z_95 * error * error / (2.0 * (outcome - mean).abs().max(2.0 * error))).max(0.0) * Z_95;
    let [low, high] = [-Z_95, Z_95].map(|width| scaled.at(outcome + lean + width * error));
    Some(Interval { low, high, standard_error: (high - low) / (2.0 * Z_95), source: "standard error".to_owned() })
}
