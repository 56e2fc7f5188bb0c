//! Eight numbers worked on at once.
//!
//! The worker is compiled for size, which neither vectorises loops nor inlines `wide`'s own eight-lane
//! type. Nothing here fuses a multiplication with an addition, so every platform rounds alike.

use std::ops::{Add, Div, Mul, Sub};

use wide::f64x2;

pub const LANES: usize = 8;
/// The largest argument of the power series here. Below it, and so for nearly every return, the series here are exact
/// to the last digit.
const SMALL: f64 = 0.2;

/// A vector of eight numbers, with arithmetic on each.
#[derive(Clone, Copy)]
pub struct Lanes(f64x2, f64x2, f64x2, f64x2);

impl Lanes {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        // `f64x2::splat` would go through memory.
        let pair = f64x2::from_array([value, value]);
        Self(pair, pair, pair, pair)
    }

    #[inline(always)]
    pub fn load(values: &[f64; LANES]) -> Self {
        let pairs = values.as_chunks().0;
        Self(pairs[0].into(), pairs[1].into(), pairs[2].into(), pairs[3].into())
    }

    #[inline(always)]
    pub fn store(self, values: &mut [f64; LANES]) {
        let pairs = values.as_chunks_mut::<2>().0;
        (pairs[0], pairs[1], pairs[2], pairs[3]) =
            (self.0.to_array(), self.1.to_array(), self.2.to_array(), self.3.to_array());
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        // `reduce_add` would be a loop through memory.
        let [left, right] = ((self.0 + self.1) + (self.2 + self.3)).to_array();
        left + right
    }

    #[inline(always)]
    pub fn least(self) -> f64 {
        let [left, right] = self.0.fast_min(self.1).fast_min(self.2.fast_min(self.3)).to_array();
        left.min(right)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs(), self.1.abs(), self.2.abs(), self.3.abs())
    }

    /// Returns the smaller of each pair of numbers, which must not be NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.fast_min(other.0), self.1.fast_min(other.1), self.2.fast_min(other.2), self.3.fast_min(other.3))
    }

    /// Returns `eˣ − 1`. No lane's result depends on its neighbours.
    #[inline(always)]
    pub fn exp_m1(values: &[f64; LANES]) -> Self {
        let x = Self::load(values);
        let square = x * x;
        let even =
            (((square * (1.0 / 3_628_800.0) + 1.0 / 40_320.0) * square + 1.0 / 720.0) * square + 1.0 / 24.0) * square;
        let odd = (((square * (1.0 / 39_916_800.0) + 1.0 / 362_880.0) * square + 1.0 / 5_040.0) * square + 1.0 / 120.0)
            * square;
        let series = x + square * ((even + 0.5) + x * (odd + 1.0 / 6.0));
        if square.sum() < SMALL * SMALL { series } else { series.mended(values, f64::exp_m1) }
    }

    /// Returns `ln(1 + x)`, with a total loss counted as all but one.
    #[inline(always)]
    pub fn ln_1p(values: &[f64; LANES]) -> Self {
        let x = Self::load(values);
        let ratio = x / (x + 2.0);
        let square = ratio * ratio;
        let last = ((square * (2.0 / 17.0) + 2.0 / 15.0) * square + 2.0 / 13.0) * square + 2.0 / 11.0;
        let rest = (((last * square + 2.0 / 9.0) * square + 2.0 / 7.0) * square + 2.0 / 5.0) * square + 2.0 / 3.0;
        let series = ratio * (rest * square + 2.0);
        if (x * x).sum() < SMALL * SMALL { series } else { series.mended(values, |x| x.max(-1.0 + 1e-15).ln_1p()) }
    }

    /// Replaces the result by `exact` for each value that is too large for a series.
    #[inline(always)]
    fn mended(self, values: &[f64; LANES], exact: fn(f64) -> f64) -> Self {
        let mut results = [0.0; LANES];
        self.store(&mut results);
        for (result, value) in results.iter_mut().zip(values).filter(|(_, value)| value.abs() > SMALL) {
            *result = exact(*value);
        }
        Self::load(&results)
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident) => {
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1), self.2.$method(other.2), self.3.$method(other.3))
            }
        }

        impl $operator<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    };
}

operator!(Add, add);
operator!(Mul, mul);
operator!(Div, div);
operator!(Sub, sub);

/// Replaces `totals` by `update` of them and of `terms`, which are as many.
#[inline(always)]
pub fn update(totals: &mut [f64], terms: &[f64], update: impl Fn(Lanes, &[f64; LANES]) -> Lanes) {
    let ((whole_totals, last_totals), (whole_terms, last_terms)) = (totals.as_chunks_mut(), terms.as_chunks());
    let (mut padded_totals, mut padded_terms) = ([0.0; LANES], [0.0; LANES]);
    // In WebAssembly, even a copy of nothing is a call.
    if !last_terms.is_empty() {
        padded_totals[..last_totals.len()].copy_from_slice(last_totals);
        padded_terms[..last_terms.len()].copy_from_slice(last_terms);
    }
    // One call of `update`, so that it is inlined.
    for index in 0..terms.len().div_ceil(LANES) {
        let totals = whole_totals.get_mut(index).unwrap_or(&mut padded_totals);
        update(Lanes::load(totals), whole_terms.get(index).unwrap_or(&padded_terms)).store(totals);
    }
    if !last_terms.is_empty() {
        last_totals.copy_from_slice(&padded_totals[..last_terms.len()]);
    }
}

/// Returns `function` of `values`, eight at a time.
#[inline(always)]
pub fn map(values: &[f64], function: impl Fn(&[f64; LANES]) -> Lanes) -> Vec<f64> {
    let mut results = vec![0.0; values.len()];
    update(&mut results, values, |_, values| function(values));
    results
}

/// Returns a column's multiple, and its first `count` chunks.
#[inline(always)]
fn term<'a>(&(multiple, values): &(f64, &'a [f64]), count: usize) -> (Lanes, &'a [[f64; LANES]]) {
    (Lanes::splat(multiple), &values.as_chunks().0[..count])
}

/// Adds each column times its multiple to `totals`, in their order. Four columns go together, as a large
/// book is limited by the trips to memory.
pub fn add_multiples(totals: &mut [f64], columns: &[(f64, &[f64])]) {
    let (whole, rest) = totals.as_chunks_mut::<LANES>();
    let (count, (fours, others)) = (whole.len(), columns.as_chunks::<4>());
    for [a, b, c, d] in fours {
        let (a, b, c, d) = (term(a, count), term(b, count), term(c, count), term(d, count));
        for (at, totals) in whole.iter_mut().enumerate() {
            let sum = Lanes::load(totals) + Lanes::load(&a.1[at]) * a.0 + Lanes::load(&b.1[at]) * b.0;
            (sum + Lanes::load(&c.1[at]) * c.0 + Lanes::load(&d.1[at]) * d.0).store(totals);
        }
    }
    for (multiple, values) in others.iter().map(|column| term(column, count)) {
        for (totals, values) in whole.iter_mut().zip(values) {
            (Lanes::load(totals) + Lanes::load(values) * multiple).store(totals);
        }
    }
    for (total, at) in rest.iter_mut().zip(count * LANES..) {
        columns.iter().for_each(|(multiple, values)| *total += values[at] * multiple);
    }
}

/// Does the work of [`add_multiples`], and adds the size of each term to `sizes` on the same trip.
pub fn add_with_sizes(totals: &mut [f64], sizes: &mut [f64], columns: &[(f64, &[f64])]) {
    let ((whole, rest), (whole_sizes, rest_sizes)) = (totals.as_chunks_mut::<LANES>(), sizes.as_chunks_mut::<LANES>());
    let count = whole.len();
    for four in columns.chunks(4) {
        // The last few columns are filled up with none of the first of them.
        let [a, b, c, d] = [0, 1, 2, 3].map(|place| term(four.get(place).unwrap_or(&(0.0, four[0].1)), count));
        for (at, (totals, sizes)) in whole.iter_mut().zip(&mut *whole_sizes).enumerate() {
            let (first, second) = (Lanes::load(&a.1[at]) * a.0, Lanes::load(&b.1[at]) * b.0);
            let (total, size) = (Lanes::load(totals) + first + second, Lanes::load(sizes) + first.abs() + second.abs());
            let (third, fourth) = (Lanes::load(&c.1[at]) * c.0, Lanes::load(&d.1[at]) * d.0);
            (total + third + fourth).store(totals);
            (size + third.abs() + fourth.abs()).store(sizes);
        }
    }
    for ((total, size), at) in rest.iter_mut().zip(rest_sizes).zip(count * LANES..) {
        for (multiple, values) in columns {
            (*total, *size) = (*total + values[at] * multiple, *size + (values[at] * multiple).abs());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        let values: Vec<f64> = (-900..2000).map(|step| f64::from(step).powi(3) / 1e9).collect();
        let results = map(&values, Lanes::ln_1p).into_iter().zip(map(&values, Lanes::exp_m1));
        for (value, (logarithm, growth)) in values.iter().zip(results) {
            assert!((logarithm - value.ln_1p()).abs() <= 5e-16 * logarithm.abs(), "{value}");
            assert!((growth - value.exp_m1()).abs() <= 5e-16 * growth.abs(), "{value}");
        }
    }

    #[test]
    fn the_exponential_is_that_of_the_standard_library_at_any_length_and_size() {
        for (count, step) in [(1, 0.1), (7, 1e-9), (401, 1e-3), (83, 0.07)] {
            let values: Vec<f64> = (0..count).map(|index| (f64::from(index) - f64::from(count) / 2.0) * step).collect();
            let mut results = vec![0.0; values.len()];
            update(&mut results, &values, |_, values| Lanes::exp_m1(values));
            for (result, value) in results.iter().zip(&values) {
                assert!((result / value.exp_m1() - 1.0).abs() < 2.0 * f64::EPSILON, "{value}");
            }
        }
    }
}
