//! From a loss that is linear in log returns back to money, for a book with both longs and shorts.
//!
//! Such a book has no log return of its own: its longs can lose only what they are worth, and its
//! shorts any amount. Each side is taken as one lognormal holding. The loss at a given distance from
//! the mean is the worst that the two can do together at that distance, with a term for its curvature.

use std::f64::consts::PI;

use super::situation::Situation;
use crate::{
    market::Basis,
    stats::{lanes, moments},
};

const ANGLES: u32 = 24;

/// The long leg and the short leg of a book.
#[derive(Clone)]
pub struct Legs {
    sides: [Side; 2],
    /// The mean and the standard deviation of the linear loss over the horizon.
    mean: f64,
    deviation: f64,
}

/// One leg, whose log return over the horizon is `drift + along·u + across·w`. Here u is the standardised linear
/// loss and w is independent of it.
#[derive(Clone, Copy)]
struct Side {
    amount: f64,
    drift: f64,
    along: f64,
    across: f64,
}

impl Legs {
    /// Splits the book into its legs, if it is long and short in proportional holdings, on log returns.
    pub fn new(situation: &Situation, has_mean: bool) -> Option<Self> {
        let exposure = situation.exposure;
        if exposure.bases.iter().any(|basis| *basis != Basis::Log) || !exposure.is_proportional() {
            return None;
        }
        let (positions, horizon) = (exposure.net_positions(), situation.conventions.horizon as f64);
        if positions.iter().all(|position| position.amount > 0.0)
            || positions.iter().all(|position| position.amount < 0.0)
        {
            return None;
        }
        let (mut amounts, mut variances, mut gains) =
            ([0.0; 2], [0.0; 2], [(); 2].map(|()| vec![0.0; situation.count()]));
        for position in &positions {
            let terms: Vec<_> =
                position.deltas.iter().map(|(factor, delta)| (*delta, situation.moves[*factor])).collect();
            let (mut own, side) = (vec![0.0; situation.count()], usize::from(position.amount < 0.0));
            lanes::add_multiples(&mut own, &terms);
            amounts[side] += position.amount;
            variances[side] += moments::variance(&own) / position.amount;
            lanes::add_multiples(&mut gains[side], &[(1.0, &own)]);
        }
        let losses: Vec<f64> = gains[0].iter().zip(&gains[1]).map(|(long, short)| -long - short).collect();
        let (mean, deviation) = (moments::mean(&losses), moments::standard_deviation(&losses));
        let centred: Vec<f64> = losses.iter().map(|loss| loss - mean).collect();
        let sides = [0, 1].map(|side| {
            let (amount, gains) = (amounts[side], &gains[side]);
            let variance = moments::variance(gains) / (amount * amount);
            let along = moments::dot(gains, &centred) / (centred.len() as f64 - 1.0) / amount / deviation;
            // A basket grows faster than the mean of its holdings' log returns.
            let growth = 0.5 * (variances[side] / amount - variance);
            Side {
                amount,
                drift: horizon * (growth + if has_mean { moments::mean(gains) / amount } else { 0.0 }),
                along: along * horizon.sqrt(),
                // What is independent of the book's loss must cancel between its sides, so both move the same way.
                across: ((variance - along * along).max(0.0) * horizon).sqrt(),
            }
        });
        let mean = if has_mean { horizon * mean } else { 0.0 };
        (deviation > 1e-12 * exposure.gross).then_some(Self { sides, mean, deviation: deviation * horizon.sqrt() })
    }

    /// Returns the loss in money that goes with a `linear` loss.
    pub fn money(&self, linear: f64) -> f64 {
        let distance = (linear - self.mean) / self.deviation;
        let growth = |side: &Side, angle: f64| {
            (side.drift + distance * (side.along * angle.cos() + side.across * angle.sin())).min(300.0).exp()
        };
        let loss = |angle: f64| self.sides.iter().map(|side| side.amount * (1.0 - growth(side, angle))).sum::<f64>();
        let best = |angles: &mut dyn Iterator<Item = f64>| {
            let heights = angles.map(|angle| (angle, loss(angle) * distance.signum()));
            heights.max_by(|left, right| left.1.total_cmp(&right.1)).map_or(0.0, |(angle, _)| angle)
        };
        let mut step = PI / f64::from(ANGLES);
        let mut angle = best(&mut (0..=ANGLES).map(|index| f64::from(index) * step - 0.5 * PI));
        for _ in 0..24 {
            step *= 0.5;
            angle = best(&mut [angle - step, angle + step, angle].into_iter());
        }
        let bend = |side: &Side| {
            side.amount * growth(side, angle) * (side.across * angle.cos() - side.along * angle.sin()).powi(2)
        };
        loss(angle) - 0.5 * self.sides.iter().map(bend).sum::<f64>()
    }
}
