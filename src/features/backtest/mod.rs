//! The Backtest tab, and `tailgauge backtest`: would it have worked?

mod charts;
pub mod command;
pub mod command_view;
pub mod own;
mod own_view;
mod ranking;
mod ranking_view;
mod test_bed;
pub mod tested;
mod variants;
mod variants_view;
pub mod verdict;
pub mod view;
