//! A sample of losses smoothed by a normal kernel.

use super::{
    distributions::{Distribution, Normal},
    moments,
    numeric::root,
};

/// The distance, in bandwidths, beyond which a kernel is nothing.
const REACH: f64 = 9.0;

/// A kernel density estimate of ranked losses.
pub struct Kernel<'a> {
    pub worst_first: &'a [f64],
    pub bandwidth: f64,
}

/// Silverman's rule of thumb: 0.9·min(s, IQR/1.34)·n^(−1/5).
pub fn bandwidth(worst_first: &[f64]) -> f64 {
    let quartile = |share: f64| {
        let place = share * (worst_first.len() - 1) as f64;
        worst_first[place as usize] + place.fract() * (worst_first[place.ceil() as usize] - worst_first[place as usize])
    };
    let (deviation, range) = (moments::standard_deviation(worst_first), (quartile(0.25) - quartile(0.75)) / 1.34);
    0.9 * if range > 0.0 { deviation.min(range) } else { deviation } * (worst_first.len() as f64).powf(-0.2)
}

impl Kernel<'_> {
    /// The mean over the sample of `term`, given how many bandwidths each loss lies above `loss`.
    fn mean(&self, loss: f64, term: fn(f64) -> f64) -> f64 {
        let distances = self.worst_first.iter().map(|other| (other - loss) / self.bandwidth);
        distances.take_while(|distance| *distance > -REACH).map(term).sum::<f64>() / self.worst_first.len() as f64
    }

    /// The chance of a worse loss.
    pub fn survival(&self, loss: f64) -> f64 {
        self.mean(loss, |distance| Normal::STANDARD.cdf(distance))
    }

    /// The loss that is exceeded with probability `tail`.
    pub fn exceeded(&self, tail: f64) -> f64 {
        let density = |loss: f64| self.mean(loss, |distance| Normal::STANDARD.density(distance)) / self.bandwidth;
        let (last, reach) = (self.worst_first.len() - 1, REACH * self.bandwidth);
        let start = self.worst_first[((tail * last as f64) as usize).min(last)];
        let gap = |loss: f64| (tail - self.survival(loss), density(loss));
        root::of_rising(gap, self.worst_first[last] - reach, self.worst_first[0] + reach, start)
    }

    pub fn tail_mean(&self, tail: f64) -> f64 {
        let cut_off = self.exceeded(tail);
        let excess = |distance: f64| distance * Normal::STANDARD.cdf(distance) + Normal::STANDARD.density(distance);
        cut_off + self.bandwidth * self.mean(cut_off, excess) / tail
    }
}
