//! Seeded random numbers that are the same on every platform.

use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A seeded stream of random numbers.
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Draws a number strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Draws an index below `count`. It goes through a float, so that it does not depend on the width of `usize`.
    pub fn below(&mut self, count: usize) -> usize {
        ((self.uniform() * count as f64) as usize).min(count - 1)
    }

    #[inline]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    pub fn fill_normal(&mut self, draws: &mut [f64]) {
        draws.fill_with(|| self.normal());
    }

    pub fn sample(&mut self, distribution: &impl Distribution<f64>) -> f64 {
        distribution.sample(&mut self.0)
    }

    /// Draws `count` indices below `count`, in runs of `block` that wrap round: a block bootstrap.
    pub fn resample(&mut self, count: usize, block: usize) -> Vec<usize> {
        let mut index = 0;
        let next = |drawn: usize| {
            index = if drawn.is_multiple_of(block) { self.below(count) } else { (index + 1) % count };
            index
        };
        (0..count).map(next).collect()
    }
}
