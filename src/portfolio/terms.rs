//! Reads a position's terms: which series it needs, and which contract it is.

use super::{
    Contract, Holding, Position, Size,
    bond::Bond,
    book::Exchange,
    instruments::{self as term, INSTRUMENTS, Instrument},
    option::EuropeanOption,
};
use crate::{
    basics::{Date, Error, Note, Result, Setting, format, suggestion},
    market::{Factor, Kind, Market, yields},
};

const LONGEST_YEARS: f64 = 100.0;
/// What people write under `type` for a plain holding.
const PLAIN_TYPES: &[&str] = &[
    "stock",
    "share",
    "shares",
    "equity",
    "asset",
    "etf",
    "fund",
    "index",
    "spot",
    "linear",
    "crypto",
    "margin",
    "commodity",
];

/// The index of the name that matches, exactly or else whatever the letter case.
pub fn find(wanted: &str, names: &[&str]) -> Result<usize> {
    let wanted = wanted.trim();
    let exact = names.iter().position(|name| *name == wanted);
    exact.or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase())).ok_or_else(|| {
        Error::new(format!("There is no series named \"{wanted}\". {}", suggestion(wanted, names.iter().copied())))
    })
}

/// What stands in for no holdings: equal amounts of each series, and P&L series as they are.
pub fn equal_weights(series: &[(&str, Kind)]) -> Vec<Position> {
    let weight = (series.iter().filter(|(_, kind)| *kind != Kind::Pnl).count() as f64).recip();
    let position = |(name, kind): &(&str, Kind)| Position {
        name: (*name).to_owned(),
        size: if *kind == Kind::Pnl { Size::Units(1.0) } else { Size::Weight(weight) },
        terms: Default::default(),
    };
    series.iter().map(position).collect()
}

/// The indices of the `names` that `positions` depend on, in rising order.
pub fn series_in_use(positions: &[Position], names: &[&str]) -> Result<Vec<usize>> {
    let mut used = Vec::new();
    for position in positions {
        let found = Terms::of(position).and_then(|terms| terms.series(names));
        used.extend(found.map_err(|error| blame(position, error))?.into_iter().flatten());
    }
    used.sort_unstable();
    used.dedup();
    Ok(used)
}

/// Names the position that an error is about.
pub fn blame(position: &Position, error: Error) -> Error {
    let line =
        position.terms.get("line").map(|line| format!(" (line {line} of the position file)")).unwrap_or_default();
    Error { message: format!("Holding \"{}\"{line}: {}", position.name, error.message), ..error }
}

pub struct Terms<'a> {
    position: &'a Position,
    instrument: &'static Instrument,
}

impl<'a> Terms<'a> {
    pub fn of(position: &'a Position) -> Result<Self> {
        let typed = position.terms.get("type").map(|text| text.trim().to_lowercase()).unwrap_or_default();
        let id = match typed.as_str() {
            plain if PLAIN_TYPES.contains(&plain) => "",
            "futures" => "future",
            other => other,
        };
        let instrument = INSTRUMENTS.iter().find(|instrument| instrument.id == id).ok_or_else(|| {
            let known = INSTRUMENTS[1..].iter().map(|instrument| instrument.id).chain(["share"]);
            Error::new(format!("There is no type \"{typed}\". {}", suggestion(id, known)))
        })?;
        Ok(Self { position, instrument })
    }

    fn text(&self, term: Setting) -> Option<&str> {
        Some(term.text(&self.position.terms)).filter(|text| !text.is_empty())
    }

    fn missing(&self, term: Setting) -> Error {
        Error::new(format!("The {} is missing. {}", term.key, term.help))
    }

    fn number(&self, term: Setting) -> Result<f64> {
        let text = self.text(term).ok_or_else(|| self.missing(term))?;
        term.number(&self.position.terms).map_err(|_| {
            Error::new(format!("The {} cannot be \"{text}\". Use {}. {}", term.key, term.allowed(), term.help))
        })
    }

    /// Its first series, second series and exchange rate, as indices of `names`.
    fn series(&self, names: &[&str]) -> Result<[Option<usize>; 3]> {
        let name = self.position.name.as_str();
        let first = match self.instrument.id {
            "" => Some(name),
            "cash" => None,
            _ => self.text(term::UNDERLYING).or(Some(name)),
        };
        let second = match self.instrument.id {
            "call" | "put" => self.text(term::VOLATILITY_SERIES),
            "bond" => self.text(term::SPREAD),
            "greeks" => self.text(term::CROSS_WITH),
            _ => None,
        };
        let index = |name: Option<&str>| name.map(|name| find(name, names)).transpose();
        let exchange = index(self.text(term::CURRENCY).or(first.is_none().then_some(name))).map_err(|error| {
            let remedy = "The currency is the name of an exchange-rate series; leave it empty for your own currency.";
            Error::new(format!("{} {remedy}", error.message))
        });
        Ok([index(first)?, index(second)?, exchange?])
    }

    /// `total` is the money that a weight is a fraction of.
    pub fn holding(&self, market: &Market, names: &[&str], total: f64, notes: &mut Vec<Note>) -> Result<Holding> {
        let [first, second, exchange] = self.series(names)?;
        let plain = first.filter(|_| self.instrument.id.is_empty());
        let mut priced = [first.filter(|_| plain.is_none()), second, exchange].into_iter().flatten();
        if let Some(index) = priced.find(|index| market.factors[*index].kind != Kind::Price) {
            return Err(Error::new(format!(
                "It needs the level of {}, which was read as returns or P&L. Load its prices, or set its kind to price.",
                names[index]
            )));
        }
        self.check_for_stray_terms()?;
        let factors = [first, second].map(|index| index.map(|index| &market.factors[index]));
        let is_inverse = term::QUOTE.checked(&self.position.terms)? == "inverse";
        let size = match self.position.size {
            Size::Weight(weight) => Size::Value(weight * total),
            size => size,
        };
        Ok(Holding {
            name: self.position.name.clone(),
            kind: self.instrument.id,
            size,
            contract: self.contract(market, factors, notes)?,
            factors: [first, second],
            exchange: exchange.map(|factor| Exchange { factor, is_inverse }),
        })
    }

    /// A strike or multiplier on a plain holding means that its type was left out.
    fn check_for_stray_terms(&self) -> Result<()> {
        let is_stray = |term: &&Setting| {
            let is_set =
                self.text(**term).is_some_and(|text| text != term.default && format::typed_number(text) != Some(0.0));
            self.instrument.id.is_empty() && is_set
        };
        match [term::STRIKE, term::MULTIPLIER].iter().find(is_stray) {
            Some(term) => {
                Err(Error::new(format!("It has a {} but no type. Give one, such as call or future.", term.key)))
            }
            None => Ok(()),
        }
    }

    fn contract(&self, market: &Market, factors: [Option<&Factor>; 2], notes: &mut Vec<Note>) -> Result<Contract> {
        let today = factors.map(|factor| factor.map_or(1.0, |factor| factor.price(market.periods())));
        let multiplier = || self.number(term::MULTIPLIER);
        Ok(match self.instrument.id {
            "" => Contract::Asset,
            "cash" => Contract::Cash,
            "forward" if self.text(term::STRIKE).is_some() => Contract::Forward {
                multiplier: multiplier()?,
                strike: self.number(term::STRIKE)?,
                years: self.years(term::EXPIRY, market)?,
                rate: self.number(term::RATE)?,
                dividend_yield: self.number(term::YIELD)?,
            },
            "future" | "forward" => Contract::Future { multiplier: multiplier()?, entry: today[0] },
            "bond" => self.bond(market, factors, notes)?,
            "greeks" if factors[1].is_none() && self.number(term::CROSS_GAMMA)? != 0.0 => {
                return Err(Error::new("A cross gamma needs its second series. Name it under cross-with."));
            }
            "greeks" => Contract::Sensitivities {
                delta: self.number(term::DELTA)?,
                gamma: self.number(term::GAMMA)?,
                cross_gamma: self.number(term::CROSS_GAMMA)?,
                entry: today,
            },
            id => Contract::Option {
                option: EuropeanOption {
                    is_call: id == "call",
                    strike: self.number(term::STRIKE)?,
                    years: self.years(term::EXPIRY, market)?,
                    rate: self.number(term::RATE)?,
                    dividend_yield: self.number(term::YIELD)?,
                },
                multiplier: multiplier()?,
                volatility_scale: match factors[1].filter(|_| self.text(term::VOLATILITY).is_none()) {
                    Some(series) => {
                        unit_scale(series, if largest(series) > 4.0 { "percent" } else { "fraction" }, notes)
                    }
                    None => self.number(term::VOLATILITY)? / today[1],
                },
            },
        })
    }

    fn bond(&self, market: &Market, factors: [Option<&Factor>; 2], notes: &mut Vec<Note>) -> Result<Contract> {
        let has_expiry_only = self.text(term::MATURITY).is_none() && self.text(term::EXPIRY).is_some();
        let bond = Bond {
            face: self.number(term::FACE)?,
            coupon: self.number(term::COUPON)?,
            frequency: self.number(term::FREQUENCY)?,
            years: self.years(if has_expiry_only { term::EXPIRY } else { term::MATURITY }, market)?,
        };
        let (mut scales, mut smallest_unit) = ([0.0; 2], "fraction");
        for ((scale, factor), setting) in scales.iter_mut().zip(factors).zip([term::YIELD_UNIT, term::SPREAD_UNIT]) {
            let Some(factor) = factor else { continue };
            let unit = match (setting.checked(&self.position.terms)?, largest(factor)) {
                ("auto", 30.0..) if setting == term::SPREAD_UNIT => "bp",
                ("auto", _) if yields::are_in_percent(&factor.levels) => "percent",
                // A small spread is most likely written as the yield is.
                ("auto", _) => smallest_unit,
                (unit, _) => unit,
            };
            *scale = unit_scale(factor, unit, notes);
            smallest_unit = unit;
        }
        Ok(Contract::Bond { bond, scales })
    }

    /// Years from the last row to a date, counting 365 days to the year, or years as typed.
    fn years(&self, term: Setting, market: &Market) -> Result<f64> {
        let text = self.text(term).ok_or_else(|| self.missing(term))?;
        let years = match (Date::from_iso(text), market.date(market.periods())) {
            (Some(date), Some(today)) if date <= today => {
                return Err(Error::new(format!(
                    "It ends on {date}, which is not after the last price on {today}. Remove it or give a later date."
                )));
            }
            (Some(date), Some(today)) => Some(f64::from(date.days() - today.days()) / 365.0),
            (Some(_), None) => {
                return Err(Error::new(format!("The data has no dates. Give the {} in years.", term.key)));
            }
            (None, _) => format::typed_number(text),
        };
        years.filter(|years| *years > 0.0 && *years <= LONGEST_YEARS).ok_or_else(|| {
            Error::new(format!(
                "The {} cannot be \"{text}\". Use a date (YYYY-MM-DD) or a number of years, at most {LONGEST_YEARS} ahead.",
                term.key
            ))
        })
    }
}

fn largest(factor: &Factor) -> f64 {
    factor.levels.iter().fold(0.0, |largest, level| level.abs().max(largest))
}

/// What turns a series of rates into fractions, with a note that shows the outcome.
fn unit_scale(factor: &Factor, unit: &str, notes: &mut Vec<Note>) -> f64 {
    let (scale, words) = match unit {
        "bp" => (1e-4, "basis points"),
        "percent" => (0.01, "per cent"),
        _ => (1.0, "fractions"),
    };
    let last = factor.levels.last().map_or(0.0, |level| level * scale);
    let note = Note::info(format!("{} is read in {words}: its last value is {}.", factor.name, format::level(last)));
    if !notes.contains(&note) {
        notes.push(note);
    }
    scale
}
