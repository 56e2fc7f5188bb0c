//! An analysis with its name and its history of changes.

use tailgauge::internal::{Inputs, UNMATCHED, format};

use super::Analysis;
use crate::host;

const UNDO_STEPS: usize = 30;

/// Where an analysis comes from that the person has not changed, and that is therefore not stored.
#[derive(Clone, PartialEq)]
pub enum Origin {
    /// A sample, or the start of an exercise.
    BuiltIn,
    /// A link, with the keys that open it again.
    Link(Vec<(String, String)>),
}

#[derive(Clone, PartialEq)]
pub struct Document {
    pub id: String,
    /// With none, it goes by its contents.
    pub name: Option<String>,
    pub analysis: Analysis,
    /// None once it is the person's own.
    pub origin: Option<Origin>,
    pub changed_at: f64,
    /// Counts its changes in this tab.
    pub revision: u32,
    /// Earlier states, each with the name of the edit that followed it.
    earlier: Vec<(String, Analysis)>,
    undone: Vec<Analysis>,
}

/// A row of the list of analyses.
#[derive(Clone, PartialEq)]
pub struct Listed {
    pub id: String,
    pub name: String,
    /// Zero where it is not known.
    pub changed_at: f64,
    /// What it holds, or why it cannot be opened.
    pub summary: Result<String, String>,
}

impl Document {
    pub fn new(analysis: Analysis, origin: Option<Origin>) -> Self {
        let (id, changed_at) = (host::unique_id(), host::now());
        Self { id, name: None, analysis, origin, changed_at, revision: 0, earlier: Vec::new(), undone: Vec::new() }
    }

    pub fn blank() -> Self {
        Self::new(Analysis::default(), Some(Origin::BuiltIn))
    }

    pub fn named(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    /// For an embed, whose results a program may read: a holding with no series is an error, unless asked otherwise.
    pub fn strict(mut self) -> Self {
        self.analysis.inputs.settings.entry(UNMATCHED.key.to_owned()).or_insert_with(|| UNMATCHED.default.to_owned());
        self
    }

    pub fn stored(id: &str, changed_at: f64, analysis: Analysis) -> Self {
        Self { id: id.to_owned(), changed_at, ..Self::new(analysis, None) }
    }

    pub fn is_own(&self) -> bool {
        self.origin.is_none()
    }

    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.analysis.contents())
    }

    /// Its title with this ending, once. The list numbers namesakes.
    pub fn title_with(&self, ending: &str) -> String {
        self.title().trim_end_matches(ending).to_owned() + ending
    }

    pub fn listed(&self) -> Listed {
        let Analysis { files, inputs: Inputs { holdings, confidence, .. }, .. } = &self.analysis;
        let counts = [(files.len(), "file"), (holdings.len(), "holding")].into_iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> =
            counts.map(|(count, noun)| format::counted(count, noun)).chain([format!("VaR at {confidence}")]).collect();
        Listed { id: self.id.clone(), name: self.title(), changed_at: self.changed_at, summary: Ok(parts.join(" · ")) }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Edits that follow each other under one name are undone as one. Those with none stand alone.
    pub(super) fn edit(&mut self, name: &str, analysis: Analysis) {
        let before = self.replace(analysis);
        if name.is_empty() || self.can_redo() || self.earlier.last().is_none_or(|(last, _)| last != name) {
            self.earlier.push((name.to_owned(), before));
        }
        self.earlier.drain(..self.earlier.len().saturating_sub(UNDO_STEPS));
        self.undone.clear();
    }

    pub(super) fn undo(&mut self) {
        if let Some((_, analysis)) = self.earlier.pop() {
            let after = self.replace(analysis);
            self.undone.push(after);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(analysis) = self.undone.pop() {
            let before = self.replace(analysis);
            self.earlier.push((String::new(), before));
        }
    }

    pub(super) fn rename(&mut self, name: Option<String>) {
        (self.name, self.origin) = (name, None);
        self.revision += 1;
    }

    fn replace(&mut self, analysis: Analysis) -> Analysis {
        if self.origin.take().is_some() && analysis.sample.is_some() {
            self.name = Some(self.title_with(", changed"));
        }
        self.changed_at = host::now();
        self.revision += 1;
        std::mem::replace(&mut self.analysis, analysis)
    }
}
