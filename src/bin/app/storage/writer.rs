//! Brings the store up to date with this tab's analyses, one write at a time.

use std::{collections::BTreeMap, sync::Arc};

use futures::lock::{Mutex, OwnedMutexGuard};
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{
    records::{self, Seen},
    status,
};
use crate::{
    host,
    state::{Notice, app},
    work::{Change, Document},
};

/// What this tab knows to be safe.
#[derive(Default)]
pub struct Ledger {
    /// By id, the revision that the store holds, with its record unless that is still of version 1.
    stored: BTreeMap<String, (u32, Option<Seen>)>,
    /// By id, the revision last saved to a file.
    saved: BTreeMap<String, u32>,
    has_consent: bool,
}

impl Ledger {
    pub fn record(&mut self, document: &Document, seen: Option<Seen>) {
        self.stored.insert(document.id.clone(), (document.revision, seen));
        self.saved.retain(|id, revision| *id != document.id || *revision == document.revision);
    }

    pub fn is_behind(&self, document: &Document) -> bool {
        self.stored.get(&document.id).is_none_or(|(revision, _)| *revision != document.revision)
    }

    pub fn has_seen(&self, id: &str, seen: &Option<Seen>) -> bool {
        self.seen(id) == seen.as_ref()
    }

    fn seen(&self, id: &str) -> Option<&Seen> {
        self.stored.get(id)?.1.as_ref()
    }

    /// In Chromium every page opened from disk can read what any other stored. Consent lasts for
    /// the visit, and from then on for the analyses stored under it: a stored flag could be forged.
    pub fn may_write(&self, id: &str) -> bool {
        !host::is_from_disk() || self.has_consent || self.seen(id).is_some()
    }
}

pub fn with_ledger<T>(read: impl FnOnce(&Ledger) -> T) -> T {
    status().ledger.with_untracked(read)
}

/// Held for each use of the store, so that the ledger cannot fall out of step with it.
pub async fn turn() -> OwnedMutexGuard<()> {
    thread_local! {
        static TURNS: Arc<Mutex<()>> = Arc::default();
    }
    TURNS.with(Arc::clone).lock_owned().await
}

/// Whether a change to the open analysis would go unstored for lack of the person's agreement.
pub fn needs_consent() -> bool {
    app().with_desk(|desk| !status().ledger.with(|ledger| ledger.may_write(&desk.open.id)))
}

pub fn agree() {
    status().ledger.update(|ledger| ledger.has_consent = true);
    keep();
}

/// Whether closing the tab would lose more than a change of settings on a sample.
pub fn is_at_risk(document: &Document) -> bool {
    let analysis = &document.analysis;
    let holdings = app().sample_of(analysis).and_then(|sample| sample.inputs).map(|inputs| inputs.holdings);
    let is_saved = |ledger: &Ledger| ledger.saved.get(&document.id) == Some(&document.revision);
    document.is_own()
        && (analysis.has_data() || !analysis.inputs.holdings.is_empty())
        && holdings.is_none_or(|holdings| holdings != analysis.inputs.holdings)
        && status().ledger.with(|ledger| ledger.is_behind(document) && !is_saved(ledger))
}

/// Whether this tab holds work that storage has refused or may not take.
pub fn has_only_copy() -> bool {
    let has_failed = status().write_failure.with(Option::is_some);
    let is_refused = |own: &Document| has_failed || !with_ledger(|ledger| ledger.may_write(&own.id));
    app().with_desk(|desk| desk.own().any(|own| is_refused(own) && is_at_risk(own)))
}

/// Records that this much of an analysis is in a file.
pub fn note_saved(document: &Document) {
    status().ledger.update(|ledger| _ = ledger.saved.insert(document.id.clone(), document.revision));
}

/// The next analysis to write, leaving out the revisions that were `refused`.
fn due(refused: &[(String, u32)]) -> Option<Document> {
    let is_due = |own: &&Document| {
        with_ledger(|ledger| ledger.is_behind(own) && ledger.may_write(&own.id))
            && !refused.contains(&(own.id.clone(), own.revision))
    };
    app().peek(|desk| desk.own().find(is_due).cloned())
}

/// Writes whatever has changed. What fails stays in hand, and is tried again with the next change.
pub fn keep() {
    if app().is_storing.get_untracked() {
        return;
    }
    if due(&[]).is_none() {
        return status().write_failure.set(None);
    }
    app().is_storing.set(true);
    spawn_local(async {
        let (_turn, mut refused, mut failure) = (turn().await, Vec::new(), None);
        while let Some(document) = due(&refused) {
            if let Err(reason) = write(&document).await {
                refused.push((document.id, document.revision));
                failure = Some(reason);
            }
        }
        status().write_failure.set(due(&[]).and(failure));
        app().is_storing.set(false);
    });
}

async fn write(document: &Document) -> Result<(), String> {
    let seen = with_ledger(|ledger| ledger.seen(&document.id).cloned());
    let Some(seen) = records::save(document, seen.as_ref()).await? else {
        fork(document);
        return Ok(());
    };
    status().ledger.update(|ledger| ledger.record(document, Some(seen)));
    status().stored.update(|rows| {
        rows.retain(|row| row.id != document.id);
        rows.push(document.listed());
    });
    host::ask_to_persist();
    host::tell_tabs();
    Ok(())
}

fn fork(document: &Document) {
    let (title, new_id) = (document.title(), host::unique_id());
    let name = document.title_with(", copy");
    let text = format!("Another tab has changed or deleted \"{title}\", so this tab's version is kept as \"{name}\".");
    app().apply(Change::Fork { id: document.id.clone(), new_id, name });
    Notice::info(text).show();
}
