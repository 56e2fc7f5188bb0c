//! Everything that a person chooses. These types are saved in files and links, so a field is
//! never renamed and a new one has a default.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Settings},
    market::Assumptions,
    portfolio::Position,
};

/// A file as it was given, with the person's corrections to how it is read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataFile {
    pub name: String,
    pub bytes: Arc<Vec<u8>>,
    pub overrides: Settings,
    pub role: Role,
}

/// What a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Prices, returns or P&L.
    History,
    /// The person's own VaR forecasts, to be backtested.
    Forecasts,
    /// A saved analysis to compare with.
    Earlier,
}

/// The holdings and choices of one analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    /// With none, the series that are assets are held in equal amounts.
    pub holdings: Vec<Position>,
    /// The money that weights are fractions of.
    pub value: f64,
    /// With none, the default.
    pub method: Option<String>,
    pub confidence: Confidence,
    /// With none, the last 1,000 returns or all there are.
    pub window: Option<usize>,
    pub horizon: usize,
    pub settings: Settings,
    /// Typed volatilities and correlations, which take the place of the files.
    pub assumptions: Option<Assumptions>,
}

impl Default for Inputs {
    fn default() -> Self {
        Self {
            holdings: Vec::new(),
            value: 100_000.0,
            method: None,
            confidence: Confidence::DEFAULT,
            window: None,
            horizon: 1,
            settings: Settings::new(),
            assumptions: None,
        }
    }
}
