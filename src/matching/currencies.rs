//! Chooses the home currency, and the exchange rate that converts each row into it.

use super::{
    candidates::Candidates,
    holdings::{HOME_CURRENCY, Holdings},
    rates::Rates,
    rows::{Matching, Need, Obstacle, Pricing, Row, pricings},
    sources::Source,
};
use crate::{
    basics::{Date, Error, Result, format, suggestion},
    dataset::Dataset,
    market::{Currency, Pair, SeriesRole, quotes::Certainty},
    portfolio::{Instrument, Size},
};

/// The tolerance, as a log ratio, within which a close in pounds or in pence is taken to agree with a stated price.
const UNIT_TOLERANCE: f64 = 0.3;

fn stated_home(text: &str) -> Result<Currency> {
    Currency::of_price(text).map(|(currency, _)| currency).ok_or_else(|| {
        let remedy = suggestion(text, Currency::all().map(Currency::code));
        let error = Error::setting(format!("The home currency \"{text}\" is no known code. {remedy}"));
        error.offer("Clear it", HOME_CURRENCY.key, "")
    })
}

fn distinct(currencies: impl Iterator<Item = Currency>) -> Vec<Currency> {
    let mut all: Vec<Currency> = currencies.collect();
    all.sort_unstable();
    all.dedup();
    all
}

impl Matching {
    pub(super) fn convert(&mut self, dataset: &Dataset, holdings: &Holdings, candidates: &Candidates) -> Result<()> {
        let stated = holdings.options.home_currency.as_deref().map(stated_home).transpose()?;
        let account = self.rows.iter().find_map(|row| row.statement.account_currency);
        let names_currency = pricings(&self.rows).any(|pricing| pricing.terms.currency.is_some())
            || self.rows.iter().any(|row| row.currency.is_some());
        let is_plain = stated.or(account).is_none() && !names_currency && holdings.pairs.is_empty();
        if !is_plain && holdings.assumptions.is_none() {
            self.rates = Rates::find(dataset, holdings, stated.or(account))?;
        }
        self.home = match stated {
            None if is_plain || (account.is_none() && self.names_series_alone(candidates)) => None,
            None => self.guess_home(account, candidates)?,
            stated => stated,
        };
        self.is_home_guessed = stated.is_none() && self.home.is_some();
        let (home, rates, is_own) = (self.home, &self.rates, !holdings.positions.is_empty());
        for row in &mut self.rows {
            let Ok(mut pricing) = row.pricing.clone() else { continue };
            if is_own && home.is_some() && row.statement.is_at_par(row.position.size) != Some(false) {
                take_code_as_cash(&mut pricing, candidates);
            }
            row.pricing = match way_home(row, &mut pricing, home, rates, candidates)? {
                Some(obstacle) => Err(obstacle),
                None => Ok(pricing),
            };
        }
        Ok(())
    }

    /// Tells whether each `currency` is the name of a series that converts it, as version 1 asked. Such a rate is
    /// direct unless the row says otherwise, so one whose level shows it to be inverse does not count.
    fn names_series_alone(&self, candidates: &Candidates) -> bool {
        let is_as_named = |row: &Row| {
            let Some((pricing, name)) =
                row.pricing.as_ref().ok().and_then(|pricing| Some((pricing, pricing.terms.currency.as_ref()?)))
            else {
                return true;
            };
            let (Some((currency, _)), Some(series)) = (row.currency, candidates.names.exactly(name)) else {
                return row.currency.is_none();
            };
            let is_upside_down = self
                .rates
                .of_series(series)
                .is_some_and(|rate| rate.quote.certainty != Certainty::Open && rate.quote.pair.price == currency);
            pricing.terms.is_inverse.is_some()
                || !(is_upside_down || row.statement.price.or(row.statement.value).is_some())
        };
        pricings(&self.rows).any(|pricing| pricing.terms.currency.is_some()) && self.rows.iter().all(is_as_named)
    }

    fn guess_home(&self, account: Option<Currency>, candidates: &Candidates) -> Result<Option<Currency>> {
        let own = |row: &Row| {
            row.currency.or_else(|| candidates.listing(row.pricing.as_ref().ok()?)).map(|(currency, _)| currency)
        };
        let kept = || {
            self.rows
                .iter()
                .filter(|row| !row.is_zero() && row.obstacle().is_none_or(|obstacle| obstacle.need != Need::Nothing))
        };
        let held = distinct(kept().filter_map(own));
        let base_of = |currency: &Currency| {
            let mut columns =
                self.rates.0.iter().filter(|rate| rate.is_in_table && rate.quote.certainty != Certainty::Open);
            let named = columns.find(|rate| Currency::named(&rate.name) == Some(*currency))?;
            Some(named.quote.pair.exchanging(*currency)?.0)
        };
        // A security that names no currency is in one's own, so those that are named are foreign.
        let is_bare = |row: &Row| {
            own(row).is_none() && row.pricing.as_ref().is_ok_and(|pricing| pricing.terms.instrument != Instrument::Cash)
        };
        let is_all_cash = pricings(&self.rows).all(|pricing| pricing.terms.instrument == Instrument::Cash);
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

    /// Returns the foreign currency that a series of rates converts into the home currency.
    pub fn foreign_currency(&self, series: usize) -> Option<Currency> {
        let (rate, home) = self.rates.of_series(series).zip(self.home)?;
        let named = Currency::named(&rate.name).filter(|own| *own != home);
        rate.quote.pair.exchanging(home).map(|(foreign, _)| foreign).or(named)
    }

    /// Converts an amount of `currency` into the home currency, at the rates of `date`.
    pub(super) fn at_home(
        &self,
        amount: f64,
        currency: Option<Currency>,
        candidates: &Candidates,
        date: Option<Date>,
    ) -> Option<f64> {
        let Some((currency, home)) = currency.zip(self.home) else { return Some(amount) };
        let legs = self.rates.route(currency, home)?.ok()?;
        legs.into_iter().try_fold(amount, |amount, leg| Some(amount * leg.rate_on(&candidates.series, date)?))
    }
}

/// Turns a holding named by a currency code into cash: units of "USD" are dollars, not a bet on the rate of that name.
fn take_code_as_cash(pricing: &mut Pricing, candidates: &Candidates) {
    let is_rate = |source: &Source| {
        source.own().and_then(|series| candidates.roles.get(series)) == Some(&SeriesRole::ExchangeRate)
    };
    let code = pricing.terms.names.first().filter(|name| Currency::named(name).is_some()).cloned();
    if pricing.terms.instrument == Instrument::Asset
        && code.is_some()
        && pricing.sources[0].as_ref().is_some_and(is_rate)
    {
        (pricing.terms.instrument, pricing.terms.kind, pricing.terms.currency, pricing.sources) =
            (Instrument::Cash, "cash", code, [None, None]);
    }
}

/// Sets the currency, scale and exchange rate of `pricing`, or returns the obstacle to that.
/// It fails on a rate that could be upside down.
fn way_home(
    row: &Row,
    pricing: &mut Pricing,
    home: Option<Currency>,
    rates: &Rates,
    candidates: &Candidates,
) -> Result<Option<Obstacle>> {
    let named = pricing.terms.currency.clone();
    let written = named.as_deref().and_then(Currency::of_price);
    // What is written on a rate, such as a future on EURUSD, gains and loses in the currency that it is priced in.
    let on_rate = pricing.sources[0].as_ref().and_then(Source::own).and_then(|series| rates.of_series(series));
    let of_rate =
        on_rate.filter(|rate| rate.quote.certainty != Certainty::Open && pricing.terms.instrument != Instrument::Asset);
    let listed =
        candidates.listing(pricing).or(of_rate.map(|rate| (rate.quote.pair.price, 1.0))).filter(|_| home.is_some());
    pricing.currency =
        written.or(listed.filter(|_| named.is_none())).map(|(currency, _)| currency).filter(|_| home.is_some());
    pricing.scale = pricing.terms.price_scale.unwrap_or_else(|| price_scale(row, pricing, written, listed, candidates));
    let series = named.as_deref().and_then(|name| candidates.names.exactly(name));
    let as_told = |series: usize, is_inverse: bool| Some((Source::Loaded(series), is_inverse));
    pricing.exchange = match (pricing.currency.zip(home), series) {
        (Some((currency, home)), _) => match (rates.route(currency, home), series.zip(pricing.terms.is_inverse)) {
            (None | Some(Err(_)), Some((series, is_inverse))) => as_told(series, is_inverse),
            (None, None) if row.is_zero() => None,
            (None, None) => {
                let pair = Pair { unit: home, price: currency };
                return Ok(Some(Obstacle::new(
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
            pricing.currency = by_name.map(|(foreign, _)| foreign);
            as_told(
                series,
                pricing.terms.is_inverse.or(by_name.map(|(_, divides_home)| !divides_home)).unwrap_or(false),
            )
        }
        (None, None) => match named.map(|name| candidates.series_named(&name)) {
            None => None,
            Some(Ok(series)) => as_told(series, pricing.terms.is_inverse.unwrap_or(false)),
            Some(Err(error)) => {
                let remedy = "The currency is a code such as USD, or the name of an exchange-rate series.";
                return Ok(Some(Obstacle::new(Need::Mending, format!("{} {remedy}", error.full_message()))));
            }
        },
    };
    Ok(None)
}

/// Works out whether prices are in pence (0.01) or pounds (1): as the row or its exchange has it, unless the
/// price in the position file shows otherwise.
fn price_scale(
    row: &Row,
    pricing: &Pricing,
    written: Option<(Currency, f64)>,
    listed: Option<(Currency, f64)>,
    candidates: &Candidates,
) -> f64 {
    let Some(own) = pricing.sources[0].as_ref().and_then(Source::own) else {
        let is_counted_in_pence = pricing.terms.instrument == Instrument::Cash
            && row.statement.value.is_none()
            && matches!(row.position.size, Size::Units(_));
        return written.filter(|_| is_counted_in_pence).map_or(1.0, |(_, unit)| unit);
    };
    let usual = written.or(listed).map_or(1.0, |(_, unit)| unit);
    let has_hundredths = written.or(listed).is_some_and(|(currency, _)| currency.is_quoted_in_hundredths());
    let stated = row.stated_price().filter(|_| {
        has_hundredths
            && (written.is_some() || row.statement.price.is_none())
            && pricing.terms.instrument == Instrument::Asset
    });
    let shown = stated.zip(candidates.recent(own).last()).and_then(|(stated, close)| {
        [1.0, 0.01].into_iter().find(|scale| (close * scale / stated).ln().abs() < UNIT_TOLERANCE)
    });
    shown.unwrap_or(usual)
}
