//! The RiskMetrics linear model.

use super::{
    Entry, Forecast, Method, Needs, Situation,
    conventions::{self, LAMBDA, ZERO_MEAN},
    loss::Continuous,
    parts::{parametric::Projection, volatility::Volatility},
};
use crate::{
    basics::Result,
    stats::{distributions::Normal, ewma},
};

pub const ENTRY: Entry = Entry {
    id: "ewma",
    name: "EWMA (RiskMetrics)",
    explanation: "A bell curve whose width follows the last few weeks.",
    settings: &[LAMBDA, ZERO_MEAN],
    needs: Needs::History,
    build: |settings| {
        Ok(Box::new(Ewma { lambda: LAMBDA.number(settings)?, has_mean: conventions::has_mean(ZERO_MEAN, settings)? }))
    },
};

struct Ewma {
    lambda: f64,
    has_mean: bool,
}

impl Method for Ewma {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let (projection, count) = (Projection::one_period(situation), situation.count());
        let mut model = projection.model(Continuous::shape(Normal::STANDARD), self.has_mean);
        model.scale = ewma::variances(&projection.losses, model.mean, self.lambda)[count].sqrt();
        model.volatility = Volatility::Ewma { lambda: self.lambda };
        let uncertainty =
            projection.standard_error(ewma::effective_count(self.lambda, count), self.has_mean, situation);
        model.forecast(&projection, situation, uncertainty)
    }
}
