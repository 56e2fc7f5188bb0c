//! How files, samples and stored analyses come to be open, and how an analysis is saved. A worker reads new files
//! first, so one that fails replaces nothing.

mod analyses;
mod files;
mod identify;
mod queue;
mod samples;
mod saving;

pub use queue::Intake;
