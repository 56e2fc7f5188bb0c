//! Each row of the holdings with the series that price it, or with what it lacks.

use super::{rates::Rates, sources::Source};
use crate::{
    basics::{Error, Text},
    dataset::CurveFile,
    market::Currency,
    portfolio::{Position, Size, Statement, Terms},
};

/// The value of `proxy` that declines one.
pub const NO_PROXY: &str = "none";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Series,
    Rate(Currency),
    Volatility,
    /// One of its terms is wrong.
    Mending,
    /// A person has left it out.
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

/// How a row is priced.
#[derive(Clone, Debug)]
pub struct Pricing {
    pub terms: Terms,
    pub sources: [Option<Source>; 2],
    pub curve: Option<CurveFile>,
    /// The rate into the home currency, and whether converting divides by it.
    pub exchange: Option<(Source, bool)>,
    pub currency: Option<Currency>,
    /// What one unit of its series is worth in that currency.
    pub scale: f64,
    pub is_matched_by_price: bool,
    /// For a short history: the series that would fill it in best, and how many returns it has itself.
    pub short: Option<(usize, usize)>,
}

impl Pricing {
    /// All that its value depends on.
    pub(super) fn all_sources(&self) -> impl Iterator<Item = Source> {
        let tenors = self.curve.iter().flat_map(|curve| &curve.tenors).map(|(_, series)| Source::Loaded(*series));
        self.sources.iter().flatten().chain(self.exchange.iter().map(|(source, _)| source)).cloned().chain(tenors)
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub position: Position,
    pub statement: Statement,
    /// What its prices are written in, and what one unit of that is in its currency.
    pub currency: Option<(Currency, f64)>,
    /// What its series may be called.
    pub wanted: Vec<String>,
    pub pricing: std::result::Result<Pricing, Obstacle>,
    /// For a row with no series, the only one that stands at its price.
    pub lookalike: Option<usize>,
}

impl Row {
    pub fn is_zero(&self) -> bool {
        self.position.size.amount() == 0.0
    }

    pub fn obstacle(&self) -> Option<&Obstacle> {
        self.pricing.as_ref().err()
    }

    /// The price of one unit in its currency, as the file has it or implies it.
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
    /// None where no holding names a currency.
    pub home: Option<Currency>,
    pub is_home_guessed: bool,
    pub(super) rates: Rates,
    /// What must be answered before there can be a figure.
    pub question: Option<Error>,
}

pub(super) fn pricings(rows: &[Row]) -> impl Iterator<Item = &Pricing> {
    rows.iter().filter_map(|row| row.pricing.as_ref().ok())
}

pub(super) fn own_series(rows: &[Row]) -> impl Iterator<Item = usize> {
    pricings(rows).filter_map(|pricing| pricing.sources[0].as_ref()?.own())
}
