//! What is held.

use crate::portfolio::{Position, Size};

/// Holdings of assets, all in one currency. A negative size is a short position.
///
/// Names are matched as on the command line. Letter case does not matter, a name that differs by an exchange's suffix
/// is matched with a note, and a currency's code or "Cash" is cash unless a series has that name.
#[doc = example!(
    r#"let hedged = Portfolio::new().value("ACME", 1000.0).value("ACME", -1000.0);"#
    "assert_eq!(model.risk(&prices, &hedged, level)?.var(), 0.0);"
)]
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Portfolio(pub(super) Vec<Position>);

impl Portfolio {
    /// Makes a portfolio that holds nothing yet.
    #[doc = example!("assert_eq!(model.risk(&prices, &Portfolio::new(), level).unwrap_err().kind(), ErrorKind::Holding);")]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a number of units of an asset. A backtest holds the same units on every day.
    #[doc = example!(
        r#"let risk = model.risk(&prices, &Portfolio::new().units("ACME", 100.0), level)?;"#
        "assert_eq!(risk.value().round(), 11_286.0);"
    )]
    pub fn units(self, name: impl Into<String>, units: f64) -> Self {
        self.holding(name.into(), Size::Units(units))
    }

    /// Adds an amount of money in an asset. A backtest holds the same amount on every day.
    #[doc = example!(
        r#"let short = Portfolio::new().value("ACME", -1000.0);"#
        "assert_eq!(model.risk(&prices, &short, level)?.var().round(), 200.0); // The largest rise was 20%."
    )]
    pub fn value(self, name: impl Into<String>, value: f64) -> Self {
        self.holding(name.into(), Size::Value(value))
    }

    fn holding(mut self, name: String, size: Size) -> Self {
        self.0.push(Position::new(name, size));
        self
    }
}
