//! The jobs that trace the risk to holdings and to groups.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Result},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    risk::{Attribution, Risk, Setup, StandAlone},
};

/// Splits the risk by position, group, factor and currency.
#[derive(Serialize, Deserialize)]
pub struct AttributionJob {
    pub setup: Setup,
    pub confidence: Confidence,
    pub group_by: String,
}

impl Job for AttributionJob {
    type Output = Attribution;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        session.fitted_book(&self.setup, self.confidence)?.attribution(&self.group_by)
    }
}

/// Measures each holding by itself.
#[derive(Serialize, Deserialize)]
pub struct StandAloneJob {
    pub setup: Setup,
    pub confidence: Confidence,
}

impl Job for StandAloneJob {
    type Output = StandAlone;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        Ok(session.fitted_book(&self.setup, self.confidence)?.stand_alone())
    }
}

/// Measures each group by itself.
#[derive(Serialize, Deserialize)]
pub struct GroupsAloneJob {
    pub setup: Setup,
    pub confidence: Confidence,
    pub group_by: String,
}

impl Job for GroupsAloneJob {
    type Output = Vec<(String, Option<Risk>)>;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        session.fitted_book(&self.setup, self.confidence)?.groups_alone(&self.group_by)
    }
}

/// Asks for the attribution of the analysis. A column that cannot group is left out of it, and is
/// told of where the groups would stand.
pub fn of(analysis: &Analysis) -> Outcome<Attribution> {
    let Analysis { session, options, case, .. } = analysis;
    let group_by = Some(options.desk.group_by.clone()).filter(|column| case.groups(column).is_ok()).unwrap_or_default();
    AttributionJob { setup: analysis.setup(), confidence: options.confidence, group_by }.outcome(session)
}
