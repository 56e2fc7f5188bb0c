//! A Student t fitted to each series, tied together by a Gaussian or t copula.

use super::process::{Mixer, Process};
use crate::{
    basics::{Domain, Note, Result, Setting, Topic, text},
    methods::parts::{Kept, Situation, parametric::interpolate},
    stats::{
        distributions::{Distribution, Normal, StudentT},
        empirical::order_worst_first,
        matrix::Matrix,
        random::Random,
    },
};

pub const COPULA_DOF: Setting = Setting {
    key: "copula-dof",
    label: "Degrees of freedom of the t copula",
    help: "Fewer make the series crash together more often.",
    domain: Domain::Number(2.0, 100.0),
    default: "5",
};
const KNOTS: usize = 256;

pub struct Margins {
    /// The degrees of freedom of the copula, unless it is Gaussian.
    freedom: Option<f64>,
    fits: Vec<Kept<StudentT>>,
}

pub struct Copula {
    root: Matrix,
    mixer: Option<Mixer>,
    means: Vec<f64>,
    /// Each series' move less its mean, for draws from 0 to `reach`, evenly spaced in their
    /// root. Two special functions for each of millions of draws would be too slow.
    tables: Vec<Vec<f64>>,
    reach: f64,
}

impl Margins {
    pub fn new(freedom: Option<f64>) -> Self {
        Self { freedom, fits: Vec::new() }
    }

    pub fn fit(&mut self, has_mean: bool, situation: &Situation, notes: &mut Vec<Note>) -> Result<Copula> {
        let latent: Box<dyn Distribution> = match self.freedom {
            Some(freedom) => Box::new(StudentT::new(0.0, 1.0, freedom)?),
            None => Box::new(Normal::STANDARD),
        };
        let reach = -latent.quantile(1e-7);
        let tails: Vec<f64> =
            (0..=KNOTS).map(|knot| latent.cdf(-reach * (knot as f64 / KNOTS as f64).powi(2))).collect();
        self.fits.resize_with(situation.moves.len(), Kept::default);
        let (mut means, mut tables) = (Vec::new(), Vec::new());
        for (factor, (moves, kept)) in situation.moves.iter().zip(&mut self.fits).enumerate() {
            let name = situation.name(factor);
            let (location, table) = if moves.iter().all(|movement| *movement == moves[0]) {
                (moves[0], vec![0.0; 2])
            } else {
                let fit = kept.update(situation.refit, |start| StudentT::fit(moves, start));
                let fit = fit.map_err(|error| error.reworded(|cause| text!("{name}: {}", cause)))?;
                notes.extend(
                    fit.diagnostic.iter().map(|diagnostic| Note::info(Topic::Fit, text!("{name}: {}", diagnostic))),
                );
                (
                    fit.model.location(),
                    tails.iter().map(|tail| fit.model.location() - fit.model.quantile(*tail)).collect(),
                )
            };
            means.push(if has_mean { location } else { 0.0 });
            tables.push(table);
        }
        let count = situation.count();
        let ladder: Vec<f64> =
            (1..=count).map(|rank| -Normal::STANDARD.quantile(rank as f64 / (count + 1) as f64)).collect();
        let scores: Vec<Vec<f64>> = situation.moves.iter().map(|moves| normal_scores(moves, &ladder)).collect();
        let root = Matrix::covariance(&scores).correlation().root();
        Ok(Copula { root, mixer: self.freedom.map(Mixer::new).transpose()?, means, tables, reach })
    }
}

/// Returns each move's rung of the falling `ladder`. Equal moves share the middle one of theirs.
fn normal_scores(moves: &[f64], ladder: &[f64]) -> Vec<f64> {
    let (mut scores, mut rank) = (vec![0.0; moves.len()], 0);
    for tied in order_worst_first(moves).chunk_by(|left, right| moves[*left] == moves[*right]) {
        tied.iter().for_each(|period| scores[*period] = ladder[rank + tied.len() / 2]);
        rank += tied.len();
    }
    scores
}

impl Process for Copula {
    fn root(&self) -> &Matrix {
        &self.root
    }

    fn shape(&self, block: &mut [Vec<f64>], _: &[Vec<f64>], random: &mut Random) {
        if let Some(mixer) = &self.mixer {
            mixer.mix(block, 1.0, random);
        }
        for ((column, table), mean) in block.iter_mut().zip(&self.tables).zip(&self.means) {
            for draw in column {
                *draw = mean + interpolate(table, (draw.abs() / self.reach).sqrt() * KNOTS as f64).copysign(*draw);
            }
        }
    }

    fn mean(&self, factor: usize) -> f64 {
        self.means[factor]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}
