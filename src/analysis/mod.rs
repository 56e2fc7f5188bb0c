//! Inputs to reports: the one door, used by the worker and the command line.

pub mod backtest;
pub mod case;
pub mod compare;
pub mod describe;
pub mod detail;
mod doubts;
mod edit;
pub mod estimate;
mod extract;
pub mod groups;
pub mod held;
pub mod holdings;
pub mod idle;
mod inputs;
pub mod inspect;
mod jobs;
pub mod lessons;
pub mod library;
pub mod portfolio;
mod recent;
pub mod record;
mod request;
pub mod risk;
pub mod saved;
mod session;
pub mod settings;
pub mod workbook;

pub use case::Case;
pub use edit::Edit;
pub use inputs::{DataFile, Inputs, Role};
pub use jobs::{Job, Task};
pub use risk::RiskReport;
pub use session::Session;
