//! The dialog that gives a link to the view in hand, or the code to embed it.

use leptos::{html::Dialog, prelude::*};
use wasm_bindgen_futures::spawn_local;

use crate::{blocks::button, engine, host, link, state::app};

pub fn share_button() -> AnyView {
    let dialog = NodeRef::<Dialog>::new();
    let (address, status, has_data) =
        (RwSignal::new(String::new()), RwSignal::new(String::new()), RwSignal::new(false));
    let include_data = move |is_wanted: bool| {
        has_data.set(is_wanted);
        status.set(String::new());
        address.set(if is_wanted { String::new() } else { link::without_data() });
        spawn_local(async move {
            if is_wanted {
                match async { link::with_data(&engine::save().await?).await }.await {
                    Ok(link) if has_data.get_untracked() => address.set(link),
                    Ok(_) => {}
                    Err(error) => status.set(error.to_string()),
                }
            }
        });
    };
    let open = move || {
        include_data(false);
        dialog.get_untracked().map(|dialog| dialog.show_modal());
    };
    let copy = move |text: String| {
        spawn_local(async move {
            let is_copied = host::copy(&text).await.is_ok();
            status.set(
                if is_copied { "Copied." } else { "The browser would not copy it. Select the text and copy that." }
                    .to_owned(),
            );
        });
    };
    let frame = move || {
        let source = format!("{}&embed=1", address.get()).replace('&', "&amp;").replace('"', "%22");
        format!("<iframe title=\"Tailgauge\" src=\"{source}\" width=\"100%\" height=\"640\"></iframe>")
    };
    let contents = move || match (has_data.get(), app().desk.with(|desk| desk.current.sample.is_some())) {
        (true, _) => "Anyone who has this link can read your files and holdings.",
        (false, true) => "The link holds this tab, the sample and your settings, but no change to the holdings.",
        (false, false) => {
            "The link holds this tab and your settings. Whoever opens it sees them on their own data, or on the sample."
        }
    };
    view! {
        {button("quiet", "Share", open)}
        <dialog node_ref=dialog aria-labelledby="share-title">
            <h2 id="share-title">"Share this view"</h2>
            <label class="check">
                <input type="checkbox" prop:checked=move || has_data.get() on:change=move |event| include_data(event_target_checked(&event)) />
                "Put my files and holdings in the link"
            </label>
            <p class="muted">{contents}</p>
            <label for="share-link">"Link"</label>
            <textarea id="share-link" rows="2" readonly prop:value=move || address.get()></textarea>
            <label for="share-frame">"Code to embed it in another page"</label>
            <textarea id="share-frame" rows="3" readonly prop:value=frame></textarea>
            <p role="status">{move || status.get()}</p>
            <div class="actions">
                {button("primary", "Copy the link", move || copy(address.get_untracked()))}
                {button("", "Copy the code", move || copy(untrack(frame)))}
                {button("quiet", "Close", move || dialog.get_untracked().iter().for_each(|dialog| dialog.close()))}
            </div>
        </dialog>
    }
    .into_any()
}
