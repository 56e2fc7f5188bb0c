//! Tomorrow's variance, and how it goes on from there.

use crate::{
    basics::{Setting, choices},
    methods::conventions::{Conventions, HorizonRule, Mean},
    stats::{
        ewma,
        garch::{Errors, Garch, Specification},
    },
};

choices! {
    /// The recursion that a GARCH variance follows.
    pub enum GarchModel {
        Garch = ("garch", "GARCH(1,1)"),
        Gjr = ("gjr", "GJR-GARCH"),
        Egarch = ("egarch", "EGARCH"),
    }
}

pub const GARCH_MODEL: Setting = Setting {
    key: "model",
    label: "Volatility model",
    help: "In GJR and EGARCH, a fall raises volatility more than a rise of the same size.",
    domain: GarchModel::DOMAIN,
    default: "garch",
};
pub const GJR_MODEL: Setting = GARCH_MODEL.with_default("gjr");

choices! {
    impl Errors {
        Normal = ("normal", "Normal"),
        StudentT = ("t", "Student t"),
        SkewT = ("skew-t", "Skewed t"),
    }
}

pub const ERRORS: Setting = Setting {
    key: "errors",
    label: "GARCH errors",
    help: "The distribution of each period's surprise.",
    domain: Errors::DOMAIN,
    default: "t",
};

impl GarchModel {
    /// Returns the whole specification of a fit with this recursion.
    pub fn specification(self, errors: Errors, mean: Mean) -> Specification {
        Specification {
            is_asymmetric: self != Self::Garch,
            is_exponential: self == Self::Egarch,
            errors,
            has_mean: mean.is_estimated(),
        }
    }
}

/// How volatility goes on from tomorrow.
#[derive(Clone, Debug)]
pub enum Volatility {
    Constant,
    Ewma {
        lambda: f64,
    },
    /// A fitted model, with tomorrow's variance in the units of the fit.
    Garch {
        model: Garch,
        variance: f64,
    },
}

impl Volatility {
    /// Returns the variance that follows a period of this `variance` and `residual`, in the units of the returns.
    #[inline]
    pub fn next_variance(&self, variance: f64, residual: f64) -> f64 {
        match self {
            Self::Constant => variance,
            Self::Ewma { lambda } => ewma::next_variance(*lambda, variance, residual),
            Self::Garch { model, .. } => model.next_variance(variance, residual),
        }
    }

    /// Returns the next period's variance after a return with this standardised `residual`. Both variances are
    /// multiples of tomorrow's.
    pub fn step(&self, relative_variance: f64, residual: f64) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Ewma { lambda } => relative_variance * ewma::next_variance(*lambda, 1.0, residual),
            Self::Garch { model, variance } => {
                let current = relative_variance * variance;
                model.next_variance(current, residual * current.sqrt()) / variance
            }
        }
    }

    /// Returns what multiplies one period's spread to give the horizon's.
    pub fn stretch(&self, conventions: &Conventions) -> f64 {
        match self {
            Self::Garch { model, variance } if conventions.rule == HorizonRule::TermStructure => {
                (model.term_structure(*variance, conventions.horizon).iter().sum::<f64>() / variance).sqrt()
            }
            _ => (conventions.horizon as f64).sqrt(),
        }
    }
}
