//! The loaded files: their series, with names and roles, and the yield curves among them.

mod collection;
mod curves;
mod file;
mod index;
mod loading;
mod names;

pub use collection::Dataset;
pub use curves::CurveFile;
pub use file::{DataFile, FileLabel, Role};
pub use index::IndexEntry;
pub use names::{Names, listing};
