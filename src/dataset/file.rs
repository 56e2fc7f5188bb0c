//! A file that a person has given, and what it is for.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::basics::Settings;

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
    /// The file holds prices, returns or P&L.
    History,
    /// The file holds the person's own VaR forecasts, to be backtested.
    Forecasts,
    /// The file is a saved analysis to compare with.
    Earlier,
}

/// A [`DataFile`] without its bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileLabel {
    pub name: String,
    pub overrides: Settings,
    pub role: Role,
}

impl DataFile {
    pub fn label(&self) -> FileLabel {
        FileLabel { name: self.name.clone(), overrides: self.overrides.clone(), role: self.role }
    }
}

impl FileLabel {
    pub fn with_bytes(self, bytes: Vec<u8>) -> DataFile {
        DataFile { name: self.name, bytes: bytes.into(), overrides: self.overrides, role: self.role }
    }
}
