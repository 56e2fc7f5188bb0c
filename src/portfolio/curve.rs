//! Payments priced on a curve of par yields.
//!
//! Tenors under half a year pay simple interest. From there on, the par yield at each half year lies
//! on the straight line between its tenors, and gives one more discount factor. Between those, the
//! logarithm of the discount factor is straight.

use crate::stats::numeric::root;

/// The years between the coupons of a par bond.
const STEP: f64 = 0.5;
/// The step in a yield by which slopes are taken.
const NUDGE: f64 = 1e-5;

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub name: String,
    /// The tenors in years, rising, each with its factor.
    pub tenors: Vec<(f64, usize)>,
    /// What turns the factors' levels into fractions.
    pub scale: f64,
}

/// One unit of a bond or a swap.
#[derive(Clone, Debug, PartialEq)]
pub struct Flows {
    pub curve: Curve,
    /// A factor that is added to every par yield, with its scale.
    pub spread: Option<(usize, f64)>,
    /// A constant that is added likewise.
    pub margin: f64,
    /// Each payment's years from today, rising, with its amount.
    pub payments: Vec<(f64, f64)>,
    /// The face on which overnight interest is paid away. That leg is always worth its face.
    pub floating: f64,
}

/// Returns where `time` lies among rising `knots`: the one before, and the share of the way to the next.
fn place(knots: &[f64], time: f64) -> (usize, f64) {
    match knots.partition_point(|knot| *knot <= time) {
        0 => (0, 0.0),
        after if after == knots.len() => (after - 1, 0.0),
        after => (after - 1, (time - knots[after - 1]) / (knots[after] - knots[after - 1])),
    }
}

/// Raises `ratio` to a `share` from 0 to 1. Neighbouring discount factors are so close that a short series is exact to
/// 1e-12.
fn power(ratio: f64, share: f64) -> f64 {
    const INVERSES: [f64; 7] = [1.0 / 7.0, 1.0 / 6.0, 0.2, 0.25, 1.0 / 3.0, 0.5, 1.0];
    let step = ratio - 1.0;
    if step.abs() > 0.05 {
        return ratio.powf(share);
    }
    let (mut sum, mut order) = (1.0, 6.0);
    for inverse in INVERSES {
        sum = 1.0 + (share - order) * inverse * step * sum;
        order -= 1.0;
    }
    sum
}

impl Flows {
    /// Lists the factors that price it: the tenors, then the spread. Each comes with its scale.
    pub fn factors(&self) -> impl Iterator<Item = (usize, f64)> {
        self.curve.tenors.iter().map(|(_, factor)| (*factor, self.curve.scale)).chain(self.spread)
    }

    /// Returns the price after `elapsed` years, from the levels of [`Self::factors`]. A payment that falls due
    /// meanwhile is kept as cash.
    pub fn pricer(&self, elapsed: f64) -> impl FnMut(&[f64]) -> f64 {
        let tenors: Vec<f64> = self.curve.tenors.iter().map(|(years, _)| *years).collect();
        let last = self.payments.last().map_or(0.0, |(time, _)| *time);
        let halves = (1..=(last / STEP).ceil().max(1.0) as usize).map(|count| count as f64 * STEP);
        let times: Vec<f64> =
            [0.0].into_iter().chain(tenors.iter().copied().filter(|years| *years < STEP)).chain(halves).collect();
        let nodes: Vec<(f64, (usize, f64))> = times[1..].iter().map(|time| (*time, place(&tenors, *time))).collect();
        let due: Vec<_> = self.payments.iter().map(|(time, amount)| (place(&times, time - elapsed), *amount)).collect();
        let (accrual, mut discounts) = (place(&times, elapsed.min(last)), vec![1.0; times.len()]);
        move |levels| {
            let margin = self.margin + self.spread.map_or(0.0, |(_, scale)| scale * levels[tenors.len()]);
            let mut annuity = 0.0;
            for (discount, &(time, (tenor, share))) in discounts[1..].iter_mut().zip(&nodes) {
                let level = if share > 0.0 {
                    levels[tenor] + share * (levels[tenor + 1] - levels[tenor])
                } else {
                    levels[tenor]
                };
                let coupon = (level * self.curve.scale + margin) * time.min(STEP);
                // A wild scenario can ask for par yields that no positive discount factor gives.
                *discount = ((1.0 - coupon * annuity) / (1.0 + coupon).max(0.01)).max(1e-9);
                annuity += if time < STEP { 0.0 } else { *discount };
            }
            let at = |(node, share): (usize, f64)| {
                discounts[node] * if share > 0.0 { power(discounts[node + 1] / discounts[node], share) } else { 1.0 }
            };
            due.iter().map(|(place, amount)| amount * at(*place)).sum::<f64>() - self.floating / at(accrual)
        }
    }

    /// Returns the price's slope in each level.
    pub fn slopes(&self, levels: &[f64]) -> Vec<f64> {
        let (mut price, mut nudged) = (self.pricer(0.0), levels.to_vec());
        let slope = |(index, (_, scale)): (usize, (usize, f64))| {
            let [up, down, _] = [NUDGE, -NUDGE, 0.0].map(|step| {
                nudged[index] = levels[index] + step / scale;
                if step == 0.0 { 0.0 } else { price(&nudged) }
            });
            (up - down) * scale / (2.0 * NUDGE)
        };
        self.factors().enumerate().map(slope).collect()
    }

    /// Returns the price's second derivatives in the levels, row by row.
    pub fn curvatures(&self, levels: &[f64]) -> Vec<Vec<f64>> {
        let row = |(index, (_, scale)): (usize, (usize, f64))| {
            let step = 10.0 * NUDGE / scale;
            let [up, down] = [step, -step].map(|step| {
                let mut nudged = levels.to_vec();
                nudged[index] += step;
                self.slopes(&nudged)
            });
            up.iter().zip(down).map(|(up, down)| (up - down) / (2.0 * step)).collect()
        };
        self.factors().enumerate().map(row).collect()
    }

    /// Returns these flows with the margin at which it is worth `price`.
    #[must_use]
    pub fn priced_at(mut self, price: f64, levels: &[f64]) -> Self {
        // The last margin tried is the one kept.
        root::bisect((-0.5, 1.0), 60, |margin| {
            self.margin = margin;
            self.pricer(0.0)(levels) > price
        });
        self
    }
}
