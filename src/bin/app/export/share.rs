//! The dialog that gives a link to the view in hand, or the code to embed it.

use leptos::prelude::*;
use tailgauge::internal::{format, protocol::Request};
use wasm_bindgen_futures::spawn_local;

use crate::{host, intake::Intake, link::address, widgets::Button};

/// Mail programs and course systems cut or refuse addresses much longer than this.
const LONGEST_SAFE: usize = 2_000;
const DIALOG: &str = "share";

#[component]
pub fn ShareButton() -> impl IntoView {
    let intake @ Intake { app, engine, .. } = expect_context();
    let (link, status, has_data) = (RwSignal::new(String::new()), RwSignal::new(String::new()), RwSignal::new(false));
    let include_data = move |is_wanted: bool| {
        has_data.set(is_wanted);
        status.set(String::new());
        link.set(if is_wanted { String::new() } else { address::without_data(app) });
        spawn_local(async move {
            if is_wanted {
                match async { address::with_data(app, &engine.main.export(Request::Extract).await?).await }.await {
                    Ok(made) if has_data.get_untracked() => link.set(made),
                    Ok(_) => {}
                    Err(error) => status.set(error.to_string()),
                }
            }
        });
    };
    let open = move || {
        include_data(false);
        host::show_dialog(DIALOG);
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
        let source = format!("{}&embed=1", link.get()).replace('&', "&amp;").replace('"', "%22");
        let frame = format!("<iframe title=\"Tailgauge\" src=\"{source}\" width=\"100%\" height=\"640\"></iframe>");
        if host::is_single_file() {
            frame
        } else {
            format!("{frame}\n<script src=\"{}fit.js\" async></script>", address::folder())
        }
    };
    let contents = move || match (has_data.get(), app.with_analysis(|analysis| analysis.sample.is_some())) {
        (true, _) => "Anyone who has this link can read your holdings and the series that they use.",
        (false, true) => "The link holds this tab, the sample and your settings, but no change to the holdings.",
        (false, false) => {
            "The link holds this tab and your settings. Whoever opens it sees them on their own data, or on the sample."
        }
    };
    let close = || host::close_dialog(DIALOG);
    let instead = move || {
        let length = link.with(String::len);
        let has_failed = length == 0 && !status.with(String::is_empty);
        let text = (length > LONGEST_SAFE).then(|| {
            let [length, safe] = [length, LONGEST_SAFE].map(format::count);
            format!("This link has {length} characters. Mail and course systems often cut those of more than {safe}, and a file is safer.")
        });
        let save = move || {
            close();
            intake.save();
        };
        (text.is_some() || has_failed).then(|| {
            view! { <div class="call-out warning"><p>{text}</p><div class="actions"><Button label="Save the file instead" press=save /></div></div> }
        })
    };
    view! {
        <Button class="quiet" label="Share" press=open />
        <dialog id=DIALOG aria-labelledby="share-title">
            <h2 id="share-title">"Share this view"</h2>
            <label class="check">
                <input type="checkbox" prop:checked=move || has_data.get() on:change=move |event| include_data(event_target_checked(&event)) />
                "Put my files and holdings in the link"
            </label>
            <p class="muted">{contents}</p>
            <label for="share-link">"Link"</label>
            <textarea id="share-link" rows="2" readonly prop:value=move || link.get()></textarea>
            <label for="share-frame">"Code to embed it in another page"</label>
            <textarea id="share-frame" rows="3" readonly prop:value=frame></textarea>
            <p role="status">{move || status.get()}</p>
            {instead}
            <div class="actions">
                <Button class="primary" label="Copy the link" press=move || copy(link.get_untracked()) />
                <Button label="Copy the code" press=move || copy(untrack(frame)) />
                <Button class="quiet" label="Close" press=close />
            </div>
        </dialog>
    }
}
