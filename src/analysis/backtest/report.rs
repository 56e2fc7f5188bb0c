//! The report of `tailgauge backtest`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Judged, Run, Trial, extras::Variant, level, own_forecasts::OwnForecasts, ranking::Ranking};
use crate::{
    analysis::{
        Inputs, Session,
        idle::Purpose,
        risk::{case_notes, chosen_methods, settings_in_force},
    },
    backtest::Assessment,
    basics::{Confidence, Date, Error, Note, Result, Topic, text},
};

/// Beyond this many, a list of violations is more than anyone reads.
const MOST_LISTED: usize = 5000;

#[derive(Debug, Default, Serialize)]
pub struct BacktestReport {
    /// None where only the person's own forecasts are tested.
    pub window: Option<usize>,
    pub horizon: usize,
    pub results: Vec<BacktestRow>,
    /// One for each confidence, where there are several methods.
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
    /// In a sweep its value, and for a series alone its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    pub confidence: Confidence,
    /// These two scores also stand here, where they are easiest to find.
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

#[derive(Debug, Serialize)]
pub struct Violation {
    /// Its place among the tested periods, from 1.
    pub day: usize,
    pub date: Option<Date>,
    pub var: f64,
    pub loss: f64,
    pub excess: f64,
}

pub fn violations(run: &Run, judged: &Judged, date: &dyn Fn(usize) -> Option<Date>) -> Vec<Violation> {
    let violation = |day: usize| {
        let (loss, var) = (run.losses[day], judged.forecasts.var[day]);
        Violation { day: day + 1, date: date(day), var, loss, excess: loss - var }
    };
    judged.forecasts.violations(&run.losses).into_iter().map(violation).collect()
}

impl BacktestRow {
    fn new(method: &str, confidence: Confidence, judged: Result<&Judged>) -> Self {
        let assessment = judged.as_ref().ok().map(|judged| judged.assessment.clone());
        Self {
            method: method.to_owned(),
            variant: None,
            confidence,
            excess: assessment.as_ref().map(|assessment| assessment.scores.excess),
            pinball: assessment.as_ref().map(|assessment| assessment.scores.pinball),
            assessment,
            violation_list: None,
            settings: BTreeMap::new(),
            error: judged.err().map(|error| error.to_string()),
        }
    }

    fn listing(self, run: &Run, judged: &Judged, date: &dyn Fn(usize) -> Option<Date>) -> Self {
        Self {
            violation_list: (judged.assessment.violations <= MOST_LISTED).then(|| violations(run, judged, date)),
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
    for (label, run) in variants.iter().filter_map(|(label, run)| Some((label, run.as_ref()?))) {
        let row = |(index, confidence): (usize, &Confidence)| BacktestRow {
            variant: Some(label.to_string()),
            ..BacktestRow::new(method, *confidence, level(run, index))
        };
        rows.extend(confidences.iter().enumerate().map(row));
    }
    rows
}

impl Session {
    /// With no `methods` or `confidences`, those of the inputs. It fails only where no row has a figure.
    pub fn backtest_report(
        &self,
        inputs: &Inputs,
        methods: &[String],
        confidences: &[Confidence],
    ) -> Result<BacktestReport> {
        let confidences = if confidences.is_empty() { &[inputs.confidence] } else { confidences };
        let mut report = BacktestReport { horizon: inputs.horizon, ..BacktestReport::default() };
        if let Some(own) = self.own_forecasts(&Inputs { confidence: confidences[0], ..inputs.clone() }).flatten() {
            report.add_own(own?);
            if self.readings().is_empty() {
                return Ok(report);
            }
        }
        let trial = self.trial(inputs)?;
        let chosen = chosen_methods(methods, trial.case.method)?;
        report.window = Some(trial.plan.window);
        report.notes.extend(case_notes(&trial.case));
        report
            .notes
            .extend(trial.case.idle_settings(inputs, &chosen, Purpose::Backtest).into_iter().chain(trial.notes()));
        let runs: Vec<Result<Run>> =
            chosen.iter().map(|method| super::run(self, &trial.inputs_for(method), confidences)).collect();
        for (method, run) in chosen.iter().zip(&runs) {
            for (index, confidence) in confidences.iter().enumerate() {
                let mut row = BacktestRow {
                    settings: settings_in_force(method, inputs),
                    ..BacktestRow::new(method.id, *confidence, level(run, index))
                };
                if let (Ok(run), Ok(judged)) = (run, level(run, index)) {
                    row = row.listing(run, judged, &|day| trial.date(day));
                }
                report.results.push(row);
            }
            let notes = run.iter().flat_map(|run| &run.notes);
            report
                .notes
                .extend(notes.map(|note| Note { message: text!("{}: {}", method.id, note.message), ..note.clone() }));
        }
        if report.results.iter().all(|row| row.error.is_some()) {
            return Err(level(&runs[0], 0).err().unwrap_or_else(|| Error::data("No method gave a forecast.")));
        }
        for index in 0..confidences.len() {
            let entrants = chosen
                .iter()
                .zip(&runs)
                .filter_map(|(method, run)| Some((*method, run.as_ref().ok()?, level(run, index).ok()?)));
            report.rankings.extend(Ranking::new(entrants.collect(), trial.case.conventions.seed));
        }
        report.sweep = variant_rows(chosen[0].id, &confidences[..1], self.sweep(&trial, chosen[0], confidences[0])?);
        report.series =
            variant_rows(chosen[0].id, confidences, self.each_series(&trial, chosen[0], inputs.window, confidences));
        Ok(report)
    }
}

impl BacktestReport {
    fn add_own(&mut self, own: OwnForecasts) {
        for test in &own.tests {
            for judged in test.run.levels.iter().flatten() {
                let row = BacktestRow::new(&test.name, judged.forecasts.confidence, Ok(judged));
                self.results.push(row.listing(&test.run, judged, &|day| test.dates.as_ref().map(|dates| dates[day])));
            }
        }
        self.notes.extend(own.notes);
    }
}

impl Trial {
    /// The date on which a tested period ends.
    pub fn date(&self, day: usize) -> Option<Date> {
        self.case.market.date(self.plan.origin(day + 1))
    }

    /// What a reader should know of how the periods are tested.
    pub fn notes(&self) -> Vec<Note> {
        let ages = self
            .case
            .book
            .holdings
            .iter()
            .any(|holding| holding.contract.expiry().is_some() || matches!(holding.kind, "bond" | "swap"));
        let notes = [
            (self.plan.horizon > 1, "The tested periods do not overlap, as overlapping losses are not independent."),
            (
                ages,
                "Options, forwards, bonds and swaps are rolled: each past day holds one with today's time to run, as far in or out of the money as today's.",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| Note::info(Topic::Backtest, text)).collect()
    }
}
