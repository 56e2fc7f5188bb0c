//! What the whole window listens for: drops, pastes, the keys for Undo and Redo, and the system's theme.

use leptos::prelude::*;
use web_sys::{ClipboardEvent, DragEvent, Event, KeyboardEvent};

use crate::{host, intake::Intake, state::App, work::Change};

/// Takes dropped and pasted files, and returns whether any are being dragged over the page.
pub fn take_files(intake: Intake) -> RwSignal<bool> {
    let is_over = RwSignal::new(false);
    let has_files =
        |event: &DragEvent| event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0));
    host::listen(&window(), "dragover", move |event: DragEvent| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    });
    host::listen(&window(), "dragleave", move |event: DragEvent| {
        if event.related_target().is_none() {
            is_over.set(false);
        }
    });
    host::listen(&window(), "drop", move |event: DragEvent| {
        is_over.set(false);
        if has_files(&event) {
            event.prevent_default();
            intake.receive(host::named_blobs(event.data_transfer().and_then(|data| data.files())));
        }
    });
    host::listen(&window(), "paste", move |event: ClipboardEvent| {
        let Some(data) = event.clipboard_data().filter(|_| !host::is_from_field(&event)) else { return };
        // Spreadsheets copy a picture of the cells along with their text.
        match data.get_data("text/plain") {
            Ok(text) if text.trim().contains(['\n', '\r']) => intake.receive_text(&text),
            _ => intake.receive(host::named_blobs(data.files())),
        }
    });
    is_over
}

pub fn undo_on_keys(app: App) {
    host::listen(&window(), "keydown", move |event: KeyboardEvent| {
        let change = match (event.key().to_lowercase().as_str(), event.shift_key()) {
            _ if !(event.ctrl_key() || event.meta_key()) || host::is_from_field(&event) => return,
            ("z", false) => Change::Undo,
            ("z", true) => Change::Redo,
            ("y", false) if event.ctrl_key() => Change::Redo,
            _ => return,
        };
        event.prevent_default();
        app.apply(change);
    });
}

/// Starts from the theme that `boot.js` set, or the one that an embed asks for.
pub fn follow_theme(app: App, asked: Option<&str>) {
    let (is_dark, Some(root)) = (app.is_dark, document().document_element()) else { return };
    is_dark.set(asked.or(root.get_attribute("data-theme").as_deref()) == Some("dark"));
    Effect::new(move || drop(root.set_attribute("data-theme", if is_dark.get() { "dark" } else { "light" })));
    if let (None, Ok(Some(system))) = (asked, window().match_media("(prefers-color-scheme: dark)")) {
        host::listen(&system.clone(), "change", move |_: Event| is_dark.set(system.matches()));
    }
}
