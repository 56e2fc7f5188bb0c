//! The report of `tailgauge var`: VaR and ES by each method at each confidence.

use std::collections::BTreeMap;

use serde::Serialize;

use super::groups::GROUP_BY;
use super::{
    Case, Inputs, Session, Task,
    estimate::{Estimate, Level},
    holdings::Uncovered,
    idle::Purpose,
    portfolio::{PortfolioReport, attribution::Attribution},
};
use crate::{
    basics::{Confidence, Date, Error, Note, Result, Topic, text},
    market::{Currency, Frequency},
    methods::{self, CATALOGUE, Entry, Interval, conventions},
};

#[derive(Debug, Serialize)]
pub struct RiskReport {
    pub value: f64,
    /// The day on which the holdings are valued.
    pub date: Option<Date>,
    pub frequency: Frequency,
    /// None for typed volatilities.
    pub window: Option<usize>,
    /// The code of the home currency, where the holdings have one.
    pub currency: Option<&'static str>,
    /// The holdings that the figures leave out.
    pub uncovered: Vec<Uncovered>,
    pub results: Vec<RiskRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub portfolio: Option<PortfolioReport>,
    #[serde(serialize_with = "Note::as_sentences")]
    pub notes: Vec<Note>,
}

#[derive(Debug, Serialize)]
pub struct RiskRow {
    pub method: &'static str,
    pub confidence: Confidence,
    pub horizon: usize,
    pub var: Option<f64>,
    pub es: Option<f64>,
    pub interval: Option<Interval>,
    /// For a simulation, the standard error that VaR has from the luck of its draws alone.
    pub sampling_error: Option<f64>,
    /// Every convention and setting behind the figure, defaults included.
    pub settings: BTreeMap<&'static str, String>,
    pub parameters: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribution: Option<Attribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

/// The methods with these ids, where `all` stands for the catalogue and none for `default`.
pub fn chosen_methods(ids: &[String], default: &'static Entry) -> Result<Vec<&'static Entry>> {
    let mut chosen: Vec<&'static Entry> = Vec::new();
    for id in ids {
        let named = if id == "all" { CATALOGUE } else { std::slice::from_ref(methods::find(id)?) };
        for entry in named {
            if chosen.iter().all(|other| other.id != entry.id) {
                chosen.push(entry);
            }
        }
    }
    Ok(if chosen.is_empty() { vec![default] } else { chosen })
}

/// The conventions and settings in force for a method.
pub fn settings_in_force(method: &Entry, inputs: &Inputs) -> BTreeMap<&'static str, String> {
    let settings = method.resolve(&inputs.settings);
    let all = conventions::SETTINGS.iter().chain(method.settings);
    all.map(|setting| (setting.key, setting.text(&settings).to_owned())).collect()
}

/// The notes that hold whatever the method.
pub fn case_notes(case: &Case) -> Vec<Note> {
    let prominent = case.coverage.remarks.iter().filter(|remark| remark.is_prominent).map(|remark| remark.note.clone());
    prominent.chain(case.proxy_note()).chain(other_case_notes(case)).collect()
}

/// Those that need not stand beside the figure.
pub fn other_case_notes(case: &Case) -> Vec<Note> {
    let asides = case.coverage.remarks.iter().filter(|remark| !remark.is_prominent).map(|remark| remark.note.clone());
    case.short_window_note().into_iter().chain(case.notes.iter().cloned()).chain(asides).collect()
}

/// Why an old analysis is not on the default method, if it is such a one.
pub fn version_1_note(case: &Case, inputs: &Inputs) -> Option<Note> {
    inputs.keeps_version_1_default().then(|| {
        Note::info(Topic::Sample, format!(
            "This analysis was made when the default method was {}, and keeps it so that its figures stay the same. The \
             default is now {}, which forecasts better.",
            case.method.id,
            methods::DEFAULT.id
        ))
    })
}

impl Session {
    /// With no `methods` or `confidences`, those of the inputs. `with_portfolio` adds attribution,
    /// hedges and stress tests. It fails only where no row has a figure.
    pub fn risk_report(
        &self,
        inputs: &Inputs,
        methods: &[String],
        confidences: &[Confidence],
        with_portfolio: bool,
    ) -> Result<RiskReport> {
        let case = self.case(inputs)?;
        let confidences = if confidences.is_empty() { &[inputs.confidence] } else { confidences };
        let chosen = chosen_methods(methods, case.method)?;
        let mut notes = case_notes(&case);
        notes.extend(version_1_note(&case, inputs).filter(|_| methods.is_empty()));
        notes.extend(case.idle_settings(
            inputs,
            &chosen,
            if with_portfolio { Purpose::Portfolio } else { Purpose::Risk },
        ));
        let (mut results, mut first_error) = (Vec::new(), None);
        for method in &chosen {
            let own = inputs.for_method(method, &[]);
            let estimate: Result<Estimate> =
                self.outcome_now(Task::Estimate { confidences: confidences.to_vec(), with_intervals: true }, &own);
            let mut own_notes: Vec<Note> = estimate.iter().flat_map(|estimate| estimate.notes.clone()).collect();
            for (index, confidence) in confidences.iter().enumerate() {
                let level = estimate.as_ref().map_err(Error::clone).and_then(|estimate| estimate.levels[index].clone());
                let mut row = RiskRow::new(method, &own, *confidence, &level);
                row.parameters.extend(estimate.iter().flat_map(|estimate| estimate.parameters.clone()));
                match level {
                    Ok(level) => own_notes.extend(level.notes),
                    Err(error) => first_error = first_error.or(Some(error)),
                }
                if with_portfolio && row.error.is_none() {
                    match self.outcome_now(
                        Task::Attribution,
                        &Inputs { confidence: *confidence, ..inputs.for_method(method, &[GROUP_BY]) },
                    ) {
                        Ok(attribution) => row.attribution = Some(attribution),
                        Err(error) => own_notes.push(Note::warning(Topic::Sample, format!("No attribution: {error}"))),
                    }
                }
                results.push(row);
            }
            own_notes.dedup();
            notes.extend(
                own_notes.into_iter().map(|note| Note { message: text!("{}: {}", method.id, note.message), ..note }),
            );
        }
        if let Some(error) = first_error.filter(|_| results.iter().all(|row| row.error.is_some())) {
            return Err(error);
        }
        let first = Inputs { method: Some(chosen[0].id.to_owned()), confidence: confidences[0], ..inputs.clone() };
        Ok(RiskReport {
            value: case.exposure(case.conventions.basis)?.value,
            date: case.market.date(case.market.periods()),
            frequency: case.market.frequency,
            window: (!case.market.is_assumed).then_some(case.window),
            portfolio: with_portfolio.then(|| self.portfolio_report(&first, &mut notes)).transpose()?,
            currency: case.coverage.matching.home.map(Currency::code),
            uncovered: case.coverage.uncovered.clone(),
            results,
            notes,
        })
    }
}

impl RiskRow {
    fn new(method: &'static Entry, inputs: &Inputs, confidence: Confidence, level: &Result<Level>) -> Self {
        let found = level.as_ref().ok();
        Self {
            method: method.id,
            confidence,
            horizon: inputs.horizon,
            var: found.map(|level| level.risk.var),
            es: found.and_then(|level| level.risk.es),
            interval: found.and_then(|level| level.interval.clone()),
            sampling_error: found.and_then(|level| level.sampling_error),
            settings: settings_in_force(method, inputs),
            parameters: BTreeMap::new(),
            attribution: None,
            error: level.as_ref().err().map(ToString::to_string),
        }
    }
}
