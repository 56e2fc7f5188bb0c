//! Format 1 of the store: one JSON desk of up to two analyses, with each file's blob under its key.
//!
//! It is read where it lies. An analysis is written in today's format, under the same id, when it
//! is first changed, and leaves this store only when it is deleted.

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use super::{
    database::{Database, Entries, Outcome, Writing},
    records::{DAMAGED, NEWER, attach, unreadable},
};
use crate::{
    host,
    work::{Analysis, Document, Listed},
};

pub const DATABASE: Database = Database("tailgauge");
const DESKS: &str = "desk-";
const DESK: &str = "desk-1";
const ID_PREFIX: &str = "first-";

/// The analyses of the desk, the current one first. None if it is no desk.
fn slots(entries: &Entries) -> Option<Vec<Value>> {
    let desk: Value = serde_json::from_str(&entries.get(DESK)?.as_string()?).ok()?;
    let slots = [desk.get("current")?, &desk["set_aside"]];
    Some(slots.into_iter().filter(|slot| !slot.is_null()).cloned().collect())
}

/// By its content, so that what a page of version 1 stores later is listed too.
fn id_of(slot: &Value) -> String {
    format!("{ID_PREFIX}{:x}", xxh3_64(slot.to_string().as_bytes()))
}

fn document(slot: &Value) -> Outcome<Document> {
    let mut analysis: Analysis = serde_json::from_str(&slot.to_string()).map_err(|_| DAMAGED)?;
    analysis.inputs = analysis.inputs.of_version_1();
    let name = analysis.sample.as_ref().map(|id| format!("The sample \"{id}\", changed"));
    Ok(Document::stored(&id_of(slot), 0.0, analysis).named(name))
}

pub async fn list() -> Outcome<Vec<Listed>> {
    let entries = DATABASE.read(&[DESKS]).await?;
    let slots = slots(&entries);
    let listed = |slot: &Value| {
        document(slot).map_or_else(|reason| unreadable(&id_of(slot), None, reason), |document| document.listed())
    };
    let unknown = entries.keys().filter(|key| *key != DESK || slots.is_none()).map(|key| {
        unreadable(&format!("{ID_PREFIX}{key}"), None, if key == DESK { DAMAGED } else { NEWER }.to_owned())
    });
    Ok(slots.iter().flatten().map(listed).chain(unknown).collect())
}

pub async fn load(id: &str) -> Outcome<Option<Document>> {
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

pub async fn delete(id: &str) -> Outcome<()> {
    let Some(rest) = id.strip_prefix(ID_PREFIX) else { return Ok(()) };
    let entries = DATABASE.read(&[DESKS]).await?;
    let (gone, kept): (Vec<_>, Vec<_>) = slots(&entries).into_iter().flatten().partition(|slot| id_of(slot) == id);
    let mut writing = Writing::default();
    writing.expect(DESK, entries.get(DESK).and_then(|desk| desk.as_string()).as_deref());
    match kept.first() {
        _ if entries.keys().eq([rest]) => writing = Writing::clearing(""),
        _ if entries.contains_key(rest) => writing.remove(rest),
        _ if gone.is_empty() => return Ok(()),
        Some(slot) => writing.put(DESK, json!({"current": slot, "set_aside": null}).to_string()),
        None => writing.remove(DESK),
    }
    for key in gone.iter().flat_map(file_keys).filter(|key| !kept.iter().flat_map(file_keys).any(|used| used == *key)) {
        writing.remove(key);
    }
    DATABASE.write(writing).await?.then_some(()).ok_or_else(|| "Another tab is changing it".to_owned())
}

fn file_keys(slot: &Value) -> impl Iterator<Item = &str> {
    slot["files"].as_array().into_iter().flatten().filter_map(|file| file["key"].as_str())
}
