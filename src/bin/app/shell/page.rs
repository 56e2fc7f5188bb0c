//! The whole page, and the embed that shows one view of it.

use leptos::prelude::*;
use tailgauge::internal::View;
use web_sys::KeyboardEvent;

use super::{
    contents::Contents,
    listeners,
    status::{Notices, ProgressBar},
    storage_warnings::StorageWarnings,
};
use crate::{
    blocks::{Medium, Problem, Sections},
    export::{ReportButton, ShareButton},
    host,
    intake::Intake,
    link::{Link, address},
    panel::{Choices, HoldingsTable, SidePanel},
    state::{
        App,
        tabs::{TABS, Tab, tab},
    },
    widgets::{Button, paragraph},
    work::Change,
};

#[component]
pub fn Page() -> impl IntoView {
    let (app, is_dragged_over) = (expect_context::<App>(), listeners::take_files(expect_context()));
    listeners::follow_theme(app, None);
    listeners::undo_on_keys(app);
    let sample = Memo::new(move |_| app.sample().map(|sample| format!("Sample: {}", sample.name)));
    let is_table_open = Memo::new(move |_| app.is_table_open.get());
    Effect::new(move || document().set_title(&format!("{} · Tailgauge: Value at Risk", tab(app.view()).name)));
    view! {
        <Masthead />
        <div class="page">
            <SidePanel />
            <main aria-busy=move || app.is_busy().to_string()>
                <Tabs />
                <StorageWarnings />
                {move || is_table_open.get().then(|| view! { <HoldingsTable /> })}
                <div id="answer" role="tabpanel" tabindex="-1" aria-labelledby=move || format!("tab-{}", tab(app.view()).id)>
                    <div class="question">
                        <h2>{move || tab(app.view()).question}</h2>
                        {move || sample.get().map(|sample| paragraph("badge", &sample))}
                    </div>
                    <Contents />
                    <Answer only=None />
                </div>
                <Notices />
                <div class="veil" hidden=move || !is_dragged_over.get()>"Drop prices, positions or a saved analysis"</div>
            </main>
        </div>
    }
}

#[component]
pub fn EmbeddedPage(link: Link) -> impl IntoView {
    let app = expect_context::<App>();
    listeners::follow_theme(app, link.get("theme"));
    let wants_choices = link.get("controls") != Some("0");
    let has_choices = Memo::new(move |_| wants_choices && !matches!(app.view(), View::Data | View::Learn));
    let only = link.get("section").map(|ids| ids.split(',').map(str::to_owned).collect());
    let is_waiting = Memo::new(move |_| app.with_analysis(|analysis| !analysis.has_data()));
    let credit = move || app.sample().map(|sample| format!("Sample: {}. {} ", sample.name, sample.credit));
    view! {
        <main class="embedded" aria-busy=move || app.is_busy().to_string()>
            <h1 class="unseen">"Tailgauge"</h1>
            <h2 class="unseen">{move || tab(app.view()).question}</h2>
            {move || has_choices.get().then(|| view! { <Choices /> })}
            {move || is_waiting.get().then(|| paragraph("muted", "Waiting for data."))}
            <div hidden=move || is_waiting.get()><Answer only /></div>
            <Notices />
            <p class="muted credit">{credit} <a href=address::page() target="_blank">"Made with Tailgauge"</a></p>
        </main>
    }
}

#[component]
fn Masthead() -> impl IntoView {
    let intake @ Intake { app, .. } = expect_context();
    let switch_theme = move || {
        app.is_dark.update(|is_dark| *is_dark = !*is_dark);
        host::keep_theme(if app.is_dark.get_untracked() { "dark" } else { "light" });
    };
    let pick = || host::element("picker").iter().for_each(|picker| picker.click());
    view! {
        <header>
            <Button class="skip" label="Skip to the results" press=|| host::focus("answer") />
            <h1>
                <svg viewBox="6 12 52 38" aria-hidden="true">
                    <path class="in-accent" d="M24 48V35c4-8 6-20 12-20 8 0 8 30 21 32v1z" />
                    <path class="in-bad" d="M7 48v-1c7-1 11-3 14-7v8z" />
                </svg>
                "Tailgauge"
            </h1>
            <p>"Value at Risk from your own files, and whether to trust it"</p>
            <div class="tools">
                <button type="button" class="quiet" disabled=move || !app.with_workspace(|workspace| workspace.open.can_undo()) on:click=move |_| app.apply(Change::Undo)>
                    "Undo"
                </button>
                <button type="button" class="quiet" disabled=move || !app.with_workspace(|workspace| workspace.open.can_redo()) on:click=move |_| app.apply(Change::Redo)>
                    "Redo"
                </button>
                <Button class="quiet" label="Open" name="Open a saved analysis" press=pick />
                <Button class="quiet" label="Save" name="Save the analysis" press=move || intake.save() />
                <ReportButton />
                <ShareButton />
                <Button class="quiet theme" label="" name="Switch between light and dark" press=switch_theme />
            </div>
        </header>
    }
}

#[component]
fn Tabs() -> impl IntoView {
    let app = expect_context::<App>();
    let press = move |event: KeyboardEvent| {
        let (now, count) = (TABS.iter().position(|tab| tab.view == app.view_untracked()).unwrap_or(0), TABS.len());
        let next = match event.key().as_str() {
            _ if event.alt_key() || event.meta_key() => return,
            "ArrowRight" => (now + 1) % count,
            "ArrowLeft" => (now + count - 1) % count,
            "Home" => 0,
            "End" => count - 1,
            _ => return,
        };
        event.prevent_default();
        app.navigate_to(TABS[next].view);
        host::focus(format!("tab-{}", TABS[next].id));
    };
    let tab = move |Tab { view, id, name, .. }| {
        view! {
            <button
                type="button"
                role="tab"
                id=format!("tab-{id}")
                aria-controls="answer"
                aria-selected=move || (app.view() == view).to_string()
                tabindex=move || if app.view() == view { "0" } else { "-1" }
                on:click=move |_| app.navigate_to(view)
            >
                {name}
            </button>
        }
    };
    view! { <div role="tablist" aria-label="Views" on:keydown=press>{TABS.into_iter().map(tab).collect_view()}</div> }
}

/// Follows whether `state` has held for a moment. A quick answer then neither flickers nor waits for a repaint.
fn lasting(state: Memo<bool>) -> RwSignal<bool> {
    const MOMENT_MS: f64 = 120.0;
    let has_lasted = RwSignal::new(false);
    Effect::new(move || match state.get() {
        true => host::later(MOMENT_MS, move || _ = has_lasted.try_set(state.try_get_untracked() == Some(true))),
        false => has_lasted.set(false),
    });
    has_lasted
}

/// Shows the view in hand, or `only` these sections of it.
#[component]
fn Answer(only: Option<Vec<String>>) -> impl IntoView {
    let app = expect_context::<App>();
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
        <ProgressBar is_late />
        <div class="results" class:stale=is_late>
            <div role="alert">{move || app.problem.get().map(|error| view! { <Problem error /> })}</div>
            {move || is_blank().then(|| paragraph("pending", "Working…"))}
            <Sections sections=sections.into() medium=Medium::Screen />
        </div>
    }
}
