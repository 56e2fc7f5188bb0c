//! Files and inputs. These types are stored as they are, so no field is ever renamed.

use serde::{Deserialize, Serialize};

use super::platform::Platform;
use crate::{basics::Settings, dataset::FileLabel, dataset::Role, options::Inputs};

/// A source file is one that a person gave, with their corrections to how it is read.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct SourceFile<P: Platform> {
    /// The key stands for the blob in storage. The bytes under a key never change.
    pub key: String,
    pub label: FileLabel,
    /// The blob is absent only between reading the stored description and finding its blob.
    #[serde(skip)]
    pub blob: Option<P::Blob>,
}

impl<P: Platform> SourceFile<P> {
    pub fn new(name: String, blob: P::Blob, role: Role) -> Self {
        Self::labelled(FileLabel { name, overrides: Settings::new(), role }, blob)
    }

    pub fn labelled(label: FileLabel, blob: P::Blob) -> Self {
        Self { key: P::unique_id(), label, blob: Some(blob) }
    }

    /// Returns the number of its bytes.
    pub fn size(&self) -> f64 {
        self.blob.as_ref().map_or(0.0, P::size)
    }

    pub fn is_history(&self) -> bool {
        self.label.role == Role::History
    }
}

/// An analysis is all that an answer depends on.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Analysis<P: Platform> {
    pub files: Vec<SourceFile<P>>,
    pub inputs: Inputs,
    /// The history comes from the sample with this id.
    pub sample: Option<String>,
    /// Part of it was fetched from this site for a link. A page on another origin may not read
    /// this site's files, so it may learn nothing from this analysis either.
    #[serde(skip)]
    pub is_restricted: bool,
}

impl<P: Platform> Analysis<P> {
    pub fn has_data(&self) -> bool {
        !self.files.is_empty() || self.inputs.assumptions.is_some()
    }

    pub fn has_holdings_from_file(&self) -> bool {
        self.inputs.holdings.iter().any(|held| held.terms.contains_key("line"))
    }

    pub fn has_own_history(&self) -> bool {
        self.sample.is_none() && self.inputs.assumptions.is_none() && self.files.iter().any(SourceFile::is_history)
    }

    /// Returns what it holds, such as "prices.csv" or "prices.csv and 2 more".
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
