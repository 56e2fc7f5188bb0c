//! The report of `tailgauge var`: VaR and ES by each method at each confidence.

use std::collections::BTreeMap;

use serde::Serialize;

use super::view;
use crate::{
    basics::{Audience, Confidence, Date, Error, Note, Result, Topic, text},
    features::{
        analysis::Analysis,
        portfolio::{attribution::AttributionJob, command::PortfolioReport},
    },
    jobs::{EstimateJob, Job, Session},
    market::{Currency, Frequency},
    matching::Uncovered,
    methods::{Entry, Interval},
    options::{Inputs, Purpose},
    risk::{Attribution, Level},
};

#[derive(Debug, Serialize)]
pub struct RiskReport {
    pub value: f64,
    /// The day on which the holdings are valued.
    pub date: Option<Date>,
    pub frequency: Frequency,
    /// The number of returns in the window, or `None` for typed volatilities.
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
    /// The standard error that a simulated VaR has from the luck of its draws alone.
    pub sampling_error: Option<f64>,
    /// Every convention and setting behind the figure, defaults included.
    pub settings: BTreeMap<&'static str, String>,
    pub parameters: BTreeMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribution: Option<Attribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

impl RiskReport {
    /// Makes the report. With no `methods` or `confidences` it takes those of the inputs, and `with_portfolio`
    /// adds attribution, hedges and stress tests. It fails only where no row has a figure.
    pub fn new(
        session: &Session,
        inputs: &Inputs,
        methods: &[String],
        confidences: &[Confidence],
        with_portfolio: bool,
    ) -> Result<Self> {
        let analysis = Analysis::new(session, inputs, Audience::CommandLine)?;
        let Analysis { case, options, .. } = &analysis;
        let confidences = if confidences.is_empty() { &[inputs.confidence] } else { confidences };
        let chosen = Analysis::methods(methods, case.method())?;
        let mut notes = case.all_notes();
        notes.extend(view::version_1_note(&analysis).filter(|_| methods.is_empty()));
        notes
            .extend(analysis.unused_settings(&chosen, if with_portfolio { Purpose::Portfolio } else { Purpose::Risk }));
        let (mut results, mut first_error) = (Vec::new(), None);
        for method in &chosen {
            let estimate =
                EstimateJob { setup: options.setup(method), confidences: confidences.to_vec(), with_intervals: true }
                    .now(session);
            let mut own_notes: Vec<Note> = estimate.iter().flat_map(|estimate| estimate.notes.clone()).collect();
            for (index, confidence) in confidences.iter().enumerate() {
                let level = estimate.as_ref().map_err(Error::clone).and_then(|estimate| estimate.levels[index].clone());
                let mut row = RiskRow::new(method, &analysis, *confidence, &level);
                row.parameters.extend(estimate.iter().flat_map(|estimate| estimate.parameters.clone()));
                match level {
                    Ok(level) => own_notes.extend(level.notes),
                    Err(error) => first_error = first_error.or(Some(error)),
                }
                if with_portfolio && row.error.is_none() {
                    let group_by = options.desk.group_by.clone();
                    match (AttributionJob { setup: options.setup(method), confidence: *confidence, group_by })
                        .now(session)
                    {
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
        let portfolio = || PortfolioReport::new(&Analysis::new(session, &first, Audience::CommandLine)?, &mut notes);
        Ok(Self {
            value: case.exposure(case.conventions.basis)?.value,
            date: case.market.date(case.market.periods()),
            frequency: case.market.frequency,
            window: (!case.market.is_assumed).then_some(case.window),
            portfolio: with_portfolio.then(portfolio).transpose()?,
            currency: case.coverage.matching.home.map(Currency::code),
            uncovered: case.coverage.uncovered.clone(),
            results,
            notes,
        })
    }
}

impl RiskRow {
    fn new(method: &'static Entry, analysis: &Analysis, confidence: Confidence, level: &Result<Level>) -> Self {
        let found = level.as_ref().ok();
        Self {
            method: method.id,
            confidence,
            horizon: analysis.options.conventions.horizon,
            var: found.map(|level| level.risk.var),
            es: found.and_then(|level| level.risk.es),
            interval: found.and_then(|level| level.interval.clone()),
            sampling_error: found.and_then(|level| level.sampling_error),
            settings: analysis.settings_in_force(method),
            parameters: BTreeMap::new(),
            attribution: None,
            error: level.as_ref().err().map(ToString::to_string),
        }
    }
}
