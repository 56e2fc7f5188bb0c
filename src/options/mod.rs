//! From settings as text to the typed options that the engine takes.

mod method;
pub mod shims;

pub use method::{conventions, model, own_key, resolve};
