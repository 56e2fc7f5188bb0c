//! The Learn tab: short lessons, each with something to move.

mod figures;
mod lesson;
mod tails;
mod terms;
mod time;
mod trust;
pub mod view;
