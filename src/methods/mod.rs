//! The VaR methods. Each turns a window of history and a book into a loss distribution.
//!
//! A method is a struct of options that implements `Definition`, in a file of its own, and one line in
//! `catalogue.rs`. With its conventions it is a [`Model`], from which a [`Forecaster`] is built.

mod adaptive;
mod age_weighted;
mod catalogue;
mod caviar;
pub mod conventions;
mod cornish_fisher;
mod correlation_weighted;
mod delta_gamma;
mod evt;
mod ewma;
mod filtered;
mod fitted;
mod forecaster;
mod garch;
mod historical;
mod interval;
mod model;
mod monte_carlo;
mod normal;
mod parts;
mod student_t;

pub use adaptive::rules as adaptive_rules;
pub use catalogue::*;
pub use forecaster::Forecaster;
pub use interval::Interval;
pub use model::Model;
pub use parts::{
    blended::{AdaptiveFit, Steps},
    definition::{Circumstances, Entry, Needs},
    filter::{LARGE_RATIO, SUSPECT_RESIDUAL},
    forecast::{Forecast, Outlook, rank_transform},
    kept::FitCache,
    loss::{LossDistribution, Scaled},
    ranked::Weighting,
    refit::Refit,
    simulated::FirstPaths,
};
#[allow(unused_imports, reason = "the types of the options are exported whether or not a caller reads them")]
pub use {
    filtered::VolatilityModel,
    monte_carlo::{ProcessKind, Sampling},
    parts::{covariance::Covariance, definition::Traits, volatility::GarchModel},
    student_t::Freedom,
};
