//! One series as it was observed, before it is aligned with others.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::SeriesRole;
use crate::basics::Date;

/// What the numbers of a series are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Price,
    /// The values are simple returns, as fractions.
    Return,
    /// The values are profit and loss in money.
    Pnl,
}

/// The usable observations of one asset, oldest first. Every value is finite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    pub name: String,
    /// The other names that it answers to, where no other series does.
    pub aliases: Vec<String>,
    /// Whether it is alone in its file, and has no ticker.
    pub is_named_by_file: bool,
    /// The heading of such a series, if that is a name rather than a word like "Close".
    pub own_heading: Option<String>,
    /// The role that the file shows. A person may set another.
    pub role: SeriesRole,
    /// The reason why it is no asset, to follow "it is": "the log of Close".
    pub reason: String,
    pub file: String,
    /// The heading of the column that the values came from.
    pub column: String,
    pub kind: Kind,
    /// The date of each value, strictly rising. A bare column of numbers has none.
    pub dates: Option<Arc<[Date]>>,
    /// The observations, shared with the markets that use them all.
    pub values: Arc<Vec<f64>>,
    /// The high and low of each value, where the file has highs and lows.
    pub extremes: Option<Vec<Extremes>>,
}

impl Series {
    /// Returns whether the two hold the very same list of dates.
    pub fn shares_dates(&self, other: &Self) -> bool {
        self.dates.as_ref().zip(other.dates.as_ref()).is_some_and(|(own, others)| Arc::ptr_eq(own, others))
    }
}

/// The highest and lowest price of a period, adjusted as its close is. Both are NaN where unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub high: f64,
    pub low: f64,
}

impl Extremes {
    pub const UNKNOWN: Self = Self { high: f64::NAN, low: f64::NAN };

    /// Returns these extremes, or unknown ones where the two are impossible.
    pub fn new(high: f64, low: f64) -> Self {
        if low > 0.0 && high >= low && (high / low).is_finite() { Self { high, low } } else { Self::UNKNOWN }
    }

    /// Returns the extremes of several periods together, which are unknown if there are none, or any is unknown.
    pub fn over(periods: impl IntoIterator<Item = Self>) -> Self {
        let wider = |one: Self, other: Self| {
            if (one.low + other.low).is_nan() {
                Self::UNKNOWN
            } else {
                Self::new(one.high.max(other.high), one.low.min(other.low))
            }
        };
        periods.into_iter().reduce(wider).unwrap_or(Self::UNKNOWN)
    }

    /// Returns ln(high / low).
    pub fn range(self) -> f64 {
        (self.high / self.low).ln()
    }
}

/// How far apart observations lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Frequency {
    Undated,
    Daily,
    Weekly,
    Monthly,
    Quarterly,
    Yearly,
}

impl Frequency {
    /// Judges the frequency by the median gap, so that holidays and a few long gaps do not matter.
    pub fn of(dates: Option<&[Date]>) -> Self {
        let Some(dates) = dates else { return Self::Undated };
        // If half the gaps were five days or more, their mean would be over two.
        if dates.len() < 2 || ((dates[dates.len() - 1].days() - dates[0].days()) as usize) < 2 * (dates.len() - 1) {
            return Self::Daily;
        }
        let mut gaps: Vec<i32> = dates.windows(2).map(|pair| pair[1].days() - pair[0].days()).collect();
        let middle = (gaps.len() - 1) / 2;
        match *gaps.select_nth_unstable(middle).1 {
            ..=4 => Self::Daily,
            5..=18 => Self::Weekly,
            19..=59 => Self::Monthly,
            60..=199 => Self::Quarterly,
            _ => Self::Yearly,
        }
    }

    /// Returns the word for one step: "day", "week".
    pub fn period(self) -> &'static str {
        match self {
            Self::Undated => "period",
            Self::Daily => "day",
            Self::Weekly => "week",
            Self::Monthly => "month",
            Self::Quarterly => "quarter",
            Self::Yearly => "year",
        }
    }

    /// Returns the adjective: "daily", "weekly".
    pub fn adjective(self) -> &'static str {
        match self {
            Self::Undated => "undated",
            Self::Daily => "daily",
            Self::Weekly => "weekly",
            Self::Monthly => "monthly",
            Self::Quarterly => "quarterly",
            Self::Yearly => "yearly",
        }
    }
}
