//! The methods that fit one family of distributions to the book's losses by maximum likelihood.

use super::{
    conventions::{Mean, SAMPLE_MEAN},
    parts::{Continuous, Definition, Estimator, Forecast, Kept, Projection, Situation, Traits, Uncertainty},
};
use crate::{
    basics::{Note, Result, Topic, options},
    stats::distributions::{self, Distribution, Fit},
};

/// Defines the method that fits the distribution of the same name.
macro_rules! family {
    ($family:ident, id: $id:literal, name: $name:literal, explanation: $text:literal, $(plain: $flag:literal,)?) => {
        options! {
            /// The options of the method that fits this family.
            pub struct $family { mean: Mean = SAMPLE_MEAN }
        }

        impl Definition for $family {
            const ID: &str = $id;
            const NAME: &str = $name;
            const EXPLANATION: &str = $text;
            $(const IS_PLAIN_WORD: bool = $flag;)?

            fn estimator(&self) -> Box<dyn Estimator> {
                let fit = distributions::$family::fit;
                Box::new(Fitted { fit, kept: Kept::default(), has_mean: self.mean.is_estimated() })
            }

            fn traits(&self) -> Traits {
                Traits { has_fit: true, ..Traits::default() }
            }
        }
    };
}

family! {
    SkewT,
    id: "skew-t",
    name: "Skewed t",
    explanation: "A fat-tailed curve whose loss side may be heavier than its gain side (Hansen).",
}

family! {
    Nig,
    id: "nig",
    name: "Normal inverse Gaussian",
    explanation: "A skewed curve with tails between the normal's and the t's.",
}

family! {
    Hyperbolic,
    id: "hyperbolic",
    name: "Hyperbolic",
    explanation: "A skewed curve whose tails fall off exponentially.",
    plain: true,
}

family! {
    Stable,
    id: "stable",
    name: "Stable",
    explanation: "A curve with tails so heavy that it has no variance. It tends to overstate the far tail.",
    plain: true,
}

family! {
    NormalMixture,
    id: "normal-mixture",
    name: "Normal mixture",
    explanation: "Two bell curves: one for calm periods and one for wild ones.",
}

type Fitter<Family> = fn(&[f64], Option<&Family>) -> Result<Fit<Family>>;

struct Fitted<Family> {
    fit: Fitter<Family>,
    kept: Kept<Family>,
    has_mean: bool,
}

impl<Family: Distribution + Clone + 'static> Estimator for Fitted<Family> {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let fit = self.kept.update(situation.refit, |start| (self.fit)(&projection.standardised(), start))?;
        let model = projection.model(Continuous::shape(fit.model.clone()), self.has_mean);
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters = fit.model.parameters();
        forecast.notes.extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)));
        Ok(forecast)
    }
}
