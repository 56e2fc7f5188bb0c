//! What this tab knows to be safe, in the store or in a file.

use std::collections::BTreeMap;

use super::records::Snapshot;
use crate::{host, work::Document};

#[derive(Default)]
pub struct SyncState {
    /// Each id has the revision that the store holds, with its record unless that is still of version 1.
    stored: BTreeMap<String, (u32, Option<Snapshot>)>,
    /// Each id has the revision that was last saved to a file.
    pub saved: BTreeMap<String, u32>,
    pub has_consent: bool,
}

impl SyncState {
    pub fn record(&mut self, document: &Document, snapshot: Option<Snapshot>) {
        self.stored.insert(document.id.clone(), (document.revision, snapshot));
        self.saved.retain(|id, revision| *id != document.id || *revision == document.revision);
    }

    pub fn is_unstored(&self, document: &Document) -> bool {
        self.stored.get(&document.id).is_none_or(|(revision, _)| *revision != document.revision)
    }

    pub fn snapshot(&self, id: &str) -> Option<&Snapshot> {
        self.stored.get(id)?.1.as_ref()
    }

    /// Returns whether an analysis may be stored. In Chromium every page opened from disk can read what any other
    /// stored. Consent lasts for the visit, and then for the analyses stored under it: a stored flag could be forged.
    pub fn may_write(&self, id: &str) -> bool {
        !host::is_from_disk() || self.has_consent || self.snapshot(id).is_some()
    }
}
