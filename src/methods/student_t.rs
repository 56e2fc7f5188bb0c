//! Student's t. Any linear book on multivariate t returns has t losses with the same degrees of
//! freedom, so the fit to the book's own losses is the multivariate model.

use super::{
    Entry, Forecast, Method, Needs, Situation, Uncertainty,
    conventions::{self, SAMPLE_MEAN},
    loss::Continuous,
    parts::{kept::Kept, parametric::Projection},
};
use crate::{
    basics::{Domain, Error, Note, Result, Setting, Settings, Topic, format},
    stats::{distributions::StudentT, moments},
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
/// Stands for a normal distribution.
const MOST_FREEDOM: f64 = 1000.0;

pub const ENTRY: Entry = Entry {
    id: "student-t",
    name: "Student t",
    explanation: "A bell curve with fatter tails, whose weight is fitted to the data.",
    settings: &[DOF, T_SCALE, SAMPLE_MEAN],
    needs: Needs::Covariance,
    build: |settings| {
        Ok(Box::new(Student {
            freedom: Freedom::new(settings)?,
            is_raw: T_SCALE.checked(settings)? == "raw",
            has_mean: conventions::has_mean(SAMPLE_MEAN, settings)?,
        }))
    },
};

/// Where the degrees of freedom come from.
pub enum Freedom {
    Fitted(Kept<StudentT>),
    FromKurtosis,
    Given(f64),
}

impl Freedom {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(match DOF.optional_number(settings)? {
            Some(freedom) => Self::Given(freedom),
            None if DOF.text(settings) == "moments" => Self::FromKurtosis,
            None => Self::Fitted(Kept::default()),
        })
    }

    /// A t for the standardised losses: the fitted one, or else the plain one.
    pub fn estimate(
        &mut self,
        projection: &Projection,
        situation: &Situation,
        notes: &mut Vec<Note>,
    ) -> Result<StudentT> {
        if let Self::Given(freedom) = self {
            return StudentT::new(0.0, 1.0, *freedom);
        }
        situation
            .require_history("Estimating the degrees of freedom")
            .map_err(|error| error.offer("Use 5 degrees", DOF.key, "5"))?;
        if let Self::Fitted(kept) = self {
            let fit = kept.update(situation.refit, |start| StudentT::fit(&projection.standardised(), start))?;
            notes.extend(fit.doubt.iter().map(|doubt| Note::warning(Topic::Fit, doubt)));
            return Ok(fit.model);
        }
        let (_, kurtosis) = moments::skewness_and_kurtosis(&projection.losses);
        if kurtosis > 3.0 {
            return StudentT::new(0.0, 1.0, ((4.0 * kurtosis - 6.0) / (kurtosis - 3.0)).min(MOST_FREEDOM));
        }
        notes.push(Note::info(Topic::Fit, "The tails are no fatter than normal, so the t is all but normal."));
        StudentT::new(0.0, 1.0, MOST_FREEDOM)
    }
}

/// What gives a plain t a variance of one.
pub fn unit_scale(freedom: f64) -> Result<f64> {
    if freedom > 2.0 {
        return Ok(((freedom - 2.0) / freedom).sqrt());
    }
    Err(Error::model(format!(
        "A t with {} degrees of freedom has no variance to match. Set dof above 2.",
        format::trimmed(freedom, 2)
    )))
}

struct Student {
    freedom: Freedom,
    is_raw: bool,
    has_mean: bool,
}

impl Method for Student {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let mut notes = Vec::new();
        let fitted = self.freedom.estimate(&projection, situation, &mut notes)?;
        let mut model = projection.model(Continuous::shape(StudentT::new(0.0, 1.0, fitted.freedom())?), self.has_mean);
        if self.has_mean {
            model.mean += projection.deviation * fitted.location();
        }
        let is_matched = !self.is_raw && !matches!(self.freedom, Freedom::Fitted(_));
        model.scale *= if is_matched { unit_scale(fitted.freedom())? } else { fitted.scale() };
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters.push(("degrees of freedom", fitted.freedom()));
        forecast.notes.extend(notes);
        Ok(forecast)
    }
}
