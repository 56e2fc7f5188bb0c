//! The report of `tailgauge describe`: the statistics, tests and fitted models of each series and of the portfolio.

pub mod checks;
pub mod models;
pub mod plots;
pub mod subject;
pub mod var_series;

use serde::Serialize;

use self::{
    checks::Checks,
    models::Models,
    subject::{Subject, Summaries},
    var_series::VarSeries,
};
use super::{Case, Inputs, Session, Task, idle::Purpose, risk::case_notes};
use crate::{
    basics::{Confidence, Date, Domain, Error, Note, Result, Setting, Topic},
    market::Frequency,
    stats::matrix::Matrix,
};

pub const SERIES: Setting = Setting {
    key: "series",
    label: "Series",
    help: "The one series to examine, or portfolio.",
    domain: Domain::Text,
    default: "",
};
pub const LAGS: Setting = Setting {
    key: "lags",
    label: "Ljung–Box lags",
    help: "How far back the tests of independence look. The default is 10, or fewer on a short window.",
    domain: Domain::Whole(1, 250),
    default: "",
};
pub const CLASSES: Setting = Setting {
    key: "classes",
    label: "Chi-square classes",
    help: "The number of equally likely classes. The default is 1 + log₂ of the number of values, rounded down.",
    domain: Domain::Whole(4, 100),
    default: "",
};
pub const VAR_SERIES: Setting = Setting {
    key: "var-series",
    label: "VaR series",
    help: "Which history of VaR figures is tested for normality.",
    domain: Domain::Choice(&[
        ("unit", "Normal VaR of one unit, at every price"),
        ("rolling", "The portfolio's rolling VaR, by the chosen method"),
    ]),
    default: "unit",
};
pub const ROLLING_LENGTH: Setting = Setting {
    key: "rolling-length",
    label: "Periods in each rolling window",
    help: "",
    domain: Domain::Whole(2, 100_000),
    default: "",
};
pub const QQ_CURVE: Setting = Setting {
    key: "qq-curve",
    label: "Against",
    help: "",
    domain: Domain::Choice(&[
        ("best", "The curve that fits best"),
        ("student-t", "Student t"),
        ("skew-t", "Skewed t"),
        ("nig", "Normal inverse Gaussian"),
        ("hyperbolic", "Hyperbolic"),
        ("stable", "Stable"),
        ("normal-mixture", "Normal mixture"),
    ]),
    default: "best",
};
/// They change charts alone.
pub const PAGE_SETTINGS: &[Setting] = &[ROLLING_LENGTH, QQ_CURVE];

pub const SETTINGS: &[Setting] = &[SERIES, LAGS, CLASSES, VAR_SERIES];

#[derive(Debug, Serialize)]
pub struct DescribeReport {
    pub window: usize,
    /// The dates of the first and the last return.
    pub first: Option<Date>,
    pub last: Option<Date>,
    pub frequency: Frequency,
    /// Of every VaR in the report.
    pub confidence: Confidence,
    pub series: Vec<Description>,
    /// None where one series was asked for.
    pub portfolio: Option<Description>,
    /// Of the moves of `series`, in that order.
    pub covariance: Vec<Vec<f64>>,
    pub correlation: Vec<Vec<f64>>,
    #[serde(serialize_with = "Note::as_sentences")]
    pub notes: Vec<Note>,
}

#[derive(Debug, Serialize)]
pub struct Description {
    pub name: String,
    /// The moves that are tested and fitted: `simple`, `log` or `change`.
    pub basis: &'static str,
    pub statistics: Summaries,
    #[serde(flatten)]
    pub checks: Checks,
    #[serde(flatten)]
    pub models: Models,
    /// None where there are no prices to take it against.
    pub var_series: Option<VarSeries>,
}

impl Session {
    /// The case of `inputs`, if it has a history to examine.
    pub fn examined_case(&self, inputs: &Inputs) -> Result<Case> {
        let case = self.case(inputs)?;
        if case.market.is_assumed {
            return Err(Error::data("Typed volatilities have no history to examine. Load a price file."));
        }
        Ok(case)
    }

    /// With no `methods` or `confidences`, those of the inputs. The method serves the rolling VaR alone.
    pub fn describe_report(
        &self,
        inputs: &Inputs,
        methods: &[String],
        confidences: &[Confidence],
    ) -> Result<DescribeReport> {
        if methods.len() > 1 || methods.iter().any(|id| id == "all") || confidences.len() > 1 {
            return Err(Error::data(
                "A description takes one method and one confidence at most. Use var to compare several.",
            ));
        }
        let inputs = &Inputs {
            method: methods.first().or(inputs.method.as_ref()).cloned(),
            confidence: confidences.first().copied().unwrap_or(inputs.confidence),
            ..inputs.clone()
        };
        let case = self.examined_case(inputs)?;
        let (series, portfolio) = if SERIES.text(&inputs.settings).is_empty() {
            (Subject::all_series(&case)?, Some(Subject::portfolio(&case)?))
        } else {
            match Subject::chosen(&case, &inputs.settings)? {
                portfolio if portfolio.is_portfolio => (Vec::new(), Some(portfolio)),
                series => (vec![series], None),
            }
        };
        let mut notes = [case_notes(&case), case.idle_settings(inputs, &[case.method], Purpose::Description)].concat();
        let mut describe = |subject: &Subject| {
            let values = if subject.is_portfolio && VAR_SERIES.text(&inputs.settings) == "rolling" {
                let rolling = self.outcome_now(Task::RollingVar, &inputs.for_method(case.method, &[]));
                rolling
                    .inspect_err(|error| notes.push(Note::warning(Topic::Sample, format!("No rolling VaR: {error}"))))
                    .ok()
            } else {
                var_series::of_one_unit(subject, inputs.confidence).ok()
            };
            Ok(Description {
                name: subject.name.clone(),
                basis: subject.basis_name(),
                statistics: subject.summaries(),
                checks: Checks::new(subject.moves(), &inputs.settings)?,
                models: Models::new(subject.moves(), inputs.confidence, false).0,
                var_series: values.map(|values| VarSeries::new(values, &inputs.settings)).transpose()?,
            })
        };
        let covariance = covariance(&series);
        let rows = |matrix: &Matrix| (0..matrix.size()).map(|row| matrix.row(row).to_vec()).collect();
        Ok(DescribeReport {
            window: case.window,
            first: case.market.date(case.periods().start + 1),
            last: case.market.date(case.periods().end),
            frequency: case.market.frequency,
            confidence: inputs.confidence,
            series: series.iter().map(&mut describe).collect::<Result<_>>()?,
            portfolio: portfolio.as_ref().map(describe).transpose()?,
            correlation: rows(&covariance.correlation()),
            covariance: rows(&covariance),
            notes,
        })
    }
}

pub fn covariance(series: &[Subject]) -> Matrix {
    Matrix::covariance(&series.iter().map(Subject::moves).collect::<Vec<_>>())
}
