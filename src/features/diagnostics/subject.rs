//! What is examined: one series, or the portfolio, over the window.

use std::borrow::Cow;

use serde::Serialize;

use crate::{
    basics::{Error, Result, suggestion},
    market::{Basis, Kind},
    options::diagnostics::SERIES,
    portfolio::Revaluation,
    risk::Case,
    stats::{
        matrix::Matrix,
        moments::{self, varies},
    },
};

/// The value of the setting `series` that stands for the portfolio.
pub const PORTFOLIO: &str = "portfolio";

pub struct Subject<'a> {
    pub name: String,
    pub is_portfolio: bool,
    pub basis: Basis,
    /// The prices, one more than the moves. Only a price series, or a portfolio of positive value, has them.
    pub prices: Option<Cow<'a, [f64]>>,
    /// The moves on each basis, where they exist. Those on `basis` always do.
    moves: [Option<Cow<'a, [f64]>>; 3],
}

impl<'a> Subject<'a> {
    pub fn all_series(case: &'a Case) -> Result<Vec<Self>> {
        let bases = case.book.bases(&case.market, case.conventions.basis);
        bases.into_iter().enumerate().map(|(index, basis)| Self::series(case, index, basis)).collect()
    }

    fn series(case: &'a Case, index: usize, basis: Basis) -> Result<Self> {
        let (factor, periods) = (&case.market.factors[index], case.periods());
        case.market.moves(index, basis, periods.clone())?;
        let moves = |wanted: Basis| {
            let exists = factor.basis(wanted) == wanted || wanted == basis;
            exists.then(|| factor.moves(wanted, periods.clone()).ok()).flatten().map(Cow::from)
        };
        Ok(Self {
            name: factor.name.clone(),
            is_portfolio: false,
            basis,
            prices: (factor.kind == Kind::Price).then(|| Cow::from(&factor.levels[periods.start..=periods.end])),
            moves: [Basis::Simple, Basis::Log, Basis::Change].map(moves),
        })
    }

    /// Makes the portfolio a subject. Its moves are what today's holdings would have gained in each period, which is
    /// what the methods learn from. Its prices are what today's units were worth on each row.
    pub fn portfolio(case: &Case) -> Result<Self> {
        let exposure = case.exposure(case.conventions.basis)?;
        let losses = exposure.losses(&case.moves(&exposure)?, Revaluation::Full);
        let gains: Vec<f64> = losses.iter().map(|loss| 0.0 - loss).collect();
        let has_returns = exposure.has_value() && losses.iter().all(|loss| *loss < exposure.value);
        let simple: Option<Vec<f64>> = has_returns.then(|| gains.iter().map(|gain| gain / exposure.value).collect());
        let log = simple.as_ref().map(|simple| simple.iter().map(|value| value.ln_1p()).collect());
        let prices = has_returns.then(|| Cow::from(exposure.value_history(&case.market, case.periods())));
        Ok(Self {
            name: "Portfolio".to_owned(),
            is_portfolio: true,
            basis: if has_returns { case.conventions.basis } else { Basis::Change },
            prices,
            moves: [simple, log, Some(gains)].map(|moves| moves.map(Cow::from)),
        })
    }

    /// Returns the subject named `wanted`. With no name it is the portfolio, or the series if that is all there is.
    pub fn chosen(case: &'a Case, wanted: &str) -> Result<Self> {
        let mut all = Self::all_series(case)?;
        let exposure = case.exposure(case.conventions.basis)?;
        let is_alone =
            all.len() == 1 && exposure.holdings.iter().all(|holding| holding.is_plain) && exposure.deltas[0] > 0.0;
        match all.iter().position(|series| series.name == wanted) {
            Some(index) => Ok(all.swap_remove(index)),
            None if wanted.is_empty() && is_alone => Ok(all.swap_remove(0)),
            None if wanted.is_empty() || wanted.eq_ignore_ascii_case(PORTFOLIO) => Self::portfolio(case),
            None => {
                let remedy = suggestion(wanted, all.iter().map(|series| series.name.as_str()).chain([PORTFOLIO]));
                let error = Error::data(format!("No series named \"{wanted}\" is held. {remedy}"));
                Err(error.offer("Examine the portfolio", SERIES.key, ""))
            }
        }
    }

    pub fn moves(&self) -> &[f64] {
        self.moves_on(self.basis).unwrap_or_default()
    }

    pub fn moves_on(&self, basis: Basis) -> Option<&[f64]> {
        self.moves[basis as usize].as_deref()
    }

    pub fn summaries(&self) -> Summaries {
        let [simple, log, change] = self.moves.each_ref().map(|moves| moves.as_deref().map(Summary::new));
        Summaries { price: self.prices.as_deref().map(Summary::new), change, simple, log }
    }
}

/// Refuses a case that has no history to examine.
pub fn needs_history(case: &Case) -> Result<()> {
    if case.market.is_assumed {
        return Err(Error::data("Typed volatilities have no history to examine. Load a price file."));
    }
    Ok(())
}

pub fn covariance(series: &[Subject]) -> Matrix {
    Matrix::covariance(&series.iter().map(Subject::moves).collect::<Vec<_>>())
}

#[derive(Debug, Serialize)]
pub struct Summaries {
    pub price: Option<Summary>,
    /// The statistics of the P&L of one unit of a series, or of the whole portfolio.
    pub change: Option<Summary>,
    pub simple: Option<Summary>,
    pub log: Option<Summary>,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    pub count: usize,
    pub minimum: f64,
    pub maximum: f64,
    pub median: f64,
    pub mean: f64,
    pub standard_deviation: f64,
    /// The skewness, or `None` for values that never change.
    pub skewness: Option<f64>,
    /// The kurtosis, which is 3 for a normal distribution.
    pub kurtosis: Option<f64>,
    /// This and the next are Excel's SKEW, and its KURT plus 3. They need at least four values.
    pub adjusted_skewness: Option<f64>,
    pub adjusted_kurtosis: Option<f64>,
}

impl Summary {
    /// Works out the statistics of `values`, of which there must be at least one.
    pub fn new(values: &[f64]) -> Self {
        let mut values = values.to_vec();
        let count = values.len();
        let shape = varies(&values).then(|| moments::skewness_and_kurtosis(&values));
        let (adjustable, size) = (shape.filter(|_| count > 3), count as f64);
        let mut middle = |rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
        let median = 0.5 * (middle(count / 2) + middle((count - 1) / 2));
        Self {
            count,
            minimum: values.iter().copied().fold(f64::INFINITY, f64::min),
            maximum: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            median,
            mean: moments::mean(&values),
            standard_deviation: if shape.is_some() { moments::standard_deviation(&values) } else { 0.0 },
            skewness: shape.map(|shape| shape.0),
            kurtosis: shape.map(|shape| shape.1),
            adjusted_skewness: adjustable.map(|(skewness, _)| skewness * (size * (size - 1.0)).sqrt() / (size - 2.0)),
            adjusted_kurtosis: adjustable.map(|(_, kurtosis)| {
                3.0 + ((size + 1.0) * (kurtosis - 3.0) + 6.0) * (size - 1.0) / ((size - 2.0) * (size - 3.0))
            }),
        }
    }
}
