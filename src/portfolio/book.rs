//! Holdings matched to the factors of a market.

use std::ops::Range;

use super::Flows;
use super::{Contract, Size};
use crate::{
    basics::{Domain, Error, Note, Result, Setting, Settings, Topic, format},
    market::{Basis, Currency, Factor, Kind, Market},
};
use std::rc::Rc;

pub const SIDE: Setting = Setting {
    key: "side",
    label: "Side",
    help: "The short side reverses every holding, to show the risk of the opposite bet.",
    domain: Domain::Choice(&[("long", "As held"), ("short", "Reversed (short side)")]),
    default: "long",
};
/// Beyond this, the fourth powers in a kurtosis could overflow.
const LARGEST_SIZE: f64 = 1e18;

#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    pub name: String,
    /// The id of its instrument.
    pub kind: &'static str,
    /// Units stay fixed in units through time, and money in money. Never a weight.
    pub size: Size,
    /// As it stands on the last row.
    pub contract: Contract,
    /// The factors whose levels price the contract.
    pub factors: [Option<usize>; 2],
    /// For a contract on a curve, in place of those.
    pub flows: Option<Rc<Flows>>,
    pub exchange: Option<Exchange>,
    /// Where that is known.
    pub currency: Option<Currency>,
    /// What one unit of its price is worth in that currency: a hundredth, for pence.
    pub scale: f64,
}

/// The factor that converts a holding to the base currency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exchange {
    pub factor: usize,
    /// The factor is foreign units per base unit.
    pub is_inverse: bool,
}

impl Exchange {
    /// Base units per foreign unit when the factor stands at `level`.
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

#[derive(Clone, Debug, PartialEq)]
pub struct Book {
    pub holdings: Vec<Holding>,
    /// The yields and spreads among the factors, which always move by changes.
    rates: Vec<usize>,
    /// A factor whose moves are multiplied before revaluing, to measure its share of the risk.
    pub dial: Option<(usize, f64)>,
}

impl Book {
    /// The holdings on the side that `settings` ask for.
    pub fn new(holdings: Vec<Holding>, settings: &Settings) -> Result<Self> {
        let sign = if SIDE.checked(settings)? == "short" { -1.0 } else { 1.0 };
        let bonds = holdings.iter().filter(|holding| matches!(holding.contract, Contract::Bond { .. }));
        let on_curves = holdings.iter().flat_map(|holding| &holding.flows).flat_map(|flows| flows.factors());
        let rates = bonds.flat_map(|bond| bond.factors).flatten().chain(on_curves.map(|(factor, _)| factor)).collect();
        Ok(Self { rates, ..Self::of(holdings.iter().map(|holding| holding.scaled(sign)).collect()) })
    }

    pub fn of(holdings: Vec<Holding>) -> Self {
        Self { holdings, rates: Vec::new(), dial: None }
    }

    /// Other holdings on the same factors, which move as they do for this book.
    #[must_use]
    pub fn with(&self, holdings: Vec<Holding>) -> Self {
        Self { rates: self.rates.clone(), ..Self::of(holdings) }
    }

    /// Whether the factor is a yield or a spread.
    pub fn is_rate(&self, factor: usize) -> bool {
        self.rates.contains(&factor)
    }

    /// How each factor moves when the basis `wanted` is asked for.
    pub fn bases(&self, market: &Market, wanted: Basis) -> Vec<Basis> {
        let mut bases: Vec<Basis> = market.factors.iter().map(|factor| factor.basis(wanted)).collect();
        for rate in &self.rates {
            bases[*rate] = Basis::Change;
        }
        bases
    }

    /// What the holdings of `row` really lost over the next `horizon` periods, and whether that is mere rounding.
    pub fn realised_loss(&self, market: &Market, row: usize, horizon: usize, basis: Basis) -> Result<(f64, bool)> {
        // Going through the same moves as the scenarios keeps a loss equal to VaR exactly equal.
        let on = |basis: Basis| {
            let exposure = self.exposure(market, row, basis, horizon)?;
            let moves = exposure.moves_over(market, row..row + horizon)?;
            let loss = exposure.loss(&moves);
            Ok((loss, exposure.is_rounding(loss, &moves)))
        };
        on(basis).or_else(|_: Error| on(Basis::Change))
    }

    /// The holdings at the end of `periods` as one asset, whose prices are what they were worth on each row.
    /// As much of it is held as they are worth on `row`.
    pub fn as_one_asset(
        &self,
        market: &Market,
        periods: Range<usize>,
        row: usize,
        basis: Basis,
    ) -> Result<(Market, Self)> {
        let exposure = self.exposure(market, periods.end, Basis::Change, 0)?;
        let mut values = exposure.value_history(market, periods.clone());
        let sign = if exposure.value < 0.0 { -1.0 } else { 1.0 };
        values.iter_mut().for_each(|value| *value *= sign);
        let is_all_pnl = market.factors.iter().all(|factor| factor.kind == Kind::Pnl);
        let crossing = values.iter().rposition(|value| *value <= 1e-9 * exposure.gross);
        let factor = match crossing.filter(|_| basis != Basis::Change) {
            Some(_) if is_all_pnl => Factor::from_flows(
                "Portfolio",
                "",
                Kind::Pnl,
                values.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            ),
            Some(offset) => {
                return Err(Error::holding(format!(
                    "The portfolio's value reaches or crosses zero on {}, so it has no returns as one series. \
                     Use price changes (basis=change), or approach=position.",
                    market.label(periods.start + offset)
                ))
                .offer("Use price changes", "basis", "change")
                .offer("Move each position", "approach", "position"));
            }
            None => Factor::from_prices("Portfolio", "", values),
        };
        let dates = market.dates.as_ref().map(|dates| dates[periods.start..=periods.end].to_vec());
        let one =
            Market { dates, frequency: market.frequency, factors: vec![factor], notes: Vec::new(), is_assumed: false };
        let is_resized = row != periods.end && basis != Basis::Change && exposure.value != 0.0;
        let growth =
            if is_resized { self.exposure(market, row, Basis::Change, 0)?.value / exposure.value } else { 1.0 };
        Ok((one, Self::of(vec![Holding::asset("Portfolio", 0, Size::Units(sign * growth))])))
    }
}
