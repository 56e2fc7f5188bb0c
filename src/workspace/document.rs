//! An analysis with its name and its history of changes.

use super::{analysis::Analysis, platform::Platform};
use crate::{basics::format, matching::UNMATCHED, options::Inputs};

const UNDO_STEPS: usize = 30;

/// An origin tells where an analysis comes from that the person has not changed, and that is therefore not stored.
#[derive(Clone, PartialEq)]
pub enum Origin {
    /// It is a sample, or the start of an exercise.
    BuiltIn,
    /// It came from a link, and these keys open it again.
    Link(Vec<(String, String)>),
}

#[derive(Clone, PartialEq)]
pub struct Document<P: Platform> {
    pub id: String,
    /// With no name, it goes by its contents.
    pub name: Option<String>,
    pub analysis: Analysis<P>,
    /// It has no origin once it is the person's own.
    pub origin: Option<Origin>,
    pub changed_at: f64,
    /// The revision counts its changes in this tab.
    pub revision: u32,
    /// Each earlier state has the name of the edit that followed it.
    earlier: Vec<(String, Analysis<P>)>,
    undone: Vec<Analysis<P>>,
}

/// An entry is one row of the list of analyses.
#[derive(Clone, PartialEq)]
pub struct ListEntry {
    pub id: String,
    pub name: String,
    /// The time is zero where it is not known.
    pub changed_at: f64,
    /// The summary says what it holds, or why it cannot be opened.
    pub summary: Result<String, String>,
}

impl<P: Platform> Document<P> {
    pub fn new(analysis: Analysis<P>, origin: Option<Origin>) -> Self {
        let (id, changed_at) = (P::unique_id(), P::now());
        Self { id, name: None, analysis, origin, changed_at, revision: 0, earlier: Vec::new(), undone: Vec::new() }
    }

    pub fn blank() -> Self {
        Self::new(Analysis::default(), Some(Origin::BuiltIn))
    }

    pub fn named(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    /// Makes a holding with no series an error unless asked otherwise, as a program may read an embed's results.
    pub fn strict(mut self) -> Self {
        self.analysis.inputs.settings.entry(UNMATCHED.key.to_owned()).or_insert_with(|| UNMATCHED.default.to_owned());
        self
    }

    pub fn stored(id: &str, changed_at: f64, analysis: Analysis<P>) -> Self {
        Self { id: id.to_owned(), changed_at, ..Self::new(analysis, None) }
    }

    pub fn is_own(&self) -> bool {
        self.origin.is_none()
    }

    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.analysis.contents())
    }

    /// Returns its title with this ending, once. The list numbers namesakes.
    pub fn title_with(&self, ending: &str) -> String {
        self.title().trim_end_matches(ending).to_owned() + ending
    }

    pub fn list_entry(&self) -> ListEntry {
        let Analysis { files, inputs: Inputs { holdings, confidence, .. }, .. } = &self.analysis;
        let counts = [(files.len(), "file"), (holdings.len(), "holding")].into_iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> =
            counts.map(|(count, noun)| format::counted(count, noun)).chain([format!("VaR at {confidence}")]).collect();
        ListEntry {
            id: self.id.clone(),
            name: self.title(),
            changed_at: self.changed_at,
            summary: Ok(parts.join(" · ")),
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub(super) fn edit(&mut self, name: &str, analysis: Analysis<P>) {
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

    fn replace(&mut self, analysis: Analysis<P>) -> Analysis<P> {
        if self.origin.take().is_some() && analysis.sample.is_some() {
            self.name = Some(self.title_with(", changed"));
        }
        self.changed_at = P::now();
        self.revision += 1;
        std::mem::replace(&mut self.analysis, analysis)
    }
}
