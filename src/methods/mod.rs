//! The VaR methods. Each turns a window of history and a book into a loss distribution.

mod adaptive;
mod age_weighted;
mod catalogue;
mod caviar;
pub mod conventions;
mod cornish_fisher;
mod correlation_weighted;
mod delta_gamma;
mod effect;
mod evt;
mod ewma;
mod filtered;
mod fitted;
mod forecast;
mod forecaster;
mod garch;
mod historical;
mod interval;
mod loss;
mod monte_carlo;
mod normal;
mod parts;
mod student_t;

pub use adaptive::{Fitted as AdaptiveFit, Steps, rules as adaptive_rules};
pub use catalogue::{CATALOGUE, DEFAULT, Entry, Needs, find};
pub use effect::Circumstances;
use forecast::Uncertainty;
pub use forecast::{Forecast, Outlook, rank_transform};
pub use forecaster::{Forecaster, Refit};
use forecaster::{Method, Situation};
pub use interval::Interval;
pub use loss::{LossDistribution, Scaled};
pub use monte_carlo::FirstPaths;
pub use parts::filter::{LARGE_RATIO, SUSPECT_SURPRISE};
pub use parts::kept::FitCache;
pub use parts::scenarios::Weighting;
