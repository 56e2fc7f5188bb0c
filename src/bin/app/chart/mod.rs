//! Charts on a canvas, with a legend that toggles, read-outs, zoom, a table and a PNG.

mod figure;
mod gestures;
mod image;
mod layout;
mod marks;
mod pen;
mod plot;
mod ruler;
mod values;

pub use figure::{ChartFigure, Viewpoints};
pub use image::ChartPicture;
