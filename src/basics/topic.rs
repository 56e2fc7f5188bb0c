//! What notes are about.

use serde::{Deserialize, Serialize};

/// What a [`Note`](super::Note) is about. Code decides by this, and never by the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// How a file's text was decoded and split into cells.
    Reading,
    /// Sheets, or files of an archive, that were not read.
    PartsNotRead,
    /// A series that is joined from several sheets, or files of an archive.
    JoinedParts,
    /// Hidden rows and columns, and formulas with no values.
    HiddenCells,
    /// A second table below the one that was read.
    FurtherTables,
    /// Which columns were read.
    Columns,
    /// Rows that could not be used.
    RowsLeftOut,
    /// Rows with fewer cells than the others.
    ShortRows,
    /// How dates were read and put in order.
    Dates,
    /// A date that has several rows.
    DuplicateDates,
    /// Rows that were reduced to one for each day.
    IntradayRows,
    /// A gap between dates that is too long for a holiday.
    Gaps,
    /// Which mark was taken as the decimal one.
    DecimalMarks,
    /// Cells that should be numbers and are not.
    NonNumbers,
    /// Days on which a series has no value.
    MissingValues,
    /// Whether numbers are prices, returns or P&L, and on what scale.
    Units,
    /// A price at or below zero.
    NonPositivePrices,
    /// A move that may be a split or a wrong value.
    Jumps,
    /// A run of equal prices.
    StalePrices,
    /// A return too large to be likely.
    ExtremeReturns,
    /// How a file of a person's own forecasts was read.
    Forecasts,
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
    /// A backtest that was made quicker, by fewer paths or fewer refits.
    Shortcut,
    /// A stress scenario.
    Scenario,
}

impl Topic {
    /// Returns the words that complete "more notes about …".
    pub const fn subject(self) -> &'static str {
        match self {
            Self::Reading => "how the text was read",
            Self::PartsNotRead => "parts not read",
            Self::JoinedParts => "parts that continue each other",
            Self::HiddenCells => "what the sheet does not show",
            Self::FurtherTables => "further tables",
            Self::Columns => "columns",
            Self::RowsLeftOut => "rows left out",
            Self::ShortRows => "short rows",
            Self::Dates => "dates",
            Self::DuplicateDates => "duplicate dates",
            Self::IntradayRows => "intraday rows",
            Self::Gaps => "long gaps",
            Self::DecimalMarks => "decimal marks",
            Self::NonNumbers => "cells that are not numbers",
            Self::MissingValues => "missing values",
            Self::Units => "the kind of numbers",
            Self::NonPositivePrices => "prices at or below zero",
            Self::Jumps => "jumps that may be splits",
            Self::StalePrices => "stale prices",
            Self::ExtremeReturns => "extreme returns",
            Self::Forecasts => "the forecasts",
            Self::Alignment => "the common dates",
            Self::Continuation => "files that continue each other",
            Self::Namesakes => "series in several files",
            Self::SeriesLeftOut => "series left out",
            Self::Holdings => "the holdings",
            Self::Proxies => "proxies",
            Self::SampleSize => "the length of the window",
            Self::Sample => "the data in the window",
            Self::Fit => "the fit",
            Self::Simulation => "the simulation",
            Self::UnusedSetting => "unused settings",
            Self::Backtest => "the backtest",
            Self::Shortcut => "shortcuts in the backtest",
            Self::Scenario => "the scenarios",
        }
    }

    /// Tells whether the topic is a fault only in a price. A rate may well double, stand still or go below zero.
    pub fn concerns_prices(self) -> bool {
        matches!(self, Self::NonPositivePrices | Self::Jumps | Self::StalePrices)
    }
}
