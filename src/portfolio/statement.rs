//! What a broker's file says of a position beside its size. It prices nothing that has a series.

use super::{Position, Size};
use crate::{basics::format::typed_number, market::Currency};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statement {
    /// The price of one unit, as the position's `currency` writes it.
    pub price: Option<f64>,
    pub value: Option<f64>,
    /// The currency of `value`, where the file names one.
    pub currency: Option<Currency>,
    /// The currency that the whole account is kept in.
    pub account_currency: Option<Currency>,
    pub weight: Option<f64>,
}

impl Statement {
    pub const PRICE: &str = "price";
    pub const VALUE: &str = "stated-value";
    pub const CURRENCY: &str = "stated-currency";
    pub const ACCOUNT_CURRENCY: &str = "account-currency";
    pub const WEIGHT: &str = "stated-weight";
    /// The size that the value and the weight belong to, so that they follow an edit of the size.
    pub const UNITS: &str = "stated-units";
    pub const TERMS: [&str; 6] =
        [Self::PRICE, Self::VALUE, Self::CURRENCY, Self::ACCOUNT_CURRENCY, Self::WEIGHT, Self::UNITS];

    pub fn of(position: &Position) -> Self {
        let number = |key: &str| typed_number(position.terms.get(key)?);
        let currency = |key: &str| Currency::named(position.terms.get(key)?);
        let share = match (position.size, number(Self::UNITS)) {
            (Size::Units(units), Some(stated)) if stated != 0.0 => Some(units / stated),
            (Size::Units(_), None) => Some(1.0),
            _ => None,
        };
        Self {
            price: number(Self::PRICE).filter(|price| *price > 0.0),
            value: number(Self::VALUE).zip(share).map(|(value, share)| value * share),
            currency: currency(Self::CURRENCY),
            account_currency: currency(Self::ACCOUNT_CURRENCY),
            weight: number(Self::WEIGHT).zip(share).map(|(weight, share)| weight * share),
        }
    }

    /// Returns whether one unit is worth one unit of money, if the file tells.
    pub fn is_at_par(&self, size: Size) -> Option<bool> {
        let by_value = match (size, self.value) {
            (Size::Units(units), Some(value)) if units != 0.0 => Some(value / units),
            _ => None,
        };
        let is_one = |price: f64| (price - 1.0).abs() < 1e-3;
        self.price.or(by_value).map(|price| is_one(price) || by_value.is_some_and(is_one))
    }
}
