//! Sections and their blocks as HTML. Text only ever becomes a text node or an attribute's value.

mod control;
mod math;
mod sections;

pub use control::{Controls, SERIES_LIST};
pub use sections::{Medium, Problem, Sections, is_printed};
