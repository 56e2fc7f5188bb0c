//! A distribution of losses whose quantile function is straight between knots.

use super::empirical::order_worst_first;

/// A quantile function through at least two knots. It is flat beyond the first and the last.
#[derive(Clone, Debug)]
pub struct Piecewise {
    /// The chance of a worse loss than each, rising.
    tails: Vec<f64>,
    worst_first: Vec<f64>,
}

impl Piecewise {
    pub fn new(tails: Vec<f64>, worst_first: Vec<f64>) -> Self {
        Self { tails, worst_first }
    }

    /// Ranks `losses` anew. Each keeps the probability that lies nearest to its place in `tails`.
    pub fn reordered(tails: &[f64], losses: &[f64]) -> Self {
        let edge = |index: usize| match index {
            0 => 0.0,
            _ if index == tails.len() => 1.0,
            _ => 0.5 * (tails[index - 1] + tails[index]),
        };
        let (order, mut worse) = (order_worst_first(losses), 0.0);
        let middle = |index: &usize| {
            let weight = edge(index + 1) - edge(*index);
            worse += weight;
            worse - 0.5 * weight
        };
        Self::new(order.iter().map(middle).collect(), order.iter().map(|index| losses[*index]).collect())
    }

    /// This distribution with probability `share`, and otherwise exactly `loss`.
    #[must_use]
    pub fn diluted(mut self, share: f64, loss: f64) -> Self {
        if share < 1.0 {
            let (place, start) = (self.worst_first.partition_point(|other| *other > loss), 1.0 - self.cdf(loss));
            for (index, tail) in self.tails.iter_mut().enumerate() {
                *tail = *tail * share + if index < place { 0.0 } else { 1.0 - share };
            }
            self.tails.splice(place..place, [start * share, start * share + 1.0 - share]);
            self.worst_first.splice(place..place, [loss; 2]);
        }
        self
    }

    /// The loss that is exceeded with probability `tail`.
    pub fn exceeded(&self, tail: f64) -> f64 {
        match self.tails.partition_point(|other| *other < tail) {
            0 => self.worst_first[0],
            next if next == self.tails.len() => self.worst_first[next - 1],
            next => {
                let fraction = (tail - self.tails[next - 1]) / (self.tails[next] - self.tails[next - 1]);
                self.worst_first[next - 1] + fraction * (self.worst_first[next] - self.worst_first[next - 1])
            }
        }
    }

    /// The mean of the worst `tail`.
    pub fn tail_mean(&self, tail: f64) -> f64 {
        let (cut_off, within) = (self.exceeded(tail), self.tails.partition_point(|other| *other < tail));
        let knots = self.tails.iter().copied().zip(self.worst_first.iter().copied()).take(within);
        let (mut excess, mut last) = (0.0, (0.0, self.worst_first[0]));
        for knot in knots.chain([(tail, cut_off)]) {
            excess += (knot.0 - last.0) * (0.5 * (knot.1 + last.1) - cut_off);
            last = knot;
        }
        cut_off + excess / tail
    }

    pub fn cdf(&self, loss: f64) -> f64 {
        match self.worst_first.partition_point(|other| *other > loss) {
            0 => 1.0,
            next if next == self.tails.len() => 0.0,
            next => {
                let (above, below) = (self.worst_first[next - 1], self.worst_first[next]);
                1.0 - self.tails[next - 1]
                    - (above - loss) / (above - below) * (self.tails[next] - self.tails[next - 1])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_loss_has_its_closed_forms_alone_and_diluted() {
        let uniform = Piecewise::new(vec![0.0, 0.3, 1.0], vec![1.0, 0.4, -1.0]);
        let diluted = uniform.clone().diluted(0.25, 0.0);
        let pairs = [
            (uniform.exceeded(0.1), 0.8),
            (uniform.tail_mean(0.5), 0.5),
            (uniform.cdf(0.5), 0.75),
            (diluted.exceeded(0.025), 0.8),
            (diluted.exceeded(0.5), 0.0),
            (diluted.tail_mean(0.25), 0.25),
            (diluted.cdf(-0.5), 0.0625),
        ];
        assert!(pairs.iter().all(|(found, wanted)| (found - wanted).abs() < 1e-12), "{pairs:?}");
    }
}
