//! European options by Black–Scholes–Merton.

use super::greeks::Greeks;
use crate::stats::distributions::{Distribution, Normal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EuropeanOption {
    pub is_call: bool,
    pub strike: f64,
    pub years: f64,
    /// The interest rate. It is continuously compounded, like `dividend_yield`, which for a currency is its interest
    /// rate.
    pub rate: f64,
    pub dividend_yield: f64,
}

/// The parts of the formula that do not depend on the scenario.
#[derive(Clone, Copy, Debug)]
pub struct Aged {
    sign: f64,
    root_years: f64,
    carry: f64,
    present_strike: f64,
}

impl Aged {
    pub fn price(&self, spot: f64, volatility: f64) -> f64 {
        let (present_spot, deviation) = (spot.max(0.0) * self.carry, volatility * self.root_years);
        if deviation <= 0.0 || present_spot == 0.0 {
            return (self.sign * (present_spot - self.present_strike)).max(0.0);
        }
        let d1 = (present_spot / self.present_strike).ln() / deviation + 0.5 * deviation;
        let chance = |distance: f64| Normal::STANDARD.cdf(self.sign * distance);
        (self.sign * (present_spot * chance(d1) - self.present_strike * chance(d1 - deviation))).max(0.0)
    }
}

impl EuropeanOption {
    /// Returns the option after `elapsed` years; from its expiry on, that is its payoff.
    pub fn aged(&self, elapsed: f64) -> Aged {
        let years = (self.years - elapsed).max(0.0);
        Aged {
            sign: if self.is_call { 1.0 } else { -1.0 },
            root_years: years.sqrt(),
            carry: (-self.dividend_yield * years).exp(),
            present_strike: self.strike * (-self.rate * years).exp(),
        }
    }

    /// Returns the sensitivities to the spot price and to the volatility, both of which are above zero.
    pub fn greeks(&self, spot: f64, volatility: f64) -> Greeks {
        let Aged { sign, root_years, carry, present_strike } = self.aged(0.0);
        let deviation = volatility * root_years;
        let d1 = (spot * carry / present_strike).ln() / deviation + 0.5 * deviation;
        let d2 = d1 - deviation;
        let density = carry * Normal::STANDARD.density(d1);
        let delta = sign * carry * Normal::STANDARD.cdf(sign * d1);
        let vega = spot * density * root_years;
        Greeks {
            slopes: [delta, vega],
            curvatures: [density / (spot * deviation), vega * d1 * d2 / volatility],
            cross: -density * d2 / volatility,
            theta: -0.5 * vega * volatility / self.years + self.dividend_yield * spot * delta
                - sign * self.rate * present_strike * Normal::STANDARD.cdf(sign * d2),
        }
    }
}
