//! The rolling driver, and the tests and scores that judge its forecasts.

mod assessment;
mod clustering;
mod driver;
mod finding;
mod frequency;
mod hits;
#[cfg(test)]
mod reference_tests;
pub mod scores;
pub mod selection;
mod shortfall;
#[cfg(test)]
mod size_tests;
mod sliding;
mod transform;

pub use assessment::{Assessment, Depth, Forecasts, SIGNIFICANCE, TestId};
pub use driver::{DAYS, Plan, REFIT, SHORT_CUT, Track, WINDOW_TYPE};
pub use finding::Finding;
pub use frequency::{LIGHT_DAYS, Light, Zone};
pub use transform::Transforms;
