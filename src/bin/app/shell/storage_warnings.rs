//! What a person must know, above the answer, when their work is not safe.

use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use crate::{intake::Intake, panel, widgets::Button};

const UNREADABLE: &str =
    "Some work kept in this browser could not be read: it is damaged, or from a newer Tailgauge. It is left as it is.";
const NO_CONSENT: &str = "This work is not kept, because any other HTML file that you open from disk could read what \
                          this one stores. Save it before you leave, or keep it here all the same.";

#[component]
fn Warning(#[prop(into)] text: String, children: Children) -> impl IntoView {
    view! { <div class="call-out warning" role="alert"><p>{text}</p><div class="actions">{children()}</div></div> }
}

#[component]
pub fn StorageWarnings() -> impl IntoView {
    let intake @ Intake { app, storage, .. } = expect_context();
    let write_failure = Memo::new(move |_| storage.write_failure.get());
    let has_unreadable = Memo::new(move |_| storage.list().iter().any(|row| row.summary.is_err()));
    let is_dismissed = RwSignal::new(false);
    let must_ask = Memo::new(move |_| {
        storage.needs_consent() && app.with_workspace(|workspace| storage.is_at_risk(&workspace.open))
    });
    view! {
        {move || storage.read_failure.get().map(|reason| view! {
            <Warning text=format!("The analyses kept in this browser could not be read ({reason}). They are left as they are.")>
                <Button label="Read them again" press=move || spawn_local(storage.read_list()) />
            </Warning>
        })}
        {move || write_failure.get().map(|reason| view! {
            <Warning text=format!("This browser's storage is blocked or full ({reason}), so your latest changes will not survive a reload.")>
                <Button label="Save to a file" press=move || intake.save() />
                <Button label="Try again" press=move || storage.write_changes() />
            </Warning>
        })}
        {move || (has_unreadable.get() && !is_dismissed.get()).then(|| view! {
            <Warning text=UNREADABLE>
                <Button label="See which" press=panel::show_list />
                <Button class="quiet" label="Hide this" press=move || is_dismissed.set(true) />
            </Warning>
        })}
        {move || must_ask.get().then(|| view! {
            <Warning text=NO_CONSENT>
                <Button label="Save to a file" press=move || intake.save() />
                <Button label="Keep it in this browser" press=move || storage.give_consent() />
            </Warning>
        })}
    }
}
