//! The frame of the page: masthead, tabs and the answer.

mod contents;
mod keeping;
mod listeners;
mod status;

use leptos::prelude::*;
use tailgauge::internal::View;
use web_sys::KeyboardEvent;

use crate::{
    blocks::{self, Medium, button, named_button, paragraph},
    embed, export, host,
    link::{Link, address},
    panel,
    state::{TABS, app, tab},
    work::Change,
};

pub fn page() -> AnyView {
    listeners::follow_theme();
    if embed::is_on() {
        return embedded(&Link::current());
    }
    let (app, is_dragged_over) = (app(), listeners::take_files());
    listeners::undo_on_keys();
    let is_table_open = Memo::new(move |_| app.is_table_open.get());
    Effect::new(move || document().set_title(&format!("{} · Tailgauge: Value at Risk", tab(app.view().get()).2)));
    view! {
        {masthead()}
        <div class="page">
            {panel::panel()}
            <main aria-busy=move || app.is_busy().to_string()>
                {tabs()}
                {keeping::warnings()}
                {move || is_table_open.get().then(|| untrack(panel::table))}
                <div id="answer" role="tabpanel" tabindex="-1" aria-labelledby=move || format!("tab-{}", tab(app.view().get()).1)>
                    {question()}
                    {contents::list()}
                    {answer(None)}
                </div>
                {status::notice()}
                <div class="veil" hidden=move || !is_dragged_over.get()>"Drop prices, positions or a saved analysis"</div>
            </main>
        </div>
    }
    .into_any()
}

fn embedded(link: &Link) -> AnyView {
    let app = app();
    let wants_choices = link.get("controls") != Some("0");
    let has_choices = Memo::new(move |_| wants_choices && !matches!(app.view().get(), View::Data | View::Learn));
    let only = link.get("section").map(|ids| ids.split(',').map(str::to_owned).collect());
    let is_waiting = Memo::new(move |_| app.with_analysis(|analysis| !analysis.has_data()));
    let credit = move || {
        app.with_analysis(|analysis| app.sample_of(analysis))
            .map(|sample| format!("Sample: {}. {} ", sample.name, sample.credit))
    };
    view! {
        <main class="embedded" aria-busy=move || app.is_busy().to_string()>
            <h1 class="unseen">"Tailgauge"</h1>
            <h2 class="unseen">{move || tab(app.view().get()).3}</h2>
            {move || has_choices.get().then(panel::choices)}
            {move || is_waiting.get().then(|| paragraph("muted", "Waiting for data."))}
            <div hidden=move || is_waiting.get()>{answer(only)}</div>
            {status::notice()}
            <p class="muted credit">{credit} <a href=address::page() target="_blank">"Made with Tailgauge"</a></p>
        </main>
    }
    .into_any()
}

fn masthead() -> AnyView {
    let app = app();
    let switch_theme = move || {
        app.is_dark.update(|is_dark| *is_dark = !*is_dark);
        host::keep_theme(if app.is_dark.get_untracked() { "dark" } else { "light" });
    };
    let pick = || host::element("picker").iter().for_each(|picker| picker.click());
    view! {
        <header>
            {button("skip", "Skip to the results", || host::focus("answer"))}
            <h1>
                <svg viewBox="6 12 52 38" aria-hidden="true">
                    <path class="in-accent" d="M24 48V35c4-8 6-20 12-20 8 0 8 30 21 32v1z" />
                    <path class="in-bad" d="M7 48v-1c7-1 11-3 14-7v8z" />
                </svg>
                "Tailgauge"
            </h1>
            <p>"Value at Risk from your own files, and whether to trust it"</p>
            <div class="tools">
                <button type="button" class="quiet" disabled=move || !app.with_desk(|desk| desk.open.can_undo()) on:click=move |_| app.apply(Change::Undo)>
                    "Undo"
                </button>
                <button type="button" class="quiet" disabled=move || !app.with_desk(|desk| desk.open.can_redo()) on:click=move |_| app.apply(Change::Redo)>
                    "Redo"
                </button>
                {named_button("quiet", "Open", "Open a saved analysis", pick)}
                {named_button("quiet", "Save", "Save the analysis", export::save)}
                {export::report_button()}
                {export::share_button()}
                {named_button("quiet theme", "", "Switch between light and dark", switch_theme)}
            </div>
        </header>
    }
    .into_any()
}

fn tabs() -> AnyView {
    let app = app();
    let press = move |event: KeyboardEvent| {
        let (now, count) = (TABS.iter().position(|tab| tab.0 == app.view().get_untracked()).unwrap_or(0), TABS.len());
        let next = match event.key().as_str() {
            _ if event.alt_key() || event.meta_key() => return,
            "ArrowRight" => (now + 1) % count,
            "ArrowLeft" => (now + count - 1) % count,
            "Home" => 0,
            "End" => count - 1,
            _ => return,
        };
        event.prevent_default();
        app.step_to(TABS[next].0);
        host::focus(format!("tab-{}", TABS[next].1));
    };
    let tab = move |(view, id, name, _): (View, &'static str, &'static str, &'static str)| {
        view! {
            <button
                type="button"
                role="tab"
                id=format!("tab-{id}")
                aria-controls="answer"
                aria-selected=move || (app.view().get() == view).to_string()
                tabindex=move || if app.view().get() == view { "0" } else { "-1" }
                on:click=move |_| app.step_to(view)
            >
                {name}
            </button>
        }
    };
    view! { <div role="tablist" aria-label="Views" on:keydown=press>{TABS.into_iter().map(tab).collect_view()}</div> }
        .into_any()
}

fn question() -> AnyView {
    let app = app();
    let sample = Memo::new(move |_| {
        app.with_analysis(|analysis| app.sample_of(analysis).map(|sample| format!("Sample: {}", sample.name)))
    });
    view! {
        <div class="question">
            <h2>{move || tab(app.view().get()).3}</h2>
            {move || sample.get().map(|sample| paragraph("badge", &sample))}
        </div>
    }
    .into_any()
}

/// Whether `state` has held for a moment. A quick answer then neither flickers nor waits for a repaint.
fn lasting(state: Memo<bool>) -> RwSignal<bool> {
    const MOMENT_MS: f64 = 120.0;
    let has_lasted = RwSignal::new(false);
    Effect::new(move || match state.get() {
        true => host::later(MOMENT_MS, move || _ = has_lasted.try_set(state.try_get_untracked() == Some(true))),
        false => has_lasted.set(false),
    });
    has_lasted
}

/// The view in hand, or `only` these sections of it.
fn answer(only: Option<Vec<String>>) -> AnyView {
    let app = app();
    let sections = Memo::new(move |_| {
        let mut sections = app.sections.get();
        sections.retain(|section| only.as_ref().is_none_or(|ids| ids.contains(&section.id)));
        // Whoever asks for a section by name means it to be seen.
        sections.iter_mut().for_each(|section| section.is_folded &= only.is_none());
        sections
    });
    let is_blank = move || app.is_out_of_date() && app.problem.with(Option::is_none) && sections.with(Vec::is_empty);
    let is_late = lasting(Memo::new(move |_| app.is_out_of_date()));
    view! {
        {status::progress(is_late)}
        <div class="results" class:stale=is_late>
            <div role="alert">{move || app.problem.get().map(|error| blocks::problem(&error))}</div>
            {move || is_blank().then(|| paragraph("pending", "Working…"))}
            {blocks::sections(sections.into(), Medium::Screen)}
        </div>
    }
    .into_any()
}
