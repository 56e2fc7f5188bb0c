//! Series aligned on one calendar, and their moves.

mod assumptions;

pub use assumptions::{AssumedAsset, Assumptions};
