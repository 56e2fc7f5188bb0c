//! Falls from a peak, for today's mix of holdings kept up from period to period.

use serde::Serialize;

use crate::{
    basics::{Confidence, Error, Result},
    market::Basis,
    portfolio::Revaluation,
    risk::Case,
    stats::empirical::{Empirical, QuantileRule},
};

#[derive(Debug, Serialize)]
pub struct Drawdown {
    /// The deepest fall in the whole history, as a loss on today's value.
    pub loss: f64,
    /// That fall as a share of the peak, or `None` for holdings whose gains do not compound.
    pub share: Option<f64>,
    pub peak: String,
    pub trough: String,
    /// When the peak was regained, or `None` if it has not been.
    pub recovery: Option<String>,
    /// The number of periods from the peak to the recovery, or to today.
    pub periods: usize,
    /// The fall at the confidence, over the window's runs as long as the horizon. `None` if it holds under two.
    pub over_horizon: Option<OverHorizon>,
    /// Each row's place in time, with the loss since the peak before it.
    #[serde(skip)]
    pub path: Vec<(f64, f64)>,
}

#[derive(Debug, Serialize)]
pub struct OverHorizon {
    pub loss: f64,
    /// The longest spell below a peak.
    pub periods: usize,
}

/// Returns the loss since the last peak after each period. With a `base`, losses compound on it.
fn depths(losses: &[f64], base: Option<f64>) -> impl Iterator<Item = f64> {
    losses.iter().scan(0.0, move |depth: &mut f64, loss| {
        *depth = (*depth + loss * base.map_or(1.0, |value| 1.0 - *depth / value)).max(0.0);
        Some(*depth)
    })
}

pub fn drawdown(case: &Case, confidence: Confidence) -> Result<Drawdown> {
    let (market, exposure, horizon) = (&case.market, case.exposure(case.conventions.basis)?, case.conventions.horizon);
    if market.is_assumed {
        return Err(Error::data("A drawdown needs a price history, and typed volatilities are none. Load a file."));
    }
    let losses = exposure.losses(&case.moves_in(&exposure, 0..market.periods())?, Revaluation::Full);
    let compounds = case.conventions.basis != Basis::Change && losses.iter().all(|loss| *loss < exposure.value);
    let base = (compounds && exposure.has_value()).then_some(exposure.value);
    let path: Vec<f64> = [0.0].into_iter().chain(depths(&losses, base)).collect();
    let trough = (0..path.len()).fold(0, |deepest, row| if path[row] > path[deepest] { row } else { deepest });
    let peak = (0..=trough).rfind(|row| path[*row] == 0.0).unwrap_or(0);
    let recovery = (trough..path.len()).find(|row| path[*row] == 0.0);
    let worst_of = |run: &[f64]| {
        let step = |(deepest, spell, longest): (f64, f64, f64), depth: f64| {
            let spell = if depth > 0.0 { spell + 1.0 } else { 0.0 };
            (deepest.max(depth), spell, longest.max(spell))
        };
        let (deepest, _, longest) = depths(run, base).fold((0.0, 0.0, 0.0), step);
        (deepest, longest)
    };
    let over_horizon = (case.window >= 2 * horizon).then(|| {
        let (deepest, longest) = losses[case.periods()].windows(horizon).map(worst_of).unzip();
        let [loss, periods] =
            [deepest, longest].map(|sample| Empirical::new(sample, QuantileRule::Rank).var(confidence));
        OverHorizon { loss, periods: periods.ceil() as usize }
    });
    Ok(Drawdown {
        loss: path[trough],
        share: base.map(|value| path[trough] / value),
        peak: market.label(peak),
        trough: market.label(trough),
        recovery: recovery.map(|row| market.label(row)),
        periods: recovery.unwrap_or(market.periods()) - peak,
        over_horizon,
        path: path.iter().enumerate().map(|(row, depth)| (market.time(row), *depth)).collect(),
    })
}
