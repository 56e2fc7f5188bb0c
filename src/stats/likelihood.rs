//! Negative log-likelihoods of standardised errors, with their gradients, summed one error at a time.
//!
//! The shape variables are 1/ν, in which the likelihood is nearly quadratic, and the skew.

use std::f64::consts::PI;

use statrs::{consts::LN_SQRT_2PI, function::gamma::digamma};

use super::{fitting::LogSum, numeric::optimiser::Bound};

/// The range of 1/ν for a t that has a variance.
pub const TAIL_WITH_VARIANCE: Bound = (0.001, 1.0 / 2.05);
pub const SKEW: Bound = (-0.99, 0.99);

/// A running sum of the negative log-likelihood of errors.
pub trait Likelihood {
    /// Adds the error `residual·√precision`. Gives the slope of its cost in the residual.
    fn add(&mut self, residual: f64, precision: f64) -> f64;

    /// The mean cost of `count` errors, and its slopes in 1/ν and in the skew.
    fn mean(&self, count: f64) -> (f64, [f64; 2]);
}

/// The mean cost of `values` at a location and a log scale, the first two variables of `point`.
pub fn of_sample(mut likelihood: impl Likelihood, values: &[f64], point: &[f64], gradient: &mut [f64]) -> f64 {
    let (count, precision) = (values.len() as f64, (-2.0 * point[1]).exp());
    let (mut by_location, mut by_scale) = (0.0, 0.0);
    for value in values {
        let residual = value - point[0];
        let slope = likelihood.add(residual, precision);
        by_location -= slope;
        by_scale -= slope * residual;
    }
    let (cost, [by_tail, by_skew]) = likelihood.mean(count);
    gradient.copy_from_slice(&[by_location / count, 1.0 + by_scale / count, by_tail, by_skew][..point.len()]);
    cost + point[1]
}

#[derive(Default)]
pub struct NormalLikelihood {
    squares: f64,
}

impl Likelihood for NormalLikelihood {
    #[inline(always)]
    fn add(&mut self, residual: f64, precision: f64) -> f64 {
        self.squares += residual * residual * precision;
        residual * precision
    }

    fn mean(&self, count: f64) -> (f64, [f64; 2]) {
        (LN_SQRT_2PI + 0.5 * self.squares / count, [0.0; 2])
    }
}

/// The logarithm of the constant in a density proportional to `(1 + z²/width)^(−(ν + 1)/2)`.
pub fn log_t_constant(freedom: f64, width: f64) -> f64 {
    libm::lgamma(0.5 * (freedom + 1.0)) - libm::lgamma(0.5 * freedom) - 0.5 * (PI * width).ln()
}

fn log_t_constant_slope(freedom: f64, width: f64) -> f64 {
    0.5 * (digamma(0.5 * (freedom + 1.0)) - digamma(0.5 * freedom) - 1.0 / width)
}

pub struct TLikelihood {
    freedom: f64,
    inverse_width: f64,
    logs: LogSum,
    /// The sum of z × the slope of the cost in z.
    leverage: f64,
}

impl TLikelihood {
    pub fn plain(freedom: f64) -> Self {
        Self { freedom, inverse_width: freedom.recip(), logs: LogSum::ZERO, leverage: 0.0 }
    }

    pub fn unit_variance(freedom: f64) -> Self {
        Self { inverse_width: (freedom - 2.0).recip(), ..Self::plain(freedom) }
    }
}

impl Likelihood for TLikelihood {
    #[inline(always)]
    fn add(&mut self, residual: f64, precision: f64) -> f64 {
        let scaled = residual * precision * self.inverse_width;
        let term = 1.0 + scaled * residual;
        let slope = (self.freedom + 1.0) * scaled / term;
        self.logs.add_log_of(term);
        self.leverage += slope * residual;
        slope
    }

    fn mean(&self, count: f64) -> (f64, [f64; 2]) {
        let (freedom, width, logs) = (self.freedom, self.inverse_width.recip(), self.logs.total() / count);
        let by_freedom = 0.5 * (logs - self.leverage / count / width) - log_t_constant_slope(freedom, width);
        (0.5 * (freedom + 1.0) * logs - log_t_constant(freedom, width), [-freedom * freedom * by_freedom, 0.0])
    }
}

/// Hansen's a and b: `a + b·z` is a unit-variance t stretched by `1 ± skew` on either side of zero.
pub fn hansen_constants(freedom: f64, skew: f64) -> (f64, f64) {
    let shift = skew * shift_per_skew(freedom);
    (shift, (1.0 + 3.0 * skew * skew - shift * shift).sqrt())
}

fn shift_per_skew(freedom: f64) -> f64 {
    4.0 * log_t_constant(freedom, freedom - 2.0).exp() * (freedom - 2.0) / (freedom - 1.0)
}

pub struct SkewTLikelihood {
    symmetric: TLikelihood,
    skew: f64,
    shift: f64,
    stretch: f64,
    /// The inverse stretches of the right side and the left, each with the sign of its side.
    inverse_sides: [f64; 2],
    by_shift: f64,
    by_stretch: f64,
    by_side: f64,
}

impl SkewTLikelihood {
    pub fn new(freedom: f64, skew: f64) -> Self {
        let (shift, stretch) = hansen_constants(freedom, skew);
        let (symmetric, inverse_sides) =
            (TLikelihood::unit_variance(freedom), [1.0 / (1.0 + skew), -1.0 / (1.0 - skew)]);
        Self { symmetric, skew, shift, stretch, inverse_sides, by_shift: 0.0, by_stretch: 0.0, by_side: 0.0 }
    }
}

impl Likelihood for SkewTLikelihood {
    #[inline(always)]
    fn add(&mut self, residual: f64, precision: f64) -> f64 {
        let root = precision.sqrt();
        let moved = self.shift + self.stretch * residual * root;
        let inverse_side = self.inverse_sides[usize::from(moved < 0.0)];
        let distance = moved * inverse_side;
        let slope = self.symmetric.add(distance, 1.0) * inverse_side;
        self.by_shift += slope;
        self.by_stretch += slope * residual * root;
        self.by_side -= slope * distance;
        slope * self.stretch * root
    }

    fn mean(&self, count: f64) -> (f64, [f64; 2]) {
        let (cost, [by_tail, _]) = self.symmetric.mean(count);
        let freedom = self.symmetric.freedom;
        let by_stretch = self.by_stretch / count - 1.0 / self.stretch;
        let by_shift = self.by_shift / count - by_stretch * self.shift / self.stretch;
        let shift_by_freedom =
            self.shift * (log_t_constant_slope(freedom, freedom - 2.0) + 1.0 / (freedom - 2.0) - 1.0 / (freedom - 1.0));
        let by_skew =
            self.by_side / count + by_shift * shift_per_skew(freedom) + by_stretch * 3.0 * self.skew / self.stretch;
        (cost - self.stretch.ln(), [by_tail - freedom * freedom * by_shift * shift_by_freedom, by_skew])
    }
}
