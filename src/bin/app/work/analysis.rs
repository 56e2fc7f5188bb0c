//! Files and inputs: all that an answer depends on. These types are stored as they are.

use serde::{Deserialize, Serialize};
use tailgauge::internal::{Inputs, Role, Settings, protocol::FileLabel};
use web_sys::Blob;

use crate::host;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct SourceFile {
    /// Stands for the blob in storage. The bytes under a key never change.
    pub key: String,
    pub label: FileLabel,
    /// Absent only between reading the stored description and finding its blob.
    #[serde(skip)]
    pub blob: Option<Blob>,
}

impl SourceFile {
    pub fn new(name: String, blob: Blob, role: Role) -> Self {
        Self::labelled(FileLabel { name, overrides: Settings::new(), role }, blob)
    }

    pub fn labelled(label: FileLabel, blob: Blob) -> Self {
        Self { key: host::unique_id(), label, blob: Some(blob) }
    }

    pub fn is_history(&self) -> bool {
        self.label.role == Role::History
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    pub files: Vec<SourceFile>,
    pub inputs: Inputs,
    /// The id of the sample that the history comes from.
    pub sample: Option<String>,
    /// Part of it was fetched from this site for a link. A page on another origin may not read
    /// this site's files, so it may learn nothing from this analysis either.
    #[serde(skip)]
    pub is_restricted: bool,
}

impl Analysis {
    pub fn has_data(&self) -> bool {
        !self.files.is_empty() || self.inputs.assumptions.is_some()
    }

    pub fn has_holdings_from_file(&self) -> bool {
        self.inputs.holdings.iter().any(|held| held.terms.contains_key("line"))
    }

    pub fn has_own_history(&self) -> bool {
        self.sample.is_none() && self.inputs.assumptions.is_none() && self.files.iter().any(SourceFile::is_history)
    }

    /// "prices.csv", "prices.csv and 2 more".
    pub fn contents(&self) -> String {
        match &self.files[..] {
            _ if self.inputs.assumptions.is_some() => "Typed volatilities".to_owned(),
            [] if !self.inputs.holdings.is_empty() => "Holdings without prices".to_owned(),
            [] => "No data".to_owned(),
            [only] => only.label.name.clone(),
            [first, rest @ ..] => format!("{} and {} more", first.label.name, rest.len()),
        }
    }
}
