//! Series aligned on one calendar, and their moves.

mod aligned;
mod assumptions;
mod calendar;
pub mod continuation;
mod currency;
mod factor;
mod join;
pub mod quotes;
mod role;
mod series;
pub mod yields;

pub use aligned::Market;
pub use assumptions::{AssumedAsset, Assumptions};
pub use currency::{Currency, Pair};
pub use factor::{BASIS, Basis, Factor};
pub use join::{Alignment, FROM, RESAMPLE, TO};
pub use role::SeriesRole;
pub use series::{Extremes, Frequency, Kind, Series};
