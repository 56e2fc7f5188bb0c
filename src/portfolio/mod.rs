//! Positions, their prices, and what they lose under a scenario.

mod bond;
mod book;
mod contract;
mod exposure;
mod instruments;
mod option;
mod position;
mod revalue;
mod stakes;
mod terms;

pub use book::{Book, Holding, SETTINGS, SIDE};
pub use contract::Contract;
pub use exposure::{Exposure, Priced};
pub use instruments::INSTRUMENTS;
pub use position::{Position, Size};
pub use revalue::Revaluation;
pub use terms::{equal_weights, find, series_in_use};
