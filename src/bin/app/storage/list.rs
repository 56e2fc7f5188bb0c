//! Lists, loads and deletes the stored analyses.

use leptos::prelude::*;
use tailgauge::internal::{Error, Result};
use wasm_bindgen_futures::spawn_local;
use web_sys::BeforeUnloadEvent;

use super::{
    database::{StoreResult, Transaction},
    records,
    sync_state::SyncState,
    version_1,
    writer::Storage,
};
use crate::{
    host,
    state::Event,
    work::{Change, Document, ListEntry},
};

const LAST_OPENED: &str = "last";

impl Storage {
    /// Starts to follow this tab's changes and those of other tabs.
    pub fn start(self) {
        self.app.observe(move |event| {
            if matches!(event, Event::Changed | Event::ListChanged) {
                self.write_changes();
                let open = self.app.peek(|open| open.is_own().then(|| open.id.clone()));
                if let Some(id) = open.filter(|id| self.sync.read_untracked().may_write(id)) {
                    host::remember(LAST_OPENED, &id);
                }
            }
        });
        host::on_store_changed(move || spawn_local(self.read_list()));
        host::listen(&window(), "beforeunload", move |event: BeforeUnloadEvent| {
            if untrack(|| self.has_only_copy()) {
                event.prevent_default();
            }
        });
    }

    /// Reads the list afresh. A failure keeps the rows that were known.
    pub async fn read_list(self) {
        let _lock = self.lock().await;
        let (current, first) = futures::join!(records::list(), version_1::list());
        let failure = current.as_ref().and(first.as_ref()).err().cloned();
        let known = if failure.is_some() { self.stored.get_untracked() } else { Vec::new() };
        self.stored.set(merged([current.unwrap_or_default(), first.unwrap_or_default(), known]));
        self.read_failure.set(failure);
    }

    /// Returns every analysis, stored or only in this tab, the latest change first. Namesakes are numbered.
    pub fn list(self) -> Vec<ListEntry> {
        let mut rows = self.app.with_workspace(|workspace| {
            let unstored = workspace.own().filter(|own| self.sync.read().is_unstored(own));
            let open = Some(&workspace.open).filter(|open| open.is_own()).map(Document::list_entry);
            merged([unstored.map(Document::list_entry).collect(), self.stored.get(), Vec::from_iter(open)])
        });
        // Ids rise with time, so a name keeps its number.
        let elders = |row: &ListEntry| rows.iter().filter(|other| other.name == row.name && other.id < row.id).count();
        let counts: Vec<usize> = rows.iter().map(elders).collect();
        for (row, count) in rows.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
            row.name = format!("{} ({})", row.name, count + 1);
        }
        rows.sort_by(|left, right| right.changed_at.total_cmp(&left.changed_at));
        rows
    }

    /// Returns the analysis that the person worked on last.
    pub fn latest(self) -> Option<ListEntry> {
        let mut rows = untrack(|| self.list());
        rows.retain(|row| row.summary.is_ok());
        let ids = [Some(self.app.peek(|open| open.id.clone())), host::recall(LAST_OPENED)];
        let wanted = ids.into_iter().find_map(|id| rows.iter().find(|row| Some(&row.id) == id.as_ref()));
        wanted.or(rows.first()).cloned()
    }

    /// Returns the newest state of an analysis: this tab's, unless another tab has changed it since.
    pub async fn load(self, id: &str) -> Result<Option<Document>> {
        let _lock = self.lock().await;
        let found = match records::load(id).await {
            Ok(None) => version_1::load(id).await.map(|found| found.map(|document| (document, None))),
            other => other.map(|found| found.map(|(document, snapshot)| (document, Some(snapshot)))),
        };
        // It is looked up after the wait, in which it may have been edited.
        let in_hand = untrack(|| self.app.with_workspace(|workspace| workspace.find(id).cloned()));
        match (found, in_hand) {
            (Ok(Some((document, snapshot))), in_hand) => {
                let is_current = |own: &Document| {
                    self.sync.with_untracked(|sync| sync.is_unstored(own) || sync.snapshot(id) == snapshot.as_ref())
                };
                Ok(in_hand.filter(is_current).or_else(|| {
                    // The two change together, or this tab's older copy would count as a change.
                    self.sync.write().record(&document, snapshot);
                    self.app.apply(Change::Add(document.clone()));
                    Some(document)
                }))
            }
            (Err(reason), None) => Err(Error::system(format!(
                "The analysis could not be opened. {reason}. It is left in storage as it is."
            ))),
            (_, in_hand) => Ok(in_hand),
        }
    }

    pub async fn delete(self, id: &str) -> Result<()> {
        let _lock = self.lock().await;
        let is_stored = self.stored.with_untracked(|rows| rows.iter().any(|row| row.id == id));
        // The older copy goes first, so that a failure cannot bring it back to the list.
        let deleted = async {
            version_1::delete(id).await?;
            records::delete(id).await
        }
        .await;
        if is_stored {
            deleted.map_err(|reason| Error::system(format!("It could not be deleted ({reason}). Try again.")))?;
        }
        self.drop_from_tab(id);
        Ok(())
    }

    /// Deletes every analysis, readable or not.
    pub async fn forget(self) -> Result<()> {
        let _lock = self.lock().await;
        let mut emptied: StoreResult<bool> = Ok(true);
        for database in [version_1::DATABASE, records::DATABASE] {
            emptied = emptied.and(database.write(Transaction::clearing("")).await);
        }
        emptied.map_err(|reason| {
            Error::system(format!(
                "The storage could not be emptied ({reason}). Clear this site's data in the browser."
            ))
        })?;
        let in_hand: Vec<String> =
            untrack(|| self.app.with_workspace(|workspace| workspace.own().map(|own| own.id.clone()).collect()));
        in_hand.iter().for_each(|id| self.drop_from_tab(id));
        self.stored.set(Vec::new());
        self.sync.set(SyncState::default());
        host::remember(LAST_OPENED, "");
        host::notify_tabs();
        Ok(())
    }

    fn drop_from_tab(self, id: &str) {
        self.stored.update(|rows| rows.retain(|row| row.id != id));
        self.app.apply(Change::Delete(id.to_owned()));
        host::notify_tabs();
    }
}

/// Returns the first row of each id.
fn merged(lists: [Vec<ListEntry>; 3]) -> Vec<ListEntry> {
    let mut rows: Vec<ListEntry> = Vec::new();
    for row in lists.into_iter().flatten() {
        if rows.iter().all(|earlier| earlier.id != row.id) {
            rows.push(row);
        }
    }
    rows
}
