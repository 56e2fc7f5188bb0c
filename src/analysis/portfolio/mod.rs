//! Where the risk comes from, and what would change it.

pub mod attribution;
pub mod hedges;
pub mod holdings;
pub mod stress;
pub mod what_if;

use serde::Serialize;

use super::{Case, Inputs, Session, Task, compare::choices, estimate::Risk};
use crate::{
    basics::{Note, Result},
    methods::{self, Entry, conventions::REVALUATION},
};

/// Everything but attribution, which stands beside each method's figures.
#[derive(Debug, Serialize)]
pub struct PortfolioReport {
    pub holdings: Vec<holdings::HoldingRow>,
    /// Empty for a book of plain assets.
    pub revaluations: Vec<RevaluationRow>,
    pub what_if: Option<what_if::WhatIf>,
    pub hedging: Option<hedges::Hedging>,
    pub worst: Vec<stress::Episode>,
    pub replay: Option<stress::Replay>,
    pub shocks: Option<stress::Shocks>,
    pub ladders: Vec<stress::Ladder>,
}

#[derive(Debug, Serialize)]
pub struct RevaluationRow {
    pub method: &'static str,
    pub revaluation: &'static str,
    #[serde(flatten)]
    pub risk: Risk,
}

/// One method's risk under each revaluation, in the order of that setting's choices.
pub type Revaluations = (&'static Entry, Vec<Option<Result<Risk>>>);

impl Session {
    /// The chosen method if it revalues, and Monte Carlo, under delta, delta-gamma and full revaluation.
    pub fn revaluations(&self, case: &Case, inputs: &Inputs) -> Result<Vec<Revaluations>> {
        if case.book.holdings.iter().all(|holding| holding.is_plain()) {
            return Ok(Vec::new());
        }
        let simulation = methods::find("monte-carlo")?;
        let own = Some(case.method).filter(|own| own.settings.contains(&REVALUATION) && own.id != simulation.id);
        let row = |entry: &'static Entry| {
            let risk = |(revaluation, _): &(&str, &str)| {
                self.risk(&inputs.for_method(entry, &[]).with(&REVALUATION, revaluation))
            };
            (entry, choices(&REVALUATION).iter().map(risk).collect())
        };
        Ok(own.into_iter().chain([simulation]).map(row).collect())
    }

    /// A part that was not asked for by a setting and cannot be had becomes a note.
    pub(super) fn portfolio_report(&self, inputs: &Inputs, notes: &mut Vec<Note>) -> Result<PortfolioReport> {
        let case = self.case(inputs)?;
        let mut revaluations = Vec::new();
        for (entry, risks) in self.revaluations(&case, inputs)? {
            for ((revaluation, _), risk) in choices(&REVALUATION).iter().zip(risks.into_iter().flatten()) {
                revaluations.extend(or_note(risk, notes).map(|risk| RevaluationRow {
                    method: entry.id,
                    revaluation,
                    risk,
                }));
            }
        }
        Ok(PortfolioReport {
            holdings: holdings::rows(&case)?,
            revaluations,
            what_if: self.what_if(&case, inputs)?.flatten(),
            hedging: or_note(self.outcome_now(Task::Hedges, &inputs.for_method(case.method, &[])), notes),
            worst: or_note(stress::worst_runs(&case), notes).unwrap_or_default(),
            replay: stress::replay(&case, &inputs.settings)?,
            shocks: stress::shocks(&case, &inputs.settings)?,
            ladders: stress::ladders(&case)?,
        })
    }
}

fn or_note<T>(part: Result<T>, notes: &mut Vec<Note>) -> Option<T> {
    part.map_err(|error| notes.push(Note::warning(format!("A part of the portfolio report is left out: {error}")))).ok()
}
