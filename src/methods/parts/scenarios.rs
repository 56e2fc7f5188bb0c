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
    methods::conventions::{Conventions, HORIZON_RULE, HorizonRule},
    portfolio::{Exposure, Revaluation},
    stats::{
        empirical::QuantileRule,
        lanes::{self, Lanes},
        moments,
        random::Random,
    },
};

const PATHS_PER_BLOCK: usize = 512;

/// One factor's scenarios for one period ahead. Each move is `shift + scale × value`, so rescaling copies nothing.
#[derive(Clone)]
pub struct Column<'a> {
    pub values: Cow<'a, [f64]>,
    pub shift: f64,
    pub scale: f64,
    /// The part of each move that grows with the horizon, not with its root.
    pub mean: f64,
    /// Each move in standard deviations of its own day; empty where volatility is constant.
    pub residuals: &'a [f64],
    pub volatility: Volatility,
}

impl<'a> Column<'a> {
    /// Returns the moves just as they were.
    pub fn unfiltered(moves: &'a [f64], has_mean: bool) -> Self {
        let mean = if has_mean { moments::mean(moves) } else { 0.0 };
        Self { values: moves.into(), shift: 0.0, scale: 1.0, mean, residuals: &[], volatility: Volatility::Constant }
    }

    /// Returns the situation's moves, less their mean unless `has_mean`.
    pub fn plain(situation: &Situation<'a>, has_mean: bool) -> Vec<Self> {
        let column = |moves: &&'a [f64]| {
            let column = Self::unfiltered(moves, true);
            if has_mean { column } else { Self { shift: -column.mean, mean: 0.0, ..column } }
        };
        situation.moves.iter().map(column).collect()
    }

    /// Works the moves out, so that they are the column's values.
    fn write_out(&mut self) -> &[f64] {
        let (shift, scale) = (std::mem::take(&mut self.shift), std::mem::replace(&mut self.scale, 1.0));
        if (shift, scale) != (0.0, 1.0) {
            self.values = lanes::map(&self.values, |values| Lanes::load(values) * scale + shift).into();
        }
        &self.values
    }

    /// Returns the moves, to be changed.
    pub fn moves_mut(&mut self) -> &mut Vec<f64> {
        self.write_out();
        self.values.to_mut()
    }

    /// Turns each move into one over the whole horizon.
    fn carry_to_horizon(&mut self, basis: Basis, conventions: &Conventions) -> Result<()> {
        let (horizon, mean) = (conventions.horizon, self.mean);
        if conventions.run() > 1 {
            // The window's own drift would add up along a run, whatever mean was asked for.
            self.shift = mean - moments::mean(self.write_out());
            self.values = overlapping(self.write_out(), basis, horizon)?.into();
        } else if horizon > 1 {
            let stretch = self.volatility.stretch(conventions);
            (self.shift, self.scale) = (horizon as f64 * mean + stretch * (self.shift - mean), stretch * self.scale);
        }
        Ok(())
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
        let (conventions, mut columns) = (&situation.conventions, columns.to_vec());
        let filtered = columns.iter().find(|column| !column.residuals.is_empty());
        let is_rescaled = conventions.horizon > 1 || filtered.is_some();
        let uncertainty = Uncertainty::Scenarios(Replayed {
            volatility: filtered.map_or(Volatility::Constant, |column| column.volatility.clone()),
            has_mean: columns.iter().any(|column| column.mean != 0.0),
        });
        if conventions.rule == HorizonRule::Paths {
            return Ok(Forecast::simulated(self.simulate(&mut columns, situation)?, uncertainty));
        }
        let mut passes_zero = false;
        for (column, basis) in columns.iter_mut().zip(&situation.exposure.bases) {
            column.carry_to_horizon(*basis, conventions)?;
            if *basis == Basis::Simple
                && is_rescaled
                && column.shift + column.scale * moments::lowest(&column.values) < -1.0
            {
                column.moves_mut().iter_mut().for_each(|movement| *movement = movement.max(-1.0));
                passes_zero = true;
            }
        }
        let losses = self.losses(&mut columns, situation.exposure);
        let mut weighting = self.weighting.clone();
        if let Weighting::Unequal { weights, .. } = &mut weighting {
            weights.drain(..conventions.run() - 1);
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

    /// Revalues the book in each scenario. Where losses are linear, each column's scale is folded into its delta.
    fn losses(&self, columns: &mut [Column], exposure: &Exposure) -> Vec<f64> {
        if !exposure.is_linear() && self.revaluation != Revaluation::Delta {
            return exposure.losses(&columns.iter_mut().map(Column::write_out).collect::<Vec<_>>(), self.revaluation);
        }
        let held = || columns.iter().zip(&exposure.deltas).filter(|(_, delta)| **delta != 0.0);
        let of_shifts = held().fold(0.0, |loss, (column, delta)| loss - delta * column.shift);
        let terms: Vec<_> = held().map(|(column, delta)| (-delta * column.scale, &column.values[..])).collect();
        let mut losses = vec![of_shifts; columns.first().map_or(0, |column| column.values.len())];
        lanes::add_multiples(&mut losses, &terms);
        losses
    }

    /// Strings whole periods together at random, so that the factors keep moving together, while
    /// each factor's volatility responds along the path.
    fn simulate(&self, columns: &mut [Column], situation: &Situation) -> Result<Simulated> {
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
        let centres: Vec<f64> = columns.iter_mut().map(|column| moments::mean(column.write_out())).collect();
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

/// Returns one factor's whole move along the periods of `path`. Its column must have been written out.
fn walk(column: &Column, centre: f64, basis: Basis, path: &[usize]) -> f64 {
    let (mut total, mut variance) = (0.0, 1.0_f64);
    for period in path {
        let movement = column.mean + (column.values[*period] - centre) * variance.sqrt();
        // A price that has lost everything can lose no more.
        total = basis.chain(total, if basis == Basis::Simple { movement.max(-1.0) } else { movement });
        if let Some(residual) = column.residuals.get(*period) {
            variance = column.volatility.step(variance, *residual);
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
