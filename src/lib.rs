//! The Tailgauge engine: Value at Risk and Expected Shortfall from price files.

mod analysis;
mod basics;
mod import;
mod market;
mod present;
mod stats;

/// What this package's own binaries share with the engine. It is no part of the public interface
/// and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        analysis::*,
        basics::{Confidence, Date, Error, Note, Offer, Result, Settings, format},
        import::{Position, Size},
        market::{AssumedAsset, Assumptions},
        present::*,
    };
}
