//! A position's terms, parsed once. Every term is used, refused, or handed back as unused.

use std::collections::BTreeMap;

use super::{
    Position, Size, Statement,
    forms::{self as term, INSTRUMENTS},
    instrument::{BondTerms, Deadline, Delivery, Instrument},
    option_symbol::OptionSymbol,
    schedule::DayCount,
    synonyms,
};
use crate::{
    basics::{Date, Domain, Error, Result, Setting, format, suggestion},
    market::SeriesRole,
};

/// The terms that hold a position's other names.
const IDENTIFIERS: [&str; 10] = [
    "symbol",
    "ticker",
    "isin",
    "cusip",
    "sedol",
    "identifier",
    "name",
    "description",
    "security-description",
    "investment-name",
];
/// The terms that the reader has dealt with, or that only say where a position came from.
const BOOKKEEPING: [&str; 5] = ["line", term::GROUP.key, "side", "direction", "long/short"];
const SHARES_IN_A_LISTED_OPTION: f64 = 100.0;

/// What a position's terms say, once they are parsed.
#[derive(Clone, Debug, PartialEq)]
pub struct Terms {
    pub instrument: Instrument,
    /// The id of its form.
    pub kind: &'static str,
    /// What its series may be called, the likeliest first. None for cash.
    pub names: Vec<String>,
    /// The name of its series of volatilities or spreads, or the second of a cross gamma.
    pub second: Option<String>,
    /// The file of the yield curve that prices it, in place of a series. Empty stands for the only one.
    pub curve: Option<String>,
    pub proxy: Option<String>,
    /// A currency's code, or the name of a series of rates.
    pub currency: Option<String>,
    pub is_inverse: Option<bool>,
    /// What one unit of its series' prices is worth in its currency, where a person has said.
    pub price_scale: Option<f64>,
    /// The currency that a size in money is written in, where the file said.
    pub size_currency: Option<String>,
    /// Whether it is taken as cash for its name alone.
    pub is_cash_by_name: bool,
    pub unused: Vec<String>,
}

/// The role of the series that goes by exactly this name, if one is loaded.
pub type Lookup<'a> = &'a dyn Fn(&str) -> Option<SeriesRole>;

/// Hands out each term once, so that what is left is what nothing uses.
struct Reader<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Reader<'a> {
    fn new(position: &'a Position) -> Self {
        let mut terms = BTreeMap::new();
        for (key, text) in position.terms.iter().filter(|(_, text)| !text.trim().is_empty()) {
            // A synonym gives way to the term itself, and is then reported as unused.
            let term = synonyms::term(key);
            let is_taken = term != key && (position.terms.contains_key(term) || terms.contains_key(term));
            terms.insert(if is_taken { key } else { term }, text.trim());
        }
        Self(terms)
    }

    fn take(&mut self, key: &str) -> Option<&'a str> {
        self.0.remove(key)
    }

    fn optional(&mut self, term: Setting) -> Result<Option<f64>> {
        let Some(text) = self.take(term.key) else { return Ok(None) };
        let refusal =
            || Error::holding(format!("The {} cannot be \"{text}\". Use {}. {}", term.key, term.allowed(), term.help));
        term.check(text).map(|()| format::typed_number(text)).map_err(|_| refusal())
    }

    fn number(&mut self, term: Setting) -> Result<f64> {
        self.optional(term)?.or(format::typed_number(term.default)).ok_or_else(|| missing(term))
    }

    fn choice(&mut self, term: Setting) -> Result<Option<String>> {
        let text = self.take(term.key).map(str::to_lowercase);
        let Domain::Choice(choices) = term.domain else { return Ok(text) };
        let known: Vec<&str> = choices.iter().map(|(id, _)| *id).filter(|id| !id.is_empty()).collect();
        match text {
            Some(text) if !known.contains(&text.as_str()) => {
                Err(Error::holding(format!("The {} cannot be \"{text}\". Use one of {}.", term.key, known.join(", "))))
            }
            text => Ok(text),
        }
    }

    fn deadline(&mut self, term: Setting) -> Result<Option<Deadline>> {
        let Some(text) = self.take(term.key) else { return Ok(None) };
        let years = || format::typed_number(text).filter(|years| *years > 0.0).map(Deadline::Years);
        let refusal = || {
            Error::holding(format!(
                "The {} cannot be \"{text}\". Use a date (YYYY-MM-DD) or a number of years.",
                term.key
            ))
        };
        Date::from_iso(text).map(Deadline::On).or_else(years).map(Some).ok_or_else(refusal)
    }

    fn delivery(&mut self, symbol: Option<&OptionSymbol>, lot: f64) -> Result<Delivery> {
        // A dividend may also be an amount of money, which stays unused.
        let dividend =
            self.0.get("dividend").and_then(|text| format::typed_number(text)).filter(|rate| rate.abs() <= 0.15);
        let dividend_yield = self.optional(term::YIELD)?.or_else(|| dividend.inspect(|_| _ = self.take("dividend")));
        let expiry = match self.deadline(term::EXPIRY)? {
            None => self.deadline(term::MATURITY)?,
            stated => stated,
        };
        Ok(Delivery {
            multiplier: self.optional(term::MULTIPLIER)?.unwrap_or(lot),
            strike: self
                .optional(term::STRIKE)?
                .or(symbol.map(|symbol| symbol.strike))
                .ok_or_else(|| missing(term::STRIKE))?,
            expiry: expiry.or(symbol.map(|symbol| Deadline::On(symbol.expiry))).ok_or_else(|| missing(term::EXPIRY))?,
            rate: self.number(term::RATE)?,
            dividend_yield: dividend_yield.unwrap_or(0.0),
        })
    }

    fn bond(&mut self, coupon: Setting) -> Result<BondTerms> {
        let maturity = match self.deadline(term::MATURITY)? {
            None => self.deadline(term::EXPIRY)?,
            stated => stated,
        };
        let day_count = self.take(term::DAY_COUNT.key).map(|text| {
            DayCount::named(text).ok_or_else(|| {
                Error::holding(format!("The day-count cannot be \"{text}\". Use {}.", term::DAY_COUNT.allowed()))
            })
        });
        let scale = |unit: Option<String>| match unit?.as_str() {
            "bp" => Some(1e-4),
            "percent" => Some(0.01),
            "fraction" => Some(1.0),
            _ => None,
        };
        Ok(BondTerms {
            face: self.number(term::FACE)? * self.number(term::MULTIPLIER)?,
            coupon: self.number(coupon)?,
            frequency: self.number(term::FREQUENCY)? as u32,
            maturity: maturity.ok_or_else(|| missing(term::MATURITY))?,
            day_count: day_count.transpose()?,
            own_yield: if coupon == term::COUPON {
                self.optional(term::OWN_YIELD)?.filter(|rate| *rate != 0.0)
            } else {
                None
            },
            scales: [scale(self.choice(term::YIELD_UNIT)?), scale(self.choice(term::SPREAD_UNIT)?)],
        })
    }

    fn greeks(&mut self) -> Result<Instrument> {
        let multiplier = self.number(term::MULTIPLIER)?;
        let [delta, gamma, cross_gamma] =
            [term::DELTA, term::GAMMA, term::CROSS_GAMMA].map(|term| Ok(multiplier * self.number(term)?));
        if cross_gamma != Ok(0.0) && !self.0.contains_key(term::CROSS_WITH.key) {
            cross_gamma?;
            return Err(Error::holding("A cross gamma needs its second series. Name it under cross-with."));
        }
        Ok(Instrument::Greeks { delta: delta?, gamma: gamma?, cross_gamma: cross_gamma? })
    }

    /// Reads a plain holding. A strike or multiplier on one means that its type was left out.
    fn asset(&mut self) -> Result<Instrument> {
        for term in [term::STRIKE, term::MULTIPLIER] {
            let number = self.take(term.key).map(format::typed_number);
            if number.is_some_and(|number| {
                number != Some(0.0) && (number.is_none() || number != format::typed_number(term.default))
            }) {
                return Err(Error::holding(format!(
                    "It has a {} but no type. Give one, such as call or future.",
                    term.key
                )));
            }
        }
        Ok(Instrument::Asset)
    }

    /// Returns the id of the instrument that the type states, or else that the asset class suggests.
    fn kind(&mut self) -> Result<Option<&'static str>> {
        let unknown = |text: &str| {
            let known = INSTRUMENTS[1..].iter().map(|instrument| instrument.id).chain(["share"]);
            Error::holding(format!("There is no type \"{}\". {}", text.to_lowercase(), suggestion(text, known)))
        };
        let stated =
            self.take("type").map(|text| synonyms::instrument(text).ok_or_else(|| unknown(text))).transpose()?;
        let class = self.0.get("asset-class").and_then(|text| synonyms::instrument(text));
        let right =
            self.0.get("right").and_then(|text| synonyms::instrument(text)).filter(|id| ["call", "put"].contains(id));
        let is_bond = [term::COUPON, term::MATURITY, term::UNDERLYING].iter().any(|term| self.0.contains_key(term.key));
        Ok(match stated.filter(|id| !id.is_empty()).or(class).or(stated) {
            None | Some("option") if right.is_some() => self.take("right").and(right),
            None | Some("bond") if is_bond && self.0.contains_key(term::CURVE.key) => Some("bond"),
            // A broker calls a fund of bonds that too.
            Some("bond") if !is_bond || (stated.is_none() && !self.0.contains_key(term::UNDERLYING.key)) => Some(""),
            kind => kind,
        })
    }
}

fn missing(term: Setting) -> Error {
    Error::holding(format!("The {} is missing. {}", term.key, term.help))
}

/// Returns the shares in one contract, as the file's own value has it.
fn lot(statement: &Statement, size: Size) -> Option<f64> {
    let Size::Units(units) = size else { return None };
    let lot = statement.value? / (units * statement.price?);
    [1.0, 10.0, 100.0, 1000.0].into_iter().find(|usual| (lot / usual - 1.0).abs() < 0.02)
}

/// Corrects the face value of a broker's bond. A broker counts a bond in money of face value and quotes it per hundred,
/// which its own value shows.
fn in_face_value(bond: BondTerms, position: &Position, statement: &Statement) -> BondTerms {
    let per_unit = statement.value.zip(statement.price).map(|(value, price)| value / (position.size.amount() * price));
    let is_stated =
        position.terms.keys().any(|key| [term::FACE.key, term::MULTIPLIER.key].contains(&synonyms::term(key)));
    let is_per_hundred = per_unit.is_some_and(|share| (share / 0.01 - 1.0).abs() < 0.1);
    if is_per_hundred && !is_stated { BondTerms { face: 1.0, ..bond } } else { bond }
}

impl Terms {
    pub fn parse(position: &Position, lookup: Lookup) -> Result<Self> {
        let (mut reader, statement) = (Reader::new(position), Statement::of(position));
        BOOKKEEPING.iter().chain(&Statement::TERMS).for_each(|key| _ = reader.take(key));
        let others: Vec<&str> = IDENTIFIERS.iter().filter_map(|key| reader.take(key)).collect();
        let names: Vec<&str> = [position.name.trim()].into_iter().chain(others).collect();
        let (series, proxy) = (reader.take(term::SERIES.key), reader.take(term::PROXY.key));
        let is_inverse = reader.choice(term::QUOTE)?.map(|quote| quote == "inverse");
        let mut currency = reader.take(term::CURRENCY.key).map(str::to_owned);
        let is_told_cash = reader.choice(term::TREAT_AS)?.as_deref() == Some("cash");

        let role = names.iter().find_map(|name| lookup(name));
        let is_unpriced = role.is_none() && series.is_none() && proxy.is_none();
        let symbol = names.iter().find_map(|name| OptionSymbol::parse(name)).filter(|_| role.is_none());
        let is_named_cash = names.iter().any(|name| synonyms::names_cash(name));
        let at_par = statement.is_at_par(position.size);
        let is_currency = crate::market::Currency::named(names[0]).is_some();
        let (kind, is_cash_by_name) = match (reader.kind()?, &symbol) {
            _ if is_told_cash => ("cash", false),
            (None | Some("" | "option"), Some(symbol)) => (if symbol.is_call { "call" } else { "put" }, false),
            (Some("option"), None) => {
                return Err(Error::holding("It is an option, but not which. Give it the type call or put."));
            }
            // A quote can only be that of the rate that the position is named after.
            (None | Some(""), _)
                if is_inverse.is_some() && currency.is_none() && role == Some(SeriesRole::ExchangeRate) =>
            {
                ("cash", false)
            }
            (None | Some(""), _)
                if at_par != Some(false)
                    && series.is_none()
                    && is_currency
                    && (role.is_none() || currency.is_some() || is_named_cash) =>
            {
                ("cash", true)
            }
            (None | Some(""), _) if is_unpriced && is_named_cash && at_par != Some(false) => ("cash", true),
            (None | Some(""), _) if is_unpriced && at_par == Some(true) && names[0].contains(' ') => ("cash", true),
            (kind, _) => (kind.unwrap_or(""), false),
        };
        let instrument = match kind {
            "" => reader.asset()?,
            "cash" => Instrument::Cash,
            "forward" if reader.0.contains_key(term::STRIKE.key) => Instrument::Forward(reader.delivery(None, 1.0)?),
            "future" | "forward" => Instrument::Future { multiplier: reader.number(term::MULTIPLIER)? },
            "bond" => {
                Instrument::Bond(reader.bond(term::COUPON).map(|bond| in_face_value(bond, position, &statement))?)
            }
            "swap" => Instrument::Swap(reader.bond(term::FIXED_RATE)?),
            "greeks" => reader.greeks()?,
            _ => {
                let is_listed = symbol.is_some() && !reader.0.contains_key(term::STRIKE.key);
                let lot =
                    lot(&statement, position.size).unwrap_or(if is_listed { SHARES_IN_A_LISTED_OPTION } else { 1.0 });
                let delivery = reader.delivery(symbol.as_ref(), lot)?;
                Instrument::Option { is_call: kind == "call", delivery, volatility: reader.optional(term::VOLATILITY)? }
            }
        };
        let curve = match kind {
            "swap" => reader.take(term::CURVE.key).or(Some("")),
            "bond" => reader.take(term::CURVE.key),
            _ => None,
        };
        let underlying =
            if matches!(kind, "" | "cash") || curve.is_some() { None } else { reader.take(term::UNDERLYING.key) };
        let root = symbol.as_ref().map(|symbol| symbol.underlying.as_str()).filter(|_| matches!(kind, "call" | "put"));
        if kind == "cash" && currency.is_none() && !is_told_cash {
            let is_rate = lookup(names[0]).is_some() && (is_currency || !is_named_cash);
            let code = || names.iter().find_map(|name| synonyms::currency_in(name)).map(|code| code.to_string());
            currency = is_rate.then(|| names[0].to_owned()).or_else(code);
        }
        let second = match kind {
            "call" | "put" => reader.take(term::VOLATILITY_SERIES.key),
            "bond" => reader.take(term::SPREAD.key),
            "greeks" => reader.take(term::CROSS_WITH.key),
            _ => None,
        };
        let names = match series.or(underlying).or(root) {
            _ if kind == "cash" || curve.is_some() => Vec::new(),
            Some(stated) => vec![stated.to_owned()],
            None => names.into_iter().map(str::to_owned).collect(),
        };
        let (price_scale, size_currency) = (reader.optional(term::PRICE_SCALE)?, reader.take(Position::SIZE_CURRENCY));
        reader.0.retain(|key, text| !(*key == "style" && text.eq_ignore_ascii_case("european")));
        let unused_quote = (is_inverse.is_some() && currency.is_none()).then_some(term::QUOTE.key);
        Ok(Self {
            instrument,
            kind,
            names,
            second: second.map(str::to_owned),
            curve: curve.map(str::to_owned),
            proxy: proxy.map(str::to_owned),
            currency,
            is_inverse,
            price_scale,
            size_currency: size_currency.map(str::to_owned),
            is_cash_by_name,
            unused: reader.0.into_keys().chain(unused_quote).map(str::to_owned).collect(),
        })
    }
}

/// Returns whether a term that a position does not use would have changed its price on another.
pub fn bears_on_price(key: &str) -> bool {
    ["vega", "theta", "rho", "style", "exercise", "barrier", "dividend"].contains(&key)
        || INSTRUMENTS.iter().flat_map(|instrument| instrument.terms).any(|term| term.key == key)
}

/// Returns whether a term has a meaning of its own, and so is no label that a person added.
pub fn is_known_term(key: &str) -> bool {
    let others = [term::SERIES.key, term::TREAT_AS.key, Position::SIZE_CURRENCY, "right"];
    bears_on_price(key)
        || IDENTIFIERS.iter().chain(&BOOKKEEPING).chain(&Statement::TERMS).chain(&others).any(|known| *known == key)
}
