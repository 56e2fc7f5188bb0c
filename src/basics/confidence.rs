//! A confidence level, kept apart from its tail probability so that the two cannot be swapped.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Error, Result, format};

const HIGHEST: f64 = 0.999_999;

/// A probability from 50% to 99.9999%, such as 0.99.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Confidence(f64);

impl Confidence {
    pub const DEFAULT: Self = Self(0.99);
    /// The levels that the page offers.
    pub const USUAL: [Self; 7] = [Self(0.9), Self(0.95), Self(0.975), Self(0.98), Self(0.99), Self(0.995), Self(0.999)];

    pub fn new(level: f64) -> Result<Self> {
        if (0.5..=HIGHEST).contains(&level) {
            return Ok(Self(tidy(level)));
        }
        let remedy = if level > 0.0 && level < 0.5 {
            format!("For the worst {} of outcomes, use {}.", format::level(level), format::level(1.0 - level))
        } else {
            "Use a level such as 95% or 99%.".to_owned()
        };
        Err(Error::setting(format!(
            "The confidence must be at least 50% and below 100% (99.9999% at most), not {}. {remedy}",
            format::level(level)
        )))
    }

    pub fn level(self) -> f64 {
        self.0
    }

    /// Returns the probability of a loss beyond VaR.
    pub fn tail(self) -> f64 {
        tidy(1.0 - self.0)
    }

    /// Returns how many of `count` outcomes lie in the tail. A whole number comes out exactly whole, so
    /// that rounding cannot move a rank.
    pub fn tail_count(self, count: usize) -> f64 {
        let product = count as f64 * self.tail();
        if (product - product.round()).abs() < 1e-9 { product.round() } else { product }
    }
}

/// Rounds away the floating-point error of results such as `1 - 0.99` and `99.9 / 100`.
fn tidy(probability: f64) -> f64 {
    (probability * 1e12).round() / 1e12
}

impl FromStr for Confidence {
    type Err = Error;

    /// Reads `0.99`, `99%` or `99`.
    fn from_str(text: &str) -> Result<Self> {
        let digits = text.trim().trim_end_matches('%');
        let number = format::typed_number(digits).ok_or_else(|| {
            Error::setting(format!("The confidence \"{text}\" is not a number. Write it as 99% or 0.99."))
        })?;
        let is_per_cent = text.contains('%') || number >= 2.0;
        Self::new(if is_per_cent { number / 100.0 } else { number })
    }
}

impl TryFrom<f64> for Confidence {
    type Error = Error;

    fn try_from(level: f64) -> Result<Self> {
        Self::new(level)
    }
}

impl From<Confidence> for f64 {
    fn from(confidence: Confidence) -> Self {
        confidence.0
    }
}

impl fmt::Display for Confidence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format::level(self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_level() {
        for text in ["0.999", "99.9%", "99,9", " 99.9 % "] {
            assert_eq!(text.parse::<Confidence>().unwrap().level(), 0.999, "{text}");
        }
    }

    #[test]
    fn impossible_levels_are_refused_with_a_remedy() {
        assert!("150%".parse::<Confidence>().unwrap_err().message.contains("not 150%"));
        assert!("0.05".parse::<Confidence>().unwrap_err().message.contains("use 95%"));
        assert!("NaN".parse::<Confidence>().unwrap_err().message.ends_with("Write it as 99% or 0.99."));
    }

    #[test]
    fn a_whole_tail_count_is_exact() {
        assert_eq!(Confidence::new(0.9).unwrap().tail_count(10), 1.0);
        assert_eq!(Confidence::new(0.93).unwrap().tail_count(100), 7.0);
    }
}
