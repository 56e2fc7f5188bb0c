//! Brings the store up to date with this tab's analyses, one write at a time.

use std::sync::Arc;

use futures::lock::{Mutex, OwnedMutexGuard};
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{database::StoreResult, records, sync_state::SyncState};
use crate::{
    host,
    state::{App, Notice},
    work::{Change, Document, ListEntry},
};

/// Storage follows the [`App`]'s changes into the browser's store.
#[derive(Clone, Copy)]
pub struct Storage {
    pub(super) app: App,
    /// The store held these when it was last read.
    pub(super) stored: RwSignal<Vec<ListEntry>>,
    pub(super) sync: RwSignal<SyncState>,
    pub read_failure: RwSignal<Option<String>>,
    pub write_failure: RwSignal<Option<String>>,
    mutex: StoredValue<Arc<Mutex<()>>>,
}

impl Storage {
    pub fn new(app: App) -> Self {
        let (stored, sync, read_failure, write_failure, mutex) = Default::default();
        Self { app, stored, sync, read_failure, write_failure, mutex }
    }

    /// Takes the lock that each use of the store holds, so that `sync` cannot fall out of step with it.
    pub(super) async fn lock(self) -> OwnedMutexGuard<()> {
        self.mutex.get_value().lock_owned().await
    }

    /// Returns whether a change to the open analysis would go unstored for lack of the person's agreement.
    pub fn needs_consent(self) -> bool {
        self.app.with_workspace(|workspace| !self.sync.read().may_write(&workspace.open.id))
    }

    pub fn give_consent(self) {
        self.sync.write().has_consent = true;
        self.write_changes();
    }

    /// Returns whether closing the tab would lose more than a change of settings on a sample.
    pub fn is_at_risk(self, document: &Document) -> bool {
        let (analysis, sync) = (&document.analysis, self.sync.read());
        let holdings = self.app.sample_of(analysis).and_then(|sample| sample.inputs).map(|inputs| inputs.holdings);
        document.is_own()
            && (analysis.has_data() || !analysis.inputs.holdings.is_empty())
            && holdings.is_none_or(|holdings| holdings != analysis.inputs.holdings)
            && sync.is_unstored(document)
            && sync.saved.get(&document.id) != Some(&document.revision)
    }

    /// Returns whether this tab holds work that storage has refused or may not take.
    pub(super) fn has_only_copy(self) -> bool {
        let is_refused = |own: &Document| self.write_failure.read().is_some() || !self.sync.read().may_write(&own.id);
        self.app.with_workspace(|workspace| workspace.own().any(|own| is_refused(own) && self.is_at_risk(own)))
    }

    /// Records that this much of an analysis is in a file.
    pub fn note_saved(self, document: &Document) {
        self.sync.write().saved.insert(document.id.clone(), document.revision);
    }

    /// Returns the next analysis to write, leaving out the revisions that were `refused`.
    fn next_due(self, refused: &[(String, u32)]) -> Option<Document> {
        let sync = self.sync.read_untracked();
        let is_due = |own: &&Document| {
            sync.is_unstored(own) && sync.may_write(&own.id) && !refused.contains(&(own.id.clone(), own.revision))
        };
        untrack(|| self.app.with_workspace(|workspace| workspace.own().find(is_due).cloned()))
    }

    /// Writes whatever has changed. What fails stays in hand, and is tried again with the next change.
    pub fn write_changes(self) {
        if self.app.is_storing.get_untracked() {
            return;
        }
        if self.next_due(&[]).is_none() {
            return self.write_failure.set(None);
        }
        self.app.is_storing.set(true);
        spawn_local(async move {
            let (_lock, mut refused, mut failure) = (self.lock().await, Vec::new(), None);
            while let Some(document) = self.next_due(&refused) {
                if let Err(reason) = self.write(&document).await {
                    refused.push((document.id, document.revision));
                    failure = Some(reason);
                }
            }
            self.write_failure.set(self.next_due(&[]).and(failure));
            self.app.is_storing.set(false);
        });
    }

    async fn write(self, document: &Document) -> StoreResult<()> {
        let seen = self.sync.read_untracked().snapshot(&document.id).cloned();
        let Some(snapshot) = records::save(document, seen.as_ref()).await? else {
            self.fork(document);
            return Ok(());
        };
        self.sync.write().record(document, Some(snapshot));
        self.stored.update(|rows| {
            rows.retain(|row| row.id != document.id);
            rows.push(document.list_entry());
        });
        host::ask_to_persist();
        host::notify_tabs();
        Ok(())
    }

    fn fork(self, document: &Document) {
        let (title, name) = (document.title(), document.title_with(", copy"));
        let text =
            format!("Another tab has changed or deleted \"{title}\", so this tab's version is kept as \"{name}\".");
        self.app.apply(Change::Fork { id: document.id.clone(), new_id: host::unique_id(), name });
        self.app.notify(Notice::info(text));
    }
}
