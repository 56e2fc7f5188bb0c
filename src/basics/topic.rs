//! What notes are about.

use serde::{Deserialize, Serialize};

/// What a [`Note`](super::Note) is about. Code decides by this, and never by the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// How a file was read.
    Reading,
    /// How series were put on one calendar.
    Alignment,
    /// A series that is made of pieces from several files.
    Continuation,
    /// Series of one name that do not continue each other.
    Namesakes,
    /// A series that could not be used.
    SeriesLeftOut,
    /// How a holding was matched, converted or priced.
    Holdings,
    /// Moves that a proxy has filled in.
    Proxies,
    /// The window is too short for the figure.
    SampleSize,
    /// Something in the window that the method handles badly, such as an outlier.
    Sample,
    /// How well a model was fitted, or what it assumes.
    Fit,
    /// A simulation, or the number of its paths.
    Simulation,
    /// A setting that has no effect.
    UnusedSetting,
    /// How a backtest was run.
    Backtest,
    /// A stress scenario.
    Scenario,
}
