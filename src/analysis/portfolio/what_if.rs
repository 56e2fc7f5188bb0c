//! The risk before and after one trade.

use serde::Serialize;

use crate::{
    analysis::{Case, Inputs, Session, estimate::Risk},
    basics::{Domain, Result, Setting},
    portfolio::{self, Position, SIDE, Size},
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
    help: "The size of the trade.",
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
        let terms = case
            .positions
            .iter()
            .find(|position| position.name == name)
            .map(|held| held.terms.clone())
            .unwrap_or_default();
        // The short side reverses the whole list, and a purchase must stay a purchase.
        let sign = if SIDE.text(&inputs.settings) == "short" { -1.0 } else { 1.0 };
        // A trade of nothing stands in "before", as a new series may shorten the history.
        let [before, after] = [0.0, amount].map(|amount| {
            let trade = Position { name: name.to_owned(), size: sized(sign * amount), terms: terms.clone() };
            self.risk(&Inputs {
                holdings: [case.positions.clone(), vec![trade]].concat(),
                ..inputs.for_method(case.method, &[])
            })
        });
        let risks = before.transpose()?.zip(after.transpose()?);
        Ok(Some(risks.map(|(before, after)| WhatIf { name: name.to_owned(), size: sized(amount), before, after })))
    }
}
