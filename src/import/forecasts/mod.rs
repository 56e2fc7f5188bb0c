//! A person's own VaR forecasts beside what then happened.

mod columns;
mod headings;

pub use columns::{Column, Columns, read_columns};
pub use headings::{Content, content, name_forecasts};
