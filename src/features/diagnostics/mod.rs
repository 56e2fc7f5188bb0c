//! The Diagnostics tab, and `tailgauge describe`: do the assumptions hold?

mod checks;
pub mod command;
pub mod command_view;
mod history;
pub mod models;
mod plots;
pub mod shape;
mod smoothed;
mod subject;
mod tables;
mod unit;
pub mod var_series;
mod verdicts;
pub mod view;
