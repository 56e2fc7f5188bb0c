//! What a view is made of: sections of sentences, tables, charts and controls.
//!
//! The page draws these parts and the command line prints them, so each is written once. All text is
//! plain text, never markup.

mod action;
mod block;
mod chart;
mod control;
mod frame;
mod math;
mod table;

pub use action::{Action, Effect, View};
pub use block::{Block, Extent, Section};
pub use chart::{Axis, Chart, Colour, Layer, Mark, Scale};
pub use control::{Control, Input};
pub use frame::{Frame, InstrumentForm, SeriesSummary, Valued};
pub use math::Math;
pub use table::{Cell, Figure, Table, Tone};
