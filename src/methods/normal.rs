//! The normal, or variance-covariance, method, on returns or on their logarithms.

use super::{
    conventions::{Mean, SAMPLE_MEAN},
    parts::{Continuous, Definition, Estimator, Forecast, Needs, Projection, Resampling, Situation, Traits},
};
use crate::{
    basics::{Result, options},
    market::Basis,
    stats::distributions,
};

options! {
    /// The options of the normal method.
    pub struct Normal {
        mean: Mean = SAMPLE_MEAN,
    }
}

impl Definition for Normal {
    const ID: &str = "normal";
    const NAME: &str = "Normal";
    const EXPLANATION: &str =
        "Assumes a bell curve with the window's mean and covariance. Simple, and too thin in the tails.";
    const NEEDS: Needs = Needs::Covariance;
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(self.clone())
    }

    fn traits(&self) -> Traits {
        Traits { resampling: Resampling::Never, ..Traits::default() }
    }
}

options! {
    /// The options of the lognormal method.
    pub struct Lognormal {
        mean: Mean = SAMPLE_MEAN,
    }
}

impl Definition for Lognormal {
    const ID: &str = "lognormal";
    const NAME: &str = "Lognormal";
    const EXPLANATION: &str = "The normal method on log returns, so that a holding cannot lose more than it is worth.";
    const NEEDS: Needs = Needs::Covariance;
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(Normal { mean: self.mean })
    }

    fn traits(&self) -> Traits {
        Traits { basis: Some(Basis::Log), resampling: Resampling::Never, ..Traits::default() }
    }
}

impl Estimator for Normal {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        let uncertainty =
            projection.standard_error(projection.losses.len() as f64 - 1.0, self.mean.is_estimated(), situation);
        let model = projection.model(Continuous::shape(distributions::Normal::STANDARD), self.mean.is_estimated());
        model.forecast(&projection, situation, uncertainty)
    }
}
