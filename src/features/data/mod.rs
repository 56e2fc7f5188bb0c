//! The Data tab: each file as it was understood.

pub mod command;
mod series_view;
pub mod view;
