//! CAViaR: VaR itself follows an autoregression (Engle and Manganelli).
//!
//! Each level is a fit of its own, and such fits can cross. So the model is fitted at fixed levels,
//! each held at least as high as the one below, and other levels lie between those.

use super::{
    Entry, Forecast, Method, Needs, Outlook, Situation, Uncertainty,
    conventions::{self, HorizonRule},
    loss::{Continuous, Scaled},
    parts::{
        kept::Kept,
        parametric::{Projection, linearity_warning},
        volatility::Volatility,
    },
};
use crate::{
    basics::{Confidence, Domain, Error, Note, Result, Setting, Topic},
    stats::{
        caviar::{Caviar, Form},
        distributions::{Distribution, Normal},
        garch::{Errors, Specification},
    },
};

const LEVELS: [f64; 5] = [0.9, 0.95, 0.99, 0.995, 0.999];
/// What the histories behind its interval are drawn from, as it has no distribution of its own.
const DYNAMICS: Specification =
    Specification { is_asymmetric: false, is_exponential: false, errors: Errors::StudentT, has_mean: false };
const FORM: Setting = Setting {
    key: "form",
    label: "Form",
    help: "Whether losses and gains move VaR by different amounts.",
    domain: Domain::Choice(&[("symmetric", "Symmetric absolute value"), ("asymmetric", "Asymmetric slope")]),
    default: "symmetric",
};

pub const ENTRY: Entry = Entry {
    id: "caviar",
    name: "CAViaR",
    explanation: "Models VaR directly from yesterday's VaR and yesterday's loss. It assumes no distribution, and gives no ES.",
    settings: &[FORM],
    needs: Needs::History,
    build: |settings| {
        let form = if FORM.checked(settings)? == "asymmetric" { Form::Asymmetric } else { Form::SymmetricAbsolute };
        Ok(Box::new(CaviarMethod { form, kept: Default::default() }))
    },
};

struct CaviarMethod {
    form: Form,
    kept: [Kept<Caviar>; LEVELS.len()],
}

impl Method for CaviarMethod {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        if situation.conventions.rule == HorizonRule::Paths {
            return Err(Error::model("CAViaR has no distribution to draw paths from. Use another horizon rule.")
                .offer("Use the square-root rule", conventions::HORIZON_RULE.key, "sqrt"));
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
                let fit = kept.update(situation.refit, |start| Caviar::fit(&losses, confidence, self.form, start))?;
                if situation.confidences.first() == Some(&confidence) {
                    forecast.parameters = fit.model.parameters();
                    forecast.notes.extend(fit.doubt.iter().map(|doubt| Note::warning(Topic::Fit, doubt)));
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
        forecast.notes.extend(linearity_warning(situation));
        Ok(Forecast { rests_on_tail: true, ..forecast })
    }
}

/// The quantile at `confidence` from those `fitted` at the fixed levels, linear in the normal quantile.
fn between(fitted: &[Result<f64>], confidence: Confidence) -> Result<f64> {
    match LEVELS.iter().position(|level| *level >= confidence.level()) {
        Some(index) if LEVELS[index] == confidence.level() => fitted[index].clone(),
        Some(index @ 1..) => {
            let [below, at, above] =
                [LEVELS[index - 1], confidence.level(), LEVELS[index]].map(|level| Normal::STANDARD.quantile(level));
            let (low, high) = (fitted[index - 1].clone()?, fitted[index].clone()?);
            Ok(low + (high - low) * (at - below) / (above - below))
        }
        _ => {
            Err(Error::model("CAViaR is fitted from 90% to 99.9%. Use a confidence in that range, or another method."))
        }
    }
}
