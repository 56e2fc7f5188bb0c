//! Fixed-coupon bonds priced from one yield.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bond {
    pub face: f64,
    /// A year's coupons as a fraction of the face value.
    pub coupon: f64,
    /// Coupons a year; the yield compounds as often.
    pub frequency: f64,
    pub years: f64,
}

impl Bond {
    /// Each payment's time from now in coupon periods, with its value after `elapsed` years.
    /// A payment that falls due meanwhile is kept as cash.
    fn payments(&self, annual_yield: f64, elapsed: f64) -> impl Iterator<Item = (f64, f64)> {
        let periods = self.years * self.frequency;
        let count = (periods - 1e-9).ceil().max(1.0) as usize;
        let first = periods - (count - 1) as f64 - elapsed * self.frequency;
        // No price exists at a yield of −100% a period.
        let step = (1.0 + annual_yield / self.frequency).max(0.01).recip();
        let (coupon, face) = (self.face * self.coupon / self.frequency, self.face);
        (0..count).scan(step.powf(first), move |discount, index| {
            let (time, amount) = (first + index as f64, if index + 1 == count { coupon + face } else { coupon });
            let value = if time > 0.0 { amount * *discount } else { amount };
            *discount *= step;
            Some((time, value))
        })
    }

    /// The price with accrued interest.
    pub fn price(&self, annual_yield: f64, elapsed: f64) -> f64 {
        self.payments(annual_yield, elapsed).map(|(_, value)| value).sum()
    }

    /// The price's first and second derivatives in the yield, and its growth per year.
    pub fn derivatives(&self, annual_yield: f64) -> (f64, f64, f64) {
        let growth = 1.0 + annual_yield / self.frequency;
        let scale = (self.frequency * growth).recip();
        self.payments(annual_yield, 0.0).fold((0.0, 0.0, 0.0), |(slope, curvature, theta), (time, value)| {
            (
                slope - time * value * scale,
                curvature + time * (time + 1.0) * value * scale * scale,
                theta + value * self.frequency * growth.ln(),
            )
        })
    }
}
