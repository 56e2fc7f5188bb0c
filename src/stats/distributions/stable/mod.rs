//! The α-stable distribution, in the form S1 that SciPy uses: its location is its mean.

mod density;

use self::density::{Density, Grid};
use super::{
    continuous::Distribution,
    table::{LazyTable, Table},
};
use crate::{
    basics::{Result, Text, text},
    stats::{
        fitting::{Fit, LOCATION, LOG_SCALE, LogSum, Standardised, is_positive, require, search},
        numeric::optimiser::Bound,
    },
};

const SUBJECT: &str = "A stable distribution";
/// The range of the index. At an index of 1 the mean, and with it ES, ceases to exist. At 2, or at a skew of ±1, a tail
/// vanishes faster than Fourier inversion can follow.
const INDEX: Bound = (1.1, 1.999);
const SKEW: Bound = (-0.999, 0.999);

/// The distribution of `location + scale·Z`, where Z has the characteristic function `exp(−|t|^α·(1 −
/// iβ·sign(t)·tan(πα/2)))`.
#[derive(Clone, Debug)]
pub struct Stable {
    location: f64,
    scale: f64,
    index: f64,
    skew: f64,
    table: LazyTable,
}

impl Stable {
    pub fn new(location: f64, scale: f64, index: f64, skew: f64) -> Result<Self> {
        let is_valid =
            location.is_finite() && is_positive(scale) && (INDEX.0..=INDEX.1).contains(&index) && skew.abs() <= SKEW.1;
        require(is_valid, SUBJECT, "a scale above zero, an index from 1.1 to 1.999 and a skew from −0.999 to 0.999")?;
        Ok(Self { location, scale, index, skew, table: LazyTable::default() })
    }

    pub fn fit(sample: &[f64], start: Option<&Self>) -> Result<Fit<Self>> {
        let standardised = Standardised::smooth(sample, SUBJECT, 20)?;
        let cost = |point: &[f64], gradient: &mut [f64]| cost(&standardised.values, point, gradient);
        let warm =
            start.map(|start| [standardised.reduce(start.location, start.scale), [start.index, start.skew]].concat());
        let minimum = search(&cost, &[LOCATION, LOG_SCALE, INDEX, SKEW], warm.as_deref(), &[0.0, -0.65, 1.7, 0.0]);
        let ([location, scale], index) = (standardised.restore(&minimum.point)?, minimum.point[2]);
        let model = Self::new(location, scale, index, minimum.point[3])?;
        let checks = [
            (
                index <= INDEX.0,
                &Text::from(
                    "has reached the heaviest tails allowed, an index of 1.1. Check for stale or wrong prices.",
                ),
            ),
            (
                index < INDEX.1 && model.skew.abs() >= SKEW.1,
                &text!(
                    "has reached the greatest skew it can have, which leaves one tail thin. Try a longer window, or {}.",
                    Text::named("skew-t", "Skewed t")
                ),
            ),
        ];
        let log_likelihood = sample.iter().map(|value| model.log_density(*value)).sum();
        Ok(Fit { model, log_likelihood, diagnostic: standardised.diagnostic(&minimum, &checks) })
    }

    fn table(&self) -> &Table {
        self.table.get(|| {
            let density = Density::new(self.index, self.skew);
            Table::new(&|z| density.at(z), 0.0, 0.5, self.index)
        })
    }
}

/// The mean negative log density at a location, a log scale, an index and a skew.
fn cost(values: &[f64], point: &[f64], gradient: &mut [f64]) -> f64 {
    let (grid, inverse_scale, count) = (Grid::new(point[2], point[3]), (-point[1]).exp(), values.len() as f64);
    let (mut logs, mut slopes) = (LogSum::ZERO, [0.0; 4]);
    for value in values {
        let z = (value - point[0]) * inverse_scale;
        let [density, by_z, by_index, by_skew] = grid.at(z);
        logs.add_log_of(density);
        let (terms, weight) = ([by_z * inverse_scale, by_z * z + density, -by_index, -by_skew], density.recip());
        slopes = std::array::from_fn(|slot| slopes[slot] + terms[slot] * weight);
    }
    gradient.copy_from_slice(&slopes.map(|slope| slope / count));
    point[1] - logs.total() / count
}

impl Distribution for Stable {
    fn log_density(&self, x: f64) -> f64 {
        let z = (x - self.location) / self.scale;
        let density = self.table().density(z).unwrap_or_else(|| Density::new(self.index, self.skew).at(z));
        (density / self.scale).ln()
    }

    fn cdf(&self, x: f64) -> f64 {
        self.table().cdf((x - self.location) / self.scale)
    }

    fn quantile(&self, probability: f64) -> f64 {
        self.location + self.scale * self.table().quantile(probability)
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        self.location + self.scale * self.table().upper_tail_mean(probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("location", self.location), ("scale", self.scale), ("index", self.index), ("skew", self.skew)]
    }
}
