//! The risk before and after one trade.

use serde::Serialize;

use crate::{
    features::analysis::Analysis,
    jobs::Outcome,
    market::SeriesRole,
    options::portfolio::TRADE,
    portfolio::{self, Holding, PRICE_SCALE, Position, Size, WrittenTerms},
    risk::{Risk, Setup},
};

#[derive(Debug, Serialize)]
pub struct WhatIf {
    pub name: String,
    pub size: Size,
    pub before: Risk,
    pub after: Risk,
}

/// Returns what can be traded: the holdings, then the series that are not held.
pub fn tradable<'a>(Analysis { session, case, .. }: &'a Analysis) -> Vec<&'a str> {
    let mut names: Vec<&str> = Vec::new();
    let series = case.market.factors.iter().map(|factor| factor.name.as_str());
    let unheld = if case.market.is_assumed { Vec::new() } else { session.dataset.names() };
    for name in case.positions.iter().map(|position| position.name.as_str()).chain(series).chain(unheld) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Returns the name and terms of a trade in `name`. A rate is traded as its foreign currency.
fn traded(Analysis { session, options, case, .. }: &Analysis, name: &str) -> (String, WrittenTerms) {
    let terms = |pairs: &[(&str, String)]| pairs.iter().map(|(key, text)| ((*key).to_owned(), text.clone())).collect();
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
    let series = session
        .dataset
        .index
        .find(name)
        .filter(|series| session.dataset.roles(&options.holdings.roles)[*series] == SeriesRole::ExchangeRate);
    let sibling = || {
        holdings().find(|held| {
            rate_of(held).zip(series).is_some_and(|(rate, series)| rate.file == session.dataset.series()[series].file)
        })
    };
    match (series.and_then(|series| case.coverage.matching.foreign_currency(series)), sibling()) {
        (Some(currency), _) => cash(vec![("currency", currency.to_string())]),
        (None, Some(held)) if held.currency.is_none() => cash(conversion(held, name)),
        _ => (name.to_owned(), WrittenTerms::new()),
    }
}

/// Returns the position that buys `size` of `name`. The short side reverses the whole list, and a purchase must stay one.
pub fn purchase(analysis: &Analysis, name: &str, size: Size) -> Position {
    let (name, terms) = traded(analysis, name);
    Position { terms, ..Position::new(name, size.times(analysis.options.holdings.sign())) }
}

/// Returns the setup of the analysis with its positions and its home currency stated, so that trades can be added.
pub fn open_to_trades(analysis: &Analysis) -> Setup {
    analysis.setup().with(|Setup { holdings, .. }| {
        holdings.positions = holdings.in_force(&analysis.session.dataset);
        holdings.keep_home(analysis.case.coverage.matching.home);
    })
}

/// Asks for the risk before and after the trade that is set, if one is.
pub fn of(analysis: &Analysis) -> Option<Outcome<WhatIf>> {
    let (trade, names) = (&analysis.options.trade, tradable(analysis));
    let (amount, sized) = (trade.size?, if trade.is_in_money { Size::Value } else { Size::Units });
    Some(Outcome::after(|| {
        let place = trade.name.as_ref().map_or(Ok(0), |typed| portfolio::find(typed, &names));
        let name = names[place.map_err(|error| error.offer("Clear the trade", TRADE.key, ""))?];
        // Next to nothing is traded "before", as a new series may shorten the history and a holding of zero does not.
        let [before, after] = [1e-30, amount].map(|amount| {
            let trade = purchase(analysis, name, sized(amount));
            analysis.risk(open_to_trades(analysis).with(|setup| setup.holdings.positions.push(trade)))
        });
        Ok(before.zip(after).map(|(before, after)| WhatIf {
            name: name.to_owned(),
            size: sized(amount),
            before,
            after,
        }))
    }))
}
