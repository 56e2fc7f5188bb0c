//! The report of `tailgauge describe`: the statistics, tests and fitted models of each series and of the portfolio.

use serde::Serialize;

use super::{
    checks::Checks,
    models::FittedModels,
    subject::{self, Subject, Summaries, needs_history},
    var_series::{self, RollingVarJob, VarSeries},
};
use crate::{
    basics::{Audience, Confidence, Date, Error, Note, Result, Topic},
    features::analysis::Analysis,
    jobs::{Job, Session},
    market::{Basis, Frequency},
    options::{Inputs, Purpose},
    stats::matrix::Matrix,
};

#[derive(Debug, Serialize)]
pub struct DescribeReport {
    pub window: usize,
    /// The dates of the first and the last return.
    pub first: Option<Date>,
    pub last: Option<Date>,
    pub frequency: Frequency,
    /// The confidence of every VaR in the report.
    pub confidence: Confidence,
    pub series: Vec<Description>,
    /// The description of the portfolio, or `None` where one series was asked for.
    pub portfolio: Option<Description>,
    /// The covariance matrix of the moves of `series`, in that order.
    pub covariance: Vec<Vec<f64>>,
    pub correlation: Vec<Vec<f64>>,
    #[serde(serialize_with = "Note::as_sentences")]
    pub notes: Vec<Note>,
}

#[derive(Debug, Serialize)]
pub struct Description {
    pub name: String,
    /// The moves that are tested and fitted: `simple`, `log` or `change`.
    pub basis: Basis,
    pub statistics: Summaries,
    #[serde(flatten)]
    pub checks: Checks,
    #[serde(flatten)]
    pub models: FittedModels,
    /// The history of VaR, or `None` where there are no prices to take it against.
    pub var_series: Option<VarSeries>,
}

impl DescribeReport {
    /// Describes the data. With no `methods` or `confidences` it takes those of the inputs. The method serves the rolling VaR alone.
    pub fn new(session: &Session, inputs: &Inputs, methods: &[String], confidences: &[Confidence]) -> Result<Self> {
        if methods.len() > 1 || methods.iter().any(|id| id == "all") || confidences.len() > 1 {
            return Err(Error::setting(
                "A description takes one method and one confidence at most. Use var to compare several.",
            ));
        }
        let inputs = &Inputs {
            method: methods.first().or(inputs.method.as_ref()).cloned(),
            confidence: confidences.first().copied().unwrap_or(inputs.confidence),
            ..inputs.clone()
        };
        let analysis = Analysis::new(session, inputs, Audience::CommandLine)?;
        let (case, options) = (&analysis.case, &analysis.options.diagnostics);
        needs_history(case)?;
        let (series, portfolio) = match &options.series {
            None => (Subject::all_series(case)?, Some(Subject::portfolio(case)?)),
            Some(name) => match Subject::chosen(case, name)? {
                portfolio if portfolio.is_portfolio => (Vec::new(), Some(portfolio)),
                series => (vec![series], None),
            },
        };
        let mut notes = [case.all_notes(), analysis.unused_settings(&[case.method()], Purpose::Description)].concat();
        let mut describe = |subject: &Subject| {
            let values = if subject.is_portfolio && options.is_var_rolling {
                let rolling = RollingVarJob::new(&analysis).now(session);
                rolling
                    .inspect_err(|error| notes.push(Note::warning(Topic::Sample, format!("No rolling VaR: {error}"))))
                    .ok()
            } else {
                var_series::of_one_unit(subject, inputs.confidence).ok()
            };
            Description {
                name: subject.name.clone(),
                basis: subject.basis,
                statistics: subject.summaries(),
                checks: Checks::new(subject.moves(), options),
                models: FittedModels::new(subject.moves(), inputs.confidence, false).0,
                var_series: values.map(|values| VarSeries::new(values, options)),
            }
        };
        let covariance = subject::covariance(&series);
        let rows = |matrix: &Matrix| (0..matrix.size()).map(|row| matrix.row(row).to_vec()).collect();
        Ok(Self {
            window: case.window,
            first: case.market.date(case.periods().start + 1),
            last: case.market.date(case.periods().end),
            frequency: case.market.frequency,
            confidence: inputs.confidence,
            series: series.iter().map(&mut describe).collect(),
            portfolio: portfolio.as_ref().map(describe),
            correlation: rows(&covariance.correlation()),
            covariance: rows(&covariance),
            notes,
        })
    }
}
