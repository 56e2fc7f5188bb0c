//! Keeps a person's own analyses in the browser. It alone decides what is overwritten: a record
//! is replaced only if it is still the one that this tab read, and removed only by [`delete`] or
//! [`forget`]. Whatever cannot be read is left as it is.

mod database;
mod records;
mod version_1;
mod writer;

use database::{Outcome, Writing};
use leptos::prelude::*;
use tailgauge::internal::{Error, Result};
use wasm_bindgen_futures::spawn_local;
use web_sys::BeforeUnloadEvent;
use writer::{Ledger, with_ledger};
pub use writer::{agree, is_at_risk, keep, needs_consent, note_saved};

use crate::{
    host,
    state::{self, Event, app},
    work::{Change, Document, Listed},
};

const LAST_OPENED: &str = "last";

/// How storage stands, for the page to show.
#[derive(Clone, Copy)]
pub struct Status {
    /// What the store held when it was last read.
    stored: RwSignal<Vec<Listed>>,
    pub read_failure: RwSignal<Option<String>>,
    pub write_failure: RwSignal<Option<String>>,
    ledger: RwSignal<Ledger>,
}

pub fn status() -> Status {
    thread_local! {
        static STATUS: Status = Status {
            stored: RwSignal::default(),
            read_failure: RwSignal::default(),
            write_failure: RwSignal::default(),
            ledger: RwSignal::default(),
        };
    }
    STATUS.with(|status| *status)
}

/// From now on, follows this tab's changes and those of other tabs.
pub fn start() {
    state::observe(|event| {
        if matches!(event, Event::Changed | Event::Arranged) {
            keep();
            remember_open();
        }
    });
    host::on_word_from_tabs(|| spawn_local(relist()));
    host::listen(&window(), "beforeunload", |event: BeforeUnloadEvent| {
        if untrack(writer::has_only_copy) {
            event.prevent_default();
        }
    });
}

fn remember_open() {
    let open = app().peek(|desk| desk.open.is_own().then(|| desk.open.id.clone()));
    if let Some(id) = open.filter(|id| with_ledger(|ledger| ledger.may_write(id))) {
        host::remember(LAST_OPENED, &id);
    }
}

/// Reads the list afresh. A failure keeps the rows that were known.
pub async fn relist() {
    let _turn = writer::turn().await;
    let (current, first) = futures::join!(records::list(), version_1::list());
    let failure = current.as_ref().and(first.as_ref()).err().cloned();
    let known = if failure.is_some() { status().stored.get_untracked() } else { Vec::new() };
    status().stored.set(merged([current.unwrap_or_default(), first.unwrap_or_default(), known]));
    status().read_failure.set(failure);
}

/// The first row of each id.
fn merged(lists: impl IntoIterator<Item = Vec<Listed>>) -> Vec<Listed> {
    let mut rows: Vec<Listed> = Vec::new();
    for row in lists.into_iter().flatten() {
        if rows.iter().all(|earlier| earlier.id != row.id) {
            rows.push(row);
        }
    }
    rows
}

/// Every analysis, stored or only in this tab, the latest change first. Namesakes are numbered.
pub fn list() -> Vec<Listed> {
    let is_ahead = |own: &&Document| status().ledger.with(|ledger| ledger.is_behind(own));
    let in_hand = app().with_desk(|desk| {
        let ahead = desk.own().filter(is_ahead).map(Document::listed).collect();
        [
            ahead,
            status().stored.get(),
            Vec::from_iter(Some(&desk.open).filter(|open| open.is_own()).map(Document::listed)),
        ]
    });
    let mut rows = merged(in_hand);
    // Ids rise with time, so a name keeps its number.
    let elders = |row: &Listed| rows.iter().filter(|other| other.name == row.name && other.id < row.id).count();
    let counts: Vec<usize> = rows.iter().map(elders).collect();
    for (row, count) in rows.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
        row.name = format!("{} ({})", row.name, count + 1);
    }
    rows.sort_by(|left, right| right.changed_at.total_cmp(&left.changed_at));
    rows
}

/// The analysis that the person worked on last.
pub fn latest() -> Option<Listed> {
    let mut rows = untrack(list);
    rows.retain(|row| row.summary.is_ok());
    let last = host::recall(LAST_OPENED);
    let open = app().peek(|desk| desk.open.id.clone());
    let wanted = [Some(open), last].into_iter().find_map(|id| rows.iter().find(|row| Some(&row.id) == id.as_ref()));
    wanted.or(rows.first()).cloned()
}

/// The newest state of an analysis: this tab's, unless another tab has changed it since.
pub async fn load(id: &str) -> Result<Option<Document>> {
    let _turn = writer::turn().await;
    let found = match records::load(id).await {
        Ok(None) => version_1::load(id).await.map(|found| found.map(|document| (document, None))),
        other => other.map(|found| found.map(|(document, seen)| (document, Some(seen)))),
    };
    // Looked up after the wait, in which it may have been edited.
    let in_hand = app().peek(|desk| desk.find(id).cloned());
    match (found, in_hand) {
        (Ok(Some((document, seen))), in_hand) => {
            let is_current = |own: &Document| with_ledger(|ledger| ledger.is_behind(own) || ledger.has_seen(id, &seen));
            Ok(in_hand.filter(is_current).or_else(|| {
                // The desk and the ledger change together, or this tab's older copy would count as a change.
                status().ledger.update(|ledger| ledger.record(&document, seen));
                app().apply(Change::Add(document.clone()));
                Some(document)
            }))
        }
        (Err(reason), None) => {
            Err(Error::system(format!("The analysis could not be opened. {reason}. It is left in storage as it is.")))
        }
        (_, in_hand) => Ok(in_hand),
    }
}

pub async fn delete(id: &str) -> Result<()> {
    let _turn = writer::turn().await;
    let is_stored = status().stored.with_untracked(|rows| rows.iter().any(|row| row.id == id));
    // The older copy goes first, so that a failure cannot bring it back to the list.
    let deleted = async {
        version_1::delete(id).await?;
        records::delete(id).await
    }
    .await;
    if is_stored {
        deleted.map_err(|reason| Error::system(format!("It could not be deleted ({reason}). Try again.")))?;
    }
    dismiss(id);
    Ok(())
}

/// Deletes every analysis, readable or not.
pub async fn forget() -> Result<()> {
    let _turn = writer::turn().await;
    let mut emptied: Outcome<bool> = Ok(true);
    for database in [version_1::DATABASE, records::DATABASE] {
        emptied = emptied.and(database.write(Writing::clearing("")).await);
    }
    emptied.map_err(|reason| {
        Error::system(format!("The storage could not be emptied ({reason}). Clear this site's data in the browser."))
    })?;
    let in_hand: Vec<String> = app().peek(|desk| desk.own().map(|own| own.id.clone()).collect());
    in_hand.iter().for_each(|id| dismiss(id));
    status().stored.set(Vec::new());
    status().ledger.set(Ledger::default());
    host::remember(LAST_OPENED, "");
    host::tell_tabs();
    Ok(())
}

fn dismiss(id: &str) {
    status().stored.update(|rows| rows.retain(|row| row.id != id));
    app().apply(Change::Delete(id.to_owned()));
    host::tell_tabs();
}
