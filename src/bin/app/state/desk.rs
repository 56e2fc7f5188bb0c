//! A person's work as plain values, cheap to copy: the bytes of files stay in the browser's blobs.

use serde::{Deserialize, Serialize};
use tailgauge::internal::{Inputs, Role, SAMPLES, Sample, Settings, protocol::FileLabel};
use web_sys::Blob;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct SourceFile {
    /// Stands for the blob in storage.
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
        Self { key: (js_sys::Math::random() * 2f64.powi(53)).to_string(), label, blob: Some(blob) }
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
}

impl Analysis {
    pub fn sample(&self) -> Option<&'static Sample> {
        SAMPLES.iter().find(|sample| self.sample.as_deref() == Some(sample.id))
    }

    pub fn is_own(&self) -> bool {
        self.sample.is_none() && (!self.files.is_empty() || self.inputs.assumptions.is_some())
    }

    pub fn has_own_history(&self) -> bool {
        self.sample.is_none() && self.inputs.assumptions.is_none() && self.files.iter().any(SourceFile::is_history)
    }

    /// "prices.csv", "prices.csv and 2 more" or a sample's name.
    pub fn title(&self) -> String {
        match (self.sample(), &self.files[..]) {
            (Some(sample), _) => sample.name.to_owned(),
            _ if self.inputs.assumptions.is_some() => "Typed volatilities".to_owned(),
            (_, []) => "No data".to_owned(),
            (_, [only]) => only.label.name.clone(),
            (_, [first, rest @ ..]) => format!("{} and {} more", first.label.name, rest.len()),
        }
    }
}

/// What is stored and what Undo restores.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Desk {
    pub current: Analysis,
    /// The person's own analysis that a sample, a link or an opened file last took the place of.
    pub set_aside: Option<Analysis>,
}

impl Desk {
    pub fn replace(&mut self, analysis: Analysis) {
        let earlier = std::mem::replace(&mut self.current, analysis);
        if earlier.is_own() {
            self.set_aside = Some(earlier);
        }
    }

    pub fn take_up_again(&mut self) {
        if let Some(analysis) = self.set_aside.take() {
            self.replace(analysis);
        }
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut SourceFile> {
        self.current.files.iter_mut().chain(self.set_aside.iter_mut().flat_map(|analysis| &mut analysis.files))
    }
}
