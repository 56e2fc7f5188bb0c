//! The report of `tailgauge backtest`.

use crate::{
    backtest::Assessment,
    basics::{Audience, Confidence, Date, Error, Note, Result, text},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    options::{AnalysisOptions, Inputs, Purpose},
    risk::{Assessed, Run, Violation, level_of, violations},
};
use std::collections::BTreeMap;

use serde::Serialize;

use super::{
    own::{self, OwnForecasts},
    ranking::Ranking,
    test_bed::{TestBed, description},
    variants::{self, Variant},
};

/// The most violations that get a list. With more there is none, as nobody would read it.
const MOST_LISTED: usize = 5000;

#[derive(Debug, Default, Serialize)]
pub struct BacktestReport {
    /// The number of returns in the window, or `None` where only the person's own forecasts are tested.
    pub window: Option<usize>,
    pub horizon: usize,
    /// A description in words of the forecasts that were made.
    #[serde(skip)]
    pub description: Option<String>,
    pub results: Vec<BacktestRow>,
    /// A ranking of the methods at each confidence, where there are several methods.
    pub rankings: Vec<Ranking>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<BacktestRow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<BacktestRow>,
    #[serde(serialize_with = "Note::as_sentences")]
    pub notes: Vec<Note>,
}

#[derive(Debug, Serialize)]
pub struct BacktestRow {
    /// A method's id, or the heading of the person's own VaR.
    pub method: String,
    /// What sets this row apart: the value in a sweep, or the name of a series that is tested alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    pub confidence: Confidence,
    /// The excess and pinball scores, repeated from the assessment so that they are easy to find.
    pub excess: Option<f64>,
    pub pinball: Option<f64>,
    #[serde(flatten)]
    pub assessment: Option<Assessment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violation_list: Option<Vec<Violation>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub settings: BTreeMap<&'static str, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

impl BacktestRow {
    fn new(method: &str, confidence: Confidence, assessed: Result<&Assessed>) -> Self {
        let assessment = assessed.as_ref().ok().map(|assessed| assessed.assessment.clone());
        Self {
            method: method.to_owned(),
            variant: None,
            confidence,
            excess: assessment.as_ref().map(|assessment| assessment.scores.excess),
            pinball: assessment.as_ref().map(|assessment| assessment.scores.pinball),
            assessment,
            violation_list: None,
            settings: BTreeMap::new(),
            error: assessed.err().map(|error| error.to_string()),
        }
    }

    fn listing(self, run: &Run, assessed: &Assessed, date: &dyn Fn(usize) -> Option<Date>) -> Self {
        Self {
            violation_list: (assessed.assessment.violations <= MOST_LISTED).then(|| violations(run, assessed, date)),
            ..self
        }
    }
}

fn variant_rows<Label: ToString>(
    method: &str,
    confidences: &[Confidence],
    variants: Vec<Variant<Label>>,
) -> Vec<BacktestRow> {
    let mut rows = Vec::new();
    for (label, run) in variants.iter().filter_map(|(label, run)| Some((label, run.result()?))) {
        let row = |(index, confidence): (usize, &Confidence)| BacktestRow {
            variant: Some(label.to_string()),
            ..BacktestRow::new(method, *confidence, level_of(run, index))
        };
        rows.extend(confidences.iter().enumerate().map(row));
    }
    rows
}

impl BacktestReport {
    /// Runs the backtests. With no `methods` or `confidences` it takes those of the inputs. It fails only where no row has a figure.
    pub fn new(session: &Session, inputs: &Inputs, methods: &[String], confidences: &[Confidence]) -> Result<Self> {
        let confidences = if confidences.is_empty() { &[inputs.confidence] } else { confidences };
        let inputs = &Inputs { confidence: confidences[0], ..inputs.clone() };
        let mut report = Self { horizon: inputs.horizon, ..Self::default() };
        if let Some(own) = own::of(session, inputs, &AnalysisOptions::parse(inputs)?).and_then(Outcome::ready) {
            report.add_own(own?);
            if session.dataset.readings().is_empty() {
                return Ok(report);
            }
        }
        let analysis = Analysis::new(session, inputs, Audience::CommandLine)?;
        let bed = TestBed::new(&analysis)?;
        let (backtest, chosen) = (&bed.backtest, Analysis::methods(methods, bed.method)?);
        report.window = Some(backtest.plan.window);
        report.description = Some(description(backtest, chosen[0]));
        report.notes.extend(
            [backtest.case.all_notes(), analysis.unused_settings(&chosen, Purpose::Backtest), backtest.notes()]
                .concat(),
        );
        let runs: Vec<Result<Run>> = chosen.iter().map(|method| bed.job(method, confidences).run(session)).collect();
        for (method, run) in chosen.iter().zip(&runs) {
            for (index, confidence) in confidences.iter().enumerate() {
                let mut row = BacktestRow {
                    settings: analysis.settings_in_force(method),
                    ..BacktestRow::new(method.id, *confidence, level_of(run, index))
                };
                if let (Ok(run), Ok(assessed)) = (run, level_of(run, index)) {
                    row = row.listing(run, assessed, &|day| backtest.date(day));
                }
                report.results.push(row);
            }
            let notes = run.iter().flat_map(|run| &run.notes);
            report
                .notes
                .extend(notes.map(|note| Note { message: text!("{}: {}", method.id, note.message), ..note.clone() }));
        }
        if report.results.iter().all(|row| row.error.is_some()) {
            return Err(level_of(&runs[0], 0).err().unwrap_or_else(|| Error::data("No method gave a forecast.")));
        }
        for index in 0..confidences.len() {
            let entrants = chosen
                .iter()
                .zip(&runs)
                .filter_map(|(method, run)| Some((*method, run.as_ref().ok()?, level_of(run, index).ok()?)));
            report.rankings.extend(Ranking::new(entrants.collect(), analysis.options.conventions.seed));
        }
        report.sweep = variant_rows(chosen[0].id, &confidences[..1], variants::sweep(&bed, chosen[0], confidences[0])?);
        report.series = variant_rows(chosen[0].id, confidences, variants::each_series(&bed, chosen[0], confidences));
        Ok(report)
    }

    fn add_own(&mut self, own: OwnForecasts) {
        for test in &own.tests {
            for assessed in test.run.levels.iter().flatten() {
                let row = BacktestRow::new(&test.name, assessed.forecasts.confidence, Ok(assessed));
                self.results.push(row.listing(&test.run, assessed, &|day| test.dates.as_ref().map(|dates| dates[day])));
            }
        }
        self.notes.extend(own.notes);
    }
}
