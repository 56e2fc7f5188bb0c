//! The small vocabulary that every other module shares.

mod confidence;
mod date;
pub mod format;
mod notice;
mod settings;

pub use confidence::Confidence;
pub use date::Date;
pub use notice::{Error, Note, Offer, Result, suggestion};
pub use settings::{Domain, Setting, Settings};
