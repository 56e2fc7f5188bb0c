//! "Show the working": each figure's formula with this person's numbers in it.

mod tables;
mod variance;
pub mod view;
