//! How the chosen method has done on this book, for the Risk tab.

use serde::{Deserialize, Serialize};

use crate::{
    backtest::Schedule,
    basics::{Confidence, Result},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    market::Basis,
    risk::{Assessed, Backtest, Setup},
};

/// The most forecasts that are tested. Twenty years of days say enough, and more would keep the tab waiting.
const MOST_FORECASTS: usize = 5000;
/// This and the next limit the forecasts and the paths of a simulation, so that it too keeps nobody waiting.
const MOST_SIMULATED_FORECASTS: usize = 500;
const MOST_PATHS: usize = 5000;

pub struct Record {
    pub backtest: Backtest,
    pub losses: Vec<f64>,
    pub assessed: Assessed,
    /// The factors that bring each forecast and its loss to the size of today's holdings.
    pub resizing: Vec<f64>,
}

/// Asks for the record of the chosen method. The Backtest tab's own choices do not reach it, as they are not in sight.
pub fn of(analysis: &Analysis) -> Outcome<Record> {
    Outcome::after(|| {
        let (session, mut setup, mut most) = (analysis.session, analysis.setup(), MOST_FORECASTS);
        if setup.model.simulates() {
            setup.model.conventions.paths = setup.model.conventions.paths.min(MOST_PATHS);
            most = MOST_SIMULATED_FORECASTS;
        }
        let days = session.backtest(&setup, &Schedule::default())?.plan.days.min(most);
        let schedule = Schedule { days: Some(days), ..Schedule::default() };
        let backtest = session.backtest(&setup, &schedule)?;
        let record = RecordJob { setup, schedule, confidence: analysis.options.confidence }.outcome(session);
        Ok(record.map(|(losses, assessed, resizing)| Record { backtest, losses, assessed, resizing }))
    })
}

/// Backtests a method for coverage, and gives the losses, the forecasts and what resizes each.
#[derive(Serialize, Deserialize)]
pub struct RecordJob {
    setup: Setup,
    schedule: Schedule,
    confidence: Confidence,
}

impl Job for RecordJob {
    type Output = (Vec<f64>, Assessed, Vec<f64>);

    fn run(&self, session: &Session) -> Result<Self::Output> {
        let backtest = session.backtest(&self.setup, &self.schedule)?;
        let (mut run, Backtest { case, plan }) = (backtest.run(&[self.confidence], false)?, &backtest);
        let gross = |row: usize| case.book.exposure(&case.market, row, Basis::Simple, 0).map(|exposure| exposure.gross);
        let today = gross(case.market.periods())?;
        // Price changes are not in proportion to the price, and P&L has no size.
        let is_proportional = case.conventions.basis != Basis::Change && today > 0.0;
        let resize =
            |day: usize| Ok(Some(today / gross(plan.origin(day))?).filter(|ratio| ratio.is_finite()).unwrap_or(1.0));
        let resizing =
            if is_proportional { (0..plan.days).map(resize).collect::<Result<_>>()? } else { vec![1.0; plan.days] };
        Ok((run.losses, run.levels.swap_remove(0)?, resizing))
    }
}

impl Record {
    /// Returns each past VaR, for holdings of today's size.
    pub fn vars(&self) -> Vec<f64> {
        self.assessed.forecasts.var.iter().zip(&self.resizing).map(|(var, resizing)| var * resizing).collect()
    }
}
