//! The start of a simulation, for a student to follow.

use super::draws::{Draws, Sampling};
use crate::{
    methods::parts::{Situation, simulated::FirstPaths},
    stats::{matrix::Matrix, moments::dot, random::Random},
};

const SHOWN: usize = 10;
const MOST_SERIES: usize = 100;

impl FirstPaths {
    pub(super) fn is_wanted(situation: &Situation) -> bool {
        situation.wants_working && situation.moves.len() <= MOST_SERIES
    }

    fn new(root: &Matrix, draws: Vec<[Vec<f64>; 2]>, situation: &Situation) -> Self {
        let names = (0..root.size()).map(|factor| situation.name(factor).to_owned()).collect();
        Self { names, root: (0..root.size()).map(|row| root.row(row).to_vec()).collect(), draws }
    }

    /// Returns the simulation's own first draws, made again from its seed.
    pub(super) fn drawn(root: Matrix, sampling: Sampling, situation: &Situation) -> Self {
        let conventions = situation.conventions;
        let mut draws = Draws::new(&root, &situation.exposure.deltas, sampling, conventions.paths, conventions.seed);
        let mut block = draws.new_block();
        draws.fill(&mut block, Some(0));
        let path = |path: usize| {
            let correlated: Vec<f64> = block.iter().map(|column| column[path]).collect();
            let mut raw = correlated.clone();
            root.solve_lower(&mut raw);
            [raw, correlated]
        };
        Self::new(&root, (0..SHOWN).map(path).collect(), situation)
    }

    /// Completes the first paths of a linear book. Its simulation draws only the part of each path that moves the book:
    /// its standardised loss. The rest changes no loss, and is drawn here to complete the first few.
    pub(super) fn behind(root: Matrix, losses: &[f64], situation: &Situation) -> Self {
        let (size, deltas) = (root.size(), &situation.exposure.deltas);
        let gain: Vec<f64> =
            (0..size).map(|column| (0..size).map(|row| deltas[row] * root.get(row, column)).sum()).collect();
        let (length, mut random) = (dot(&gain, &gain).sqrt(), Random::new(situation.conventions.seed + 1));
        let path = |loss: &f64| {
            let mut raw = vec![0.0; size];
            random.fill_normal(&mut raw);
            let excess = (loss + dot(&raw, &gain) / length) / length;
            raw.iter_mut().zip(&gain).for_each(|(draw, part)| *draw -= excess * part);
            let correlated = root.times(&raw);
            [raw, correlated]
        };
        Self::new(&root, losses.iter().take(if length > 0.0 { SHOWN } else { 0 }).map(path).collect(), situation)
    }
}
