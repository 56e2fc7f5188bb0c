//! Turns what a person typed into the typed options that the engine takes, and defines the saved format.
//!
//! [`Inputs`] hold settings as text, which is how links, files and `--set` carry them. They are parsed
//! once into [`AnalysisOptions`]. The settings that no lower module declares are here, in a file for each topic.

pub mod backtest;
pub mod diagnostics;
pub mod display;
mod edit;
mod inputs;
pub mod lessons;
mod method;
mod parsed;
pub mod portfolio;
mod registry;
pub mod saved;
pub mod shock;
pub mod stress;
mod unused;

pub use edit::Edit;
pub use inputs::Inputs;
pub use method::{own_key, resolve};
pub use parsed::AnalysisOptions;
pub use registry::{Purpose, SETTING_GROUPS, check_settings, named_setting};
pub use unused::Usage;
