//! A person's work as plain values, cheap to copy: the bytes of files stay in the browser's blobs.

mod analysis;
mod desk;
mod document;
mod sample;

pub use analysis::{Analysis, SourceFile};
pub use desk::{Change, Desk};
pub use document::{Document, Listed, Origin};
pub use sample::Sample;
