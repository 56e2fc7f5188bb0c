//! Tomorrow's variance, and how it goes on from there.

use crate::{
    basics::{Domain, Result, Setting, Settings},
    methods::conventions::{self, Conventions, HorizonRule, ZERO_MEAN},
    stats::{
        ewma,
        garch::{Errors, Garch, Specification},
    },
};

pub const GARCH_MODEL: Setting = Setting {
    key: "model",
    label: "Volatility model",
    help: "In GJR and EGARCH, a fall raises volatility more than a rise of the same size.",
    domain: Domain::Choice(&[("garch", "GARCH(1,1)"), ("gjr", "GJR-GARCH"), ("egarch", "EGARCH")]),
    default: "garch",
};
pub const GJR_MODEL: Setting = GARCH_MODEL.with_default("gjr");
pub const ERRORS: Setting = Setting {
    key: "errors",
    label: "GARCH errors",
    help: "The distribution of each period's surprise.",
    domain: Domain::Choice(&[("normal", "Normal"), ("t", "Student t"), ("skew-t", "Skewed t")]),
    default: "t",
};

/// `model` is [`GARCH_MODEL`] or [`GJR_MODEL`].
pub fn specification(model: Setting, settings: &Settings) -> Result<Specification> {
    Ok(Specification {
        is_asymmetric: model.checked(settings)? != "garch",
        is_exponential: model.checked(settings)? == "egarch",
        errors: match ERRORS.checked(settings)? {
            "normal" => Errors::Normal,
            "skew-t" => Errors::SkewT,
            _ => Errors::StudentT,
        },
        has_mean: conventions::has_mean(ZERO_MEAN, settings)?,
    })
}

#[derive(Clone, Debug)]
pub enum Volatility {
    Constant,
    Ewma {
        lambda: f64,
    },
    /// `variance` is tomorrow's, in the units of the fit.
    Garch {
        model: Garch,
        variance: f64,
    },
}

impl Volatility {
    /// The next period's variance after a standardised `surprise` in return. Both variances are
    /// multiples of tomorrow's.
    pub fn step(&self, relative_variance: f64, surprise: f64) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Ewma { lambda } => relative_variance * ewma::next_variance(*lambda, 1.0, surprise),
            Self::Garch { model, variance } => {
                let current = relative_variance * variance;
                model.next_variance(current, surprise * current.sqrt()) / variance
            }
        }
    }

    /// What multiplies one period's spread to give the horizon's.
    pub fn stretch(&self, conventions: &Conventions) -> f64 {
        match self {
            Self::Garch { model, variance } if conventions.rule == HorizonRule::TermStructure => {
                (model.term_structure(*variance, conventions.horizon).iter().sum::<f64>() / variance).sqrt()
            }
            _ => (conventions.horizon as f64).sqrt(),
        }
    }
}
