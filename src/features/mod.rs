//! What a person sees: a folder for each tab, with each figure beside its view.
//!
//! `NAME.rs` works a figure out, with its job if it is slow, and `NAME_view.rs` puts it into words, tables
//! and charts. A tab's `view.rs` lists its sections, and its `command.rs` is the report of the command line.

pub mod analysis;
pub mod backtest;
mod compare;
mod coverage;
pub mod data;
pub mod diagnostics;
mod guess;
mod learn;
pub mod link;
pub mod panel;
mod portfolio;
mod report;
pub mod request;
pub mod risk;
pub mod show;
mod stress;
mod words;
