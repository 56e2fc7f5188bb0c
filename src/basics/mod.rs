//! The small vocabulary that every other module shares.

mod confidence;
mod date;
mod error;
pub mod format;
mod note;
mod options;
mod settings;
mod text;
mod topic;

pub use confidence::Confidence;
pub use date::Date;
pub use error::{Error, ErrorKind, Offer, Result, suggestion};
pub use note::{Note, Severity};
pub use options::{Options, Value};
pub(crate) use options::{choices, options};
pub use settings::{Domain, Setting, Settings};
pub(crate) use text::text;
pub use text::{Audience, Text, Wording};
pub use topic::Topic;
