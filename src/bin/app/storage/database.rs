//! A store of texts and files under keys, from `static/code/store.js`.

use std::collections::BTreeMap;

use js_sys::Map;
use wasm_bindgen::prelude::*;

use crate::host;

#[wasm_bindgen(js_namespace = store)]
extern "C" {
    #[wasm_bindgen(catch)]
    async fn read(database: &str, prefixes: Vec<String>) -> Result<Map, JsValue>;
    #[wasm_bindgen(catch)]
    async fn write(database: &str, expected: Map, cleared: Option<String>, entries: Map) -> Result<JsValue, JsValue>;
}

/// A failure is the reason that the browser gave.
pub type StoreResult<T> = Result<T, String>;
pub type Entries = BTreeMap<String, JsValue>;

#[derive(Clone, Copy)]
pub struct Database(pub &'static str);

/// A transaction holds changes that are made all together or not at all.
#[derive(Default)]
pub struct Transaction {
    expected: Map,
    cleared: Option<String>,
    entries: Map,
}

impl Transaction {
    /// Makes it depend on `key` still holding this text, or nothing.
    pub fn expect(&mut self, key: &str, text: Option<&str>) {
        self.expected.set(&key.into(), &text.map_or(JsValue::UNDEFINED, JsValue::from));
    }

    pub fn put(&mut self, key: &str, value: impl Into<JsValue>) {
        self.entries.set(&key.into(), &value.into());
    }

    pub fn remove(&mut self, key: &str) {
        self.put(key, JsValue::UNDEFINED);
    }

    /// Removes every key that starts with `prefix`.
    pub fn clearing(prefix: &str) -> Self {
        Self { cleared: Some(prefix.to_owned()), ..Self::default() }
    }
}

impl Database {
    /// Returns the entries whose keys start with one of `prefixes`, as they were at one moment.
    pub async fn read(self, prefixes: &[&str]) -> StoreResult<Entries> {
        let prefixes = prefixes.iter().map(|prefix| (*prefix).to_owned()).collect();
        let found = read(self.0, prefixes).await.map_err(|error| host::reason(&error))?;
        let mut entries = Entries::new();
        found.for_each(&mut |value, key| entries.extend(key.as_string().map(|key| (key, value))));
        Ok(entries)
    }

    /// Returns false, having changed nothing, if what was expected is no longer so.
    pub async fn write(self, transaction: Transaction) -> StoreResult<bool> {
        let written = write(self.0, transaction.expected, transaction.cleared, transaction.entries).await;
        written.map(|is_written| is_written.is_truthy()).map_err(|error| host::reason(&error))
    }
}
