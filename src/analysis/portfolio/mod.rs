//! Where the risk comes from, and what would change it.

pub mod attribution;
pub mod benchmark;
pub mod changes;
pub mod drawdown;
pub mod hedges;
pub mod holdings;
pub mod least_shortfall;
pub mod limits;
pub mod reverse;
pub mod scenarios;
pub mod stress;
pub mod stressed;
pub mod what_if;

use serde::Serialize;

use super::{Case, Inputs, Session, Task, compare::choices, estimate::Risk};
use crate::basics::Setting;
use crate::{
    basics::{Note, Result, Topic},
    methods::{self, Entry, conventions::REVALUATION},
};

/// The settings of the parts that have one or two each.
pub const DESK_SETTINGS: &[Setting] = &[
    super::groups::GROUP_BY,
    changes::SINCE,
    benchmark::BENCHMARK,
    least_shortfall::CAP,
    least_shortfall::FLOOR,
    reverse::LOSS,
];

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
    pub tenors: Vec<holdings::TenorRow>,
    pub changes: Option<changes::Changes>,
    pub benchmark: Option<benchmark::Benchmark>,
    pub limits: Vec<limits::Limit>,
    pub scenarios: Vec<scenarios::Scenario>,
    pub stressed: Option<stressed::Stressed>,
    pub reverse: Option<reverse::Reverse>,
    pub drawdown: Option<drawdown::Drawdown>,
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
        case.groups(&inputs.settings)?;
        let scenarios = self.scenarios(&case, inputs)?;
        notes.extend(
            scenarios.iter().filter_map(|scenario| scenario.doubt()).map(|doubt| Note::warning(Topic::Scenario, doubt)),
        );
        let asked_for = |settings: &[Setting]| settings.iter().any(|setting| inputs.settings.contains_key(setting.key));
        let (has_history, is_compared) =
            (!case.market.is_assumed, asked_for(&[changes::SINCE]) || self.earlier_file().is_some());
        let minimum_es =
            part(self.least_shortfall(&case, inputs), asked_for(least_shortfall::SETTINGS), notes)?.flatten();
        let hedging = or_note(self.outcome_now(Task::Hedges, &inputs.for_method(case.method, &[])), notes);
        Ok(PortfolioReport {
            tenors: holdings::tenors(&case)?,
            changes: part(
                (has_history || is_compared).then(|| self.changes(&case, inputs, true)).flatten(),
                is_compared,
                notes,
            )?,
            benchmark: self.benchmark(&case, inputs)?.flatten(),
            limits: self.limits(&case, inputs)?,
            scenarios,
            stressed: part(
                (has_history && case.market.periods() >= stressed::STRETCH).then(|| self.stressed(inputs)).flatten(),
                false,
                notes,
            )?,
            reverse: part(
                self.reverse(&case, inputs).filter(|found| found.is_ok() || asked_for(&[reverse::LOSS])),
                true,
                notes,
            )?,
            drawdown: part(has_history.then(|| drawdown::drawdown(&case, inputs.confidence)), false, notes)?,
            holdings: holdings::rows(&case)?,
            revaluations,
            what_if: self.what_if(&case, inputs)?.flatten(),
            hedging: hedging.map(|hedging| hedges::Hedging { minimum_es, ..hedging }),
            worst: or_note(stress::worst_runs(&case), notes).unwrap_or_default(),
            replay: stress::replay(&case, &inputs.settings)?,
            shocks: stress::shocks(&case, &inputs.settings)?,
            ladders: stress::ladders(&case)?,
        })
    }
}

fn part<T>(outcome: Option<Result<T>>, is_asked_for: bool, notes: &mut Vec<Note>) -> Result<Option<T>> {
    if is_asked_for { outcome.transpose() } else { Ok(outcome.and_then(|outcome| or_note(outcome, notes))) }
}

fn or_note<T>(part: Result<T>, notes: &mut Vec<Note>) -> Option<T> {
    part.map_err(|error| {
        notes.push(Note::warning(Topic::Scenario, format!("A part of the portfolio report is left out: {error}")))
    })
    .ok()
}
