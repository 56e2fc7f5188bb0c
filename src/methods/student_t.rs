//! Student's t. Any linear book on multivariate t returns has t losses with the same degrees of
//! freedom, so the fit to the book's own losses is the multivariate model.

use serde::{Deserialize, Serialize};

use super::{
    conventions::{Conventions, Mean, SAMPLE_MEAN},
    parts::{
        Circumstances, Continuous, Definition, Estimator, Forecast, Kept, Needs, Projection, Situation, Traits,
        Uncertainty,
    },
};
use crate::{
    basics::{Domain, Error, Note, Result, Setting, Text, Topic, Value, format, options, text},
    stats::{distributions, moments},
};

pub const DOF: Setting = Setting {
    key: "dof",
    label: "Degrees of freedom",
    help: "mle fits them with the location and scale; moments takes them from the kurtosis. Fewer mean fatter tails.",
    domain: Domain::WordOrNumber(&["mle", "moments"], 0.5, 1000.0),
    default: "mle",
};
const T_SCALE: Setting = Setting {
    key: "t-scale",
    label: "Scale of the t",
    help: "Where the degrees of freedom are not fitted. Some texts use the standard deviation itself, which widens the t.",
    domain: Domain::Choice(&[("variance", "Match the variance"), ("raw", "The standard deviation itself")]),
    default: "variance",
};
/// The degrees of freedom that stand for a normal distribution.
const MOST_FREEDOM: f64 = 1000.0;

options! {
    /// The options of the Student t method.
    pub struct StudentT {
        freedom: Freedom = DOF,
        /// Whether the scale is the standard deviation itself, where otherwise the variance is matched.
        is_raw: bool = T_SCALE,
        mean: Mean = SAMPLE_MEAN,
    }
}

impl Definition for StudentT {
    const ID: &str = "student-t";
    const NAME: &str = "Student t";
    const EXPLANATION: &str = "A bell curve with fatter tails, whose weight is fitted to the data.";
    const NEEDS: Needs = Needs::Covariance;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(StudentEstimator {
            freedom: FreedomEstimator::new(self.freedom),
            is_raw: self.is_raw,
            has_mean: self.mean.is_estimated(),
        })
    }

    fn traits(&self) -> Traits {
        Traits { has_fit: self.freedom == Freedom::Fitted, ..Traits::default() }
    }

    fn why_unused(&self, key: &str, _: &Conventions, _: Circumstances) -> Option<Text> {
        (key == T_SCALE.key && self.freedom == Freedom::Fitted)
            .then(|| text!("the scale is fitted along with the degrees of freedom ({})", DOF.set_to("mle")))
    }
}

/// Where the degrees of freedom come from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Freedom {
    Fitted,
    FromKurtosis,
    Given(f64),
}

impl Value for Freedom {
    fn parse(text: &str, domain: Domain) -> Option<Self> {
        match text {
            "mle" => Some(Self::Fitted),
            "moments" => Some(Self::FromKurtosis),
            number => f64::parse(number, domain).map(Self::Given),
        }
    }
}

/// Finds the degrees of freedom, and keeps its fit.
pub struct FreedomEstimator {
    source: Freedom,
    kept: Kept<distributions::StudentT>,
}

impl FreedomEstimator {
    pub fn new(source: Freedom) -> Self {
        Self { source, kept: Kept::default() }
    }

    /// Returns a t for the standardised losses: the fitted one, or else the plain one.
    pub fn estimate(
        &mut self,
        projection: &Projection,
        situation: &Situation,
        notes: &mut Vec<Note>,
    ) -> Result<distributions::StudentT> {
        if let Freedom::Given(freedom) = self.source {
            return distributions::StudentT::new(0.0, 1.0, freedom);
        }
        situation
            .require_history("Estimating the degrees of freedom")
            .map_err(|error| error.offer("Use 5 degrees", DOF.key, "5"))?;
        if self.source == Freedom::Fitted {
            let fit = self
                .kept
                .update(situation.refit, |start| distributions::StudentT::fit(&projection.standardised(), start))?;
            notes.extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)));
            return Ok(fit.model);
        }
        let (_, kurtosis) = moments::skewness_and_kurtosis(&projection.losses);
        if kurtosis > 3.0 {
            return distributions::StudentT::new(
                0.0,
                1.0,
                ((4.0 * kurtosis - 6.0) / (kurtosis - 3.0)).min(MOST_FREEDOM),
            );
        }
        notes.push(Note::info(Topic::Fit, "The tails are no fatter than normal, so the t is all but normal."));
        distributions::StudentT::new(0.0, 1.0, MOST_FREEDOM)
    }
}

/// Returns what gives a plain t a variance of one.
pub fn unit_scale(freedom: f64) -> Result<f64> {
    if freedom > 2.0 {
        return Ok(((freedom - 2.0) / freedom).sqrt());
    }
    Err(Error::setting(text!(
        "A t with {} degrees of freedom has no variance to match. Set {} above 2.",
        format::trimmed(freedom, 2),
        DOF.named()
    )))
}

struct StudentEstimator {
    freedom: FreedomEstimator,
    is_raw: bool,
    has_mean: bool,
}

impl Estimator for StudentEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let mut notes = Vec::new();
        let fitted = self.freedom.estimate(&projection, situation, &mut notes)?;
        let mut model = projection
            .model(Continuous::shape(distributions::StudentT::new(0.0, 1.0, fitted.freedom())?), self.has_mean);
        if self.has_mean {
            model.mean += projection.deviation * fitted.location();
        }
        let is_matched = !self.is_raw && self.freedom.source != Freedom::Fitted;
        model.scale *= if is_matched { unit_scale(fitted.freedom())? } else { fitted.scale() };
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters.push(("degrees of freedom", fitted.freedom()));
        forecast.freedom = Some(fitted.freedom());
        forecast.notes.extend(notes);
        Ok(forecast)
    }
}
