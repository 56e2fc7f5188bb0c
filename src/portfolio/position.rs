//! Holdings as a person states them, before they are matched to series.

use serde::{Deserialize, Serialize};

use crate::basics::Settings;

/// One row of the holdings editor or of a position file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// The series held or, for a derivative or bond, any label.
    pub name: String,
    pub size: Size,
    /// The other columns by lower-case heading (`type`, `underlying`, `strike`, …). Numbers are
    /// written with a decimal point and no thousands marks, dates as ISO.
    #[serde(default)]
    pub terms: Settings,
}

impl Position {
    /// The term that marks one read from a hidden row of a sheet.
    pub const HIDDEN: &str = "hidden-row";
}

/// How much is held. Short positions are negative.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Size {
    Units(f64),
    /// An amount of money.
    Value(f64),
    /// A fraction of the portfolio's stated value.
    Weight(f64),
}
