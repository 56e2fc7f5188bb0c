//! The analyses that this tab has in hand, and every way in which they can change.

use super::{Analysis, Document};

pub enum Change {
    /// Replaces the open analysis as a step of Undo, under the name of the edit.
    Edit(String, Analysis),
    Undo,
    Redo,
    /// Opens this in front of the others.
    Open(Document),
    /// Takes this in hand without opening it.
    Add(Document),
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
    /// The only change that drops a person's own analysis.
    Delete(String),
}

pub struct Desk {
    pub open: Document,
    /// The person's own, so that they keep their Undo and outlast a failure of storage.
    others: Vec<Document>,
}

impl Default for Desk {
    fn default() -> Self {
        Self { open: Document::blank(), others: Vec::new() }
    }
}

impl Desk {
    /// The person's own analyses, the open one first.
    pub fn own(&self) -> impl Iterator<Item = &Document> {
        [&self.open].into_iter().chain(&self.others).filter(|document| document.is_own())
    }

    pub fn find(&self, id: &str) -> Option<&Document> {
        self.own().find(|document| document.id == id)
    }

    pub fn apply(&mut self, change: Change) {
        match change {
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
    }

    fn open(&mut self, document: Document) {
        let earlier = std::mem::replace(&mut self.open, document);
        self.others.extend(Some(earlier).filter(Document::is_own));
        self.others.retain(|other| other.id != self.open.id);
    }

    fn find_mut(&mut self, id: &str) -> Option<&mut Document> {
        [&mut self.open].into_iter().chain(&mut self.others).find(|document| document.id == id)
    }
}
