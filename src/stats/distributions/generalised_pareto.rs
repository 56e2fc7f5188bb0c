//! The generalised Pareto distribution of excesses over a threshold.

use super::continuous::Distribution;
use crate::{
    basics::{Error, Result},
    stats::{
        fitting::{Fit, LOG_SCALE, Standardised, is_positive, require, search},
        numeric::optimiser::Bound,
    },
};

const SUBJECT: &str = "A generalised Pareto tail";
/// The range of the shape. Below −1 the likelihood has no maximum.
const SHAPE: Bound = (-0.9, 3.0);

/// A tail in which the probability of an excess over x is `(1 + shape·x/scale)^(−1/shape)`.
#[derive(Clone, Debug, PartialEq)]
pub struct GeneralisedPareto {
    scale: f64,
    shape: f64,
}

impl GeneralisedPareto {
    pub fn new(scale: f64, shape: f64) -> Result<Self> {
        require(is_positive(scale) && shape.is_finite(), SUBJECT, "a scale above zero and a finite shape")?;
        Ok(Self { scale, shape })
    }

    pub fn fit(excesses: &[f64], start: Option<&Self>) -> Result<Fit<Self>> {
        let checked = Standardised::new(excesses, SUBJECT, 5)?;
        if excesses.iter().any(|excess| *excess < 0.0) {
            return Err(Error::data(format!("{SUBJECT} cannot be fitted to negative excesses. Lower the threshold.")));
        }
        let (unit, count) = (checked.centre, checked.count());
        let cost = |point: &[f64], gradient: &mut [f64]| {
            let (inverse_scale, shape) = ((-point[0]).exp() / unit, point[1]);
            let (mut hazards, mut ratios, mut by_shape) = (0.0, 0.0, 0.0);
            for excess in excesses {
                let z = excess * inverse_scale;
                let (hazard, ratio) = (hazard(shape, z), z / (1.0 + shape * z));
                hazards += hazard;
                ratios += ratio;
                let is_tiny = (shape * z).abs() < 1e-5;
                by_shape += if is_tiny { z * z * (shape * z / 1.5 - 0.5) } else { (ratio - hazard) / shape };
            }
            gradient.copy_from_slice(&[1.0 - (1.0 + shape) * ratios / count, (ratios + by_shape) / count]);
            point[0] + (1.0 + shape) * hazards / count
        };
        let warm = start.map(|start| vec![(start.scale / unit).ln(), start.shape]);
        let minimum = search(&cost, &[LOG_SCALE, SHAPE], warm.as_deref(), &[-0.1, 0.1]);
        let shape = minimum.point[1];
        let checks = [
            (
                shape <= SHAPE.0,
                "ends abruptly at the worst loss seen, which is not to be trusted. Use a longer window.",
            ),
            (shape >= 1.0, "is too heavy to have a mean. Check the worst losses, or use a longer window."),
        ];
        Ok(Fit {
            model: Self::new(unit * minimum.point[0].exp(), shape)?,
            log_likelihood: -count * (minimum.value + unit.ln()),
            diagnostic: checked.diagnostic(&minimum, &checks),
        })
    }
}

/// Returns minus the logarithm of the probability beyond `z` scales.
fn hazard(shape: f64, z: f64) -> f64 {
    match shape * z {
        _ if shape == 0.0 => z,
        product if product <= -1.0 => f64::INFINITY,
        product => product.ln_1p() / shape,
    }
}

impl Distribution for GeneralisedPareto {
    fn log_density(&self, x: f64) -> f64 {
        let hazard = hazard(self.shape, x / self.scale);
        if x < 0.0 || hazard == f64::INFINITY {
            f64::NEG_INFINITY
        } else {
            -(1.0 + self.shape) * hazard - self.scale.ln()
        }
    }

    fn cdf(&self, x: f64) -> f64 {
        -(-hazard(self.shape, x.max(0.0) / self.scale)).exp_m1()
    }

    fn quantile(&self, probability: f64) -> f64 {
        let hazard = -(-probability).ln_1p();
        self.scale * if self.shape == 0.0 { hazard } else { (self.shape * hazard).exp_m1() / self.shape }
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        if self.shape >= 1.0 { f64::INFINITY } else { (self.quantile(probability) + self.scale) / (1.0 - self.shape) }
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("tail scale", self.scale), ("tail shape", self.shape)]
    }
}
