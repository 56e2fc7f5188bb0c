//! The currency of the answer, and each row's way into it.

use super::{
    HOME_CURRENCY, PAIR_PREFIX,
    rates::Rates,
    rows::{Gap, Line, Matching, Need, Row, Shelf, lines},
    sources::Source,
};
use crate::{
    analysis::{Inputs, Session},
    basics::{Date, Error, Result, format, suggestion},
    market::{Currency, Pair, SeriesRole, quotes::Certainty},
    portfolio::{Instrument, Size},
};

/// Prices that differ by a hundred times, give or take this much, are in different units.
const UNIT_TOLERANCE: f64 = 0.3;

fn stated_home(inputs: &Inputs) -> Result<Option<Currency>> {
    let text = HOME_CURRENCY.text(&inputs.settings);
    let refusal = || {
        let remedy = suggestion(text, Currency::all().map(Currency::code));
        Error::holding(format!("The home currency \"{text}\" is no known code. {remedy}")).offer(
            "Clear it",
            HOME_CURRENCY.key,
            "",
        )
    };
    (!text.is_empty()).then(|| Currency::of_price(text).map(|(currency, _)| currency).ok_or_else(refusal)).transpose()
}

fn distinct(currencies: impl Iterator<Item = Currency>) -> Vec<Currency> {
    let mut all: Vec<Currency> = currencies.collect();
    all.sort_unstable();
    all.dedup();
    all
}

impl Matching {
    pub(super) fn convert(&mut self, session: &Session, inputs: &Inputs, shelf: &Shelf) -> Result<()> {
        let stated = stated_home(inputs)?;
        let account = self.rows.iter().find_map(|row| row.statement.account_currency);
        let has_rates = inputs.settings.keys().any(|key| key.starts_with(PAIR_PREFIX));
        let names_currency = lines(&self.rows).any(|line| line.terms.currency.is_some())
            || self.rows.iter().any(|row| row.currency.is_some());
        let is_plain = stated.or(account).is_none() && !names_currency && !has_rates;
        if !is_plain && inputs.assumptions.is_none() {
            self.rates = Rates::find(session, &inputs.settings, stated.or(account))?;
        }
        self.home = match stated {
            None if is_plain || (account.is_none() && self.names_series_alone(shelf)) => None,
            None => self.guess_home(account, shelf)?,
            stated => stated,
        };
        self.is_home_guessed = stated.is_none() && self.home.is_some();
        let (home, rates, is_own) = (self.home, &self.rates, !inputs.holdings.is_empty());
        for row in &mut self.rows {
            let Ok(mut line) = row.line.clone() else { continue };
            if is_own && home.is_some() && row.statement.is_at_par(row.position.size) != Some(false) {
                take_code_as_cash(&mut line, shelf);
            }
            row.line = match way_home(row, &mut line, home, rates, shelf)? {
                Some(gap) => Err(gap),
                None => Ok(line),
            };
        }
        Ok(())
    }

    /// Whether each `currency` is the name of a series that converts it, as version 1 asked. Such a
    /// rate is direct unless the row says otherwise, so its level must not show that it is not.
    fn names_series_alone(&self, shelf: &Shelf) -> bool {
        let is_as_named = |row: &Row| {
            let Some((line, name)) =
                row.line.as_ref().ok().and_then(|line| Some((line, line.terms.currency.as_ref()?)))
            else {
                return true;
            };
            let (Some((currency, _)), Some(series)) = (row.currency, shelf.names.exactly(name)) else {
                return row.currency.is_none();
            };
            let is_upside_down = self
                .rates
                .of_series(series)
                .is_some_and(|rate| rate.quote.certainty != Certainty::Open && rate.quote.pair.price == currency);
            line.terms.is_inverse.is_some()
                || !(is_upside_down || row.statement.price.or(row.statement.value).is_some())
        };
        lines(&self.rows).any(|line| line.terms.currency.is_some()) && self.rows.iter().all(is_as_named)
    }

    fn guess_home(&self, account: Option<Currency>, shelf: &Shelf) -> Result<Option<Currency>> {
        let own =
            |row: &Row| row.currency.or_else(|| shelf.listing(row.line.as_ref().ok()?)).map(|(currency, _)| currency);
        let kept =
            || self.rows.iter().filter(|row| !row.is_zero() && row.gap().is_none_or(|gap| gap.need != Need::Nothing));
        let held = distinct(kept().filter_map(own));
        let base_of = |currency: &Currency| {
            let mut columns =
                self.rates.0.iter().filter(|rate| rate.is_in_table && rate.quote.certainty != Certainty::Open);
            let named = columns.find(|rate| Currency::named(&rate.name) == Some(*currency))?;
            Some(named.quote.pair.exchanging(*currency)?.0)
        };
        // A security that names no currency is in one's own, so those that are named are foreign.
        let is_bare = |row: &Row| {
            own(row).is_none() && row.line.as_ref().is_ok_and(|line| line.terms.instrument != Instrument::Cash)
        };
        let is_all_cash = lines(&self.rows).all(|line| line.terms.instrument == Instrument::Cash);
        let by_table =
            held.iter().find_map(base_of).filter(|base| (kept().any(is_bare) && !held.contains(base)) || is_all_cash);
        match (account, &held[..]) {
            (Some(account), [only]) if self.rates.route(*only, account).is_none() => Ok(Some(*only)),
            (Some(account), _) => Ok(Some(account)),
            _ if by_table.is_some() => Ok(by_table),
            (_, [] | [_]) => Ok(held.first().copied()),
            (_, several) => {
                let codes: Vec<&str> = several.iter().map(|currency| currency.code()).collect();
                let question = Error::holding(format!(
                    "The holdings are in {}, which cannot be added up as they are. Which is your home currency?",
                    format::list(&codes)
                ));
                let choices = distinct(several.iter().copied().chain(held.iter().find_map(base_of)));
                Err(choices.into_iter().take(8).fold(question, |error, currency| {
                    error.offer(format!("Answer in {currency}"), HOME_CURRENCY.key, currency.code())
                }))
            }
        }
    }

    /// The currency that a series of rates prices at home.
    pub fn foreign_currency(&self, series: usize) -> Option<Currency> {
        let (rate, home) = self.rates.of_series(series).zip(self.home)?;
        let named = Currency::named(&rate.name).filter(|own| *own != home);
        rate.quote.pair.exchanging(home).map(|(foreign, _)| foreign).or(named)
    }

    /// An amount of `currency` in the home currency.
    pub(super) fn at_home(
        &self,
        amount: f64,
        currency: Option<Currency>,
        shelf: &Shelf,
        date: Option<Date>,
    ) -> Option<f64> {
        let Some((currency, home)) = currency.zip(self.home) else { return Some(amount) };
        let legs = self.rates.route(currency, home)?.ok()?;
        legs.into_iter().try_fold(amount, |amount, leg| Some(amount * leg.rate_on(&shelf.series, date)?))
    }
}

/// With a home currency, units of "USD" are dollars, and not a bet on the column of that name.
fn take_code_as_cash(line: &mut Line, shelf: &Shelf) {
    let is_rate =
        |source: &Source| source.own().and_then(|series| shelf.roles.get(series)) == Some(&SeriesRole::ExchangeRate);
    let code = line.terms.names.first().filter(|name| Currency::named(name).is_some()).cloned();
    if line.terms.instrument == Instrument::Asset && code.is_some() && line.sources[0].as_ref().is_some_and(is_rate) {
        (line.terms.instrument, line.terms.kind, line.terms.currency, line.sources) =
            (Instrument::Cash, "cash", code, [None, None]);
    }
}

/// Sets the line's currency, scale and exchange rate, or gives what it lacks. It fails on a rate that could be upside down.
fn way_home(row: &Row, line: &mut Line, home: Option<Currency>, rates: &Rates, shelf: &Shelf) -> Result<Option<Gap>> {
    let named = line.terms.currency.clone();
    let written = named.as_deref().and_then(Currency::of_price);
    // What is written on a rate, such as a future on EURUSD, gains and loses in the currency that it is priced in.
    let on_rate = line.sources[0].as_ref().and_then(Source::own).and_then(|series| rates.of_series(series));
    let of_rate =
        on_rate.filter(|rate| rate.quote.certainty != Certainty::Open && line.terms.instrument != Instrument::Asset);
    let listed = shelf.listing(line).or(of_rate.map(|rate| (rate.quote.pair.price, 1.0))).filter(|_| home.is_some());
    line.currency =
        written.or(listed.filter(|_| named.is_none())).map(|(currency, _)| currency).filter(|_| home.is_some());
    line.scale = line.terms.price_scale.unwrap_or_else(|| price_scale(row, line, written, listed, shelf));
    let series = named.as_deref().and_then(|name| shelf.names.exactly(name));
    let as_told = |series: usize, is_inverse: bool| Some((Source::Loaded(series), is_inverse));
    line.exchange = match (line.currency.zip(home), series) {
        (Some((currency, home)), _) => match (rates.route(currency, home), series.zip(line.terms.is_inverse)) {
            (None | Some(Err(_)), Some((series, is_inverse))) => as_told(series, is_inverse),
            (None, None) if row.is_zero() => None,
            (None, None) => {
                let pair = Pair { unit: home, price: currency };
                return Ok(Some(Gap::new(
                    Need::Rate(currency),
                    format!(
                        "It is in {currency}, and no rate between that and {home} is loaded. Load one, such as {pair}=X."
                    ),
                )));
            }
            (Some(legs), _) => match legs?[..] {
                [leg] => as_told(leg.series, leg.is_inverse),
                [first, second] => {
                    Some((Source::Cross { name: format!("{home} per {currency}"), legs: [first, second] }, false))
                }
                _ => None,
            },
        },
        (None, Some(series)) => {
            let by_name = rates.of_series(series).zip(home).and_then(|(rate, home)| rate.quote.pair.exchanging(home));
            line.currency = by_name.map(|(foreign, _)| foreign);
            as_told(series, line.terms.is_inverse.or(by_name.map(|(_, divides_home)| !divides_home)).unwrap_or(false))
        }
        (None, None) => match named.map(|name| shelf.series_named(&name)) {
            None => None,
            Some(Ok(series)) => as_told(series, line.terms.is_inverse.unwrap_or(false)),
            Some(Err(error)) => {
                let remedy = "The currency is a code such as USD, or the name of an exchange-rate series.";
                return Ok(Some(Gap::new(Need::Mending, format!("{} {remedy}", error.message))));
            }
        },
    };
    Ok(None)
}

/// Pence or pounds: as the exchange or the row has it, unless the file's own price shows otherwise.
fn price_scale(
    row: &Row,
    line: &Line,
    written: Option<(Currency, f64)>,
    listed: Option<(Currency, f64)>,
    shelf: &Shelf,
) -> f64 {
    let Some(own) = line.sources[0].as_ref().and_then(Source::own) else {
        let is_counted_in_pence = line.terms.instrument == Instrument::Cash
            && row.statement.value.is_none()
            && matches!(row.position.size, Size::Units(_));
        return written.filter(|_| is_counted_in_pence).map_or(1.0, |(_, unit)| unit);
    };
    let usual = written.or(listed).map_or(1.0, |(_, unit)| unit);
    let has_hundredths = written.or(listed).is_some_and(|(currency, _)| currency.is_quoted_in_hundredths());
    let stated = row.stated_price().filter(|_| {
        has_hundredths
            && (written.is_some() || row.statement.price.is_none())
            && line.terms.instrument == Instrument::Asset
    });
    let shown = stated.zip(shelf.recent(own).last()).and_then(|(stated, close)| {
        [1.0, 0.01].into_iter().find(|scale| (close * scale / stated).ln().abs() < UNIT_TOLERANCE)
    });
    shown.unwrap_or(usual)
}
