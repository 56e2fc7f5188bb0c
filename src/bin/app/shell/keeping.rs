//! What a person must know, above the answer, when their work is not safe.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use crate::{blocks::button, export, panel, state::app, storage};

fn warning(text: String, buttons: Vec<AnyView>) -> AnyView {
    view! { <div class="call-out warning" role="alert"><p>{text}</p><div class="actions">{buttons}</div></div> }
        .into_any()
}

pub fn warnings() -> AnyView {
    let status = storage::status();
    let unread = move || {
        let text = format!(
            "The analyses kept in this browser could not be read ({}). They are left as they are.",
            status.read_failure.get()?
        );
        Some(warning(text, vec![button("", "Read them again", || spawn_local(storage::relist()))]))
    };
    let write_failure = Memo::new(move |_| status.write_failure.get());
    let unwritten = move || {
        let text = format!(
            "This browser's storage is blocked or full ({}), so your latest changes will not survive a reload.",
            write_failure.get()?
        );
        Some(warning(text, vec![button("", "Save to a file", export::save), button("", "Try again", storage::keep)]))
    };
    let has_unreadable = Memo::new(|_| storage::list().iter().any(|row| row.summary.is_err()));
    let is_dismissed = RwSignal::new(false);
    let unreadable = move || {
        let text = "Some work kept in this browser could not be read: it is damaged, or from a newer Tailgauge. It is left as it is.";
        let buttons = || {
            vec![
                button("", "See which", panel::show_list),
                button("quiet", "Hide this", move || is_dismissed.set(true)),
            ]
        };
        (has_unreadable.get() && !is_dismissed.get()).then(|| warning(text.to_owned(), buttons()))
    };
    let must_ask = Memo::new(|_| storage::needs_consent() && app().with_desk(|desk| storage::is_at_risk(&desk.open)));
    let consent = move || {
        let text = "This work is not kept, because any other HTML file that you open from disk could read what this one stores. \
                    Save it before you leave, or keep it here all the same.";
        let buttons =
            || vec![button("", "Save to a file", export::save), button("", "Keep it in this browser", storage::agree)];
        must_ask.get().then(|| warning(text.to_owned(), buttons()))
    };
    view! { {unread} {unwritten} {unreadable} {consent} }.into_any()
}
