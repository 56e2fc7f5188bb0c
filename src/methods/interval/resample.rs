//! The error of a VaR that is read from ranked scenarios: that of the rank, and that of today's volatility.

use super::refit::{Histories, residual_size};
use crate::{
    basics::Confidence,
    methods::{
        conventions::HorizonRule,
        parts::{
            Estimator, Forecast, Outlook, Refit, Situation,
            forecast::Replayed,
            ranked::{Scenarios, Weighting},
            volatility::Volatility,
        },
    },
    stats::{empirical::order_worst_first, ewma, garch::Garch, moments, random::Random},
};

/// With fewer losses expected beyond VaR, more than one sample in a hundred has none there: −ln 1%.
/// That is stricter than the interval's 2.5%, as the slope of the tail is itself estimated.
const FEWEST_IN_TAIL: f64 = 4.6;
/// −ln 2.5% does for weighted scenarios, whose old losses reach further than their effective count says.
const FEWEST_IN_WEIGHTED_TAIL: f64 = 3.7;
/// The losses from which that slope is judged.
const SLOPE_COUNT: f64 = 20.0;

pub struct Resampler<'a> {
    scenarios: &'a Scenarios,
    run: usize,
}

impl<'a> Resampler<'a> {
    /// Makes a resampler that draws scenarios in runs of `run`.
    pub fn new(scenarios: &'a Scenarios, run: usize) -> Self {
        Self { scenarios, run }
    }

    /// Draws `count` bootstrap values of VaR at each of `confidences`.
    pub fn vars(&self, confidences: &[Confidence], count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        self.vars_beside(confidences, count, random, &mut |_| {})
    }

    fn vars_beside(
        &self,
        confidences: &[Confidence],
        count: usize,
        random: &mut Random,
        observe: &mut dyn FnMut(&Scenarios),
    ) -> Vec<Vec<f64>> {
        let mut vars = vec![Vec::new(); confidences.len()];
        for _ in 0..count {
            let resampled = self.scenarios.picked(&random.resample(self.scenarios.losses.len(), self.run));
            observe(&resampled);
            for (vars, confidence) in vars.iter_mut().zip(confidences) {
                vars.push(resampled.distribution.var(*confidence));
            }
        }
        for (vars, confidence) in vars.iter_mut().zip(confidences) {
            self.reach_beyond_worst(vars, *confidence);
        }
        vars
    }

    /// Extends the draws beyond the sample. No resample holds a loss worse than the worst, but in a short sample the
    /// true VaR may well be. The highest values are raised to the bound that an exponential tail gives.
    fn reach_beyond_worst(&self, vars: &mut [f64], confidence: Confidence) {
        // The extremes of overlapping periods come in clusters.
        let count = self.scenarios.effective_count() / (self.run as f64).sqrt();
        let is_weighted = matches!(self.scenarios.weighting, Weighting::Unequal { .. });
        let shortage = if is_weighted { FEWEST_IN_WEIGHTED_TAIL } else { FEWEST_IN_TAIL } / (count * confidence.tail());
        let Ok(threshold) = Confidence::new(1.0 - (SLOPE_COUNT / count).min(0.5)) else { return };
        if shortage <= 1.0 || vars.is_empty() {
            return;
        }
        let losses = &self.scenarios.distribution;
        let bound = losses.quantile(1.0 - 0.5 / count) + (losses.es(threshold) - losses.var(threshold)) * shortage.ln();
        for index in order_worst_first(vars).into_iter().take(vars.len() / 40 + 1) {
            vars[index] = vars[index].max(bound);
        }
    }
}

/// Draws `count` values of VaR at each confidence. They share `refits` fits of a GARCH model.
pub fn of_scenarios(
    forecast: &Forecast,
    replayed: &Replayed,
    estimator: &mut dyn Estimator,
    situation: &Situation,
    [count, refits]: [usize; 2],
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let mut one_period = situation.clone();
    (one_period.conventions.horizon, one_period.conventions.rule) = (1, HorizonRule::SquareRoot);
    one_period.refit = Refit::SameWindow;
    let Ok(Forecast { outlook: Outlook::Scenarios(single), .. }) = estimator.forecast(&one_period) else {
        return Vec::new();
    };
    let (horizon, mean) = (situation.conventions.horizon as f64, moments::mean(&single.losses));
    let mut draws = match &forecast.outlook {
        Outlook::Scenarios(scenarios) => {
            Resampler::new(scenarios, situation.conventions.run()).vars(situation.confidences, count, random)
        }
        _ => of_paths(forecast, &single, situation, count, random),
    };
    let multiples = match &replayed.volatility {
        Volatility::Constant => vec![1.0],
        Volatility::Ewma { lambda } => of_ewma(&single.losses, *lambda, count, random),
        Volatility::Garch { model, .. } => of_garch(model, situation, refits, random),
    };
    // A resample shows the mean's error as one period has it, stretched by the root of the horizon at most.
    let (drift, unseen) = match (replayed.has_mean, situation.conventions.rule) {
        (false, _) => (0.0, 0.0),
        (true, HorizonRule::Overlapping) => (horizon * mean, 0.0),
        (true, HorizonRule::Paths) => (horizon * mean, horizon * horizon),
        (true, _) => (horizon * mean, horizon * (horizon - 1.0)),
    };
    let drift_error = (unseen * moments::variance(&single.losses) / single.effective_count()).sqrt();
    for draws in &mut draws {
        for (draw, multiple) in draws.iter_mut().zip(multiples.iter().cycle()) {
            *draw = drift + (*draw - drift) * multiple + drift_error * random.normal();
        }
    }
    draws
}

/// Draws the VaR of simulated paths. A sum of many periods depends on their deviation, and of few on their tail as
/// well.
fn of_paths(
    forecast: &Forecast,
    single: &Scenarios,
    situation: &Situation,
    count: usize,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let (deviation, mut deviations) = (single.deviation(), Vec::new());
    let mut draws = Resampler::new(single, 1)
        .vars_beside(situation.confidences, count, random, &mut |resampled| deviations.push(resampled.deviation()));
    let (horizon, centre) =
        (situation.conventions.horizon as f64, forecast.distribution().map_or(0.0, |loss| loss.quantile(0.5)));
    for (draws, confidence) in draws.iter_mut().zip(situation.confidences) {
        let (var, own) = (forecast.var(*confidence).unwrap_or(f64::NAN), single.distribution.var(*confidence));
        for (draw, other) in draws.iter_mut().zip(&deviations) {
            let of_spread = (var - centre) * (other / deviation - 1.0);
            *draw = var + of_spread + ((*draw - own) * horizon.sqrt() - of_spread) / horizon;
        }
    }
    draws
}

/// Draws multiples of today's volatility. An EWMA rests on a few periods' squares, whose luck is that of as many drawn
/// from the scenarios.
fn of_ewma(losses: &[f64], lambda: f64, count: usize, random: &mut Random) -> Vec<f64> {
    let mean_square = moments::dot(losses, losses) / losses.len() as f64;
    let memory = (5.0 * ewma::effective_count(lambda, losses.len())).min(losses.len() as f64) as usize;
    let weights = ewma::decay(lambda, memory);
    let total: f64 = weights.iter().sum();
    let multiple = |_| {
        let squares: f64 = weights.iter().map(|weight| weight * losses[random.below(losses.len())].powi(2)).sum();
        // The floor is for stale prices, where a draw may hold next to no moves.
        (mean_square / (squares / total).max(0.04 * mean_square)).sqrt()
    };
    if mean_square > 0.0 { (0..count).map(multiple).collect() } else { vec![1.0] }
}

/// Returns what other fits of the book's own GARCH make of tomorrow's volatility, beside that of the window's periods.
fn of_garch(like: &Garch, situation: &Situation, count: usize, random: &mut Random) -> Vec<f64> {
    let Some(histories) = Histories::new(like.specification(), situation) else { return vec![1.0] };
    let returns = &histories.returns;
    let level = |model: &Garch| {
        let variances = model.variances(returns);
        let variance = variances[returns.len()];
        let stretch = Volatility::Garch { model: model.clone(), variance }.stretch(&situation.conventions);
        variance.sqrt() * stretch * residual_size(model, returns, &variances)
    };
    let own = level(&histories.model);
    let multiple = |_| {
        let other: Vec<f64> =
            histories.draw(random).iter().map(|(period, multiple)| returns[*period] * multiple).collect();
        Some(level(&Garch::fit(&other, like.specification(), Some(&histories.model)).ok()?.model) / own)
    };
    let multiples: Vec<f64> = (0..count).filter_map(multiple).filter(|multiple| multiple.is_finite()).collect();
    if multiples.is_empty() { vec![1.0] } else { multiples }
}
