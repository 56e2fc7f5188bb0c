//! The Tailgauge engine: Value at Risk and Expected Shortfall from price files.

mod basics;
mod import;
mod stats;
