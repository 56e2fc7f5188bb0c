//! The Portfolio tab: where does the risk come from, and what if?

pub mod attribution;
pub mod attribution_view;
pub mod benchmark;
pub mod benchmark_view;
pub mod changes;
pub mod changes_view;
pub mod command;
pub mod groups_view;
pub mod hedges;
mod hedges_view;
pub mod holdings;
mod holdings_view;
pub mod least_shortfall;
mod least_shortfall_view;
pub mod limits;
pub mod limits_view;
pub mod view;
mod what_if;
mod what_if_view;
