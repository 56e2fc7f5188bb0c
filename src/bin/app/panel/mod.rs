//! The side panel: data, holdings and settings.

mod analyses;
mod assumptions;
mod data;
mod holding;
mod holdings;
mod matching;
mod table;

use std::sync::Arc;

pub use analyses::show_list;
use leptos::prelude::*;
pub use table::table;
use tailgauge::internal::Confidence;

use crate::{
    blocks::{self, control, field, keyed::keyed},
    host,
    state::app,
};

/// Longer lists of suggestions slow the browser down; any name can still be typed.
const MOST_SUGGESTIONS: usize = 1_000;
const SUGGESTIONS_MS: f64 = 50.0;

pub fn panel() -> AnyView {
    let app = app();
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
            {data::group()}
            <button
                type="button"
                class="unfold"
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            >
                "Holdings and settings"
            </button>
            <div class="rest">
                {move || is_typed.get().then(assumptions::group)}
                {holdings::group()}
                <section>
                    <h2>"Measure"</h2>
                    {choices()}
                    {folds()}
                </section>
                {analyses::keeping()}
                {licences()}
            </div>
            <datalist id=control::SERIES_LIST>
                {move || suggestions.get().into_iter().map(|name| view! { <option value=name></option> }).collect_view()}
            </datalist>
        </aside>
    }
    .into_any()
}

/// The single file has no second page to link to, so there the notices are a download.
fn licences() -> AnyView {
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
    view! { <p class="muted credit"><a href=FILE target="_blank" on:click=download>"Licences"</a></p> }.into_any()
}

/// Confidence, horizon, window and method.
pub fn choices() -> AnyView {
    let app = app();
    let levels = Confidence::USUAL.map(|level| (level.to_string(), level.to_string())).to_vec();
    let is_on = move |level: &str| app.with_analysis(|analysis| analysis.inputs.confidence.to_string() == level);
    let pick = move |level: &str| drop(app.set("confidence", level));
    view! {
        <div class="choices">
            {field::chips(Signal::stored("Usual levels".to_owned()), Signal::stored(levels), Arc::new(is_on), Arc::new(pick))}
            {control::controls(Signal::derive(move || app.frame.with(|frame| frame.choices.clone())))}
        </div>
    }
    .into_any()
}

fn folds() -> AnyView {
    let groups = Signal::derive(|| {
        app()
            .frame
            .with(|frame| frame.folds.iter().filter(|(_, controls)| !controls.is_empty()).cloned().collect::<Vec<_>>())
    });
    keyed(
        groups,
        |(title, _)| title.clone(),
        |title, group| {
            let content = move || control::controls(Signal::derive(move || group.get().1));
            blocks::fold(format!("panel/{title}"), Signal::stored(title.to_owned()), content)
        },
    )
}

/// The rows of a list that are on its page, each drawn once for as long as it is there.
fn rows(indices: impl Fn() -> Vec<usize> + Send + Sync + 'static, row: fn(usize) -> AnyView) -> AnyView {
    let keys = Memo::new(move |_| indices().iter().map(usize::to_string).collect());
    blocks::keyed::by_key(keys, Arc::new(move |key| row(key.parse().unwrap_or_default())))
}
