//! The normal, or variance-covariance, method, on returns or on their logarithms.

use super::{
    Entry, Forecast, Method, Needs, Situation,
    conventions::{self, SAMPLE_MEAN},
    loss::Continuous,
    parts::parametric::Projection,
};
use crate::{basics::Result, stats::distributions};

pub const NORMAL: Entry = Entry {
    id: "normal",
    name: "Normal",
    explanation: "Assumes a bell curve with the window's mean and covariance. Simple, and too thin in the tails.",
    settings: &[SAMPLE_MEAN],
    needs: Needs::Covariance,
    build: |settings| Ok(Box::new(Normal { has_mean: conventions::has_mean(SAMPLE_MEAN, settings)? })),
};

pub const LOGNORMAL: Entry = Entry {
    id: "lognormal",
    name: "Lognormal",
    explanation: "The normal method on log returns, so that a holding cannot lose more than it is worth.",
    ..NORMAL
};

struct Normal {
    has_mean: bool,
}

impl Method for Normal {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        let uncertainty = projection.standard_error(projection.losses.len() as f64 - 1.0, self.has_mean, situation);
        let model = projection.model(Continuous::shape(distributions::Normal::STANDARD), self.has_mean);
        model.forecast(&projection, situation, uncertainty)
    }
}
