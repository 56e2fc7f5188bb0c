//! The portfolio report of `tailgauge var`.

use serde::Serialize;

use super::{benchmark, changes, hedges, holdings, least_shortfall, limits, what_if};
use crate::{
    basics::{Note, Result, Topic},
    dataset::Role,
    features::{
        analysis::Analysis,
        stress::{drawdown, replays, reverse, scenarios, stressed},
    },
    jobs::Outcome,
    portfolio::Revaluation,
    risk::Risk,
};

/// The portfolio's part of the report, except for attribution, which stands beside each method's figures.
#[derive(Debug, Serialize)]
pub struct PortfolioReport {
    pub holdings: Vec<holdings::HoldingRow>,
    /// The risk under each way of revaluing. It is empty for a book of plain assets.
    pub revaluations: Vec<RevaluationRow>,
    pub what_if: Option<what_if::WhatIf>,
    pub hedging: Option<hedges::Hedging>,
    pub worst: Vec<replays::Episode>,
    pub replay: Option<replays::Replay>,
    pub shocks: Option<replays::Shocks>,
    pub ladders: Vec<replays::Ladder>,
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
    pub revaluation: Revaluation,
    #[serde(flatten)]
    pub risk: Risk,
}

impl PortfolioReport {
    /// Makes the report. A part that no setting has asked for, and that cannot be had, becomes one of the `notes`.
    pub fn new(analysis: &Analysis, notes: &mut Vec<Note>) -> Result<Self> {
        let Analysis { session, options, case, .. } = analysis;
        let (desk, has_history, mut revaluations) = (&options.desk, !case.market.is_assumed, Vec::new());
        for (entry, risks) in holdings::revaluations(analysis) {
            for (&revaluation, risk) in Revaluation::ALL.iter().zip(risks) {
                revaluations.extend(part(Some(risk), false, notes)?.map(|risk| RevaluationRow {
                    method: entry.id,
                    revaluation,
                    risk,
                }));
            }
        }
        case.groups(&desk.group_by)?;
        let scenarios = scenarios::all(analysis)?;
        notes.extend(scenarios.iter().filter_map(scenarios::Scenario::warning));
        let is_compared = desk.changed_since.is_some() || session.dataset.attachment(Role::Earlier).is_some();
        let is_constrained = desk.weight_cap.or(desk.return_floor).is_some();
        let minimum_es = part(Some(least_shortfall::of(analysis)), is_constrained, notes)?.flatten();
        let hedging = part(Some(hedges::of(analysis)), false, notes)?;
        let reverse =
            Some(reverse::of(analysis)).filter(|found| found.value().is_some() || desk.reverse_loss.is_some());
        Ok(Self {
            tenors: holdings::tenors(case)?,
            changes: part((has_history || is_compared).then(|| changes::of(analysis, true)), is_compared, notes)?,
            benchmark: part(benchmark::of(analysis), true, notes)?,
            limits: limits::all(analysis)?,
            scenarios,
            stressed: part(stressed::fits(case).then(|| stressed::of(analysis)), false, notes)?,
            reverse: part(reverse, true, notes)?,
            drawdown: part(has_history.then(|| drawdown::drawdown(case, options.confidence).into()), false, notes)?,
            holdings: holdings::rows(case)?,
            revaluations,
            what_if: part(what_if::of(analysis), true, notes)?,
            hedging: hedging.map(|hedging| hedges::Hedging { minimum_es, ..hedging }),
            worst: part(Some(replays::worst_runs(case).into()), false, notes)?.unwrap_or_default(),
            replay: replays::replay(case, &options.replay)?,
            shocks: replays::shocks(case, &options.shocks)?,
            ladders: replays::ladders(case)?,
        })
    }
}

/// Takes a part that may not apply. Its failure is the report's if it was asked for, and otherwise a note.
fn part<T>(outcome: Option<Outcome<T>>, is_asked_for: bool, notes: &mut Vec<Note>) -> Result<Option<T>> {
    match outcome.and_then(Outcome::ready).transpose() {
        Err(error) if !is_asked_for => {
            notes.push(Note::warning(Topic::Fit, format!("A part of the portfolio report is left out: {error}")));
            Ok(None)
        }
        found => found,
    }
}
