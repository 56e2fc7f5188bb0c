//! The analyses that this tab has in hand, and every way in which they can change.

use super::{analysis::Analysis, document::Document, platform::Platform};

pub enum Change<P: Platform> {
    /// Replaces the open analysis as a step of Undo. Edits that follow each other under one name are undone as one,
    /// and those with an empty name stand alone.
    Edit(String, Analysis<P>),
    Undo,
    Redo,
    /// Opens this in front of the others.
    Open(Document<P>),
    /// Takes this in hand without opening it.
    Add(Document<P>),
    Rename {
        id: String,
        name: Option<String>,
    },
    /// Carries on under a new identity, as another tab has taken the old one.
    Fork {
        id: String,
        new_id: String,
        name: String,
    },
    /// Drops a person's own analysis, as no other change does.
    Delete(String),
}

/// `Applied` tells what a change came to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Applied {
    Nothing,
    /// The contents of the open analysis are as they were, but names or other analyses may not be.
    ListChanged,
    /// The open analysis has other contents.
    Edited,
    /// Another analysis is open.
    Opened,
}

/// A workspace holds the open analysis, and the others that this tab has worked on.
pub struct Workspace<P: Platform> {
    pub open: Document<P>,
    /// The person's own analyses stay here, so that they keep their Undo and outlast a failure of storage.
    others: Vec<Document<P>>,
}

impl<P: Platform> Default for Workspace<P> {
    fn default() -> Self {
        Self { open: Document::blank(), others: Vec::new() }
    }
}

impl<P: Platform> Workspace<P> {
    /// Returns the person's own analyses, the open one first.
    pub fn own(&self) -> impl Iterator<Item = &Document<P>> {
        [&self.open].into_iter().chain(&self.others).filter(|document| document.is_own())
    }

    pub fn find(&self, id: &str) -> Option<&Document<P>> {
        self.own().find(|document| document.id == id)
    }

    pub fn apply(&mut self, change: Change<P>) -> Applied {
        let (before, is_opening) = (self.open.analysis.clone(), self.is_opening(&change));
        match change {
            Change::Edit(_, analysis) if analysis == before => return Applied::Nothing,
            Change::Edit(name, analysis) => self.open.edit(&name, analysis),
            Change::Undo => self.open.undo(),
            Change::Redo => self.open.redo(),
            Change::Open(document) => self.open(document),
            Change::Add(document) if document.id == self.open.id => self.open = document,
            Change::Add(document) => {
                self.others.retain(|other| other.id != document.id);
                self.others.push(document);
            }
            Change::Rename { id, name } => {
                if let Some(document) = self.find_mut(&id) {
                    document.rename(name);
                }
            }
            Change::Fork { id, new_id, name } => {
                if let Some(document) = self.find_mut(&id) {
                    document.id = new_id;
                    document.rename(Some(name));
                }
            }
            Change::Delete(id) if id == self.open.id => self.open = Document::blank(),
            Change::Delete(id) => self.others.retain(|other| other.id != id),
        }
        match self.open.analysis == before {
            _ if is_opening => Applied::Opened,
            true => Applied::ListChanged,
            false => Applied::Edited,
        }
    }

    fn is_opening(&self, change: &Change<P>) -> bool {
        matches!(change, Change::Open(_)) || matches!(change, Change::Delete(id) if *id == self.open.id)
    }

    fn open(&mut self, document: Document<P>) {
        let earlier = std::mem::replace(&mut self.open, document);
        self.others.extend(Some(earlier).filter(Document::is_own));
        self.others.retain(|other| other.id != self.open.id);
    }

    fn find_mut(&mut self, id: &str) -> Option<&mut Document<P>> {
        [&mut self.open].into_iter().chain(&mut self.others).find(|document| document.id == id)
    }
}
