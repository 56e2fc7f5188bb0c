//! The window as the book lived it: one series of gains, with how active each period was.

use super::activity::{Activity, mean_size};
use crate::{
    market::Basis,
    methods::parts::Situation,
    portfolio::Revaluation,
    stats::{
        activity::Periods,
        lanes::{self, Lanes},
        moments,
    },
};

/// A move of more than so many mean moves is a huge residual.
pub const HUGE: f64 = 8.0;

/// The shares of its legs' moves that a book keeps when their activity says nothing of it, and when it says all.
pub const HEDGED: f64 = 0.15;
pub const UNHEDGED: f64 = 0.65;
/// Among fewer periods, a record is no event.
pub const FEWEST_FOR_RECORD: usize = 20;

pub struct History {
    /// The periods of the window in which the book moved. The others hold stale prices or holidays.
    pub moving: Vec<usize>,
    /// The chance that the next one moves: their share of the window, or of its end if that is greater.
    pub moving_share: f64,
    /// The gains of the moving periods less their mean, with their activity.
    pub periods: Periods,
    /// The money that is one unit of `periods`.
    pub unit: f64,
    pub mean_gain: f64,
    /// The loss if nothing moves: time decay and carry.
    pub rest: f64,
    pub compounding: Compounding,
    /// The book's side: 1 for one that loses when markets fall, −1 for its reverse, and 0 for one with no side.
    pub side: f64,
    /// Whether its losses are not in proportion to the moves, so scenarios must be revalued.
    pub is_curved: bool,
    pub has_ranges: bool,
    pub ends_on_record_loss: bool,
}

/// The V of V·(1 − exp(−x/V)), which turns a sum x of losses in logarithms into money.
#[derive(Clone, Copy)]
pub struct Compounding(pub Option<f64>);

impl Compounding {
    /// Finds V, which is the value of a book that is all long or all short, and grows without bound as the two balance.
    fn of(situation: &Situation, gains: &[f64]) -> Self {
        let positions = situation.exposure.net_positions();
        let net: f64 = positions.iter().map(|position| position.amount).sum();
        let value = positions.iter().map(|position| position.amount.abs()).sum::<f64>().powi(2) / net;
        let has_returns = (0..situation.moves.len()).all(|factor| {
            let is_unused = situation.exposure.deltas[factor] == 0.0;
            is_unused || situation.exposure.bases[factor] != Basis::Change || situation.is_rate(factor)
        });
        Self(
            Some(value)
                .filter(|value| has_returns && value.is_finite() && gains.iter().all(|gain| gain / value > -1.0)),
        )
    }

    pub fn money(self, loss: f64) -> f64 {
        self.0.map_or(loss, |value| -value * (-loss / value).exp_m1())
    }

    pub fn logarithm(self, loss: f64) -> f64 {
        self.0.map_or(loss, |value| -value * (-loss / value).max(-1.0 + 1e-15).ln_1p())
    }
}

/// Returns the loss if nothing moves, and each period's gain beyond that.
pub fn gains(situation: &Situation, revaluation: Revaluation) -> (f64, Vec<f64>) {
    let rest = situation.exposure.losses(&vec![&[0.0][..]; situation.moves.len()], revaluation)[0];
    (rest, situation.exposure.losses(&situation.moves, revaluation).iter().map(|loss| rest - loss).collect())
}

impl History {
    /// Reads the window, unless the book never both gained and lost in it.
    pub fn new(situation: &Situation, revaluation: Revaluation, activity: &Activity) -> Option<Self> {
        let on_deltas = activity.gains().filter(|_| situation.exposure.is_linear());
        let (rest, mut gains) = on_deltas.map_or_else(|| gains(situation, revaluation), |gains| (0.0, gains.to_vec()));
        let is_curved = situation.exposure.is_curved() && revaluation != Revaluation::Delta;
        if is_curved {
            straighten(&mut gains, situation);
        }
        let compounding =
            if situation.exposure.is_curved() { Compounding(None) } else { Compounding::of(situation, &gains) };
        let dust = 1e-9 * moments::largest_size(&gains).1;
        let moving: Vec<usize> = (0..gains.len()).filter(|period| gains[*period].abs() > dust).collect();
        let mut gains: Vec<f64> = moving.iter().map(|period| -compounding.logarithm(-gains[*period])).collect();
        if !(gains.iter().any(|gain| *gain > 0.0) && gains.iter().any(|gain| *gain < 0.0)) {
            return None;
        }
        let (size, mean_gain) = (mean_size(&gains), steady_mean(&gains));
        gains.iter_mut().for_each(|gain| *gain -= mean_gain);
        let unit = mean_size(&gains);
        gains.iter_mut().for_each(|gain| *gain /= unit);

        let (activity, side, has_ranges) = (activity.total(), activity.side(), activity.has_ranges);
        let gross_size = moving.iter().map(|period| activity[*period]).sum::<f64>() / moving.len() as f64;
        let weight =
            if gross_size > 0.0 { ((size / gross_size - HEDGED) / (UNHEDGED - HEDGED)).clamp(0.0, 1.0) } else { 0.0 };
        let per_leg = if weight > 0.0 { weight / gross_size } else { 0.0 };
        let (mut worst, mut is_record) = (0.0, false);
        let activity_of = |(index, (period, gain)): (usize, (&usize, &f64))| {
            let activity = per_leg * activity[*period] + (1.0 - weight) * gain.abs();
            is_record = *gain < worst && index >= FEWEST_FOR_RECORD;
            worst = gain.min(worst);
            // A record loss counts in full even if it came overnight, outside the day's range.
            if is_record { activity.max(-gain) } else { activity }
        };
        let activity = moving.iter().zip(&gains).enumerate().map(activity_of).collect();
        let falls = gains.iter().map(|gain| 0.5 * (gain.abs() - side * gain)).collect();
        Some(Self {
            moving_share: moving_share(&moving, situation.count()),
            periods: Periods { gains, activity, falls },
            ends_on_record_loss: is_record,
            moving,
            unit,
            mean_gain,
            rest,
            compounding,
            side,
            is_curved,
            has_ranges,
        })
    }
}

fn moving_share(moving: &[usize], count: usize) -> f64 {
    const RECENT: usize = 20;
    let recent = moving.len() - moving.partition_point(|period| period + RECENT < count);
    (moving.len() as f64 / count as f64).max(recent as f64 / RECENT as f64)
}

/// Returns the mean with huge moves cut short, as one broken peg would otherwise pass for a trend.
pub fn steady_mean(values: &[f64]) -> f64 {
    let mean = moments::mean(values);
    let reach = HUGE * moments::mean(&lanes::map(values, |values| (Lanes::load(values) - mean).abs()));
    let beyond = values.iter().map(|value| value - mean).filter(|gap| gap.abs() > reach);
    mean - beyond.map(|gap| gap - reach.copysign(gap)).sum::<f64>() / values.len() as f64
}

/// Makes an option book's gains proportional to the moves. Gamma's part of a gain grows with the square of the moves,
/// and would count volatility twice. Its root, with the sign of the delta's part, is in proportion to them.
fn straighten(gains: &mut [f64], situation: &Situation) {
    let linear = situation.exposure.losses(&situation.moves, Revaluation::Delta);
    let bends: Vec<f64> = gains.iter().zip(&linear).map(|(gain, loss)| gain + loss).collect();
    let usual = mean_size(&bends);
    for (period, gain) in gains.iter_mut().enumerate() {
        let direction = if linear[period] == 0.0 {
            situation.moves.iter().map(|moves| moves[period]).sum()
        } else {
            -linear[period]
        };
        *gain = (bends[period].abs() * usual).sqrt().copysign(direction) - linear[period];
    }
}
