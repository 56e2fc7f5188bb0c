//! The empirical distribution of a set of losses, with equal or unequal weights.

use statrs::function::beta::checked_beta_reg;

use super::{
    distributions::{Distribution, Normal},
    kernel::{self, Kernel},
};
use crate::basics::Confidence;

/// Which loss of an equally weighted sample is its VaR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuantileRule {
    /// The (n·p)-th largest, linear between neighbours.
    Rank,
    /// The smallest whose empirical CDF reaches the confidence.
    Lower,
    /// Excel's PERCENTILE.INC.
    Excel,
    /// The quantile of the losses' smoothed density, which lies near the rank n·p.
    Kernel,
}

impl QuantileRule {
    /// The rank of VaR among `count` losses, from 1 for the worst. It need not be whole.
    pub fn rank(self, count: usize, confidence: Confidence) -> f64 {
        let tail_count = confidence.tail_count(count);
        match self {
            _ if tail_count < 1.0 => 1.0,
            Self::Rank | Self::Kernel => tail_count,
            Self::Lower => tail_count.floor() + 1.0,
            Self::Excel => confidence.tail_count(count - 1) + 1.0,
        }
    }

    /// VaR of `count` losses, where `worst(0)` is the largest.
    pub fn var(self, count: usize, confidence: Confidence, worst: impl Fn(usize) -> f64) -> f64 {
        let rank = self.rank(count, confidence);
        let above = worst(rank as usize - 1);
        if rank.fract() == 0.0 { above } else { above + rank.fract() * (worst(rank as usize) - above) }
    }
}

/// The mean of the worst tail of `count` losses, the boundary one weighted by its fraction.
pub fn tail_mean(count: usize, confidence: Confidence, worst: impl Fn(usize) -> f64) -> f64 {
    let tail_count = confidence.tail_count(count).max(1.0);
    let whole = tail_count as usize;
    let boundary = if tail_count.fract() > 0.0 { tail_count.fract() * worst(whole) } else { 0.0 };
    ((0..whole).map(&worst).sum::<f64>() + boundary) / tail_count
}

/// Sorts from the largest down, on integer keys, which is much faster than comparing floats.
pub fn sorted_worst_first(losses: Vec<f64>) -> Vec<f64> {
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let mut keys: Vec<i64> = losses.into_iter().map(|loss| !flip(loss.to_bits() as i64)).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| f64::from_bits(flip(!key) as u64)).collect()
}

/// The indices of `losses` from the largest loss down.
pub fn order_worst_first(losses: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..losses.len()).collect();
    order.sort_by(|left, right| losses[*right].total_cmp(&losses[*left]));
    order
}

/// What each loss counts for in Harrell and Davis's estimate of the quantile that leaves each of `tails`
/// beyond it, averaged over those. `weights` are the losses' own, if they differ.
pub fn smooth_weights(losses: &[f64], weights: Option<&[f64]>, tails: &[f64]) -> Vec<f64> {
    let weight = |index: usize| weights.map_or(1.0, |weights| weights[index]);
    let (total, squares) =
        (0..losses.len()).map(weight).fold((0.0, 0.0), |(sum, squares), one| (sum + one, squares + one * one));
    let (order, places) = (order_worst_first(losses), total * total / squares + 1.0);
    let mut smooth = vec![0.0; losses.len()];
    for tail in tails {
        let deviation = (tail * (1.0 - tail) / (places + 1.0)).sqrt();
        // The beta function's series is slow to converge for a large simulation, where the normal curve is as good.
        let reached = |share: f64| match (share - tail) / deviation {
            distance if tail * places > 500.0 => Normal::STANDARD.cdf(distance),
            40.0.. => 1.0,
            _ => checked_beta_reg(tail * places, (1.0 - tail) * places, share.min(1.0)).unwrap_or(1.0),
        };
        let (mut share, mut before) = (0.0, 0.0);
        for index in &order {
            share += weight(*index) / total;
            let now = reached(share);
            smooth[*index] += (now - before) / tails.len() as f64;
            before = now;
        }
    }
    smooth
}

/// The distribution of at least one loss, all equally likely.
#[derive(Clone, Debug)]
pub struct Empirical {
    worst_first: Vec<f64>,
    rule: QuantileRule,
    /// The kernel's bandwidth, which is zero unless the losses are smoothed.
    bandwidth: f64,
}

impl Empirical {
    pub fn new(losses: Vec<f64>, rule: QuantileRule) -> Self {
        let worst_first = sorted_worst_first(losses);
        Self {
            bandwidth: if rule == QuantileRule::Kernel { kernel::bandwidth(&worst_first) } else { 0.0 },
            worst_first,
            rule,
        }
    }

    fn kernel(&self) -> Option<Kernel<'_>> {
        (self.bandwidth > 0.0).then_some(Kernel { worst_first: &self.worst_first, bandwidth: self.bandwidth })
    }

    pub fn var(&self, confidence: Confidence) -> f64 {
        if let Some(kernel) = self.kernel() {
            return kernel.exceeded(confidence.tail());
        }
        self.rule.var(self.worst_first.len(), confidence, |index| self.worst_first[index])
    }

    pub fn es(&self, confidence: Confidence) -> f64 {
        if let Some(kernel) = self.kernel() {
            return kernel.tail_mean(confidence.tail());
        }
        tail_mean(self.worst_first.len(), confidence, |index| self.worst_first[index])
    }

    pub fn cdf(&self, loss: f64) -> f64 {
        if let Some(kernel) = self.kernel() {
            return 1.0 - kernel.survival(loss);
        }
        1.0 - self.worst_first.partition_point(|other| *other > loss) as f64 / self.worst_first.len() as f64
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        if let Some(kernel) = self.kernel() {
            return kernel.exceeded(1.0 - probability);
        }
        let count = self.worst_first.len();
        self.worst_first[(((1.0 - probability) * count as f64) as usize).min(count - 1)]
    }
}

/// The distribution of at least one loss, each with its own weight.
#[derive(Clone, Debug)]
pub struct Weighted {
    worst_first: Vec<f64>,
    /// The share of the weight on each loss and all worse ones.
    cumulative: Vec<f64>,
    is_interpolated: bool,
}

impl Weighted {
    pub fn new(losses: &[f64], weights: &[f64], is_interpolated: bool) -> Self {
        let order = order_worst_first(losses);
        let (total, mut sum) = (weights.iter().sum::<f64>(), 0.0);
        let mut accumulate = |index: &usize| {
            sum += weights[*index];
            sum / total
        };
        Self {
            cumulative: order.iter().map(&mut accumulate).collect(),
            worst_first: order.iter().map(|index| losses[*index]).collect(),
            is_interpolated,
        }
    }

    /// The first loss, from the worst, at which the summed weight reaches `tail`.
    fn boundary(&self, tail: f64) -> usize {
        self.cumulative.partition_point(|share| *share < tail * (1.0 - 1e-10)).min(self.cumulative.len() - 1)
    }

    pub fn var(&self, confidence: Confidence) -> f64 {
        let index = self.boundary(confidence.tail());
        if !self.is_interpolated || index == 0 {
            return self.worst_first[index];
        }
        let (before, after) = (self.cumulative[index - 1], self.cumulative[index]);
        let fraction = ((confidence.tail() - before) / (after - before)).min(1.0);
        self.worst_first[index - 1] + fraction * (self.worst_first[index] - self.worst_first[index - 1])
    }

    pub fn es(&self, confidence: Confidence) -> f64 {
        let tail = confidence.tail();
        let boundary = self.boundary(tail);
        let (mut excess, mut before) = (0.0, 0.0);
        for (loss, share) in self.worst_first.iter().zip(&self.cumulative).take(boundary) {
            excess += (loss - self.worst_first[boundary]) * (share - before);
            before = *share;
        }
        // Interpolation can lift VaR above the boundary loss, and so above the mean of the tail.
        (self.worst_first[boundary] + excess / tail).max(self.var(confidence))
    }

    pub fn cdf(&self, loss: f64) -> f64 {
        let worse = self.worst_first.partition_point(|other| *other > loss);
        worse.checked_sub(1).map_or(1.0, |index| (1.0 - self.cumulative[index]).max(0.0))
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        self.worst_first[self.boundary(1.0 - probability)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The losses 1, 2 … `count`.
    fn ladder(count: u32, rule: QuantileRule) -> Empirical {
        Empirical::new((1..=count).map(f64::from).collect(), rule)
    }

    fn at(level: f64) -> Confidence {
        Confidence::new(level).unwrap()
    }

    #[test]
    fn each_rule_picks_its_rank() {
        assert_eq!(ladder(100, QuantileRule::Rank).var(at(0.95)), 96.0);
        assert_eq!(ladder(10, QuantileRule::Rank).var(at(0.9)), 10.0);
        assert_eq!(ladder(250, QuantileRule::Rank).var(at(0.99)), 248.5);
        assert_eq!(ladder(1000, QuantileRule::Lower).var(at(0.95)), 950.0);
        assert!((ladder(100, QuantileRule::Excel).var(at(0.95)) - 95.05).abs() < 1e-12);
    }

    #[test]
    fn too_short_a_sample_gives_the_worst_loss() {
        for rule in [QuantileRule::Rank, QuantileRule::Lower, QuantileRule::Excel] {
            assert_eq!((ladder(20, rule).var(at(0.99)), ladder(20, rule).es(at(0.99))), (20.0, 20.0));
        }
    }

    #[test]
    fn the_boundary_loss_counts_by_its_fraction() {
        let losses = [0.0, 1.0, 2.0, 3.0, 4.0];
        assert!((Empirical::new(losses.into(), QuantileRule::Rank).es(at(0.75)) - 3.8).abs() < 1e-12);
        assert!((Weighted::new(&losses, &[1.0; 5], false).es(at(0.75)) - 3.8).abs() < 1e-12);
    }

    #[test]
    fn weights_move_the_cut_off() {
        let weighted = |is_interpolated| Weighted::new(&[-5.0, 10.0, 20.0], &[0.8, 0.15, 0.05], is_interpolated);
        assert_eq!(Weighted::new(&[-5.0, 10.0, 20.0], &[1.0; 3], false).var(at(0.9)), 20.0);
        assert_eq!(weighted(false).var(at(0.95)), 20.0);
        assert_eq!(weighted(false).var(at(0.9)), 10.0);
        assert!((weighted(true).var(at(0.9)) - 50.0 / 3.0).abs() < 1e-12);
        assert!((weighted(false).cdf(10.0) - 0.95).abs() < 1e-12);
    }

    #[test]
    fn sorting_orders_both_signs() {
        assert_eq!(sorted_worst_first(vec![-1.5, 2.0, 0.0, -7.0, 3.5]), [3.5, 2.0, 0.0, -1.5, -7.0]);
    }
}
