//! Format 2 of the store: each analysis is a JSON record under `analysis ID`, with its own copy of
//! each file under `file ID KEY`. No write touches more than one analysis.
//!
//! It has a database of its own, as a page of version 1 that is still open empties the one it knows.

use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};

use super::database::{Database, Entries, StoreResult, Transaction};
use crate::work::{Analysis, Document, ListEntry};

pub const DATABASE: Database = Database("tailgauge analyses");
const VERSION: u64 = 2;
const RECORD: &str = "analysis ";

pub const DAMAGED: &str = "It is damaged";
pub const NEWER: &str = "It was stored by a newer Tailgauge: reload the page while online";

#[derive(Deserialize)]
struct Header {
    version: u64,
    name: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Record {
    version: u64,
    name: Option<String>,
    changed_at: f64,
    analysis: Analysis,
}

/// A snapshot is a record as this tab last read or wrote it.
#[derive(Clone, PartialEq)]
pub struct Snapshot {
    text: String,
    file_keys: Vec<String>,
}

impl Snapshot {
    fn new(text: String, analysis: &Analysis) -> Self {
        Self { text, file_keys: analysis.files.iter().map(|file| file.key.clone()).collect() }
    }
}

fn record_key(id: &str) -> String {
    format!("{RECORD}{id}")
}

fn file_key(id: &str, key: &str) -> String {
    format!("file {id} {key}")
}

/// Returns the document without its files' bytes.
fn parse(id: &str, text: &str) -> StoreResult<Document> {
    if serde_json::from_str(text).is_ok_and(|header: Header| header.version > VERSION) {
        return Err(NEWER.to_owned());
    }
    let Record { name, changed_at, analysis, .. } = serde_json::from_str(text).map_err(|_| DAMAGED)?;
    Ok(Document::stored(id, changed_at, analysis).named(name))
}

pub fn unreadable(id: &str, name: Option<String>, reason: String) -> ListEntry {
    let name = name.unwrap_or_else(|| "Unreadable analysis".to_owned());
    ListEntry { id: id.to_owned(), name, changed_at: 0.0, summary: Err(reason) }
}

pub async fn list() -> StoreResult<Vec<ListEntry>> {
    let listed = |(key, value): (String, JsValue)| {
        let (id, text) = (&key[RECORD.len()..], value.as_string().unwrap_or_default());
        let name = || serde_json::from_str::<Header>(&text).ok()?.name;
        parse(id, &text).map_or_else(|reason| unreadable(id, name(), reason), |document| document.list_entry())
    };
    Ok(DATABASE.read(&[RECORD]).await?.into_iter().map(listed).collect())
}

/// Gives each file of `analysis` its bytes.
pub fn attach(analysis: &mut Analysis, entries: &Entries, key_of: &dyn Fn(&str) -> String) -> StoreResult<()> {
    for file in &mut analysis.files {
        let blob = entries.get(&key_of(&file.key)).and_then(|value| value.clone().dyn_into().ok());
        file.blob = Some(blob.ok_or_else(|| format!("Its file {} is missing", file.label.name))?);
    }
    Ok(())
}

pub async fn load(id: &str) -> StoreResult<Option<(Document, Snapshot)>> {
    let entries = DATABASE.read(&[&record_key(id), &file_key(id, "")]).await?;
    let Some(value) = entries.get(&record_key(id)) else { return Ok(None) };
    let text = value.as_string().unwrap_or_default();
    let mut document = parse(id, &text)?;
    attach(&mut document.analysis, &entries, &|key| file_key(id, key))?;
    let seen = Snapshot::new(text, &document.analysis);
    Ok(Some((document, seen)))
}

/// Writes a document. It gives nothing, and writes nothing, if the store no longer holds what this tab has `seen`.
pub async fn save(document: &Document, seen: Option<&Snapshot>) -> StoreResult<Option<Snapshot>> {
    let Document { id, name, changed_at, analysis, .. } = document;
    let named = Analysis { inputs: analysis.inputs.clone().naming_method(), ..analysis.clone() };
    let record = Record { version: VERSION, name: name.clone(), changed_at: *changed_at, analysis: named };
    let now = Snapshot::new(serde_json::to_string(&record).map_err(|error| error.to_string())?, analysis);
    let stored_keys = seen.map_or(&[][..], |seen| &seen.file_keys);

    let mut transaction = Transaction::default();
    transaction.expect(&record_key(id), seen.map(|seen| seen.text.as_str()));
    for file in analysis.files.iter().filter(|file| !stored_keys.contains(&file.key)) {
        transaction.put(&file_key(id, &file.key), file.blob.clone());
    }
    for key in stored_keys.iter().filter(|key| !now.file_keys.contains(key)) {
        transaction.remove(&file_key(id, key));
    }
    transaction.put(&record_key(id), &now.text);
    Ok(DATABASE.write(transaction).await?.then_some(now))
}

pub async fn delete(id: &str) -> StoreResult<()> {
    let mut transaction = Transaction::clearing(&file_key(id, ""));
    transaction.remove(&record_key(id));
    DATABASE.write(transaction).await.map(drop)
}
