//! CAViaR: VaR itself follows an autoregression (Engle and Manganelli).
//!
//! Each level is a fit of its own, and such fits can cross. So the model is fitted at fixed levels,
//! each held at least as high as the one below, and other levels lie between those.

use super::{
    conventions::{HORIZON_RULE, HorizonRule},
    parts::{
        Continuous, Definition, Estimator, Forecast, Kept, Outlook, Projection, Scaled, Situation, Traits, Uncertainty,
        volatility::Volatility,
    },
};
use crate::{
    basics::{Confidence, Error, Note, Result, Setting, Topic, choices, options},
    stats::{
        caviar::{self, Form},
        distributions::{Distribution, Normal},
        garch::{Errors, Specification},
    },
};

const LEVELS: [f64; 5] = [0.9, 0.95, 0.99, 0.995, 0.999];
/// What the histories behind its interval are drawn from, as it has no distribution of its own.
const DYNAMICS: Specification =
    Specification { is_asymmetric: false, is_exponential: false, errors: Errors::StudentT, has_mean: false };

choices! {
    impl Form {
        SymmetricAbsolute = ("symmetric", "Symmetric absolute value"),
        Asymmetric = ("asymmetric", "Asymmetric slope"),
    }
}

const FORM: Setting = Setting {
    key: "form",
    label: "Form",
    help: "Whether losses and gains move VaR by different amounts.",
    domain: Form::DOMAIN,
    default: "symmetric",
};

options! {
    /// The options of CAViaR.
    pub struct Caviar {
        form: Form = FORM,
    }
}

impl Definition for Caviar {
    const ID: &str = "caviar";
    const NAME: &str = "CAViaR";
    const EXPLANATION: &str =
        "Models VaR directly from yesterday's VaR and yesterday's loss. It assumes no distribution, and gives no ES.";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(CaviarEstimator { form: self.form, kept: Default::default() })
    }

    fn traits(&self) -> Traits {
        Traits { follows_volatility: true, has_fit: true, ..Traits::default() }
    }
}

struct CaviarEstimator {
    form: Form,
    kept: [Kept<caviar::Caviar>; LEVELS.len()],
}

impl Estimator for CaviarEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        if situation.conventions.rule == HorizonRule::Paths {
            return Err(Error::setting("CAViaR has no distribution to draw paths from. Use another horizon rule.")
                .offer("Use the square-root rule", HORIZON_RULE.key, HorizonRule::SquareRoot.id()));
        }
        let projection = Projection::one_period(situation);
        if let Some(certain) = projection.certain(true, situation) {
            return certain;
        }
        let losses: Vec<f64> = projection.losses.iter().map(|loss| loss / projection.deviation).collect();
        let highest = situation.confidences.iter().map(|confidence| confidence.level()).fold(0.0, f64::max);
        let needed = LEVELS.iter().position(|level| *level >= highest).unwrap_or(LEVELS.len() - 1);
        let mut forecast = Forecast::new(Outlook::Quantiles(Vec::new()), Uncertainty::RefitDynamics(DYNAMICS));
        let (mut fitted, mut floor) = (Vec::new(), Ok(f64::NEG_INFINITY));
        for (level, kept) in LEVELS.iter().zip(&mut self.kept).take(needed + 1) {
            floor = floor.and_then(|floor: f64| {
                let confidence = Confidence::new(*level)?;
                let fit =
                    kept.update(situation.refit, |start| caviar::Caviar::fit(&losses, confidence, self.form, start))?;
                if situation.confidences.first() == Some(&confidence) {
                    forecast.parameters = fit.model.parameters();
                    forecast
                        .notes
                        .extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)));
                }
                Ok(floor.max(fit.model.quantiles(&losses)[losses.len()]))
            });
            fitted.push(floor.clone());
        }
        let scale = projection.deviation * projection.stretch(&Volatility::Constant, situation)?;
        let money = Scaled::linear(Continuous::shape(Normal::STANDARD), 0.0, scale).in_money(situation);
        let var =
            |confidence: &Confidence| (*confidence, between(&fitted, *confidence).map(|quantile| money.at(quantile)));
        forecast.outlook = Outlook::Quantiles(situation.confidences.iter().map(var).collect());
        forecast.notes.extend(situation.linearity_warning());
        Ok(Forecast { rests_on_tail: true, ..forecast })
    }
}

/// Returns the quantile at `confidence` from those `fitted` at the fixed levels, linear in the normal quantile.
fn between(fitted: &[Result<f64>], confidence: Confidence) -> Result<f64> {
    match LEVELS.iter().position(|level| *level >= confidence.level()) {
        Some(index) if LEVELS[index] == confidence.level() => fitted[index].clone(),
        Some(index @ 1..) => {
            let [below, at, above] =
                [LEVELS[index - 1], confidence.level(), LEVELS[index]].map(|level| Normal::STANDARD.quantile(level));
            let (low, high) = (fitted[index - 1].clone()?, fitted[index].clone()?);
            Ok(low + (high - low) * (at - below) / (above - below))
        }
        _ => Err(Error::setting(
            "CAViaR is fitted from 90% to 99.9%. Use a confidence in that range, or another method.",
        )),
    }
}
