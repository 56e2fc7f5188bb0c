//! The risk before and after one trade.

use serde::Serialize;

use crate::{
    analysis::{Case, Inputs, Session, estimate::Risk, holdings::HOME_CURRENCY},
    basics::{Domain, Result, Setting, Settings},
    market::SeriesRole,
    portfolio::{self, Holding, PRICE_SCALE, Position, SIDE, Size},
};

pub const TRADE: Setting = Setting {
    key: "trade",
    label: "Trade in",
    help: "A holding or any loaded series. The first holding, if none is named.",
    domain: Domain::Text,
    default: "",
};
pub const TRADE_SIZE: Setting = Setting {
    key: "trade-size",
    label: "Buy (or sell, if negative)",
    help: "The size of the trade. For an exchange rate, units are those of the foreign currency.",
    domain: Domain::Number(-1e18, 1e18),
    default: "",
};
pub const TRADE_UNIT: Setting = Setting {
    key: "trade-unit",
    label: "Counted in",
    help: "Whether the size is a number of units or an amount of money.",
    domain: Domain::Choice(&[("units", "Units"), ("value", "Money")]),
    default: "units",
};
pub const SETTINGS: &[Setting] = &[TRADE, TRADE_SIZE, TRADE_UNIT];

#[derive(Debug, Serialize)]
pub struct WhatIf {
    pub name: String,
    pub size: Size,
    pub before: Risk,
    pub after: Risk,
}

impl Session {
    /// What can be traded: the holdings, then the series that are not held.
    pub fn tradable<'a>(&'a self, case: &'a Case) -> Vec<&'a str> {
        let mut names: Vec<&str> = Vec::new();
        let series = case.market.factors.iter().map(|factor| factor.name.as_str());
        let unheld = if case.market.is_assumed { Vec::new() } else { self.names() };
        for name in case.positions.iter().map(|position| position.name.as_str()).chain(series).chain(unheld) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// The name and terms of a trade in `name`. A rate is traded as its foreign currency.
    pub(super) fn traded(&self, case: &Case, inputs: &Inputs, name: &str) -> (String, Settings) {
        let terms =
            |pairs: &[(&str, String)]| pairs.iter().map(|(key, text)| ((*key).to_owned(), text.clone())).collect();
        let rate_of = |held: &Holding| held.exchange.map(|exchange| &case.market.factors[exchange.factor]);
        // The terms that convert as `held` does, by the series `rate` if it has no code.
        let conversion = |held: &Holding, rate: &str| match (held.currency, held.exchange) {
            (Some(currency), _) => vec![("currency", currency.to_string())],
            (None, Some(exchange)) => vec![
                ("currency", rate.to_owned()),
                ("quote", if exchange.is_inverse { "inverse" } else { "direct" }.to_owned()),
            ],
            (None, None) => Vec::new(),
        };
        let cash = |conversion: Vec<(&'static str, String)>| {
            (format!("Cash in {name}"), terms(&[conversion, vec![("type", "cash".to_owned())]].concat()))
        };
        let holdings = || case.book.holdings.iter();
        if let Some(held) = holdings().find(|held| rate_of(held).is_some_and(|rate| rate.name == name)) {
            return cash(conversion(held, name));
        }
        if let Some(held) = case.positions.iter().find(|position| position.name == name) {
            let mut terms = held.terms.clone();
            terms.remove(Position::SIZE_CURRENCY);
            return (name.to_owned(), terms);
        }
        if let Some(held) =
            holdings().find(|held| held.factors[0].is_some_and(|factor| case.market.factors[factor].name == name))
        {
            let rate = rate_of(held).map_or("", |rate| &rate.name);
            return (
                name.to_owned(),
                terms(&[conversion(held, rate), vec![(PRICE_SCALE.key, held.scale.to_string())]].concat()),
            );
        }
        let series =
            self.library.find(name).filter(|series| self.roles(&inputs.settings)[*series] == SeriesRole::ExchangeRate);
        let sibling = || {
            holdings().find(|held| {
                rate_of(held).zip(series).is_some_and(|(rate, series)| rate.file == self.series()[series].file)
            })
        };
        match (series.and_then(|series| case.coverage.matching.foreign_currency(series)), sibling()) {
            (Some(currency), _) => cash(vec![("currency", currency.to_string())]),
            (None, Some(held)) if held.currency.is_none() => cash(conversion(held, name)),
            _ => (name.to_owned(), Settings::new()),
        }
    }

    /// None where no trade is set, and within that, none while its jobs are pending.
    pub fn what_if(&self, case: &Case, inputs: &Inputs) -> Result<Option<Option<WhatIf>>> {
        let Some(amount) = TRADE_SIZE.optional_number(&inputs.settings)? else { return Ok(None) };
        let names = self.tradable(case);
        let name = match TRADE.text(&inputs.settings) {
            "" => names[0],
            typed => {
                names[portfolio::find(typed, &names).map_err(|error| error.offer("Clear the trade", TRADE.key, ""))?]
            }
        };
        let sized = if TRADE_UNIT.checked(&inputs.settings)? == "value" { Size::Value } else { Size::Units };
        let (traded, terms) = self.traded(case, inputs, name);
        let mut inputs = Inputs { holdings: self.positions(inputs), ..inputs.for_method(case.method, &[]) };
        if let Some(home) = case.coverage.matching.home {
            inputs = inputs.with(&HOME_CURRENCY, home.code());
        }
        // The short side reverses the whole list, and a purchase must stay a purchase.
        let sign = if SIDE.text(&inputs.settings) == "short" { -1.0 } else { 1.0 };
        // Next to nothing is traded "before", as a new series may shorten the history and a holding of zero does not.
        let [before, after] = [1e-30, amount].map(|amount| {
            let trade = Position { name: traded.clone(), size: sized(sign * amount), terms: terms.clone() };
            self.risk(&Inputs { holdings: [inputs.holdings.clone(), vec![trade]].concat(), ..inputs.clone() })
        });
        let risks = before.transpose()?.zip(after.transpose()?);
        Ok(Some(risks.map(|(before, after)| WhatIf { name: name.to_owned(), size: sized(amount), before, after })))
    }
}
