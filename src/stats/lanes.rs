//! Eight numbers worked on at once.
//!
//! The worker is compiled for size, which neither vectorises loops nor inlines `wide`'s own eight-lane
//! type. Nothing here fuses a multiplication with an addition, so every platform rounds alike.

use std::ops::{Add, Mul};

use wide::f64x2;

pub const LANES: usize = 8;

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
        ((self.0 + self.1) + (self.2 + self.3)).reduce_add()
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs(), self.1.abs(), self.2.abs(), self.3.abs())
    }

    /// `eˣ − 1`. No lane's result depends on its neighbours.
    #[inline(always)]
    pub fn exp_m1(values: &[f64; LANES]) -> Self {
        // Below this, and so for nearly every return, the series is exact to the last digit.
        const SMALL: f64 = 0.2;
        let x = Self::load(values);
        let square = x * x;
        let even =
            (((square * (1.0 / 3_628_800.0) + 1.0 / 40_320.0) * square + 1.0 / 720.0) * square + 1.0 / 24.0) * square;
        let odd = (((square * (1.0 / 39_916_800.0) + 1.0 / 362_880.0) * square + 1.0 / 5_040.0) * square + 1.0 / 120.0)
            * square;
        let series = x + square * ((even + 0.5) + x * (odd + 1.0 / 6.0));
        if square.sum() < SMALL * SMALL {
            return series;
        }
        let mut results = [0.0; LANES];
        series.store(&mut results);
        for (result, value) in results.iter_mut().zip(values).filter(|(_, value)| value.abs() > SMALL) {
            *result = value.exp_m1();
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

/// Replaces `totals` by `update` of them and of `terms`, which are as many.
#[inline(always)]
pub fn update(totals: &mut [f64], terms: &[f64], update: impl Fn(Lanes, &[f64; LANES]) -> Lanes) {
    let ((whole_totals, last_totals), (whole_terms, last_terms)) = (totals.as_chunks_mut(), terms.as_chunks());
    let (mut padded_totals, mut padded_terms) = ([0.0; LANES], [0.0; LANES]);
    padded_totals[..last_totals.len()].copy_from_slice(last_totals);
    padded_terms[..last_terms.len()].copy_from_slice(last_terms);
    // One call of `update`, so that it is inlined.
    for index in 0..terms.len().div_ceil(LANES) {
        let totals = whole_totals.get_mut(index).unwrap_or(&mut padded_totals);
        update(Lanes::load(totals), whole_terms.get(index).unwrap_or(&padded_terms)).store(totals);
    }
    last_totals.copy_from_slice(&padded_totals[..last_terms.len()]);
}

#[cfg(test)]
mod tests {
    use super::*;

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
