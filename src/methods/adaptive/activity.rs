//! What the holdings did, each by itself.

use crate::{
    market::Basis,
    methods::parts::Situation,
    stats::{
        lanes::{self, Lanes},
        moments,
    },
};

/// A range this many times the period's move and the mean move together is a wrong high or low.
const IMPOSSIBLE_RANGE: f64 = 15.0;
const SIDES: [f64; 3] = [-1.0, 0.0, 1.0];

pub struct Activity {
    /// The sum of each side's ranges, or else of its absolute moves, in money.
    by_side: [Vec<f64>; 3],
    /// The sum of each delta times its move. It means nothing with ranges.
    sums: Vec<f64>,
    pub has_ranges: bool,
    /// What they were made from, to tell whether the next window is this one moved on.
    deltas: Vec<f64>,
    end: usize,
    last_moves: Vec<f64>,
}

impl Activity {
    /// Measures the window's activity. In a backtest of holdings that are fixed in money, `before` has all but the
    /// latest periods.
    pub fn new(situation: &Situation, before: Option<&Self>) -> Self {
        let (deltas, count) = (&situation.exposure.deltas, situation.count());
        let ranged: Vec<_> = (0..deltas.len())
            .map(|factor| (deltas[factor] != 0.0).then(|| ranges_as_moves(situation, factor)).flatten())
            .collect();
        let has_ranges = ranged.iter().any(Option::is_some);
        let before = before.filter(|_| !has_ranges).and_then(|before| Some((before, before.shared(situation)?)));
        let known = before.map_or(0, |(_, shared)| shared);
        let carried = |values: Option<&Vec<f64>>| {
            let mut values = values.map_or(Vec::new(), |values| values[values.len() - known..].to_vec());
            values.resize(count, 0.0);
            values
        };
        let mut activity = Self {
            by_side: [0, 1, 2].map(|side| carried(before.map(|(before, _)| &before.by_side[side]))),
            sums: carried(before.map(|(before, _)| &before.sums)),
            has_ranges,
            deltas: before.map_or(deltas, |(before, _)| &before.deltas).clone(),
            end: situation.end(),
            last_moves: situation.moves.iter().map(|moves| moves[count - 1]).collect(),
        };
        // Markets grow wilder as prices fall. Exchange rates and yields have no such direction.
        let mut has_side = vec![true; deltas.len()];
        for exchange in situation.exposure.holdings.iter().filter_map(|holding| holding.exchange) {
            has_side[exchange.factor] = false;
        }
        let mut columns = [const { Vec::new() }; 3];
        for (factor, delta) in deltas.iter().enumerate().filter(|(_, delta)| **delta != 0.0) {
            let side = if has_side[factor] && !situation.is_rate(factor) { 2 * usize::from(*delta > 0.0) } else { 1 };
            columns[side].push((*delta, &ranged[factor].as_deref().unwrap_or(situation.moves[factor])[known..]));
        }
        for (side, columns) in activity.by_side.iter_mut().zip(columns) {
            lanes::add_with_sizes(&mut activity.sums[known..], &mut side[known..], &columns);
        }
        activity
    }

    /// Returns how many of the window's first periods are the last of these, on the same deltas.
    fn shared(&self, situation: &Situation) -> Option<usize> {
        let fresh = situation.end().checked_sub(self.end).filter(|fresh| *fresh > 0 && !self.has_ranges)?;
        let shared = situation.count().checked_sub(fresh).filter(|shared| (1..=self.sums.len()).contains(shared))?;
        let deltas = &situation.exposure.deltas;
        let is_same = |factor: usize| {
            (deltas[factor] - self.deltas[factor]).abs() <= 1e-14 * deltas[factor].abs()
                && situation.moves[factor][shared - 1] == self.last_moves[factor]
        };
        (deltas.len() == self.deltas.len() && (0..deltas.len()).all(is_same)).then_some(shared)
    }

    /// Returns each period's gain on the deltas, where that came at no cost.
    pub fn gains(&self) -> Option<&[f64]> {
        (!self.has_ranges).then_some(&self.sums)
    }

    /// Returns the activity of all the holdings together in each period.
    pub fn total(&self) -> Vec<f64> {
        let mut activity = vec![0.0; self.sums.len()];
        lanes::add_multiples(&mut activity, &self.by_side.each_ref().map(|own| (1.0, &own[..])));
        activity
    }

    /// Returns the book's side: 1 for one that loses when markets fall, −1 for its reverse, and 0 for one with no side.
    pub fn side(&self) -> f64 {
        let sizes = self.by_side.each_ref().map(|own| moments::mean(own));
        let gross: f64 = sizes.iter().sum();
        if gross > 0.0 { moments::dot(&sizes, &SIDES) / gross } else { 0.0 }
    }
}

/// Returns each period's range in the units of its move, or zero where it is missing or impossible. `levels` are given
/// for price changes.
pub fn usable_ranges(ranges: &[f64], moves: &[f64], levels: Option<&[f64]>) -> Vec<f64> {
    let (mut ranges, usual) = (ranges.to_vec(), mean_size(moves));
    ranges.iter_mut().zip(levels.unwrap_or_default()).for_each(|(range, level)| *range *= level);
    for (range, movement) in ranges.iter_mut().zip(moves) {
        let is_possible = *range > 0.0 && *range < IMPOSSIBLE_RANGE * (usual + movement.abs());
        *range = if is_possible { *range } else { 0.0 };
    }
    ranges
}

/// Returns each period's range, brought to the size of the absolute moves, which stand in where it is missing.
fn ranges_as_moves(situation: &Situation, factor: usize) -> Option<Vec<f64>> {
    let (ranges, moves) = (situation.ranges(factor)?, situation.moves[factor]);
    let levels = (situation.exposure.bases[factor] == Basis::Change).then(|| situation.levels(factor));
    let (mut ranges, mut of_ranges, mut of_moves) = (usable_ranges(ranges, moves, levels.as_deref()), 0.0, 0.0);
    for (range, movement) in ranges.iter().zip(moves) {
        (of_ranges, of_moves) = (of_ranges + *range, of_moves + if *range > 0.0 { movement.abs() } else { 0.0 });
    }
    let scale = Some(of_moves / of_ranges).filter(|scale| *scale > 0.0)?;
    for (range, movement) in ranges.iter_mut().zip(moves) {
        *range = if *range > 0.0 { *range * scale } else { *movement };
    }
    Some(ranges)
}

pub fn mean_size(values: &[f64]) -> f64 {
    moments::mean(&lanes::map(values, |values| Lanes::load(values).abs()))
}
