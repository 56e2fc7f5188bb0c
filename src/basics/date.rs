//! Calendar dates as day numbers, which are cheap to store, sort and join.

use std::fmt;

use jiff::{SignedDuration, civil};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const EPOCH: civil::Date = civil::date(1970, 1, 1);
/// The day numbers of 0001-01-01 and 9999-12-31.
const DAY_RANGE: std::ops::RangeInclusive<i32> = -719_162..=2_932_896;

/// A calendar date with no time or zone. Shown and serialised as ISO 8601.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

impl Date {
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        let date = civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Self::from_days(date.duration_since(EPOCH).as_hours() / 24)
    }

    /// Returns the date that is `days` after 1970-01-01.
    pub fn from_days(days: i64) -> Option<Self> {
        i32::try_from(days).ok().filter(|days| DAY_RANGE.contains(days)).map(Self)
    }

    /// Reads `YYYY-MM-DD` and nothing else.
    pub fn from_iso(text: &str) -> Option<Self> {
        let mut parts = text.trim().splitn(3, '-');
        let year = parts.next().filter(|year| year.len() == 4)?.parse().ok()?;
        Self::new(year, parts.next()?.parse().ok()?, parts.next()?.parse().ok()?)
    }

    /// Returns the number of days since 1970-01-01.
    pub fn days(self) -> i32 {
        self.0
    }

    pub fn year_month_day(self) -> (i32, u32, u32) {
        let date = EPOCH.saturating_add(SignedDuration::from_hours(24 * i64::from(self.0)));
        (date.year().into(), date.month().unsigned_abs().into(), date.day().unsigned_abs().into())
    }

    /// Returns the day of the week, from 0 for Monday to 6 for Sunday.
    pub fn weekday(self) -> i32 {
        (self.0 + 3).rem_euclid(7)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.year_month_day();
        write!(formatter, "{year:04}-{month:02}-{day:02}")
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_iso(&String::deserialize(deserializer)?)
            .ok_or_else(|| de::Error::custom("a date is written YYYY-MM-DD"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn day_numbers_follow_the_calendar() {
        let leap_day = Date::from_iso("2020-02-29").unwrap();
        assert_eq!((leap_day.days(), leap_day.weekday()), (18_321, 5));
        assert_eq!(Date::new(1926, 7, 1).unwrap().to_string(), "1926-07-01");
        assert_eq!(Date::new(2021, 2, 29), None);
        assert_eq!(Date::from_days(2_932_896).unwrap().to_string(), "9999-12-31");
        assert_eq!(Date::from_days(2_932_897), None);
    }
}
