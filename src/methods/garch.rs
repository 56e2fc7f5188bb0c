//! GARCH on the book's own gains. For GARCH(1,1) that is the same as updating every covariance
//! with shared α and β.

use std::rc::Rc;

use super::{
    adaptive::Adaptive,
    conventions::{Mean, ZERO_MEAN},
    parts::{
        Continuous, Definition, Estimator, Forecast, Kept, LossDistribution, Projection, Refit, Situation, Traits,
        Uncertainty,
        parametric::LinearModel,
        volatility::{ERRORS, GARCH_MODEL, GarchModel, Volatility},
    },
};
use crate::{
    basics::{Error, Note, Result, Topic, options},
    stats::{
        garch::{self, Errors, Specification},
        has_spike,
    },
};

options! {
    /// The options of the GARCH method.
    pub struct Garch {
        model: GarchModel = GARCH_MODEL,
        errors: Errors = ERRORS,
        mean: Mean = ZERO_MEAN,
    }
}

impl Definition for Garch {
    const ID: &str = "garch";
    const NAME: &str = "GARCH";
    const EXPLANATION: &str =
        "Volatility that jumps after a large move and drifts back to its long-run level, with fat-tailed surprises.";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(GarchEstimator::new(self.model.specification(self.errors, self.mean)))
    }

    fn traits(&self) -> Traits {
        Traits::of_garch(self.model.specification(self.errors, self.mean))
    }
}

/// A shape for the standardised losses, with its parameters and notes.
pub type Shaped = (Rc<dyn LossDistribution>, Vec<(&'static str, f64)>, Vec<Note>);

pub struct GarchEstimator {
    specification: Specification,
    kept: Kept<garch::Garch>,
}

impl GarchEstimator {
    pub fn new(specification: Specification) -> Self {
        Self { specification, kept: Kept::default() }
    }

    /// Forecasts with the tail that `shape` makes, which is given the model and a way to get the standardised losses.
    pub fn forecast_with(
        &mut self,
        situation: &Situation,
        shape: impl FnOnce(&garch::Garch, &dyn Fn() -> Vec<f64>) -> Result<Shaped>,
    ) -> Result<Forecast> {
        let projection = Projection::one_period(situation);
        if let Some(certain) = projection.certain(self.specification.has_mean, situation) {
            return certain;
        }
        let returns = projection.unit_returns();
        let fit = self.kept.update(situation.refit, |start| garch::Garch::fit(&returns, self.specification, start))?;
        let (garch, variances) = (&fit.model, fit.model.variances(&returns));
        let standardised =
            || returns.iter().zip(&variances).map(|(gain, variance)| (garch.mean() - gain) / variance.sqrt()).collect();
        let (shape, parameters, notes) = shape(garch, &standardised)?;
        let variance = variances[returns.len()];
        let model = LinearModel {
            shape,
            mean: -garch.mean() * projection.deviation,
            scale: variance.sqrt() * projection.deviation,
            volatility: Volatility::Garch { model: garch.clone(), variance },
        };
        let mut forecast = model.forecast(&projection, situation, Uncertainty::RefitDynamics(self.specification))?;
        // These two are in units of the window's deviation, which would mean nothing to a reader.
        forecast
            .parameters
            .extend(garch.parameters().into_iter().filter(|(name, _)| !matches!(*name, "mean" | "omega")));
        forecast.parameters.extend(parameters);
        forecast
            .notes
            .extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)).chain(notes));
        Ok(forecast)
    }
}

impl Estimator for GarchEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        // A kept fit has passed this check.
        let is_fitted = situation.refit != Refit::Keep && self.specification.errors != Errors::Normal;
        if is_fitted && has_spike(&Projection::one_period(situation).losses) {
            return Err(Error::model(
                "A GARCH model cannot be fitted: so many periods have no move that its errors shrink to a \
                 point. Check for stale prices, or use adaptive, the default.",
            )
            .offer("Use the default method", "method", Adaptive::ID));
        }
        self.forecast_with(situation, |garch, _| Ok((Rc::new(Continuous(garch.loss_errors())), Vec::new(), Vec::new())))
    }
}
