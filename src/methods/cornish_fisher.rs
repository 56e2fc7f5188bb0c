//! The normal quantile corrected for skewness and kurtosis.

use super::{
    conventions::{Mean, SAMPLE_MEAN},
    evt::Evt,
    fitted::SkewT,
    parts::{Continuous, Definition, Estimator, Forecast, Projection, Situation, Uncertainty},
};
use crate::{
    basics::{Note, Result, Topic, format, options, text},
    stats::{distributions, moments},
};

options! {
    /// The options of the Cornish–Fisher method.
    pub struct CornishFisher {
        mean: Mean = SAMPLE_MEAN,
    }
}

impl Definition for CornishFisher {
    const ID: &str = "cornish-fisher";
    const NAME: &str = "Cornish–Fisher";
    const EXPLANATION: &str = "Corrects the normal quantile for skewness and kurtosis. Sound only while both are mild.";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(self.clone())
    }
}

impl Estimator for CornishFisher {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.mean.is_estimated(), situation) {
            return certain;
        }
        let (skewness, kurtosis) = moments::skewness_and_kurtosis(&projection.losses);
        let shape = distributions::CornishFisher::new(0.0, 1.0, skewness, kurtosis - 3.0)?;
        let warning = shape.is_repaired().then(|| {
            Note::warning(
                Topic::Fit,
                text!(
                    "With a skewness of {} and an excess kurtosis of {}, the Cornish–Fisher expansion is not \
                     monotone. Its values were put in rising order, but it is outside its range: prefer {} or \
                     {}.",
                    format::fixed(-skewness, 2),
                    format::fixed(kurtosis - 3.0, 1),
                    SkewT::ENTRY.named(),
                    Evt::ENTRY.named()
                ),
            )
        });
        let model = projection.model(Continuous::shape(shape), self.mean.is_estimated());
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters = vec![("skewness of losses", skewness), ("excess kurtosis", kurtosis - 3.0)];
        forecast.notes.extend(warning);
        Ok(forecast)
    }
}
