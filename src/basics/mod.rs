//! The small vocabulary that every other module shares.

mod confidence;
mod date;
mod first_engine;
pub mod format;
mod notice;
mod settings;

pub use confidence::Confidence;
pub use date::Date;
pub use first_engine::{IS_FIRST_ENGINE, needs_whole_engine};
pub use notice::{Error, Note, Offer, Result, suggestion};
pub use settings::{Domain, Setting, Settings};
