//! Everything that the page knows.

mod app;
mod notice;
mod sample;
pub mod tabs;

pub use app::{App, Event, Progress};
pub use notice::Notice;
pub use sample::Sample;
