//! The kinds of position and their terms. The editor's forms and the checks both read this list.

use super::{Statement, schedule::DayCount};
use crate::basics::{Domain, Setting};

/// One kind of position, with the terms that it takes.
pub struct Form {
    /// The value of the term `type`.
    pub id: &'static str,
    pub name: &'static str,
    pub terms: &'static [Setting],
}

const fn term(
    key: &'static str,
    label: &'static str,
    help: &'static str,
    domain: Domain,
    default: &'static str,
) -> Setting {
    Setting { key, label, help, domain, default }
}

const ANY: Domain = Domain::Number(-1e15, 1e15);
const POSITIVE: Domain = Domain::Number(1e-6, 1e12);
const YEARLY_RATE: Domain = Domain::Number(-0.5, 0.99);
const UNIT: Domain = Domain::Choice(&[
    ("auto", "Judge by size"),
    ("percent", "Per cent"),
    ("fraction", "Fractions"),
    ("bp", "Basis points"),
]);

pub const UNDERLYING: Setting =
    term("underlying", "Underlying series", "The series that it is written on.", Domain::Text, "");
pub const STRIKE: Setting = term("strike", "Strike", "In the units of the underlying.", POSITIVE, "");
pub const EXPIRY: Setting =
    term("expiry", "Expiry", "A date (YYYY-MM-DD), or years from the last price.", Domain::Text, "");
pub const MULTIPLIER: Setting =
    term("multiplier", "Multiplier", "Units of the underlying in one contract.", POSITIVE, "1");
pub const RATE: Setting =
    term("rate", "Interest rate", "Per year, continuously compounded: 3% or 0.03.", YEARLY_RATE, "0");
pub const YIELD: Setting =
    term("yield", "Yield", "The dividend yield, or a currency's own interest rate: 2% or 0.02.", YEARLY_RATE, "0");
pub const VOLATILITY: Setting =
    term("volatility", "Volatility", "Implied, per year: 25% or 0.25.", Domain::Number(1e-6, 4.0), "");
pub const VOLATILITY_SERIES: Setting = term(
    "volatility-series",
    "Volatility series",
    "Optional. The volatility follows this series, in proportion if a volatility is given too.",
    Domain::Text,
    "",
);
pub const MATURITY: Setting = Setting { key: "maturity", label: "Maturity", ..EXPIRY };
pub const COUPON: Setting = term("coupon", "Coupon", "Per year: 5% or 0.05.", Domain::Number(0.0, 0.49), "");
pub const FREQUENCY: Setting =
    term("frequency", "Coupons a year", "The yield compounds as often.", Domain::Whole(1, 12), "2");
pub const FACE: Setting = term("face", "Face value", "Of one unit.", POSITIVE, "100");
pub const SPREAD: Setting = term("spread", "Spread series", "Optional. It is added to the yield.", Domain::Text, "");
pub const YIELD_UNIT: Setting = term("yield-unit", "Yields are in", "How the yield series is written.", UNIT, "auto");
pub const SPREAD_UNIT: Setting =
    term("spread-unit", "Spreads are in", "How the spread series is written.", UNIT, "auto");
pub const DELTA: Setting = term("delta", "Delta", "Gain per unit rise of the underlying's price.", ANY, "0");
pub const GAMMA: Setting = term("gamma", "Gamma", "Change of delta per unit rise of that price.", ANY, "0");
pub const CROSS_WITH: Setting = term("cross-with", "Second series", "Optional, for a cross gamma.", Domain::Text, "");
pub const CROSS_GAMMA: Setting =
    term("cross-gamma", "Cross gamma", "Change of delta per unit rise of the second series.", ANY, "0");
pub const CURRENCY: Setting = term(
    "currency",
    "Currency",
    "That of its prices, such as USD or GBX; or the series of rates that converts them to yours.",
    Domain::Text,
    "",
);
pub const QUOTE: Setting = term(
    "quote",
    "The rate is",
    "Which way round the exchange rate is quoted.",
    Domain::Choice(&[
        ("", "As its name or level shows"),
        ("direct", "My currency per foreign unit"),
        ("inverse", "Foreign units per unit of mine"),
    ]),
    "",
);

pub const OWN_YIELD: Setting =
    term("yield", "Its own yield", "Optional. Its yield today, where that is not the series' own.", YEARLY_RATE, "");
pub const DAY_COUNT: Setting =
    term("day-count", "Day count", "How interest accrues between coupon dates.", DayCount::DOMAIN, "act/act");
pub const CURVE: Setting = term(
    "curve",
    "Yield curve",
    "The name of a file whose columns are tenors. A bond needs this or a yield series.",
    Domain::Text,
    "",
);
pub const FIXED_RATE: Setting =
    term("coupon", "Fixed rate", "Per year: 3% or 0.03. Positive units receive it.", Domain::Number(-0.1, 0.49), "");
pub const GROUP: Setting = term("group", "Group", "Optional. A sector, an account, a strategy.", Domain::Text, "");
pub const SERIES: Setting =
    term("series", "Series", "The series that prices it, where that is not its name.", Domain::Text, "");
pub const PROXY: Setting =
    term("proxy", "Proxy", "The series that stands in for history that it lacks.", Domain::Text, "");
pub const TREAT_AS: Setting = term(
    "treat-as",
    "Treat as",
    "For a row with no series.",
    Domain::Choice(&[("cash", "Cash"), ("skip", "Left out")]),
    "",
);
pub const PRICE_SCALE: Setting =
    term("price-scale", "Unit of its series", "0.01 if the series is in pence, or 1 if it is in pounds.", POSITIVE, "");
const PRICE: Setting =
    term(Statement::PRICE, "Stated price", "Optional. It is compared with the series' price.", POSITIVE, "");

const OPTION_TERMS: &[Setting] =
    &[UNDERLYING, STRIKE, EXPIRY, VOLATILITY, RATE, YIELD, MULTIPLIER, VOLATILITY_SERIES, CURRENCY, QUOTE];
const YIELD_SERIES: Setting = Setting { label: "Yield series", help: "The series of its yield.", ..UNDERLYING };

pub const INSTRUMENTS: &[Form] = &[
    Form { id: "", name: "Share or other asset", terms: &[CURRENCY, QUOTE, PROXY, PRICE, PRICE_SCALE] },
    Form { id: "cash", name: "Cash", terms: &[CURRENCY, QUOTE] },
    Form { id: "future", name: "Future", terms: &[UNDERLYING, MULTIPLIER, CURRENCY, QUOTE] },
    Form {
        id: "forward",
        name: "Forward",
        terms: &[UNDERLYING, STRIKE, EXPIRY, RATE, YIELD, MULTIPLIER, CURRENCY, QUOTE],
    },
    Form { id: "call", name: "Call option", terms: OPTION_TERMS },
    Form { id: "put", name: "Put option", terms: OPTION_TERMS },
    Form {
        id: "bond",
        name: "Bond",
        terms: &[
            YIELD_SERIES,
            CURVE,
            COUPON,
            MATURITY,
            FREQUENCY,
            DAY_COUNT,
            FACE,
            MULTIPLIER,
            OWN_YIELD,
            YIELD_UNIT,
            SPREAD,
            SPREAD_UNIT,
            CURRENCY,
            QUOTE,
        ],
    },
    Form {
        id: "swap",
        name: "Interest-rate swap",
        terms: &[CURVE, FIXED_RATE, MATURITY, FACE, FREQUENCY, DAY_COUNT, YIELD_UNIT, CURRENCY, QUOTE],
    },
    Form {
        id: "greeks",
        name: "Deltas and gammas",
        terms: &[UNDERLYING, DELTA, GAMMA, MULTIPLIER, CROSS_WITH, CROSS_GAMMA, CURRENCY, QUOTE],
    },
];
