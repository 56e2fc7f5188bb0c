//! The usual case of `rand_distr`'s normal sampler, in a loop of its own.
//!
//! A browser keeps nothing in registers through a loop that holds a call, however rare. So the 98% of draws that
//! need none are made here, and the crate makes the rest. Together they give exactly the crate's numbers.

use std::{convert::Infallible, sync::LazyLock};

use rand::{Rng, SeedableRng, TryRng};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The top 52 bits of a draw are a place across a layer, and this one is the middle.
const MIDDLE: i64 = 1 << 51;

/// For each layer, the step from one place to the next, and the half-width that lies wholly under the curve.
/// The crate keeps its table private, so this is read from its answers just beside the middle.
static LAYERS: LazyLock<[[f64; 2]; 256]> = LazyLock::new(|| {
    let mut rest = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut step = |layer: usize| from_bits(((MIDDLE as u64 + 1) << 12) | layer as u64, &mut rest);
    std::array::from_fn(|layer| [step(layer), if layer < 255 { step(layer + 1) * MIDDLE as f64 } else { 0.0 }])
});

pub fn fill(state: &mut Xoshiro256PlusPlus, mut draws: &mut [f64]) {
    let layers = &*LAYERS;
    while let Some((index, bits)) = fill_while_plain(state, draws, layers) {
        draws[index] = from_bits(bits, state);
        draws = &mut draws[index + 1..];
    }
}

/// Stops at the first draw that needs more, and gives its place and its bits.
#[inline(never)]
fn fill_while_plain(
    state: &mut Xoshiro256PlusPlus,
    draws: &mut [f64],
    layers: &[[f64; 2]; 256],
) -> Option<(usize, u64)> {
    let (mut own, mut stop) = (state.clone(), None);
    for (index, draw) in draws.iter_mut().enumerate() {
        let bits = own.next_u64();
        let [step, width] = layers[usize::from(bits as u8)];
        *draw = ((bits >> 12) as i64 - MIDDLE) as f64 * step;
        if draw.abs() >= width {
            stop = Some((index, bits));
            break;
        }
    }
    *state = own;
    stop
}

fn from_bits(bits: u64, rest: &mut Xoshiro256PlusPlus) -> f64 {
    StandardNormal.sample(&mut Replay { first: Some(bits), rest })
}

/// Bits that were already drawn, and then the stream that they came from.
struct Replay<'a> {
    first: Option<u64>,
    rest: &'a mut Xoshiro256PlusPlus,
}

impl TryRng for Replay<'_> {
    type Error = Infallible;

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.first.take().unwrap_or_else(|| self.rest.next_u64()))
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.rest.try_next_u32()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.rest.try_fill_bytes(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_draws_are_those_of_the_crate_to_the_last_bit() {
        let mut state = Xoshiro256PlusPlus::seed_from_u64(7);
        let mut other = state.clone();
        for count in (0..50).chain([1_000_000]) {
            let mut draws = vec![0.0; count];
            fill(&mut state, &mut draws);
            let expected: Vec<f64> = StandardNormal.sample_iter(&mut other).take(count).collect();
            assert!(draws == expected && state == other, "{count}");
        }
    }
}
