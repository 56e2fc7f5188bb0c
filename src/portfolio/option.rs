//! European options by Black–Scholes–Merton.

use super::contract::Greeks;
use crate::stats::distributions::{Distribution, Normal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EuropeanOption {
    pub is_call: bool,
    pub strike: f64,
    pub years: f64,
    /// Continuously compounded, like `dividend_yield`, which for a currency is its interest rate.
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
        let (present_spot, spread) = (spot.max(0.0) * self.carry, volatility * self.root_years);
        if spread <= 0.0 || present_spot == 0.0 {
            return (self.sign * (present_spot - self.present_strike)).max(0.0);
        }
        let upper = (present_spot / self.present_strike).ln() / spread + 0.5 * spread;
        let chance = |distance: f64| Normal::STANDARD.cdf(self.sign * distance);
        (self.sign * (present_spot * chance(upper) - self.present_strike * chance(upper - spread))).max(0.0)
    }
}

impl EuropeanOption {
    /// The option after `elapsed` years; from its expiry on, that is its payoff.
    pub fn aged(&self, elapsed: f64) -> Aged {
        let years = (self.years - elapsed).max(0.0);
        Aged {
            sign: if self.is_call { 1.0 } else { -1.0 },
            root_years: years.sqrt(),
            carry: (-self.dividend_yield * years).exp(),
            present_strike: self.strike * (-self.rate * years).exp(),
        }
    }

    /// Sensitivities to the spot price and to the volatility, both of which are above zero.
    pub fn greeks(&self, spot: f64, volatility: f64) -> Greeks {
        let Aged { sign, root_years, carry, present_strike } = self.aged(0.0);
        let spread = volatility * root_years;
        let upper = (spot * carry / present_strike).ln() / spread + 0.5 * spread;
        let lower = upper - spread;
        let density = carry * Normal::STANDARD.density(upper);
        let delta = sign * carry * Normal::STANDARD.cdf(sign * upper);
        let vega = spot * density * root_years;
        Greeks {
            slopes: [delta, vega],
            curvatures: [density / (spot * spread), vega * upper * lower / volatility],
            cross: -density * lower / volatility,
            theta: -0.5 * vega * volatility / self.years + self.dividend_yield * spot * delta
                - sign * self.rate * present_strike * Normal::STANDARD.cdf(sign * lower),
        }
    }
}
