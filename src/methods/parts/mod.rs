//! What methods are made of: what they see, what they give, and the steps that several share.

pub mod blended;
pub mod covariance;
pub mod definition;
pub mod dynamic;
pub mod estimator;
pub mod filter;
pub mod forecast;
pub mod kept;
pub mod lag;
pub mod legs;
pub mod loss;
pub mod parametric;
pub mod ranked;
pub mod refit;
pub mod scenarios;
pub mod simulated;
pub mod situation;
pub mod volatility;

// What nearly every method needs.
pub use definition::{Circumstances, Definition, Entry, Needs, Resampling, Traits};
pub use estimator::Estimator;
pub use forecast::{Forecast, Outlook, Uncertainty};
pub use kept::Kept;
pub use loss::{Continuous, LossDistribution, Scaled};
pub use parametric::Projection;
pub use refit::Refit;
pub use situation::Situation;
