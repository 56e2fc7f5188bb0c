//! The methods that fit one family of distributions to the book's losses by maximum likelihood.

use super::{
    Entry, Forecast, Method, Needs, Situation, Uncertainty,
    conventions::{self, SAMPLE_MEAN},
    loss::Continuous,
    parts::{kept::Kept, parametric::Projection},
};
use crate::{
    basics::{Note, Result, Settings, Topic},
    stats::distributions::{Distribution, Fit, Hyperbolic, Nig, NormalMixture, SkewT, Stable},
};

pub const SKEW_T: Entry = Entry {
    id: "skew-t",
    name: "Skewed t",
    explanation: "A fat-tailed curve whose loss side may be heavier than its gain side (Hansen).",
    settings: &[SAMPLE_MEAN],
    needs: Needs::History,
    build: |settings| build(SkewT::fit, settings),
};

pub const NIG: Entry = Entry {
    id: "nig",
    name: "Normal inverse Gaussian",
    explanation: "A skewed curve with tails between the normal's and the t's.",
    build: |settings| build(Nig::fit, settings),
    ..SKEW_T
};

pub const HYPERBOLIC: Entry = Entry {
    id: "hyperbolic",
    name: "Hyperbolic",
    explanation: "A skewed curve whose tails fall off exponentially.",
    build: |settings| build(Hyperbolic::fit, settings),
    ..SKEW_T
};

pub const STABLE: Entry = Entry {
    id: "stable",
    name: "Stable",
    explanation: "A curve with tails so heavy that it has no variance. It tends to overstate the far tail.",
    build: |settings| build(Stable::fit, settings),
    ..SKEW_T
};

pub const NORMAL_MIXTURE: Entry = Entry {
    id: "normal-mixture",
    name: "Normal mixture",
    explanation: "Two bell curves: one for calm periods and one for wild ones.",
    build: |settings| build(NormalMixture::fit, settings),
    ..SKEW_T
};

type Fitter<Family> = fn(&[f64], Option<&Family>) -> Result<Fit<Family>>;

struct Fitted<Family> {
    fit: Fitter<Family>,
    kept: Kept<Family>,
    has_mean: bool,
}

fn build<Family: Distribution + Clone + 'static>(fit: Fitter<Family>, settings: &Settings) -> Result<Box<dyn Method>> {
    Ok(Box::new(Fitted { fit, kept: Kept::default(), has_mean: conventions::has_mean(SAMPLE_MEAN, settings)? }))
}

impl<Family: Distribution + Clone + 'static> Method for Fitted<Family> {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let fit = self.kept.update(situation.refit, |start| (self.fit)(&projection.standardised(), start))?;
        let model = projection.model(Continuous::shape(fit.model.clone()), self.has_mean);
        let mut forecast = model.forecast(&projection, situation, Uncertainty::Refit)?;
        forecast.parameters = fit.model.parameters();
        forecast.notes.extend(fit.doubt.iter().map(|doubt| Note::warning(Topic::Fit, doubt)));
        Ok(forecast)
    }
}
