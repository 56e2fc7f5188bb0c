//! Each row of the holdings with the series that price it, or with what it lacks.

use super::{rates::Rates, sources::Source};
use crate::{
    basics::{Error, Text},
    dataset::CurveFile,
    market::Currency,
    portfolio::{Position, Size, Statement, Terms},
};

/// The value of the term `proxy` that declines a proxy.
pub const NO_PROXY: &str = "none";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Series,
    Rate(Currency),
    Volatility,
    /// One of the row's terms is wrong.
    Mending,
    /// Nothing is needed, as a person has left the row out.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub need: Need,
    pub error: Error,
}

impl Obstacle {
    pub(super) fn new(need: Need, message: impl Into<Text>) -> Self {
        Self { need, error: Error::holding(message) }
    }
}

/// The terms, series and exchange rate that price a row.
#[derive(Clone, Debug)]
pub struct Pricing {
    pub terms: Terms,
    pub sources: [Option<Source>; 2],
    pub curve: Option<CurveFile>,
    /// The rate into the home currency, and whether converting divides by it.
    pub exchange: Option<(Source, bool)>,
    pub currency: Option<Currency>,
    /// The multiple that turns the series' prices into that currency, such as 0.01 for pence.
    pub scale: f64,
    pub is_matched_by_price: bool,
    /// The best proxy for a short history, and the number of returns that the history has itself.
    pub short: Option<(usize, usize)>,
}

impl Pricing {
    /// Returns every source that the row's value depends on.
    pub(super) fn all_sources(&self) -> impl Iterator<Item = Source> {
        let tenors = self.curve.iter().flat_map(|curve| &curve.tenors).map(|(_, series)| Source::Loaded(*series));
        self.sources.iter().flatten().chain(self.exchange.iter().map(|(source, _)| source)).cloned().chain(tenors)
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub position: Position,
    pub statement: Statement,
    /// The currency that the row names, and the unit of its prices in that currency, such as 0.01 for pence.
    pub currency: Option<(Currency, f64)>,
    /// The names that the row's series may have.
    pub wanted: Vec<String>,
    pub pricing: std::result::Result<Pricing, Obstacle>,
    /// The only series that stands at the row's price, for a row whose name fits none.
    pub lookalike: Option<usize>,
}

impl Row {
    pub fn is_zero(&self) -> bool {
        self.position.size.amount() == 0.0
    }

    pub fn obstacle(&self) -> Option<&Obstacle> {
        self.pricing.as_ref().err()
    }

    /// Returns the price of one unit in the row's currency, as the position file states or implies it.
    pub(super) fn stated_price(&self) -> Option<f64> {
        let (currency, unit) = self.currency.unzip();
        let implied = match self.position.size {
            Size::Units(units) if self.statement.currency.is_none_or(|stated| Some(stated) == currency) => {
                self.statement.value.map(|value| value / units)
            }
            _ => None,
        };
        self.statement
            .price
            .map(|price| price * unit.unwrap_or(1.0))
            .or(implied)
            .filter(|price| *price > 0.0 && price.is_finite())
    }
}

#[derive(Clone)]
pub struct Matching {
    pub rows: Vec<Row>,
    /// The home currency, which the figures are in. It is `None` where none is stated and none can be guessed.
    pub home: Option<Currency>,
    pub is_home_guessed: bool,
    pub(super) rates: Rates,
    /// The question that must be answered before there can be a figure.
    pub question: Option<Error>,
}

pub(super) fn pricings(rows: &[Row]) -> impl Iterator<Item = &Pricing> {
    rows.iter().filter_map(|row| row.pricing.as_ref().ok())
}

pub(super) fn own_series(rows: &[Row]) -> impl Iterator<Item = usize> {
    pricings(rows).filter_map(|pricing| pricing.sources[0].as_ref()?.own())
}
