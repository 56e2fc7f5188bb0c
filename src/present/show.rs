//! One of the page's views, as far as it can be shown now.

use serde::{Deserialize, Serialize};

use super::{Section, View, backtest, compare, coverage, data, diagnostics, learn, portfolio, risk};
use crate::{
    analysis::{Inputs, Job, Session, holdings::UNMATCHED, settings::CURRENCY_LABEL},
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
    let mut inputs = session.as_on_the_page(inputs);
    let home =
        Some(&inputs).filter(|inputs| !inputs.holdings.is_empty()).and_then(|inputs| session.matching(inputs).home);
    if let Some(home) = home.filter(|_| CURRENCY_LABEL.text(&inputs.settings).is_empty()) {
        inputs = inputs.with(&CURRENCY_LABEL, home.code());
    }
    let inputs = &inputs;
    let (sections, progress) = session.collecting(|| match view {
        View::Risk => risk::sections(session, inputs),
        View::Compare => compare::sections(session, inputs),
        View::Backtest => backtest::sections(session, inputs),
        View::Portfolio => portfolio::sections(session, inputs),
        View::Diagnostics => diagnostics::sections(session, inputs),
        View::Data => Ok(data::sections(session, inputs)),
        View::Learn => learn::sections(session, inputs),
    });
    let mut sections = sections?;
    if matches!(view, View::Compare | View::Backtest | View::Portfolio) && inputs.settings.contains_key(UNMATCHED.key) {
        sections
            .splice(..0, coverage::reminder(session, inputs).map(|block| Section::new("uncovered", "", vec![block])));
    }
    Ok(Shown { sections, jobs: progress.jobs, finished_jobs: progress.finished })
}
