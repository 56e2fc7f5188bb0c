//! Correlated normal draws, a block of paths at a time, with or without variance reduction.

use crate::{
    basics::{Setting, choices},
    stats::{
        distributions::{Distribution, Normal},
        lanes::{LANES, Lanes},
        matrix::Matrix,
        moments::dot,
        random::Random,
    },
};

choices! {
    /// How the variance of a simulation is reduced.
    pub enum Sampling {
        Plain = ("plain", "None"),
        Antithetic = ("antithetic", "Antithetic"),
        Stratified = ("stratified", "Stratified"),
    }
}

pub const SAMPLING: Setting = Setting {
    key: "sampling",
    label: "Variance reduction",
    help: "Antithetic draws come in mirrored pairs. Stratified ones are spread evenly along the book's main risk, which helps a quantile far more.",
    domain: Sampling::DOMAIN,
    default: "plain",
};

/// The number of paths in a block: few enough for fifty series to stay in the processor's cache.
pub const BLOCK: usize = 128;
/// Reduced draws depend on each other, so their error is judged from this many independent batches.
const BATCHES: usize = 20;

pub struct Draws<'a> {
    root: &'a Matrix,
    /// The unit vector of independent draws along which the book's delta loss grows.
    direction: Vec<f64>,
    sampling: Sampling,
    batch: usize,
    /// The paths in whole batches. The few after them are drawn plainly.
    batched: usize,
    random: Random,
    independent: Vec<[f64; LANES]>,
}

impl<'a> Draws<'a> {
    pub fn new(root: &'a Matrix, deltas: &[f64], sampling: Sampling, paths: usize, seed: u64) -> Self {
        let size = root.size();
        let mut direction: Vec<f64> =
            (0..size).map(|column| (0..size).map(|row| deltas[row] * root.get(row, column)).sum()).collect();
        let length = dot(&direction, &direction).sqrt();
        direction.iter_mut().for_each(|part| *part = if length > 0.0 { *part / length } else { 0.0 });
        let batch = paths / BATCHES / 2 * 2;
        let independent = vec![[0.0; LANES]; size];
        Self {
            root,
            direction,
            sampling,
            batch,
            batched: paths / batch * batch,
            random: Random::new(seed),
            independent,
        }
    }

    pub fn new_block(&self) -> Vec<Vec<f64>> {
        vec![vec![0.0; BLOCK]; self.root.size()]
    }

    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    pub fn batch(&self) -> Option<usize> {
        (self.sampling != Sampling::Plain).then_some(self.batch)
    }

    /// Fills one column for each series. `first_path` is given on a path's first step alone: to
    /// stratify later steps alike would tie them to the first.
    pub fn fill(&mut self, block: &mut [Vec<f64>], first_path: Option<usize>) {
        for start in (0..BLOCK).step_by(LANES) {
            self.draw_independent();
            if let Some(first_path) = first_path.filter(|_| self.sampling == Sampling::Stratified) {
                self.stratify(first_path + start);
            }
            self.correlate(block, start / LANES);
        }
    }

    /// Multiplies by the root two rows at a time, so that each draw is fetched half as often.
    #[inline(never)]
    fn correlate(&self, block: &mut [Vec<f64>], chunk: usize) {
        for row in (0..block.len()).step_by(2) {
            let next = (row + 1).min(block.len() - 1);
            let (mut first, mut second) = (Lanes::splat(0.0), Lanes::splat(0.0));
            let entries = self.root.row(row).iter().zip(self.root.row(next));
            for ((above, below), draws) in entries.zip(&self.independent[..=next]) {
                let draws = Lanes::load(draws);
                (first, second) = (first + draws * *above, second + draws * *below);
            }
            first.store(&mut block[row].as_chunks_mut().0[chunk]);
            second.store(&mut block[next].as_chunks_mut().0[chunk]);
        }
    }

    fn draw_independent(&mut self) {
        if self.sampling != Sampling::Antithetic {
            return self.random.fill_normal(self.independent.as_flattened_mut());
        }
        for pair in self.independent.as_flattened_mut().chunks_mut(2) {
            pair[0] = self.random.normal();
            pair[1] = -pair[0];
        }
    }

    fn stratify(&mut self, first_path: usize) {
        for (lane, path) in (0..LANES).zip(first_path..self.batched) {
            let wanted =
                Normal::STANDARD.quantile(((path % self.batch) as f64 + self.random.uniform()) / self.batch as f64);
            let drawn: f64 = self.independent.iter().zip(&self.direction).map(|(draws, part)| draws[lane] * part).sum();
            for (draws, part) in self.independent.iter_mut().zip(&self.direction) {
                draws[lane] += part * (wanted - drawn);
            }
        }
    }
}
