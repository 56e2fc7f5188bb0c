//! Coupon dates and day counts.

use crate::basics::{Date, choices};

choices! {
    /// How interest accrues between coupon dates.
    pub enum DayCount {
        /// ICMA's rule, which divides the actual days by those of the coupon period.
        ActualActual = ("act/act", "Actual/actual"),
        /// The bond basis of US corporate bonds.
        Thirty360 = ("30/360", "30/360"),
        Thirty360European = ("30e/360", "30E/360"),
        Actual365 = ("act/365", "Actual/365"),
        Actual360 = ("act/360", "Actual/360"),
    }
}

impl DayCount {
    /// Takes the usual spellings, such as "Actual/Actual (ISMA)".
    pub fn named(text: &str) -> Option<Self> {
        let text = text.to_lowercase().replace("actual", "act").replace([' ', '(', ')', '-', '_'], "");
        let rest =
            ["icma", "isma", "bond", "bondbasis", "fixed", "f"].iter().find_map(|ending| text.strip_suffix(ending));
        Self::from_id(rest.unwrap_or(&text))
    }

    /// Returns the years from `start` to `date`, in a coupon period of `period_years` that runs from `start` to `end`.
    fn years(self, start: Date, date: Date, end: Date, period_years: f64) -> f64 {
        let days = f64::from(date.days() - start.days());
        let in_thirties = |is_european: bool| {
            let ((year, month, day), (last_year, last_month, last_day)) =
                (start.year_month_day(), date.year_month_day());
            let last_day = if is_european || day >= 30 { last_day.min(30) } else { last_day };
            let months = 12 * (last_year - year) + last_month as i32 - month as i32;
            f64::from(30 * months + last_day as i32 - day.min(30) as i32) / 360.0
        };
        match self {
            Self::ActualActual => period_years * days / f64::from(end.days() - start.days()),
            Self::Thirty360 => in_thirties(false),
            Self::Thirty360European => in_thirties(true),
            Self::Actual365 => days / 365.0,
            Self::Actual360 => days / 360.0,
        }
    }
}

/// A bond's regular coupon periods, counted back from maturity, with no adjustment for holidays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub today: Date,
    pub maturity: Date,
    /// The months between coupons.
    pub months: u32,
    pub day_count: DayCount,
}

/// A coupon period that has not ended, in years by the day count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub length: f64,
    pub left: f64,
}

impl Schedule {
    /// Lists the coupon dates before maturity, latest first. A maturity on a month's last day keeps them all there.
    fn dates(&self) -> impl Iterator<Item = Date> {
        let (year, month, day) = self.maturity.year_month_day();
        let day = if Date::new(year, month, day + 1).is_none() { 31 } else { day };
        (1..).map_while(move |count: u32| {
            let months = 12 * year + month as i32 - 1 - (count * self.months) as i32;
            (day.min(28)..=day)
                .rev()
                .find_map(|day| Date::new(months.div_euclid(12), months.rem_euclid(12) as u32 + 1, day))
        })
    }

    /// Lists the periods that have not ended, earliest first. A coupon that falls due today has been paid.
    pub fn periods(&self) -> Vec<Period> {
        let (mut periods, mut end) = (Vec::new(), self.maturity);
        let mut starts = self.dates();
        while let Some(start) = starts.next().filter(|_| end > self.today) {
            let until = |date| self.day_count.years(start, date, end, f64::from(self.months) / 12.0);
            periods.push(Period { length: until(end), left: until(end) - until(self.today.max(start)) });
            end = start;
        }
        periods.reverse();
        periods
    }
}
