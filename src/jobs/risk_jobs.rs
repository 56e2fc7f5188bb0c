//! The two jobs that most views share: an estimate, and a backtest.

use serde::{Deserialize, Serialize};

use super::{job::Job, outcome::Outcome, session::Session};
use crate::{
    backtest::Schedule,
    basics::{Confidence, Result},
    risk::{Estimate, Level, Risk, Run, Setup},
};

/// The job that estimates today's risk at several confidences.
#[derive(Serialize, Deserialize)]
pub struct EstimateJob {
    pub setup: Setup,
    pub confidences: Vec<Confidence>,
    pub with_intervals: bool,
}

impl Job for EstimateJob {
    type Output = Estimate;

    fn run(&self, session: &Session) -> Result<Estimate> {
        Estimate::of(&session.case(&self.setup)?, &self.confidences, self.with_intervals)
    }
}

impl EstimateJob {
    /// Asks for the estimate at one confidence.
    pub fn level(session: &Session, setup: Setup, confidence: Confidence, with_intervals: bool) -> Outcome<Level> {
        let job = Self { setup, confidences: vec![confidence], with_intervals };
        job.outcome(session).and_then(|mut estimate| estimate.levels.swap_remove(0))
    }

    /// Asks for VaR and ES alone at one confidence.
    pub fn risk(session: &Session, setup: Setup, confidence: Confidence) -> Outcome<Risk> {
        Self::level(session, setup, confidence, false).map(|level| level.risk)
    }
}

/// The job that backtests one method at several confidences.
#[derive(Clone, Serialize, Deserialize)]
pub struct BacktestJob {
    pub setup: Setup,
    pub schedule: Schedule,
    pub confidences: Vec<Confidence>,
    /// Whether all tests are made, or those of coverage alone.
    pub is_thorough: bool,
}

impl Job for BacktestJob {
    type Output = Run;

    fn run(&self, session: &Session) -> Result<Run> {
        session.backtest(&self.setup, &self.schedule)?.run(&self.confidences, self.is_thorough)
    }
}
