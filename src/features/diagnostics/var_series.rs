//! A history of VaR figures, and the tests of its normality.

use serde::{Deserialize, Serialize};

use super::{
    checks::{Tests, normality},
    subject::{Subject, Summary},
};
use crate::{
    basics::{Confidence, Error, Result},
    features::analysis::Analysis,
    jobs::{Job, Session},
    market::Basis,
    methods::Refit,
    options::diagnostics::{DiagnosticOptions, VAR_SERIES},
    risk::Setup,
    stats::{
        distributions::{Distribution, Normal},
        moments,
    },
};

const ROLLING_PERIODS: usize = 250;
const REFIT_PERIODS: usize = 25;

#[derive(Debug, Serialize)]
pub struct VarSeries {
    /// The VaR figures in order of time, ending with today's.
    pub values: Vec<f64>,
    pub statistics: Summary,
    pub tests: Tests,
}

impl VarSeries {
    pub fn new(values: Vec<f64>, options: &DiagnosticOptions) -> Self {
        Self { statistics: Summary::new(&values), tests: normality(&values, options).0, values }
    }
}

/// Returns the VaR of one unit on each row: the window's normal VaR, as a share of the price, times that price.
pub fn of_one_unit(subject: &Subject, confidence: Confidence) -> Result<Vec<f64>> {
    let (prices, returns) =
        subject.prices.as_ref().zip(subject.moves_on(Basis::Simple)).ok_or_else(|| {
            Error::data("The VaR of one unit is a share of its price, and this has no history of positive prices.")
                .offer("Use the rolling VaR", VAR_SERIES.key, "rolling")
        })?;
    let share =
        Normal::STANDARD.quantile(confidence.level()) * moments::standard_deviation(returns) - moments::mean(returns);
    Ok(prices.iter().map(|price| price * share).collect())
}

/// Works out the portfolio's VaR on each of the last rows, from the data up to that row.
#[derive(Serialize, Deserialize)]
pub struct RollingVarJob {
    setup: Setup,
    confidence: Confidence,
}

impl Job for RollingVarJob {
    type Output = Vec<f64>;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        let case = session.case(&self.setup)?;
        let today = case.market.periods();
        let count = ROLLING_PERIODS.min(today / 2).max(1);
        let first = today + 1 - count;
        let (window, mut forecaster) = (case.window.min(first), case.forecaster(&[self.confidence])?);
        let var = |row: usize| {
            let refit = match row - first {
                0 => Refit::Fresh,
                age if age.is_multiple_of(REFIT_PERIODS) => Refit::Warm,
                _ => Refit::Keep,
            };
            forecaster.forecast(&case.market, &case.book, row - window..row, refit)?.var(self.confidence)
        };
        (first..=today).map(var).collect()
    }
}

impl RollingVarJob {
    pub fn new(analysis: &Analysis) -> Self {
        Self { setup: analysis.setup(), confidence: analysis.options.confidence }
    }
}
