//! The small vocabulary that every other module shares.

mod confidence;
mod date;
pub mod format;
mod notice;

pub use confidence::Confidence;
pub use date::Date;
pub use notice::{Error, Note, Offer, Result, suggestion};
