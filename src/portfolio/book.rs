//! Holdings matched to the factors of a market.

use std::rc::Rc;

use super::{contract::Contract, curve::Flows, position::Size};
use crate::{
    basics::{Error, Note, Result, Setting, Topic, choices, format},
    market::{Basis, Currency, Kind, Market},
};

choices! {
    /// Which way round a book is held.
    pub enum Side {
        Long = ("long", "As held"),
        Short = ("short", "Reversed (short side)"),
    }
}

pub const SIDE: Setting = Setting {
    key: "side",
    label: "Side",
    help: "The short side reverses every holding, to show the risk of the opposite bet.",
    domain: Side::DOMAIN,
    default: "long",
};
/// The largest size of a holding. Beyond it, the fourth powers in a kurtosis could overflow.
const LARGEST_SIZE: f64 = 1e18;

/// A position that has been matched to its factors.
#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    pub name: String,
    /// The id of its instrument.
    pub kind: &'static str,
    /// The size held. Units stay fixed in units through time, and money in money. Never a weight.
    pub size: Size,
    /// The contract as it stands on the last row.
    pub contract: Contract,
    /// The factors whose levels price the contract.
    pub factors: [Option<usize>; 2],
    /// The payments of a contract on a curve, which is priced by them and not by `factors`.
    pub flows: Option<Rc<Flows>>,
    pub exchange: Option<Exchange>,
    /// The currency of its price, where that is known.
    pub currency: Option<Currency>,
    /// What one unit of its price is worth in that currency: a hundredth, for pence.
    pub scale: f64,
}

/// The factor that converts a holding to the base currency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exchange {
    pub factor: usize,
    /// Whether the factor is foreign units per base unit.
    pub is_inverse: bool,
}

impl Exchange {
    /// Returns base units per foreign unit when the factor stands at `level`.
    pub fn rate(self, level: f64) -> f64 {
        // A normal model can draw a rate at or below zero, which has no inverse.
        if self.is_inverse { level.max(1e-12).recip() } else { level }
    }
}

impl Holding {
    /// A plain holding of one factor.
    pub fn asset(name: &str, factor: usize, size: Size) -> Self {
        let factors = [Some(factor), None];
        Self {
            name: name.to_owned(),
            kind: "",
            size,
            contract: Contract::Asset,
            factors,
            flows: None,
            exchange: None,
            currency: None,
            scale: 1.0,
        }
    }

    #[must_use]
    pub fn scaled(&self, multiple: f64) -> Self {
        Self { size: self.size.times(multiple), ..self.clone() }
    }

    pub fn checked(self, market: &Market, notes: &mut Vec<Note>) -> Result<Self> {
        if !(0.0..=LARGEST_SIZE).contains(&self.size.amount().abs()) {
            return Err(Error::holding("Its size is too large. Use a number with at most 18 digits."));
        }
        let is_returns = self.factors[0].is_some_and(|factor| market.factors[factor].kind == Kind::Return);
        if let (true, Size::Units(units)) = (is_returns, self.size) {
            notes.push(Note::warning(
                Topic::Holdings,
                format!(
                    "{} holds returns and has no price, so its {} units count as that much money.",
                    self.name,
                    format::trimmed(units, 4)
                ),
            ));
        }
        Ok(self)
    }

    /// Whether its P&L is a fixed multiple of one factor's change, or nothing.
    pub fn is_plain(&self) -> bool {
        let is_straight = matches!(self.contract, Contract::Asset | Contract::Future { .. } | Contract::Cash);
        is_straight && self.exchange.is_none() && self.scale == 1.0
    }
}

/// The holdings whose risk is measured.
#[derive(Clone, Debug, PartialEq)]
pub struct Book {
    pub holdings: Vec<Holding>,
    /// The yields and spreads among the factors, which always move by changes.
    rates: Vec<usize>,
    /// A factor whose moves are multiplied before revaluing, to measure its share of the risk.
    pub dial: Option<(usize, f64)>,
}

impl Book {
    /// Makes a book of the holdings as they are, or reversed.
    pub fn on_side(holdings: Vec<Holding>, side: Side) -> Self {
        let sign = if side == Side::Short { -1.0 } else { 1.0 };
        let bonds = holdings.iter().filter(|holding| matches!(holding.contract, Contract::Bond { .. }));
        let on_curves = holdings.iter().flat_map(|holding| &holding.flows).flat_map(|flows| flows.factors());
        let rates = bonds.flat_map(|bond| bond.factors).flatten().chain(on_curves.map(|(factor, _)| factor)).collect();
        Self { rates, ..Self::of(holdings.iter().map(|holding| holding.scaled(sign)).collect()) }
    }

    pub fn of(holdings: Vec<Holding>) -> Self {
        Self { holdings, rates: Vec::new(), dial: None }
    }

    /// Returns a book of other holdings on the same factors, which move as they do for this book.
    #[must_use]
    pub fn with(&self, holdings: Vec<Holding>) -> Self {
        Self { rates: self.rates.clone(), ..Self::of(holdings) }
    }

    /// Whether the factor is a yield or a spread.
    pub fn is_rate(&self, factor: usize) -> bool {
        self.rates.contains(&factor)
    }

    /// Returns how each factor moves when the basis `wanted` is asked for.
    pub fn bases(&self, market: &Market, wanted: Basis) -> Vec<Basis> {
        let mut bases: Vec<Basis> = market.factors.iter().map(|factor| factor.basis(wanted)).collect();
        for rate in &self.rates {
            bases[*rate] = Basis::Change;
        }
        bases
    }
}
