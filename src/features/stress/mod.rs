//! The Stress tab: what if it goes badly?

pub mod drawdown;
mod drawdown_view;
pub mod replays;
pub mod replays_view;
pub mod reverse;
mod reverse_view;
pub mod scenarios;
pub mod scenarios_view;
pub mod stressed;
pub mod stressed_view;
mod targets;
pub mod view;
