//! Keeps the desk in IndexedDB: one JSON description, and each file's blob under its key.

use std::cell::Cell;

use js_sys::Map;
use leptos::prelude::*;
use tailgauge::internal::{Error, SAMPLES};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::spawn_local;

use crate::{
    embed, files, host, link,
    state::{Desk, Notice, app},
};

const DESK: &str = "desk-1";

thread_local! {
    static IS_BEHIND: Cell<bool> = const { Cell::new(false) };
}

pub async fn restore() -> Option<Desk> {
    let stored = host::restore().await.inspect_err(report).ok()?;
    let described = stored.get(&DESK.into()).as_string()?;
    let desk = serde_json::from_str(&described).ok().and_then(|mut desk: Desk| {
        for file in desk.files_mut() {
            file.blob = Some(stored.get(&file.key.as_str().into()).dyn_into().ok()?);
        }
        Some(desk)
    });
    if desk.is_none() {
        let message = "The work kept in this browser was damaged and could not be restored. Load your files again.";
        app().storage_problem.set(Some(message.to_owned()));
    }
    desk
}

/// Writes the desk now, or as soon as the write under way has ended.
pub fn keep() {
    if embed::is_on() || !link::is_open() {
        return;
    }
    IS_BEHIND.set(true);
    if app().is_storing.get_untracked() {
        return;
    }
    app().is_storing.set(true);
    spawn_local(async {
        while IS_BEHIND.take() {
            match host::store(entries(app().desk.get_untracked())).await {
                Ok(()) => app().storage_problem.set(None),
                Err(error) => report(&error),
            }
        }
        app().is_storing.set(false);
    });
}

/// The first sample as it comes is nobody's work, and leaves the store empty.
fn entries(mut desk: Desk) -> Map {
    let entries = Map::new();
    let Desk { current, set_aside } = &desk;
    let is_untouched = current.sample.as_deref() == Some(SAMPLES[0].id)
        && current.inputs == SAMPLES[0].inputs()
        && matches!(&current.files[..], [only] if only.label.overrides.is_empty());
    if !is_untouched || set_aside.is_some() {
        entries.set(&DESK.into(), &serde_json::to_string(&desk).unwrap_or_default().into());
        for file in desk.files_mut() {
            entries.set(&file.key.as_str().into(), &file.blob.clone().into());
        }
    }
    entries
}

fn report(error: &JsValue) {
    app().storage_problem.set(Some(format!(
        "This browser's storage is blocked or full ({}), so your work will not survive a reload. Use Save to keep it.",
        host::reason(error)
    )));
}

/// Returns to the first sample, with nothing left in storage or for Undo.
pub fn forget() {
    files::attempt(async {
        let current = files::sample(SAMPLES[0].id).await.unwrap_or_default();
        files::commit(&|desk| *desk = Desk { current: current.clone(), set_aside: None }).await?;
        app().undo_steps.set(Vec::new());
        host::keep_theme("");
        host::store(Map::new()).await.map_err(|error| {
            let reason = host::reason(&error);
            Error::new(format!("The storage could not be emptied ({reason}). Clear this site's data in the browser."))
        })?;
        Notice::info("Your files, holdings and settings are gone from this browser.").show();
        Ok(())
    });
}
