//! Inputs to reports: the one door, used by the worker and the command line.

mod inputs;
pub mod inspect;

pub use inputs::{DataFile, Inputs, Role};
