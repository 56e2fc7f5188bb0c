//! Fixed-coupon bonds priced from one yield.

use super::schedule::{Period, Schedule};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bond {
    pub face: f64,
    /// A year's coupons as a fraction of the face value.
    pub coupon: f64,
    /// The number of coupons a year. The yield compounds as often.
    pub frequency: f64,
    pub life: Life,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Life {
    Dated(Schedule),
    /// The years to maturity, with evenly spaced coupons.
    Years(f64),
}

/// What a bond still pays: each amount, after the coupon periods since the one before.
pub struct Payments {
    steps: Vec<(f64, f64)>,
    frequency: f64,
}

impl Bond {
    fn periods(&self) -> Vec<Period> {
        match self.life {
            Life::Dated(schedule) => schedule.periods(),
            Life::Years(years) => {
                let (length, count) = (self.frequency.recip(), (years * self.frequency - 1e-9).ceil().max(1.0));
                let first = Period { length, left: years - (count - 1.0) * length };
                [vec![first], vec![Period { length, left: length }; count as usize - 1]].concat()
            }
        }
    }

    /// Returns each payment's years from today, with its amount. A swap that starts today accrues only from then.
    pub fn dated_payments(&self, starts_today: bool) -> Vec<(f64, f64)> {
        let mut time = 0.0;
        let payment = |period: Period| {
            time += period.left;
            (time, self.face * self.coupon * if starts_today { period.left } else { period.length })
        };
        let mut payments: Vec<(f64, f64)> = self.periods().into_iter().map(payment).collect();
        payments.last_mut().into_iter().for_each(|(_, amount)| *amount += self.face);
        payments
    }

    pub fn payments(&self) -> Payments {
        let periods = self.periods();
        let step = |period: &Period| (period.left * self.frequency, self.face * self.coupon * period.length);
        let mut steps: Vec<(f64, f64)> = periods.iter().map(step).collect();
        steps.last_mut().into_iter().for_each(|(_, amount)| *amount += self.face);
        Payments { steps, frequency: self.frequency }
    }
}

impl Payments {
    /// Returns each payment's time from now in coupon periods, with its value after `elapsed` years. A payment that
    /// falls due meanwhile is kept as cash.
    fn values(&self, annual_yield: f64, elapsed: f64) -> impl Iterator<Item = (f64, f64)> {
        // No price exists at a yield of −100% a period.
        let factor = (1.0 + annual_yield / self.frequency).max(0.01).recip();
        let (mut time, mut discount) = (-elapsed * self.frequency, 1.0);
        self.steps.iter().enumerate().map(move |(index, (step, amount))| {
            time += step;
            // Most periods are whole ones, which need no power.
            discount = if index > 0 && (step - 1.0).abs() < 1e-12 { discount * factor } else { factor.powf(time) };
            (time, if time > 0.0 { amount * discount } else { *amount })
        })
    }

    /// Returns the price with accrued interest.
    pub fn price(&self, annual_yield: f64, elapsed: f64) -> f64 {
        self.values(annual_yield, elapsed).map(|(_, value)| value).sum()
    }

    /// Returns the price's first and second derivatives in the yield, and its growth per year.
    pub fn derivatives(&self, annual_yield: f64) -> (f64, f64, f64) {
        let growth = 1.0 + annual_yield / self.frequency;
        let scale = (self.frequency * growth).recip();
        self.values(annual_yield, 0.0).fold((0.0, 0.0, 0.0), |(slope, curvature, theta), (time, value)| {
            (
                slope - time * value * scale,
                curvature + time * (time + 1.0) * value * scale * scale,
                theta + value * self.frequency * growth.ln(),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{basics::Date, portfolio::schedule::DayCount};

    #[test]
    fn prices_are_quantlibs_on_every_day_of_a_coupon_period() {
        let expected: serde_json::Value =
            serde_json::from_str(include_str!("../../tests/expected/holdings.json")).unwrap();
        let cases = expected["bonds"].as_array().unwrap();
        assert!(!cases.is_empty() && cases.iter().all(|case| case["prices"][0].is_number()));
        for case in cases {
            let [first, maturity] =
                ["from", "maturity"].map(|key| Date::from_iso(case[key].as_str().unwrap()).unwrap());
            let (frequency, day_count) =
                (case["frequency"].as_f64().unwrap(), DayCount::named(case["day_count"].as_str().unwrap()).unwrap());
            for (offset, wanted) in (0..).zip(case["prices"].as_array().unwrap()) {
                let today = Date::from_days(i64::from(first.days()) + offset).unwrap();
                let life = Life::Dated(Schedule { today, maturity, months: 12 / frequency as u32, day_count });
                let price = Bond { face: 100.0, coupon: 0.05, frequency, life }.payments().price(0.042, 0.0);
                assert!(
                    (price - wanted.as_f64().unwrap()).abs() < 1e-8,
                    "{day_count:?} {maturity} on {today}: {price}, not {wanted}"
                );
            }
        }
    }
}
