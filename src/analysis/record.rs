//! How the chosen method has done on this book, for the Risk tab.

use super::{
    Case, Inputs, Session,
    backtest::{Judged, Run, TESTS, Trial},
};
use crate::{backtest::DAYS, basics::Result, market::Basis, methods::conventions::PATHS};

/// Twenty years of days say enough, and a longer test would keep the tab waiting.
const MOST_FORECASTS: usize = 5000;
/// A simulation is tested on fewer periods and paths, for the same reason.
const MOST_SIMULATED_FORECASTS: usize = 500;
const MOST_PATHS: usize = 5000;

pub struct Record {
    pub trial: Trial,
    pub losses: Vec<f64>,
    pub judged: Judged,
    /// What brings each forecast and its loss to the size of today's holdings.
    pub resizing: Vec<f64>,
}

impl Session {
    /// None while its job is pending.
    pub fn record(&self, case: &Case, inputs: &Inputs) -> Option<Result<Record>> {
        let trial = match self.brief_trial(case, inputs) {
            Ok(trial) => trial,
            Err(error) => return Some(Err(error)),
        };
        let run = self.backtest(&trial.inputs_for(case.method), &[inputs.confidence])?;
        Some(run.and_then(|run| Record::new(trial, run)))
    }

    /// The Backtest tab's own choices do not reach it, as they are not in sight.
    fn brief_trial(&self, case: &Case, inputs: &Inputs) -> Result<Trial> {
        let mut inputs = inputs.for_method(case.method, &[]).with(&TESTS, "coverage");
        let simulates = case.method.simulates(&inputs.settings, inputs.horizon);
        if simulates {
            let paths = PATHS.whole(&inputs.settings)?.min(MOST_PATHS);
            inputs = inputs.with(&PATHS, &paths.to_string());
        }
        let most = if simulates { MOST_SIMULATED_FORECASTS } else { MOST_FORECASTS };
        let days = self.trial(&inputs)?.plan.days.min(most);
        self.trial(&inputs.with(&DAYS, &days.to_string()))
    }
}

impl Record {
    fn new(trial: Trial, mut run: Run) -> Result<Self> {
        let (Case { market, book, conventions, .. }, plan) = (&trial.case, &trial.plan);
        let gross = |row: usize| book.gross(market, row);
        let today = gross(market.periods())?;
        // Price changes are not in proportion to the price, and P&L has no size.
        let is_proportional = conventions.basis != Basis::Change && today > 0.0;
        let resize =
            |day: usize| Ok(Some(today / gross(plan.origin(day))?).filter(|ratio| ratio.is_finite()).unwrap_or(1.0));
        let resizing =
            if is_proportional { (0..plan.days).map(resize).collect::<Result<_>>()? } else { vec![1.0; plan.days] };
        Ok(Self { judged: run.levels.swap_remove(0)?, losses: run.losses, resizing, trial })
    }

    /// Each past VaR, for holdings of today's size.
    pub fn vars(&self) -> Vec<f64> {
        self.judged.forecasts.var.iter().zip(&self.resizing).map(|(var, resizing)| var * resizing).collect()
    }
}
