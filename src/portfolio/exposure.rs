//! A book valued on one row: its units, its worth, and its sensitivity to each factor's move.

use std::{ops::Range, rc::Rc};

use super::{Book, Contract, Flows, Holding, Size, book::Exchange, greeks::Greeks};
use crate::{
    basics::{Error, Result, format},
    market::{Basis, Kind, Market},
    stats::matrix::Matrix,
};

/// One holding on one row.
#[derive(Clone, Debug)]
pub struct Priced {
    pub contract: Contract,
    pub units: f64,
    /// The price of one unit, in its own currency.
    pub price: f64,
    /// The base currency that one unit of its price is worth.
    pub rate: f64,
    /// The part of that which is fixed.
    pub scale: f64,
    /// The value of the whole holding, in the base currency.
    pub value: f64,
    /// The value, or for futures and forwards that of the underlying.
    pub notional: f64,
    pub greeks: Greeks,
    pub factors: [Option<usize>; 2],
    pub levels: [f64; 2],
    /// The payments of a contract on a curve, and its price's slope in each of their factors.
    pub flows: Option<(Rc<Flows>, Vec<f64>)>,
    pub exchange: Option<Exchange>,
    pub is_plain: bool,
}

#[derive(Clone, Debug)]
pub struct Exposure {
    pub holdings: Vec<Priced>,
    /// Each factor's price, how it moves, and the money gained per unit of that move.
    pub levels: Vec<f64>,
    pub bases: Vec<Basis>,
    pub deltas: Vec<f64>,
    pub value: f64,
    /// The sum of the notionals, whatever their sign.
    pub gross: f64,
    /// The years by which contracts age in a scenario.
    pub elapsed: f64,
    pub(super) dial: Option<(usize, f64)>,
}

impl Book {
    /// Returns the book on `row`, for scenarios of `horizon` periods.
    pub fn exposure(&self, market: &Market, row: usize, basis: Basis, horizon: usize) -> Result<Exposure> {
        let mut holdings = Vec::with_capacity(self.holdings.len());
        for holding in &self.holdings {
            holdings.push(price(holding, market, row)?);
        }
        let mut exposure = Exposure {
            levels: market.factors.iter().map(|factor| factor.price(row)).collect(),
            bases: self.bases(market, basis),
            deltas: Vec::new(),
            value: holdings.iter().map(|holding| holding.value).sum(),
            gross: holdings.iter().map(|holding| holding.notional.abs()).sum(),
            elapsed: horizon as f64 / market.periods_per_year(),
            dial: self.dial,
            holdings,
        };
        // Longs and shorts that cancel leave rounding behind.
        if exposure.value.abs() < 1e-13 * exposure.gross {
            exposure.value = 0.0;
        }
        exposure.deltas = exposure.deltas_of(exposure.holdings.iter());
        Ok(exposure)
    }
}

fn price(holding: &Holding, market: &Market, row: usize) -> Result<Priced> {
    let level = |index: usize, row| holding.factors[index].map_or(1.0, |factor| market.factors[factor].price(row));
    let levels_on = |row| [level(0, row), level(1, row)];
    let levels = levels_on(row);
    let refusal =
        |cause: &str| Error::holding(format!("Holding \"{}\" on {}: {cause}", holding.name, market.label(row)));
    let exchange_level = holding.exchange.map_or(1.0, |exchange| market.factors[exchange.factor].price(row));
    if exchange_level <= 0.0 {
        return Err(refusal("its exchange rate is at or below zero. Check that series."));
    }
    let contract = match holding.contract {
        Contract::Asset => Contract::Asset,
        other => other.rolled(levels_on(market.periods()), levels),
    };
    if matches!(contract, Contract::Option { .. }) && levels.iter().any(|level| *level <= 0.0) {
        return Err(refusal("an option needs a price and a volatility above zero. Change the date range."));
    }
    let curve =
        |flows: &Flows| flows.factors().map(|(factor, _)| market.factors[factor].price(row)).collect::<Vec<_>>();
    let price = match (&holding.flows, contract) {
        (Some(flows), _) => flows.pricer(0.0)(&curve(flows)),
        (None, Contract::Asset) => levels[0],
        (None, _) => contract.pricer(0.0)(levels),
    };
    let floating = holding.flows.as_ref().map_or(0.0, |flows| flows.floating);
    let rate = holding.scale * holding.exchange.map_or(1.0, |exchange| exchange.rate(exchange_level));
    let unit_notional = rate
        * match contract {
            Contract::Future { multiplier, .. } | Contract::Forward { multiplier, .. } => multiplier * levels[0],
            _ if floating > 0.0 => floating,
            _ => price,
        };
    let units = match holding.size {
        Size::Units(units) => units,
        // A backtest may pass through a negative price; the holding stays on its side.
        Size::Value(money) | Size::Weight(money)
            if unit_notional > 1e-12 || (unit_notional < 0.0 && row < market.periods()) =>
        {
            money / unit_notional.abs()
        }
        _ => {
            return Err(refusal(&format!(
                "one unit is worth {}, so an amount of money does not say how much is held. Give it in units.",
                format::money(unit_notional)
            )));
        }
    };
    Ok(Priced {
        contract,
        units,
        price,
        rate,
        scale: holding.scale,
        value: units * price * rate,
        notional: units * unit_notional,
        greeks: contract.greeks(levels),
        factors: holding.factors,
        levels,
        flows: holding.flows.as_ref().map(|flows| (flows.clone(), flows.slopes(&curve(flows)))),
        exchange: holding.exchange,
        is_plain: holding.is_plain(),
    })
}

impl Priced {
    /// Returns the slope of one unit's price in each factor's level.
    #[inline(always)]
    pub fn each_slope(&self, mut take: impl FnMut(usize, f64)) {
        for index in 0..2 {
            if let Some(factor) = self.factors[index] {
                take(factor, self.greeks.slopes[index]);
            }
        }
        if let Some((flows, slopes)) = &self.flows {
            flows.factors().zip(slopes).for_each(|((factor, _), slope)| take(factor, *slope));
        }
    }

    /// Returns one unit's price after `elapsed` years, given each factor's level.
    pub(super) fn pricer(&self, elapsed: f64) -> impl FnMut(&dyn Fn(usize) -> f64) -> f64 {
        let (of_two, mut levels) = (self.contract.pricer(elapsed), Vec::new());
        let mut on_curve = self.flows.as_ref().map(|(flows, _)| (flows, flows.pricer(elapsed)));
        move |level| match &mut on_curve {
            None => of_two([self.factors[0].map_or(1.0, level), self.factors[1].map_or(1.0, level)]),
            Some((flows, price)) => {
                levels.clear();
                flows.factors().for_each(|(factor, _)| levels.push(level(factor)));
                price(&levels)
            }
        }
    }

    pub fn is_swap(&self) -> bool {
        self.flows.as_ref().is_some_and(|(flows, _)| flows.floating > 0.0)
    }
}

impl Exposure {
    /// Returns the levels of the factors of `flows`.
    pub fn levels_of(&self, flows: &Flows) -> Vec<f64> {
        flows.factors().map(|(factor, _)| self.levels[factor]).collect()
    }

    pub(super) fn dial(&self, factor: usize) -> f64 {
        self.dial.filter(|(dialled, _)| *dialled == factor).map_or(1.0, |(_, multiple)| multiple)
    }

    /// Returns how far a factor's level goes per unit of its move.
    pub fn stride(&self, factor: usize) -> f64 {
        self.dial(factor) * if self.bases[factor] == Basis::Change { 1.0 } else { self.levels[factor] }
    }

    /// Returns the exchange rate's factor, with its first and second derivatives in that factor's level.
    fn exchange_slopes(&self, holding: &Priced) -> Option<(usize, f64, f64)> {
        let Exchange { factor, is_inverse } = holding.exchange?;
        let (scale, rate) = (holding.scale, holding.rate / holding.scale);
        Some(if is_inverse {
            (factor, -scale * rate.powi(2), 2.0 * scale * rate.powi(3))
        } else {
            (factor, scale, 0.0)
        })
    }

    /// Returns the money that `holdings` gain per unit of each factor's move.
    pub fn deltas_of<'a>(&self, holdings: impl Iterator<Item = &'a Priced>) -> Vec<f64> {
        let mut deltas = vec![0.0; self.levels.len()];
        for holding in holdings {
            self.each_delta(holding, |factor, delta| deltas[factor] += delta);
        }
        deltas
    }

    pub fn each_delta(&self, holding: &Priced, mut take: impl FnMut(usize, f64)) {
        holding.each_slope(|factor, slope| take(factor, holding.units * holding.rate * slope * self.stride(factor)));
        if let Some((factor, slope, _)) = self.exchange_slopes(holding) {
            take(factor, holding.units * holding.price * slope * self.stride(factor));
        }
    }

    /// Returns the second derivatives in pairs of moves, each pair listed both ways round. Log moves count as relative
    /// ones here, so that a plain holding has no gamma.
    pub(super) fn gamma_terms(&self) -> Vec<(usize, usize, f64)> {
        let mut terms = Vec::new();
        for holding in self.holdings.iter().filter(|holding| !holding.is_plain) {
            let mut add = |first: Option<usize>, second: Option<usize>, curvature: f64| {
                if let Some((first, second)) = first.zip(second).filter(|_| curvature != 0.0) {
                    terms.push((first, second, holding.units * curvature * self.stride(first) * self.stride(second)));
                }
            };
            let Greeks { curvatures, cross, .. } = holding.greeks;
            let exchange = self.exchange_slopes(holding);
            for (index, factor) in holding.factors.into_iter().enumerate() {
                add(factor, factor, holding.rate * curvatures[index]);
                add(factor, holding.factors[1 - index], holding.rate * cross);
            }
            if let Some((flows, _)) = &holding.flows {
                for ((first, _), row) in flows.factors().zip(flows.curvatures(&self.levels_of(flows))) {
                    for ((second, _), curvature) in flows.factors().zip(row) {
                        add(Some(first), Some(second), holding.rate * curvature);
                    }
                }
            }
            if let Some((currency, of_rate, curvature)) = exchange {
                holding.each_slope(|factor, slope| {
                    add(Some(factor), Some(currency), slope * of_rate);
                    add(Some(currency), Some(factor), slope * of_rate);
                });
                add(Some(currency), Some(currency), holding.price * curvature);
            }
        }
        terms
    }

    pub fn gammas(&self) -> Matrix {
        let mut gammas = Matrix::zeros(self.levels.len());
        for (first, second, gamma) in self.gamma_terms() {
            gammas.row_mut(first)[second] += gamma;
        }
        gammas
    }

    /// Returns whether a loss is a meaningful share of its value, as it is not where longs and shorts nearly cancel.
    pub fn has_value(&self) -> bool {
        self.value > 0.01 * self.gross
    }

    pub fn is_curved(&self) -> bool {
        self.holdings.iter().any(|holding| holding.contract.is_curved() && holding.units != 0.0)
    }

    /// Returns whether every loss is exactly the deltas times the moves.
    pub fn is_linear(&self) -> bool {
        self.holdings.iter().all(|holding| holding.is_plain) && !self.bases.contains(&Basis::Log)
    }

    /// Returns the V of V·(1 − exp(q)), where the book has a log return to speak of. The formula caps a loss at V,
    /// which would be far too low for a book whose longs and shorts nearly cancel.
    pub fn log_base(&self) -> Option<f64> {
        // Cash in one's own currency has no return.
        let at_risk =
            || self.holdings.iter().filter(|holding| !(holding.is_plain && holding.contract == Contract::Cash));
        let net: f64 = at_risk().map(|holding| holding.notional).sum();
        let gross: f64 = at_risk().map(|holding| holding.notional.abs()).sum();
        let applies = self.bases.iter().all(|basis| *basis == Basis::Log) && self.is_proportional();
        (applies && net.abs() > 0.25 * gross).then_some(net)
    }

    /// Returns each factor's whole move over `periods`.
    pub fn moves_over(&self, market: &Market, periods: Range<usize>) -> Result<Vec<f64>> {
        let whole = |(factor, basis): (usize, &Basis)| {
            let moves = market.moves(factor, *basis, periods.clone())?;
            Ok(moves.iter().fold(0.0, |total, movement| basis.chain(total, *movement)))
        };
        self.bases.iter().enumerate().map(whole).collect()
    }

    /// Returns what these very units were worth on each row of `periods`, ends included.
    pub fn value_history(&self, market: &Market, periods: Range<usize>) -> Vec<f64> {
        let level = |factor: usize, row: usize| {
            let factor = &market.factors[factor];
            match factor.kind {
                Kind::Price => factor.levels[row],
                Kind::Return => factor.levels[row] / factor.levels[periods.end],
                Kind::Pnl => factor.levels[row] - factor.levels[periods.end],
            }
        };
        let mut values = vec![0.0; periods.len() + 1];
        for holding in &self.holdings {
            let mut price = holding.pricer(0.0);
            for (value, row) in values.iter_mut().zip(periods.start..) {
                let rate = holding.exchange.map_or(1.0, |exchange| exchange.rate(level(exchange.factor, row)));
                *value += holding.units * price(&|factor| level(factor, row)) * rate * holding.scale;
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::market::{Factor, Frequency};

    #[test]
    fn the_gross_adds_the_notionals_whatever_their_sign() {
        let factor = |levels: [f64; 2]| Factor::from_prices("", "", Arc::new(levels.into()));
        let factors = vec![factor([10.0, 20.0]), factor([2.0, 4.0])];
        let market =
            Market { dates: None, frequency: Frequency::Undated, factors, notes: Vec::new(), is_assumed: false };
        let held = |size| Holding::asset("", 0, size);
        let exchange = Some(Exchange { factor: 1, is_inverse: true });
        let book = Book::of(vec![
            held(Size::Units(-3.0)),
            Holding { exchange, ..held(Size::Value(-700.0)) },
            Holding { exchange, scale: 0.01, ..held(Size::Units(1000.0)) },
            Holding { contract: Contract::Cash, factors: [None; 2], ..held(Size::Units(5.0)) },
        ]);
        for (row, expected) in [(0, 30.0 + 700.0 + 50.0 + 5.0), (1, 60.0 + 700.0 + 50.0 + 5.0)] {
            assert_eq!(book.exposure(&market, row, Basis::Simple, 0).unwrap().gross, expected);
        }
    }
}
