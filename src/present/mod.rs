//! Reports put into words, tables and charts.

mod backtest;
mod chart;
mod compare;
mod control;
mod coverage;
pub mod data;
mod diagnostics;
mod document;
mod frame;
mod held;
mod labels;
mod learn;
mod math;
mod panel;
mod portfolio;
mod record;
mod report;
mod risk;
mod risk_report;
mod series;
mod show;
mod stress;
mod words;
mod working;

pub use backtest::backtest_report_sections;
pub use chart::{Axis, Chart, Colour, Layer, Mark, Scale};
pub use control::{Control, Input};
pub use diagnostics::describe_report_sections;
pub use document::{Action, Block, Cell, Effect, Extent, Figure, Section, Table, Tone, View};
pub use frame::{Frame, InstrumentForm, SeriesSummary, Valued};
pub use math::Math;
pub use panel::frame;
pub use risk_report::risk_report_sections;
pub use show::{Shown, show};
