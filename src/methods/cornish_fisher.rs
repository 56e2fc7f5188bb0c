//! The normal quantile corrected for skewness and kurtosis.

use super::{
    Entry, Forecast, Method, Needs, Situation, Uncertainty,
    conventions::{self, SAMPLE_MEAN},
    loss::Continuous,
    parts::parametric::Projection,
};
use crate::{
    basics::{Note, Result, Topic, format},
    stats::{distributions, moments},
};

pub const ENTRY: Entry = Entry {
    id: "cornish-fisher",
    name: "Cornish–Fisher",
    explanation: "Corrects the normal quantile for skewness and kurtosis. Sound only while both are mild.",
    settings: &[SAMPLE_MEAN],
    needs: Needs::History,
    build: |settings| Ok(Box::new(CornishFisher { has_mean: conventions::has_mean(SAMPLE_MEAN, settings)? })),
};

struct CornishFisher {
    has_mean: bool,
}

impl Method for CornishFisher {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let (skewness, kurtosis) = moments::skewness_and_kurtosis(&projection.losses);
        let shape = distributions::CornishFisher::new(0.0, 1.0, skewness, kurtosis - 3.0)?;
        let warning = shape.is_repaired().then(|| {
            Note::warning(Topic::Fit, format!(
                "With a skewness of {} and an excess kurtosis of {}, the Cornish–Fisher expansion is not monotone. Its \
                 values were put in rising order, but it is outside its range: prefer skew-t or evt.",
                format::fixed(-skewness, 2),
                format::fixed(kurtosis - 3.0, 1)
            ))
        });
        let model = projection.model(Continuous::shape(shape), self.has_mean);
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters = vec![("skewness of losses", skewness), ("excess kurtosis", kurtosis - 3.0)];
        forecast.notes.extend(warning);
        Ok(forecast)
    }
}
