//! Draws and revalues paths a block at a time, so that memory does not grow with paths × series.

use std::rc::Rc;

use super::{
    copula::Margins,
    draws::{self, Draws, Sampling},
    jumps,
    process::{Elliptical, Process},
    rates::RateModel,
    reverting, short_cuts,
};
use crate::{
    basics::{Note, Result},
    market::Basis,
    methods::{
        conventions::HorizonRule,
        parts::{
            Estimator, Forecast, Projection, Situation, Uncertainty,
            covariance::{Blend, CovarianceModel},
            simulated::{FirstPaths, Simulated},
        },
        student_t::FreedomEstimator,
    },
    portfolio::Revaluation,
    stats::{
        empirical::QuantileRule,
        lanes::{self, Lanes},
        matrix::Matrix,
    },
};

/// Options and bonds are priced for many paths at once, which shares the work of setting them up.
const MOVES_IN_A_BATCH: usize = 100_000;

/// A process with what it keeps from one window to the next.
pub enum MarketModel {
    /// The moves are normal, or t with these degrees of freedom.
    Elliptical(Option<FreedomEstimator>),
    Copula(Margins),
    /// Each with the threshold of a jump.
    Jumps(f64),
    Reverting(f64),
    Rates(RateModel),
}

/// The estimator of the Monte Carlo method.
pub struct Simulator {
    pub model: MarketModel,
    pub covariance: CovarianceModel,
    pub sampling: Sampling,
    pub rule: QuantileRule,
    pub revaluation: Revaluation,
    /// The last draws of one variable of unit variance, with their degrees of freedom.
    pub standard: Option<(Option<f64>, Rc<Simulated>)>,
}

/// How the draws of one period reach the horizon.
#[derive(Clone, Copy)]
enum Reach {
    Steps(usize),
    /// One draw, whose mean is multiplied by `periods` and the rest by `stretch`.
    Stretch {
        periods: f64,
        stretch: f64,
    },
}

impl Estimator for Simulator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let (projection, exposure) = (Projection::one_period(situation), situation.exposure);
        let mut blend = self.covariance.blend(&projection, situation)?;
        let (mut notes, mut parameters) = (std::mem::take(&mut blend.notes), std::mem::take(&mut blend.parameters));
        let horizon = situation.conventions.horizon;
        // Jumps and mean reversion play out step by step, whatever the rule.
        let reach = match (&self.model, situation.conventions.rule) {
            (MarketModel::Jumps(_) | MarketModel::Reverting(_) | MarketModel::Rates(_), _)
            | (_, HorizonRule::Paths) => Reach::Steps(horizon),
            _ => Reach::Stretch { periods: horizon as f64, stretch: projection.stretch(&blend.volatility, situation)? },
        };
        let is_linear = exposure.is_linear() || self.revaluation == Revaluation::Delta;
        let is_normal = matches!(self.model, MarketModel::Elliptical(None)) && !exposure.is_curved();
        let uncertainty = match self.model {
            MarketModel::Copula(_) | MarketModel::Jumps(_) | MarketModel::Reverting(_) => Uncertainty::Refit,
            _ => blend.uncertainty(is_normal, situation),
        };
        let mut forecast = match (self.elliptical_freedom(&projection, situation, &mut notes)?, reach) {
            // A linear book's loss is itself normal or t: one draw a path does for all its series.
            (Some(freedom), Reach::Stretch { periods, stretch }) if is_linear => {
                parameters.extend(freedom.map(|freedom| ("degrees of freedom", freedom)));
                let (shift, scale) =
                    (periods * blend.mean(&projection.losses), stretch * blend.variance(&projection.losses).sqrt());
                let draws = self.standard_draws(freedom, situation)?;
                let scaled = draws.scaled(shift, scale);
                let first_paths = FirstPaths::is_wanted(situation).then(|| {
                    let normal_draws = if freedom.is_none() { &draws.losses[..] } else { &[] };
                    FirstPaths::behind(blend.matrix(&situation.moves).root(), normal_draws, situation)
                });
                Forecast { first_paths, ..Forecast::of_draws(draws, scaled, uncertainty) }
            }
            (Some(freedom), Reach::Stretch { .. }) if situation.takes_short_cuts && !blend.is_dynamic() => {
                let merged = short_cuts::Merged::new(freedom, &blend, situation)?;
                let revalue = |columns: &[&[f64]]| merged.losses(columns, self.revaluation, situation);
                let simulated =
                    self.simulate(&merged.process, reach, &merged.bases, &merged.deltas, &revalue, situation)?;
                Forecast::simulated(simulated, uncertainty)
            }
            (freedom, _) => {
                let process = self.process(freedom.flatten(), &blend, situation, &mut notes)?;
                parameters.extend(process.parameters());
                let revalue = |moves: &[&[f64]]| exposure.losses(moves, self.revaluation);
                let simulated =
                    self.simulate(process.as_ref(), reach, &exposure.bases, &exposure.deltas, &revalue, situation)?;
                let first_paths = FirstPaths::is_wanted(situation)
                    .then(|| FirstPaths::drawn(process.root().clone(), self.sampling, situation));
                Forecast { first_paths, ..Forecast::simulated(simulated, uncertainty) }
            }
        };
        notes.extend(situation.linearity_warning().filter(|_| self.revaluation == Revaluation::Delta));
        (forecast.notes, forecast.parameters) = (notes, parameters);
        Ok(forecast)
    }
}

impl Simulator {
    /// Returns `Some` for the normal and t processes, with the degrees of freedom of the t.
    fn elliptical_freedom(
        &mut self,
        projection: &Projection,
        situation: &Situation,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Option<f64>>> {
        Ok(match &mut self.model {
            MarketModel::Elliptical(Some(freedom)) if projection.deviation > 0.0 || situation.exposure.is_curved() => {
                Some(Some(freedom.estimate(projection, situation, notes)?.freedom()))
            }
            MarketModel::Elliptical(_) => Some(None),
            _ => None,
        })
    }

    fn process(
        &mut self,
        freedom: Option<f64>,
        blend: &Blend,
        situation: &Situation,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn Process>> {
        if !matches!(self.model, MarketModel::Elliptical(_)) {
            situation.require_history("This process")?;
        }
        Ok(match &mut self.model {
            MarketModel::Elliptical(_) => {
                let means = situation.moves.iter().map(|moves| blend.mean(moves)).collect();
                Box::new(Elliptical::new(&blend.matrix(&situation.moves), means, freedom)?)
            }
            MarketModel::Copula(margins) => Box::new(margins.fit(self.covariance.has_mean, situation, notes)?),
            MarketModel::Jumps(threshold) => {
                Box::new(jumps::Jumps::fit(*threshold, &situation.moves, &|moves| blend.mean(moves), situation, notes)?)
            }
            MarketModel::Reverting(threshold) => Box::new(reverting::Reverting::fit(*threshold, situation, notes)?),
            MarketModel::Rates(model) => Box::new(model.fit(blend, situation, notes)?),
        })
    }

    fn standard_draws(&mut self, freedom: Option<f64>, situation: &Situation) -> Result<Rc<Simulated>> {
        if let Some((_, draws)) = self.standard.as_ref().filter(|(drawn_with, _)| *drawn_with == freedom) {
            return Ok(draws.clone());
        }
        let process = Elliptical::new(&Matrix::symmetric(1, |_, _| 1.0), vec![0.0], freedom)?;
        let situation = &mut situation.clone();
        situation.takes_short_cuts = false;
        let draws =
            self.simulate(&process, Reach::Steps(1), &[Basis::Change], &[1.0], &|moves| moves[0].to_vec(), situation)?;
        Ok(self.standard.insert((freedom, Rc::new(draws))).1.clone())
    }

    fn simulate(
        &self,
        process: &dyn Process,
        reach: Reach,
        bases: &[Basis],
        deltas: &[f64],
        revalue: &dyn Fn(&[&[f64]]) -> Vec<f64>,
        situation: &Situation,
    ) -> Result<Simulated> {
        let (conventions, sampling) = match situation.takes_short_cuts {
            true => (short_cuts::conventions(situation), Sampling::Stratified),
            false => (situation.conventions, self.sampling),
        };
        let steps = if let Reach::Steps(steps) = reach { steps } else { 1 };
        conventions.check_effort(steps, bases.len())?;
        let mut draws = Draws::new(process.root(), deltas, sampling, conventions.paths, conventions.seed);
        let (mut moves, mut totals) = (draws.new_block(), draws.new_block());
        let mut losses = Vec::with_capacity(conventions.paths);
        let is_curved = situation.exposure.is_curved();
        let (mut drawn, mut batch) = (0, vec![Vec::new(); bases.len()]);
        while drawn < conventions.paths {
            // A stretched draw replaces the totals.
            if matches!(reach, Reach::Steps(_)) {
                totals.iter_mut().for_each(|total| total.fill(0.0));
            }
            for step in 0..steps {
                draws.fill(&mut moves, (step == 0).then_some(drawn));
                process.shape(&mut moves, &totals, draws.random());
                for (factor, (totals, moves)) in totals.iter_mut().zip(&mut moves).enumerate() {
                    advance(totals, moves, reach, bases[factor], process.mean(factor));
                }
            }
            let wanted = (conventions.paths - drawn).min(draws::BLOCK);
            drawn += wanted;
            if !is_curved {
                losses.extend(revalue(&totals.iter().map(|total| &total[..wanted]).collect::<Vec<_>>()));
                continue;
            }
            batch.iter_mut().zip(&totals).for_each(|(column, total)| column.extend_from_slice(&total[..wanted]));
            if drawn == conventions.paths || batch[0].len() * bases.len() >= MOVES_IN_A_BATCH {
                losses.extend(revalue(&batch.iter().map(Vec::as_slice).collect::<Vec<_>>()));
                batch.iter_mut().for_each(Vec::clear);
            }
        }
        Ok(Simulated::new(losses, self.rule, draws.batch()))
    }
}

/// Adds one step to the paths' `totals`. It may use `moves` up.
fn advance(totals: &mut Vec<f64>, moves: &mut Vec<f64>, reach: Reach, basis: Basis, mean: f64) {
    match reach {
        Reach::Stretch { periods: 1.0, stretch: 1.0 } if mean == 0.0 => std::mem::swap(totals, moves),
        Reach::Steps(_) => {
            totals.iter_mut().zip(moves).for_each(|(total, movement)| *total = basis.chain(*total, *movement))
        }
        Reach::Stretch { periods, stretch } => {
            lanes::update(totals, moves, |_, moves| (Lanes::load(moves) + -mean) * stretch + periods * mean);
        }
    }
}
