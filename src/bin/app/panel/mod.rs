//! The side panel: data, holdings and settings.

mod analyses;
mod assumptions;
mod data;
mod holding;
mod holdings;
mod matching;
mod row;
mod side_panel;
mod table;

pub use analyses::show_list;
pub use side_panel::{Choices, SidePanel};
pub use table::HoldingsTable;
