//! The Risk tab, and `tailgauge var`: how much can I lose?

pub mod command;
pub mod command_view;
pub mod detail;
pub mod record;
pub mod record_view;
pub mod view;
mod working;
