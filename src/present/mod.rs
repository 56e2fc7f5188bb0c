//! Reports put into words, tables and charts.

mod chart;
mod control;
pub mod data;
mod document;
mod frame;
mod math;

pub use chart::{Axis, Chart, Colour, Layer, Mark, Scale};
pub use control::{Control, Input};
pub use document::{Action, Block, Cell, Figure, Section, Table, Tone, View};
pub use frame::{Frame, InstrumentForm, SeriesSummary, Valued};
pub use math::Math;
