//! Hansen's skewed t: a t whose two halves are stretched by different amounts.

use super::{continuous::Distribution, student_t::StudentT};
use crate::{
    basics::{Result, Text, text},
    stats::{
        fitting::{Fit, LOCATION, LOG_SCALE, Standardised, is_positive, require, search},
        likelihood::{self, SKEW, SkewTLikelihood, TAIL_WITH_VARIANCE, hansen_constants},
    },
};

const SUBJECT: &str = "A skewed t";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkewT {
    location: f64,
    scale: f64,
    skew: f64,
    /// The point where the halves meet.
    mode: f64,
    /// The scale of each half before it is stretched.
    width: f64,
    symmetric: StudentT,
}

impl SkewT {
    /// Makes a skewed t whose mean is `location` and whose standard deviation is `scale`. A positive skew stretches the
    /// upper half.
    pub fn new(location: f64, scale: f64, freedom: f64, skew: f64) -> Result<Self> {
        let is_valid = location.is_finite() && is_positive(scale) && freedom > 2.0 && skew.abs() < 1.0;
        require(is_valid, SUBJECT, "a scale above zero, more than 2 degrees of freedom and a skew between −1 and 1")?;
        let symmetric = StudentT::unit_variance(freedom)?;
        let (shift, stretch) = hansen_constants(freedom, skew);
        Ok(Self { location, scale, skew, mode: location - scale * shift / stretch, width: scale / stretch, symmetric })
    }

    pub fn fit(sample: &[f64], start: Option<&Self>) -> Result<Fit<Self>> {
        let sample = Standardised::smooth(sample, SUBJECT, 20)?;
        let cost = |point: &[f64], gradient: &mut [f64]| {
            likelihood::of_sample(SkewTLikelihood::new(point[2].recip(), point[3]), &sample.values, point, gradient)
        };
        let warm = start.map(|start| {
            [sample.reduce(start.location, start.scale), [start.symmetric.freedom().recip(), start.skew]].concat()
        });
        let bounds = [LOCATION, LOG_SCALE, TAIL_WITH_VARIANCE, SKEW];
        let minimum = search(&cost, &bounds, warm.as_deref(), &[0.0, 0.0, 0.22, 0.0]);
        let ([location, scale], tail, skew) = (sample.restore(&minimum.point)?, minimum.point[2], minimum.point[3]);
        let checks = [
            (
                tail >= TAIL_WITH_VARIANCE.1,
                &text!(
                    "has reached the heaviest tails it can have. Try {} or {}.",
                    Text::named("student-t", "Student t"),
                    Text::named("evt", "Extreme value (EVT)")
                ),
            ),
            (
                skew.abs() >= SKEW.1,
                &text!(
                    "has reached the greatest skew it can have. Try a longer window, or {}.",
                    Text::named("evt", "Extreme value (EVT)")
                ),
            ),
        ];
        Ok(Fit {
            model: Self::new(location, scale, tail.recip(), skew)?,
            log_likelihood: sample.log_likelihood(&minimum),
            diagnostic: sample.diagnostic(&minimum, &checks),
        })
    }

    /// The share of the variance that lies above the mean.
    pub fn upper_variance_share(&self) -> f64 {
        // Worked out on the stretched side, where the mean is.
        let side = 1.0 + self.skew.abs();
        let (width, gap) = (self.width * side / self.scale, (self.location - self.mode).abs() / self.scale);
        let t = gap / width;
        let first = self.symmetric.moment_above(t);
        let second = t * first + StudentT::new(0.0, 1.0, self.symmetric.freedom() - 2.0).map_or(0.5, |law| law.cdf(-t));
        let share = side * width * width * (second - 2.0 * t * first + t * t * self.symmetric.cdf(-t));
        if self.skew < 0.0 { 1.0 - share } else { share }
    }

    /// The stretch of the half that `x` is in, and where `x` falls on the symmetric t.
    fn unstretched(&self, x: f64) -> (f64, f64) {
        let side = if x < self.mode { 1.0 - self.skew } else { 1.0 + self.skew };
        (side, (x - self.mode) / (self.width * side))
    }
}

impl Distribution for SkewT {
    fn log_density(&self, x: f64) -> f64 {
        self.symmetric.log_density(self.unstretched(x).1) - self.width.ln()
    }

    fn cdf(&self, x: f64) -> f64 {
        let (side, t) = self.unstretched(x);
        if t < 0.0 { side * self.symmetric.cdf(t) } else { 1.0 - side * self.symmetric.cdf(-t) }
    }

    fn quantile(&self, probability: f64) -> f64 {
        let (lower, upper) = (1.0 - self.skew, 1.0 + self.skew);
        if probability < 0.5 * lower {
            self.mode + self.width * lower * self.symmetric.quantile(probability / lower)
        } else {
            self.mode - self.width * upper * self.symmetric.quantile((1.0 - probability) / upper)
        }
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        let (side, t) = self.unstretched(self.quantile(probability));
        let outer = self.width * side * side * self.symmetric.moment_above(t);
        // Below the mode, `outer` is minus the moment of the lower tail, which comes off the mean.
        let above = if t < 0.0 { self.location - self.mode + outer } else { outer };
        self.mode + above / (1.0 - probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let freedom = self.symmetric.freedom();
        vec![("location", self.location), ("scale", self.scale), ("degrees of freedom", freedom), ("skew", self.skew)]
    }
}
