//! What is held, with its terms as numbers and dates.

use super::schedule::DayCount;
use crate::basics::Date;

/// When a contract expires or matures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Deadline {
    On(Date),
    /// The years from the last price.
    Years(f64),
}

/// What forwards and options have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delivery {
    pub multiplier: f64,
    pub strike: f64,
    pub expiry: Deadline,
    pub rate: f64,
    pub dividend_yield: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BondTerms {
    pub face: f64,
    pub coupon: f64,
    pub frequency: u32,
    pub maturity: Deadline,
    pub day_count: Option<DayCount>,
    /// The bond's yield today, where that is not the series' own.
    pub own_yield: Option<f64>,
    /// What turns the yield and the spread into fractions, where a person has said.
    pub scales: [Option<f64>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instrument {
    Asset,
    Cash,
    Future {
        multiplier: f64,
    },
    Forward(Delivery),
    Option {
        is_call: bool,
        delivery: Delivery,
        volatility: Option<f64>,
    },
    Bond(BondTerms),
    /// A swap, whose coupon is the fixed rate.
    Swap(BondTerms),
    Greeks {
        delta: f64,
        gamma: f64,
        cross_gamma: f64,
    },
}
