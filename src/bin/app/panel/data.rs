//! Where the data comes from: files, pasted cells, a sample or typed volatilities.

use leptos::prelude::*;
use tailgauge::internal::{Role, View, format};

use super::analyses::InUse;
use crate::{
    host,
    intake::Intake,
    state::App,
    widgets::{Button, PageButtons, Pager, RemoveButton, paragraph},
    work::SourceFile,
};

const PASTE: &str = "paste";
const FILES_PER_PAGE: usize = 5;

#[component]
pub fn DataSources() -> impl IntoView {
    let intake = expect_context::<Intake>();
    view! {
        <section>
            <h2>"Data"</h2>
            <div class="drop">
                <div class="actions">
                    <label class="button primary picker">
                        "Choose files…"
                        <input id="picker" type="file" multiple on:change=move |event| intake.receive(host::take_picked(&event)) />
                    </label>
                    <PasteButton />
                </div>
                <p class="muted">"or drop prices, returns or positions anywhere: CSV, Excel, ODS or zip."</p>
            </div>
            <InUse />
            <LoadedFiles />
        </section>
    }
}

#[component]
fn LoadedFiles() -> impl IntoView {
    let app = expect_context::<App>();
    let own = Memo::new(move |_| {
        app.with_analysis(|analysis| {
            let sample = app.sample_of(analysis);
            let is_sample =
                |file: &SourceFile| sample.as_ref().is_some_and(|sample| sample.files.contains(&file.label.name));
            let own = analysis.files.iter().filter(|file| !is_sample(file));
            own.cloned().collect::<Vec<_>>()
        })
    });
    let pager = Pager::new(move || (own.with(Vec::len), FILES_PER_PAGE));
    let credit =
        move || app.sample().map(|one| paragraph("muted credit", &format!("{} {}", one.description, one.credit)));
    let item = |file: &SourceFile| view! { <LoadedFile name=file.label.name.clone() role=file.label.role /> };
    view! {
        {credit}
        <ul class="files">{move || own.get().get(pager.range()).unwrap_or_default().iter().map(item).collect_view()}</ul>
        <PageButtons pager />
    }
}

#[component]
fn LoadedFile(name: String, role: Role) -> impl IntoView {
    let (intake @ Intake { app, .. }, own) = (expect_context(), name.clone());
    let summary = move || {
        let frame = app.frame.read();
        let series: Vec<_> = frame.series.iter().filter(|series| series.file == own).collect();
        match series[..] {
            _ if role == Role::Earlier => "An analysis to compare with".to_owned(),
            _ if role == Role::Forecasts => "Your own VaR forecasts".to_owned(),
            [] => String::new(),
            [only] => only.description.clone(),
            [first, ..] if series.iter().all(|one| one.description == first.description) => {
                format!("{} of {}", format::counted(series.len(), "series"), first.description)
            }
            _ => format::counted(series.len(), "series"),
        }
    };
    let view = match role {
        Role::History => View::Data,
        Role::Forecasts => View::Backtest,
        Role::Earlier => View::Portfolio,
    };
    view! {
        <li>
            <Button class="link" label=name.clone() name=format!("{name}: see how it was read") press=move || app.navigate_to(view) />
            <RemoveButton what=name.clone() press=move || intake.remove_file(name.clone()) />
            <p class="muted">{summary}</p>
        </li>
    }
}

pub fn show_paste() {
    host::show_dialog(PASTE);
}

/// Offers a box to paste into, for touch screens and for typing. Pasting also works anywhere on the page.
#[component]
fn PasteButton() -> impl IntoView {
    let (intake, text) = (expect_context::<Intake>(), RwSignal::new(String::new()));
    let close = || host::close_dialog(PASTE);
    let read = move || {
        intake.receive_text(&text.get_untracked());
        close();
    };
    view! {
        <Button label="Paste…" press=show_paste />
        <dialog id=PASTE aria-labelledby="paste-title">
            <h2 id="paste-title">"Paste from a spreadsheet"</h2>
            <label for="pasted">"Dates and prices, or positions under the headings name and units"</label>
            <textarea id="pasted" rows="10" wrap="off" spellcheck="false" on:input=move |event| text.set(event_target_value(&event))></textarea>
            <div class="actions"><Button class="primary" label="Read the cells" press=read /> <Button class="quiet" label="Close" press=close /></div>
        </dialog>
    }
}
