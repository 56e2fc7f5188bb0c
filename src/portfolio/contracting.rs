//! Turns an instrument into a contract, given where its series stand today.

use super::{
    Contract, Curve, Flows,
    bond::{Bond, Life},
    instrument::{BondTerms, Deadline, Delivery, Instrument},
    option::EuropeanOption,
    schedule::{DayCount, Schedule},
};
use crate::{
    basics::{Error, ErrorKind, Note, Result, Topic, format},
    market::{Factor, Kind, Market, yields},
    stats::numeric::root,
};

const LONGEST_YEARS: f64 = 100.0;
const VOLATILITIES: (f64, f64) = (0.01, 4.0);
/// The start of the message about an option that lacks its volatility.
const NO_VOLATILITY: &str = "The volatility is missing.";

/// What a contract is struck against.
pub struct PricingInputs<'a> {
    pub name: &'a str,
    pub market: &'a Market,
    pub factors: [Option<&'a Factor>; 2],
    /// The price of one unit in a broker's file.
    pub stated_price: Option<f64>,
}

impl Instrument {
    pub fn contract(self, inputs: &PricingInputs, notes: &mut Vec<Note>) -> Result<Contract> {
        if self != Self::Asset {
            inputs.factors.into_iter().flatten().try_for_each(needs_level)?;
        }
        let today = inputs.today();
        Ok(match self {
            Self::Asset => Contract::Asset,
            Self::Cash => Contract::Cash,
            Self::Future { multiplier } => Contract::Future { multiplier, entry: today[0] },
            Self::Forward(Delivery { multiplier, strike, expiry, rate, dividend_yield }) => {
                Contract::Forward { multiplier, strike, years: inputs.years(expiry)?, rate, dividend_yield }
            }
            Self::Greeks { delta, gamma, cross_gamma } => {
                Contract::Sensitivities { delta, gamma, cross_gamma, entry: today }
            }
            Self::Bond(terms) if inputs.factors[0].is_some() => inputs.bond(terms, notes)?,
            Self::Bond(_) | Self::Swap(_) => Contract::OnCurve,
            Self::Option {
                is_call,
                delivery: Delivery { multiplier, strike, expiry, rate, dividend_yield },
                volatility,
            } => {
                let option = EuropeanOption { is_call, strike, years: inputs.years(expiry)?, rate, dividend_yield };
                let volatility_scale = match (volatility, inputs.factors[1]) {
                    (Some(volatility), _) => volatility / today[1],
                    (None, Some(series)) => noted_scale(series, if largest(series) > 4.0 { 0.01 } else { 1.0 }, notes),
                    (None, None) => inputs.implied_volatility(option, notes)?,
                };
                Contract::Option { option, multiplier, volatility_scale }
            }
        })
    }
}

pub fn needs_level(factor: &Factor) -> Result<()> {
    match factor.kind {
        Kind::Price => Ok(()),
        _ => Err(Error::holding(format!(
            "It needs the level of {}, which was read as returns or P&L. Load its prices, or set its kind to price.",
            factor.name
        ))),
    }
}

impl PricingInputs<'_> {
    fn today(&self) -> [f64; 2] {
        self.factors.map(|factor| factor.map_or(1.0, |factor| factor.price(self.market.periods())))
    }

    /// Years from the last row, counting 365 days to the year.
    fn years(&self, deadline: Deadline) -> Result<f64> {
        let years = match (deadline, self.market.date(self.market.periods())) {
            (Deadline::On(date), Some(today)) if date <= today => {
                return Err(Error::holding(format!(
                    "It ends on {date}, which is not after the last price on {today}. Remove it or give a later date."
                )));
            }
            (Deadline::On(date), Some(today)) => f64::from(date.days() - today.days()) / 365.0,
            (Deadline::On(_), None) => {
                return Err(Error::holding("The data has no dates. Give its expiry or maturity in years."));
            }
            (Deadline::Years(years), _) => years,
        };
        Some(years).filter(|years| *years <= LONGEST_YEARS).ok_or_else(|| {
            Error::holding(format!(
                "It ends too far ahead. Use a date (YYYY-MM-DD) or a number of years, at most {LONGEST_YEARS}."
            ))
        })
    }

    fn implied_volatility(&self, option: EuropeanOption, notes: &mut Vec<Note>) -> Result<f64> {
        let remedy = "Give the implied volatility per year, as 25% or 0.25.";
        let price = self
            .stated_price
            .ok_or_else(|| Error::new(ErrorKind::NoVolatility, format!("{NO_VOLATILITY} {remedy}")))?;
        let (spot, (low, high)) = (self.today()[0], VOLATILITIES);
        let price_at = |volatility| option.aged(0.0).price(spot, volatility);
        if !(price_at(low) < price && price < price_at(high)) {
            let [price, spot] = [price, spot].map(format::money);
            return Err(Error::new(
                ErrorKind::NoVolatility,
                format!(
                    "{NO_VOLATILITY} None gives the file's price of {price} with the underlying at {spot}. {remedy}"
                ),
            ));
        }
        let (low, _) = root::bisect(VOLATILITIES, 60, |volatility| price_at(volatility) < price);
        notes.push(Note::info(
            Topic::Holdings,
            format!(
                "{} is priced as a European option at a volatility of {}, which the file's price of {} implies.",
                self.name,
                format::percent(low, 1),
                format::money(price)
            ),
        ));
        Ok(low)
    }

    fn life(&self, terms: &BondTerms) -> Result<Life> {
        let (years, today) = (self.years(terms.maturity)?, self.market.date(self.market.periods()));
        match (terms.maturity, today, terms.day_count) {
            (Deadline::On(maturity), Some(today), day_count) if 12u32.is_multiple_of(terms.frequency) => {
                let day_count = day_count.unwrap_or(DayCount::ActualActual);
                Ok(Life::Dated(Schedule { today, maturity, months: 12 / terms.frequency, day_count }))
            }
            (.., None | Some(DayCount::ActualActual)) => Ok(Life::Years(years)),
            _ => Err(Error::holding(
                "A day count needs real coupon dates. Give the maturity as a date, and 1, 2, 3, 4, 6 or 12 \
                 coupons a year.",
            )),
        }
    }

    fn plain_bond(&self, terms: &BondTerms) -> Result<Bond> {
        Ok(Bond { face: terms.face, coupon: terms.coupon, frequency: terms.frequency.into(), life: self.life(terms)? })
    }

    /// Returns the cash flows of a bond or a swap on `curve`, whose scale is judged here. `spread` is the second
    /// factor's index.
    pub fn flows(
        &self,
        instrument: Instrument,
        mut curve: Curve,
        spread: Option<usize>,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Flows>> {
        let (Instrument::Bond(terms) | Instrument::Swap(terms)) = instrument else { return Ok(None) };
        let tenors = || curve.tenors.iter().map(|(_, factor)| &self.market.factors[*factor]);
        tenors().try_for_each(needs_level)?;
        let judged = if tenors().any(|tenor| yields::are_in_percent(&tenor.levels)) { 0.01 } else { 1.0 };
        let (longest, factor) = curve.tenors[curve.tenors.len() - 1];
        let last = &self.market.factors[factor];
        curve.scale = noted_as(
            &format!("{}, like all of {},", last.name, curve.name),
            last,
            terms.scales[0].unwrap_or(judged),
            notes,
        );
        let spread = spread.zip(self.factors[1]).map(|(index, factor)| {
            (index, noted_scale(factor, terms.scales[1].unwrap_or(spread_scale(factor, curve.scale)), notes))
        });
        let (bond, is_swap) = (self.plain_bond(&terms)?, matches!(instrument, Instrument::Swap(_)));
        let payments = bond.dated_payments(is_swap);
        if payments.last().is_some_and(|(years, _)| *years > longest + 0.5) {
            notes.push(Note::warning(
                Topic::Holdings,
                format!(
                    "{} runs beyond the longest tenor of {}, whose yield is taken to hold from there on.",
                    self.name, curve.name
                ),
            ));
        }
        let flows = Flows { curve, spread, margin: 0.0, payments, floating: if is_swap { bond.face } else { 0.0 } };
        let Some(own) = terms.own_yield else { return Ok(Some(flows)) };
        let levels: Vec<f64> =
            flows.factors().map(|(factor, _)| self.market.factors[factor].price(self.market.periods())).collect();
        let flows = flows.priced_at(bond.payments().price(own, 0.0), &levels);
        notes.push(Note::info(
            Topic::Holdings,
            format!(
                "{} is priced at its own yield of {}, which is {} basis points over the curve.",
                self.name,
                format::level(own),
                format::fixed(1e4 * flows.margin, 0)
            ),
        ));
        Ok(Some(flows))
    }

    fn bond(&self, terms: BondTerms, notes: &mut Vec<Note>) -> Result<Contract> {
        let bond = self.plain_bond(&terms)?;
        let mut scales = [0.0; 2];
        for (index, factor) in self.factors.iter().enumerate() {
            let Some(factor) = factor else { continue };
            let judged = match index {
                1 => spread_scale(factor, scales[0]),
                _ if yields::are_in_percent(&factor.levels) => 0.01,
                _ => 1.0,
            };
            scales[index] = noted_scale(factor, terms.scales[index].unwrap_or(judged), notes);
        }
        if let Some(own) = terms.own_yield {
            if self.factors[1].is_some() {
                return Err(Error::holding(
                    "It has both a yield and a spread series, and either sets its yield today. Clear one.",
                ));
            }
            // With no second series, its level is 1, so this scale is a constant spread.
            scales[1] = own - self.today()[0] * scales[0];
            let (name, own) = (self.name, format::level(own));
            notes.push(Note::info(
                Topic::Holdings,
                format!("{name} is priced at its own yield of {own}, which moves as its yield series does."),
            ));
        }
        Ok(Contract::Bond { bond, scales })
    }
}

/// Judges the unit of a spread. A small one is most likely written as its yield is.
fn spread_scale(spread: &Factor, of_yield: f64) -> f64 {
    match largest(spread) {
        30.0.. => 1e-4,
        _ if yields::are_in_percent(&spread.levels) => 0.01,
        _ => of_yield,
    }
}

fn largest(factor: &Factor) -> f64 {
    factor.levels.iter().fold(0.0, |largest, level| level.abs().max(largest))
}

/// Passes on what turns a series of rates into fractions, with a note that shows the outcome.
fn noted_scale(factor: &Factor, scale: f64, notes: &mut Vec<Note>) -> f64 {
    noted_as(&factor.name, factor, scale, notes)
}

fn noted_as(name: &str, factor: &Factor, scale: f64, notes: &mut Vec<Note>) -> f64 {
    let words = match scale {
        1.0 => "fractions",
        0.01 => "per cent",
        _ => "basis points",
    };
    let last = factor.levels.last().map_or(0.0, |level| level * scale);
    let note =
        Note::info(Topic::Holdings, format!("{name} is read in {words}: its last value is {}.", format::level(last)));
    if !notes.contains(&note) {
        notes.push(note);
    }
    scale
}
