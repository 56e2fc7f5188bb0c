//! What turns correlated normal draws into one period's moves.

use rand_distr::ChiSquared;

use crate::{
    basics::{Error, Result},
    methods::student_t::unit_scale,
    stats::{matrix::Matrix, random::Random},
};

pub trait Process {
    /// Returns the root of the covariance of the draws that it wants.
    fn root(&self) -> &Matrix;

    /// Turns a block of draws into moves, in place. `totals` are the paths' moves so far.
    fn shape(&self, block: &mut [Vec<f64>], totals: &[Vec<f64>], random: &mut Random);

    /// Returns a factor's mean move, for a process that can be stretched to the horizon.
    fn mean(&self, _factor: usize) -> f64 {
        0.0
    }

    fn parameters(&self) -> Vec<(&'static str, f64)>;
}

/// Divides each path by one draw of √(χ²/ν), which turns normal draws into multivariate t.
pub struct Mixer {
    pub freedom: f64,
    chi_squared: ChiSquared<f64>,
}

impl Mixer {
    pub fn new(freedom: f64) -> Result<Self> {
        let chi_squared =
            ChiSquared::new(freedom).map_err(|_| Error::model("The degrees of freedom must be above zero."))?;
        Ok(Self { freedom, chi_squared })
    }

    pub fn mix(&self, block: &mut [Vec<f64>], scale: f64, random: &mut Random) {
        let multiples: Vec<f64> =
            block[0].iter().map(|_| scale * (self.freedom / random.sample(&self.chi_squared)).sqrt()).collect();
        for column in block {
            column.iter_mut().zip(&multiples).for_each(|(draw, multiple)| *draw *= multiple);
        }
    }
}

/// A multivariate normal or t with a given covariance.
pub struct Elliptical {
    root: Matrix,
    means: Vec<f64>,
    /// The mixer of a t, with the scale that keeps the covariance.
    mixer: Option<(Mixer, f64)>,
}

impl Elliptical {
    pub fn new(covariance: &Matrix, means: Vec<f64>, freedom: Option<f64>) -> Result<Self> {
        let mixer = freedom.map(|freedom| Ok::<_, Error>((Mixer::new(freedom)?, unit_scale(freedom)?))).transpose()?;
        Ok(Self { root: covariance.root(), means, mixer })
    }
}

impl Process for Elliptical {
    fn root(&self) -> &Matrix {
        &self.root
    }

    fn shape(&self, block: &mut [Vec<f64>], _: &[Vec<f64>], random: &mut Random) {
        if let Some((mixer, scale)) = &self.mixer {
            mixer.mix(block, *scale, random);
        }
        for (column, mean) in block.iter_mut().zip(&self.means).filter(|(_, mean)| **mean != 0.0) {
            column.iter_mut().for_each(|movement| *movement += mean);
        }
    }

    fn mean(&self, factor: usize) -> f64 {
        self.means[factor]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.mixer.iter().map(|(mixer, _)| ("degrees of freedom", mixer.freedom)).collect()
    }
}
