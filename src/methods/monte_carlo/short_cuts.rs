//! The short cuts of a backtest that must simulate anew for each period.

use super::process::Elliptical;
use crate::{
    basics::Result,
    market::Basis,
    methods::{
        conventions::Conventions,
        parts::{Situation, covariance::Blend},
    },
    portfolio::Revaluation,
    stats::lanes,
};

const FEWEST_PATHS: usize = 10_000;
const PATHS_IN_THE_TAIL: f64 = 100.0;

/// Returns fewer paths, and other ones each period, so that their errors cancel over the backtest.
pub fn conventions(situation: &Situation) -> Conventions {
    let usual = situation.conventions;
    let needed = situation.confidences.iter().map(|level| (PATHS_IN_THE_TAIL / level.tail()).round() as usize);
    let paths = needed.fold(FEWEST_PATHS, usize::max).min(usual.paths);
    Conventions { paths, seed: usual.seed + ((situation.end() as u64) << 32), ..usual }
}

/// A normal or t market in which the series that the book holds in a straight line are one. Its losses
/// have the very same distribution.
pub struct Merged {
    /// The factors that keep a column. The last column is the loss on all the others.
    kept: Vec<usize>,
    pub process: Elliptical,
    pub bases: Vec<Basis>,
    pub deltas: Vec<f64>,
}

impl Merged {
    pub fn new(freedom: Option<f64>, blend: &Blend, situation: &Situation) -> Result<Self> {
        let exposure = situation.exposure;
        let mut is_kept: Vec<bool> = exposure.bases.iter().map(|basis| *basis == Basis::Log).collect();
        for holding in exposure.holdings.iter().filter(|holding| !holding.is_plain) {
            exposure.each_delta(holding, |factor, _| is_kept[factor] = true);
        }
        let (kept, others): (Vec<usize>, Vec<usize>) = (0..is_kept.len()).partition(|factor| is_kept[*factor]);
        let others: Vec<_> =
            others.iter().map(|factor| (-exposure.deltas[*factor], situation.moves[*factor])).collect();
        let mut rest = vec![0.0; situation.count()];
        lanes::add_multiples(&mut rest, &others);
        let columns: Vec<&[f64]> = kept.iter().map(|factor| situation.moves[*factor]).chain([&rest[..]]).collect();
        let means = columns.iter().map(|moves| blend.mean(moves)).collect();
        Ok(Self {
            process: Elliptical::new(&blend.matrix(&columns), means, freedom)?,
            bases: kept.iter().map(|factor| exposure.bases[*factor]).chain([Basis::Change]).collect(),
            deltas: kept.iter().map(|factor| exposure.deltas[*factor]).chain([-1.0]).collect(),
            kept,
        })
    }

    pub fn losses(&self, columns: &[&[f64]], revaluation: Revaluation, situation: &Situation) -> Vec<f64> {
        let (rest, still) = (columns[self.kept.len()], vec![0.0; columns[0].len()]);
        let mut scenarios = vec![&still[..]; situation.moves.len()];
        self.kept.iter().zip(columns).for_each(|(factor, moves)| scenarios[*factor] = moves);
        let mut losses = situation.exposure.losses(&scenarios, revaluation);
        lanes::add_multiples(&mut losses, &[(1.0, rest)]);
        losses
    }
}
