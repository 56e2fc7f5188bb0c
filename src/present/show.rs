//! One of the page's views, as far as it can be shown now.

use serde::{Deserialize, Serialize};

use super::{Section, View, backtest, compare, data, diagnostics, learn, portfolio, risk};
use crate::{
    analysis::{Inputs, Job, Session},
    basics::Result,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shown {
    pub sections: Vec<Section>,
    /// What the pending parts wait for, most urgent first.
    pub jobs: Vec<Job>,
    pub finished_jobs: usize,
}

pub fn show(session: &Session, inputs: &Inputs, view: View) -> Result<Shown> {
    let (sections, progress) = session.collecting(|| match view {
        View::Risk => risk::sections(session, inputs),
        View::Compare => compare::sections(session, inputs),
        View::Backtest => backtest::sections(session, inputs),
        View::Portfolio => portfolio::sections(session, inputs),
        View::Diagnostics => diagnostics::sections(session, inputs),
        View::Data => Ok(data::sections(session, inputs)),
        View::Learn => learn::sections(session, inputs),
    });
    Ok(Shown { sections: sections?, jobs: progress.jobs, finished_jobs: progress.finished })
}
