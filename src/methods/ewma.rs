//! The RiskMetrics linear model.

use super::{
    conventions::{LAMBDA, Mean, ZERO_MEAN},
    parts::{
        Continuous, Definition, Estimator, Forecast, Projection, Resampling, Situation, Traits, volatility::Volatility,
    },
};
use crate::{
    basics::{Result, options},
    stats::{distributions::Normal, ewma},
};

options! {
    /// The options of the EWMA method.
    pub struct Ewma {
        lambda: f64 = LAMBDA,
        mean: Mean = ZERO_MEAN,
    }
}

impl Definition for Ewma {
    const ID: &str = "ewma";
    const NAME: &str = "EWMA (RiskMetrics)";
    const EXPLANATION: &str = "A bell curve whose width follows the last few weeks.";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(self.clone())
    }

    fn traits(&self) -> Traits {
        Traits { follows_volatility: true, resampling: Resampling::Never, ..Traits::default() }
    }
}

impl Estimator for Ewma {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let (projection, count) = (Projection::one_period(situation), situation.count());
        let mut model = projection.model(Continuous::shape(Normal::STANDARD), self.mean.is_estimated());
        model.scale = ewma::variances(&projection.losses, model.mean, self.lambda)[count].sqrt();
        model.volatility = Volatility::Ewma { lambda: self.lambda };
        let uncertainty =
            projection.standard_error(ewma::effective_count(self.lambda, count), self.mean.is_estimated(), situation);
        model.forecast(&projection, situation, uncertainty)
    }
}
