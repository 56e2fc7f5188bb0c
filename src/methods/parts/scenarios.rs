//! The historical family: each period of the window is a scenario, carried to the horizon and revalued.

use std::borrow::Cow;

use super::{
    forecast::{Forecast, Outlook, Replayed, Uncertainty},
    ranked::{Scenarios, Weighting},
    simulated::Simulated,
    situation::Situation,
    volatility::Volatility,
};
use crate::{
    basics::{Error, Note, Result, Topic, format},
    market::Basis,
    methods::conventions::{HORIZON_RULE, HorizonRule},
    portfolio::Revaluation,
    stats::{empirical::QuantileRule, moments, random::Random},
};

const PATHS_PER_BLOCK: usize = 512;

/// One factor's scenarios for one period ahead.
pub struct Column {
    pub moves: Vec<f64>,
    /// The part of each move that grows with the horizon, not with its root.
    pub mean: f64,
    /// Each move in standard deviations of its own day; empty where volatility is constant.
    pub surprises: Vec<f64>,
    pub volatility: Volatility,
}

impl Column {
    /// Returns the moves just as they were.
    pub fn unfiltered(moves: &[f64], has_mean: bool) -> Self {
        let mean = if has_mean { moments::mean(moves) } else { 0.0 };
        Self { moves: moves.to_vec(), mean, surprises: Vec::new(), volatility: Volatility::Constant }
    }

    /// Returns the situation's moves, less their mean unless `has_mean`.
    pub fn plain(situation: &Situation, has_mean: bool) -> Vec<Self> {
        let column = |moves: &&[f64]| {
            let mut column = Self::unfiltered(moves, true);
            if !has_mean {
                let mean = std::mem::take(&mut column.mean);
                column.moves.iter_mut().for_each(|movement| *movement -= mean);
            }
            column
        };
        situation.moves.iter().map(column).collect()
    }
}

/// The choices that turn columns of scenarios into a forecast.
pub struct Replay {
    pub weighting: Weighting,
    pub revaluation: Revaluation,
}

impl Replay {
    /// Returns the replay of equally weighted scenarios.
    pub fn new(rule: QuantileRule, revaluation: Revaluation) -> Self {
        Self { weighting: Weighting::Equal(rule), revaluation }
    }

    /// Carries the columns to the horizon, and revalues the book in each scenario.
    pub fn forecast(&self, columns: &[Column], situation: &Situation) -> Result<Forecast> {
        let (horizon, rule) = (situation.conventions.horizon, situation.conventions.rule);
        let filtered = columns.iter().find(|column| !column.surprises.is_empty());
        let uncertainty = Uncertainty::Scenarios(Replayed {
            volatility: filtered.map_or(Volatility::Constant, |column| column.volatility.clone()),
            has_mean: columns.iter().any(|column| column.mean != 0.0),
        });
        if rule == HorizonRule::Paths {
            return Ok(Forecast::simulated(self.simulate(columns, situation)?, uncertainty));
        }
        let (run, mut passes_zero) = (situation.conventions.run(), false);
        let mut scenarios: Vec<Cow<[f64]>> = Vec::with_capacity(columns.len());
        for (column, basis) in columns.iter().zip(&situation.exposure.bases) {
            let mut moves: Cow<[f64]> = if horizon == 1 {
                column.moves.as_slice().into()
            } else if run > 1 {
                // The window's own drift would add up along a run, whatever mean was asked for.
                let unwanted = moments::mean(&column.moves) - column.mean;
                let moves: Vec<f64> = column.moves.iter().map(|movement| movement - unwanted).collect();
                overlapping(&moves, *basis, horizon)?.into()
            } else {
                let (drift, stretch) =
                    (horizon as f64 * column.mean, column.volatility.stretch(&situation.conventions));
                column.moves.iter().map(|movement| drift + stretch * (movement - column.mean)).collect()
            };
            if *basis == Basis::Simple
                && (horizon > 1 || filtered.is_some())
                && moves.iter().any(|movement| *movement < -1.0)
            {
                moves.to_mut().iter_mut().for_each(|movement| *movement = movement.max(-1.0));
                passes_zero = true;
            }
            scenarios.push(moves);
        }
        let losses =
            situation.exposure.losses(&scenarios.iter().map(AsRef::as_ref).collect::<Vec<_>>(), self.revaluation);
        let mut weighting = self.weighting.clone();
        if let Weighting::Unequal { weights, .. } = &mut weighting {
            weights.drain(..run - 1);
        }
        let mut forecast = Forecast::new(Outlook::Scenarios(Scenarios::new(losses, weighting)), uncertainty);
        if passes_zero {
            forecast.notes.push(Note::warning(Topic::Fit,
                "Rescaling takes a price below zero in the worst scenarios, so this method is stretched too far. Those \
                 prices are held at zero, and the figures are still too high. Use adaptive, the default, whose losses compound.",
            ));
        }
        if self.revaluation == Revaluation::Delta {
            forecast.notes.extend(situation.linearity_warning());
        }
        Ok(forecast)
    }

    /// Strings whole periods together at random, so that the factors keep moving together, while
    /// each factor's volatility responds along the path.
    fn simulate(&self, columns: &[Column], situation: &Situation) -> Result<Simulated> {
        let conventions = situation.conventions;
        conventions.check_effort(conventions.horizon, columns.len())?;
        let mut random = Random::new(conventions.seed);
        let (cumulative, rule): (Vec<f64>, _) = match &self.weighting {
            Weighting::Equal(rule) => (Vec::new(), *rule),
            Weighting::Unequal { weights, .. } => {
                let sums = weights.iter().scan(0.0, |sum, weight| {
                    *sum += weight;
                    Some(*sum)
                });
                (sums.collect(), QuantileRule::Rank)
            }
        };
        let mut pick = || match cumulative.last() {
            Some(total) => {
                let target = random.uniform() * total;
                cumulative.partition_point(|sum| *sum < target)
            }
            None => random.below(situation.count()),
        };
        // The window's own drift would add up along a path, whatever mean was asked for.
        let centres: Vec<f64> = columns.iter().map(|column| moments::mean(&column.moves)).collect();
        let mut losses = Vec::with_capacity(conventions.paths);
        while losses.len() < conventions.paths {
            let paths = PATHS_PER_BLOCK.min(conventions.paths - losses.len());
            let picks: Vec<usize> = (0..paths * conventions.horizon).map(|_| pick()).collect();
            let walk_all = |((column, basis), centre): ((&Column, &Basis), &f64)| {
                picks.chunks(conventions.horizon).map(|path| walk(column, *centre, *basis, path)).collect()
            };
            let block: Vec<Vec<f64>> =
                columns.iter().zip(&situation.exposure.bases).zip(&centres).map(walk_all).collect();
            losses.extend(
                situation.exposure.losses(&block.iter().map(Vec::as_slice).collect::<Vec<_>>(), self.revaluation),
            );
        }
        Ok(Simulated::new(losses, rule, None))
    }
}

/// Returns one factor's whole move along the periods of `path`.
fn walk(column: &Column, centre: f64, basis: Basis, path: &[usize]) -> f64 {
    let (mut total, mut variance) = (0.0, 1.0_f64);
    for period in path {
        let movement = column.mean + (column.moves[*period] - centre) * variance.sqrt();
        // A price that has lost everything can lose no more.
        total = basis.chain(total, if basis == Basis::Simple { movement.max(-1.0) } else { movement });
        if let Some(surprise) = column.surprises.get(*period) {
            variance = column.volatility.step(variance, *surprise);
        }
    }
    total
}

/// Returns the move over each run of `horizon` periods.
pub fn overlapping(moves: &[f64], basis: Basis, horizon: usize) -> Result<Vec<f64>> {
    if moves.len() < 2 * horizon {
        return Err(Error::data(format!(
            "Overlapping periods of {horizon} need a window of at least {}, and it holds {}. Use a longer window or the \
             square-root rule.",
            format::counted(2 * horizon, "return"),
            format::count(moves.len())
        ))
        .offer("Use the square-root rule", HORIZON_RULE.key, HorizonRule::SquareRoot.id()));
    }
    Ok(moves
        .windows(horizon)
        .map(|run| run.iter().fold(0.0, |total, movement| basis.chain(total, *movement)))
        .collect())
}
