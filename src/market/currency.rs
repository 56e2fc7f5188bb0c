//! Currencies by their ISO codes, and exchange rates that know both of theirs.

use std::fmt;

/// Each code with roughly how many of it a dollar has bought in recent decades. That is enough to
/// tell which way round a rate is quoted, and is never used to convert.
#[rustfmt::skip]
const KNOWN: [(&str, f64); 62] = [
    ("EUR", 0.86), ("USD", 1.0), ("GBP", 0.72), ("CHF", 0.95), ("CAD", 1.27), ("AUD", 1.35), ("JPY", 120.0),
    ("NZD", 1.48), ("SEK", 8.8), ("NOK", 8.3), ("DKK", 6.4), ("PLN", 3.7), ("CZK", 22.0), ("HUF", 290.0),
    ("CNY", 6.8), ("CNH", 6.8), ("HKD", 7.8), ("SGD", 1.36), ("TWD", 31.0), ("KRW", 1180.0), ("INR", 68.0),
    ("IDR", 13e3), ("MYR", 4.0), ("THB", 33.0), ("PHP", 50.0), ("VND", 22e3), ("PKR", 150.0), ("BDT", 85.0),
    ("LKR", 190.0), ("KZT", 350.0), ("ISK", 125.0), ("RON", 4.1), ("BGN", 1.7), ("HRK", 6.4), ("RSD", 105.0),
    ("RUB", 60.0), ("UAH", 26.0), ("TRY", 7.0), ("ILS", 3.6), ("AED", 3.67), ("SAR", 3.75), ("QAR", 3.64),
    ("KWD", 0.3), ("BHD", 0.377), ("OMR", 0.385), ("JOD", 0.71), ("EGP", 17.0), ("MAD", 9.5), ("TND", 2.6),
    ("ZAR", 14.0), ("NGN", 400.0), ("KES", 105.0), ("GHS", 6.0), ("BRL", 4.0), ("MXN", 18.0), ("ARS", 70.0),
    ("CLP", 720.0), ("COP", 3300.0), ("PEN", 3.4), ("UYU", 35.0), ("XDR", 0.72), ("DEM", 1.7),
];
/// The hundredths in which some exchanges quote prices.
const MINOR_UNITS: [(&str, &str); 6] =
    [("GBX", "GBP"), ("GBp", "GBP"), ("ZAC", "ZAR"), ("ZAc", "ZAR"), ("ILA", "ILS"), ("ILa", "ILS")];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Currency(u8);

impl Currency {
    pub const DOLLAR: Self = Self(1);

    pub fn named(code: &str) -> Option<Self> {
        let code = code.trim();
        KNOWN.iter().position(|(known, _)| known.eq_ignore_ascii_case(code)).map(|index| Self(index as u8))
    }

    /// Returns the currency of a price written in `code`, and what one unit of that price is worth in it.
    pub fn of_price(code: &str) -> Option<(Self, f64)> {
        let code = match code.trim() {
            "€" => "EUR",
            "£" => "GBP",
            "US$" => "USD",
            "gbx" => "GBX",
            "RMB" => "CNY",
            code => code,
        };
        match MINOR_UNITS.iter().find(|(minor, _)| *minor == code) {
            Some((_, major)) => Self::named(major).map(|currency| (currency, 0.01)),
            None => Self::named(code).map(|currency| (currency, 1.0)),
        }
    }

    /// Lists the currencies, the most used first.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..KNOWN.len() as u8).map(Self)
    }

    pub fn code(self) -> &'static str {
        KNOWN[usize::from(self.0)].0
    }

    pub fn is_quoted_in_hundredths(self) -> bool {
        MINOR_UNITS.iter().any(|(_, major)| *major == self.code())
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.code())
    }
}

impl fmt::Debug for Currency {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// What a series of rates says: one `unit` costs that many of `price`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub unit: Currency,
    pub price: Currency,
}

impl Pair {
    pub fn new(unit: Currency, price: Currency) -> Option<Self> {
        (unit != price).then_some(Self { unit, price })
    }

    /// Reads "EURUSD".
    pub fn named(codes: &str) -> Option<Self> {
        let (unit, price) = codes.split_at_checked(3).filter(|_| codes.len() == 6)?;
        Self::new(Currency::named(unit)?, Currency::named(price)?)
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        Self { unit: self.price, price: self.unit }
    }

    /// Returns the currency that it exchanges `currency` for, and whether that divides by the rate.
    pub fn exchanging(self, currency: Currency) -> Option<(Currency, bool)> {
        (self.unit == currency).then_some((self.price, false)).or((self.price == currency).then_some((self.unit, true)))
    }

    /// Returns how far `level` is from what is usual for this pair, as a logarithm.
    pub fn log_distance(self, level: f64) -> f64 {
        let per_dollar = |currency: Currency| KNOWN[usize::from(currency.0)].1;
        (level * per_dollar(self.unit) / per_dollar(self.price)).ln().abs()
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.unit, self.price)
    }
}
