//! Format 1 of the store: one JSON record of up to two analyses, with each file's blob under its key.
//!
//! It is read where it lies. An analysis is written in today's format, under the same id, when it
//! is first changed, and leaves this store only when it is deleted.

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use super::{
    database::{Database, Entries, StoreResult, Transaction},
    records::{DAMAGED, NEWER, attach, unreadable},
};
use crate::{
    host,
    work::{Analysis, Document, ListEntry},
};

pub const DATABASE: Database = Database("tailgauge");
const RECORD_PREFIX: &str = "desk-";
const RECORD: &str = "desk-1";
const ID_PREFIX: &str = "first-";

/// Returns the analyses of the record, the current one first, or nothing if it cannot be read.
fn slots(entries: &Entries) -> Option<Vec<Value>> {
    let record: Value = serde_json::from_str(&entries.get(RECORD)?.as_string()?).ok()?;
    let slots = [record.get("current")?, &record["set_aside"]];
    Some(slots.into_iter().filter(|slot| !slot.is_null()).cloned().collect())
}

/// Returns an id that follows from the content, so that what a page of version 1 stores later is listed too.
fn id_of(slot: &Value) -> String {
    format!("{ID_PREFIX}{:x}", xxh3_64(slot.to_string().as_bytes()))
}

fn document(slot: &Value) -> StoreResult<Document> {
    let mut analysis: Analysis = serde_json::from_str(&slot.to_string()).map_err(|_| DAMAGED)?;
    analysis.inputs = analysis.inputs.of_version_1();
    let name = analysis.sample.as_ref().map(|id| format!("The sample \"{id}\", changed"));
    Ok(Document::stored(&id_of(slot), 0.0, analysis).named(name))
}

pub async fn list() -> StoreResult<Vec<ListEntry>> {
    let entries = DATABASE.read(&[RECORD_PREFIX]).await?;
    let slots = slots(&entries);
    let listed = |slot: &Value| {
        document(slot).map_or_else(|reason| unreadable(&id_of(slot), None, reason), |document| document.list_entry())
    };
    let unknown = entries.keys().filter(|key| *key != RECORD || slots.is_none()).map(|key| {
        unreadable(&format!("{ID_PREFIX}{key}"), None, if key == RECORD { DAMAGED } else { NEWER }.to_owned())
    });
    Ok(slots.iter().flatten().map(listed).chain(unknown).collect())
}

pub async fn load(id: &str) -> StoreResult<Option<Document>> {
    if !id.starts_with(ID_PREFIX) {
        return Ok(None);
    }
    let entries = DATABASE.read(&[""]).await?;
    let Some(slot) = slots(&entries).into_iter().flatten().find(|slot| id_of(slot) == id) else { return Ok(None) };
    let mut document = document(&slot)?;
    attach(&mut document.analysis, &entries, &str::to_owned)?;
    // In Safari a stored blob can no longer be read once its entry is gone.
    for blob in document.analysis.files.iter_mut().filter_map(|file| file.blob.as_mut()) {
        *blob = host::snapshot(blob).await.map_err(|error| host::reason(&error))?;
    }
    Ok(Some(document))
}

pub async fn delete(id: &str) -> StoreResult<()> {
    let Some(rest) = id.strip_prefix(ID_PREFIX) else { return Ok(()) };
    let entries = DATABASE.read(&[RECORD_PREFIX]).await?;
    let (gone, kept): (Vec<_>, Vec<_>) = slots(&entries).into_iter().flatten().partition(|slot| id_of(slot) == id);
    let mut transaction = Transaction::default();
    transaction.expect(RECORD, entries.get(RECORD).and_then(|record| record.as_string()).as_deref());
    match kept.first() {
        _ if entries.keys().eq([rest]) => transaction = Transaction::clearing(""),
        _ if entries.contains_key(rest) => transaction.remove(rest),
        _ if gone.is_empty() => return Ok(()),
        Some(slot) => transaction.put(RECORD, json!({"current": slot, "set_aside": null}).to_string()),
        None => transaction.remove(RECORD),
    }
    for key in gone.iter().flat_map(file_keys).filter(|key| !kept.iter().flat_map(file_keys).any(|used| used == *key)) {
        transaction.remove(key);
    }
    DATABASE.write(transaction).await?.then_some(()).ok_or_else(|| "Another tab is changing it".to_owned())
}

fn file_keys(slot: &Value) -> impl Iterator<Item = &str> {
    slot["files"].as_array().into_iter().flatten().filter_map(|file| file["key"].as_str())
}
