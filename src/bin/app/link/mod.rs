//! The URL's fragment: the tab, the sample and the settings, and a person's data only if they ask.

pub mod address;
mod fragment;
pub mod visit;

pub use fragment::Link;
