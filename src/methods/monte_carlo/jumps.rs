//! Merton's jump diffusion: normal moves, plus normal jumps that strike all series at Poisson times.

use rand_distr::Poisson;

use super::process::{Elliptical, Process};
use crate::{
    basics::{Domain, Note, Result, Setting, Topic},
    methods::parts::Situation,
    portfolio::Revaluation,
    stats::{matrix::Matrix, moments, random::Random},
};

pub const JUMP_THRESHOLD: Setting = Setting {
    key: "jump-threshold",
    label: "Jump threshold",
    help: "A period counts as a jump when the book moved by more than this many standard deviations of the other periods.",
    domain: Domain::Number(2.5, 10.0),
    default: "3",
};

pub struct Jumps {
    diffusion: Elliptical,
    /// The expected number of jumps in a period.
    rate: f64,
    /// The distribution of that number, unless the window holds too few jumps.
    arrivals: Option<Poisson<f64>>,
    means: Vec<f64>,
    root: Matrix,
}

impl Jumps {
    /// Fits the process. The jump periods among `columns` give the size of jumps, and the others the diffusion. `mean`
    /// gives the mean that a column is to have.
    pub fn fit(
        threshold: f64,
        columns: &[&[f64]],
        mean: &dyn Fn(&[f64]) -> f64,
        situation: &Situation,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let mut is_jump = find_jumps(&situation.exposure.losses(columns, Revaluation::Delta), threshold);
        if is_jump.iter().filter(|is_jump| **is_jump).count() < 2 {
            notes.push(Note::info(Topic::Fit, "The window holds fewer than two jumps, so the simulation has none."));
            is_jump.fill(false);
        }
        let split = |wanted: bool| columns.iter().map(|moves| select(moves, &is_jump, wanted)).collect::<Vec<_>>();
        let (calm, wild) = (split(false), split(true));
        let rate = wild[0].len() as f64 / situation.count() as f64;
        let excess_mean = |(wild, calm): (&Vec<f64>, &Vec<f64>)| {
            if rate > 0.0 { moments::mean(wild) - moments::mean(calm) } else { 0.0 }
        };
        let means: Vec<f64> = wild.iter().zip(&calm).map(excess_mean).collect();
        // The drift makes up for the jumps, so that the mean is the one asked for.
        let drifts = columns.iter().zip(&means).map(|(moves, jump)| mean(moves) - rate * jump).collect();
        let diffusion = Elliptical::new(&Matrix::covariance(&calm), drifts, None)?;
        Ok(Self { diffusion, rate, arrivals: Poisson::new(rate).ok(), means, root: Matrix::covariance(&wild).root() })
    }
}

fn select(values: &[f64], is_jump: &[bool], wanted: bool) -> Vec<f64> {
    values.iter().zip(is_jump).filter(|(_, is_jump)| **is_jump == wanted).map(|(value, _)| *value).collect()
}

/// Marks the periods with a jump. Jumps inflate the deviation that they are judged by, so it is taken again without
/// them.
fn find_jumps(losses: &[f64], threshold: f64) -> Vec<bool> {
    let mut is_jump = vec![false; losses.len()];
    for _ in 0..10 {
        let calm = select(losses, &is_jump, false);
        let (mean, deviation) = (moments::mean(&calm), moments::standard_deviation(&calm));
        is_jump = losses.iter().map(|loss| (loss - mean).abs() > threshold * deviation).collect();
    }
    is_jump
}

impl Process for Jumps {
    fn root(&self) -> &Matrix {
        self.diffusion.root()
    }

    fn shape(&self, block: &mut [Vec<f64>], totals: &[Vec<f64>], random: &mut Random) {
        self.diffusion.shape(block, totals, random);
        let Some(arrivals) = &self.arrivals else { return };
        let mut draws = vec![0.0; block.len()];
        for path in 0..block[0].len() {
            for _ in 0..random.sample(arrivals) as usize {
                random.fill_normal(&mut draws);
                for ((column, mean), size) in block.iter_mut().zip(&self.means).zip(self.root.times(&draws)) {
                    column[path] += mean + size;
                }
            }
        }
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("jumps a period", self.rate)]
    }
}
