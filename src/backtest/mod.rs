//! The rolling driver, and the tests and scores that judge its forecasts.

mod assessment;
mod clustering;
mod driver;
mod finding;
mod forecasts;
mod frequency;
mod hits;
#[cfg(test)]
mod large_book_tests;
mod plan;
#[cfg(test)]
mod reference_tests;
pub mod scores;
pub mod selection;
mod shortfall;
#[cfg(test)]
mod size_tests;
mod sliding;
mod transform;

pub use assessment::{Assessment, Depth, SIGNIFICANCE, TestId};
pub use finding::Finding;
pub use forecasts::{Forecasts, Track};
pub use frequency::{LIGHT_DAYS, Light, Zone};
pub use plan::{DAYS, MOST_SERIES_IN_FULL, Plan, REFIT, Schedule, WINDOW_TYPE};
pub use transform::Transforms;
