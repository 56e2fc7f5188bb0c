//! The panel's frame, and the settings of the measure.

use leptos::prelude::*;
use tailgauge::internal::{Action, Confidence, Control, Edit};

use super::{analyses::StorageNote, assumptions::AssumptionsEditor, data::DataSources, holdings::HoldingsEditor};
use crate::{
    blocks::{Controls, SERIES_LIST},
    host,
    state::App,
    widgets::{Chips, Disclosure, Fold, keyed},
};

/// Longer lists of suggestions slow the browser down; any name can still be typed.
const MOST_SUGGESTIONS: usize = 1_000;
const SUGGESTIONS_MS: f64 = 50.0;

#[component]
pub fn SidePanel() -> impl IntoView {
    let app = expect_context::<App>();
    // On a narrow screen the answer comes first, and most of the panel waits behind this.
    let is_open = RwSignal::new(false);
    let is_typed = Memo::new(move |_| app.with_analysis(|analysis| analysis.inputs.assumptions.is_some()));
    let names = Memo::new(move |_| {
        app.frame
            .with(|frame| frame.series.iter().take(MOST_SUGGESTIONS).map(|one| one.name.clone()).collect::<Vec<_>>())
    });
    // Hundreds take as long to draw as the answer does, so they follow it.
    let suggestions = RwSignal::new(Vec::new());
    Effect::new(move || {
        let names = names.get();
        host::later(SUGGESTIONS_MS, move || _ = suggestions.try_set(names));
    });
    view! {
        <aside aria-label="Data, holdings and settings">
            <DataSources />
            <Disclosure class="unfold" label="Holdings and settings" is_open />
            <div class="rest">
                {move || is_typed.get().then(|| view! { <AssumptionsEditor /> })}
                <HoldingsEditor />
                <section>
                    <h2>"Measure"</h2>
                    <Choices />
                    <SettingFolds />
                </section>
                <StorageNote />
                <Licences />
            </div>
            <datalist id=SERIES_LIST>
                {move || suggestions.get().into_iter().map(|name| view! { <option value=name></option> }).collect_view()}
            </datalist>
        </aside>
    }
}

/// Links to the licence notices. The single file has no second page, so there they are a download.
#[component]
fn Licences() -> impl IntoView {
    const FILE: &str = "licences.txt";
    let download = |event: web_sys::MouseEvent| {
        if host::is_single_file() {
            event.prevent_default();
            wasm_bindgen_futures::spawn_local(async {
                if let Ok(blob) = host::fetch_blob(FILE).await {
                    host::download(FILE, &blob, "text/plain");
                }
            });
        }
    };
    view! { <p class="muted credit"><a href=FILE target="_blank" on:click=download>"Licences"</a></p> }
}

/// Shows the fields for confidence, horizon, window and method.
#[component]
pub fn Choices() -> impl IntoView {
    let app = expect_context::<App>();
    let options = Signal::stored(Confidence::USUAL.map(|level| (level.to_string(), level.to_string())).to_vec());
    let is_on = move |level: &str| app.with_analysis(|analysis| analysis.inputs.confidence.to_string() == level);
    let press = move |level: &str| app.act(&Action::edit("", Edit::parse("confidence", level)));
    view! {
        <div class="choices">
            <Chips name="Usual levels" options is_on press />
            <Controls controls=Signal::derive(move || app.frame.read().choices.clone()) />
        </div>
    }
}

#[component]
fn SettingFolds() -> impl IntoView {
    let app = expect_context::<App>();
    let groups = move || app.frame.read().folds.iter().filter(|(_, controls)| !controls.is_empty()).cloned().collect();
    keyed(
        Signal::derive(groups),
        |(title, _): &(String, Vec<Control>)| title.clone(),
        |title, group| {
            let (path, controls) = (format!("panel/{title}"), Signal::derive(move || group.get().1));
            view! { <Fold path title=Signal::stored(title.to_owned())><Controls controls /></Fold> }.into_any()
        },
    )
}
