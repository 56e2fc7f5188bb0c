//! Where the data comes from: files, pasted cells, a sample or typed volatilities.

use leptos::{html::Dialog, prelude::*};
use tailgauge::internal::{View, format};

use crate::{
    blocks::{button, named_button, paragraph, table::Pager},
    host,
    intake::files,
    state::app,
    work::SourceFile,
};
use tailgauge::internal::Role;

const PASTE: &str = "paste";
const FILES_PER_PAGE: usize = 5;

pub fn group() -> AnyView {
    view! {
        <section>
            <h2>"Data"</h2>
            <div class="drop">
                <div class="actions">
                    <label class="button primary picker">
                        "Choose files…"
                        <input id="picker" type="file" multiple on:change=|event| files::receive(host::take_picked(&event)) />
                    </label>
                    {paste_button()}
                </div>
                <p class="muted">"or drop prices, returns or positions anywhere: CSV, Excel, ODS or zip."</p>
            </div>
            {super::analyses::in_use()}
            {loaded()}
        </section>
    }
    .into_any()
}

fn loaded() -> AnyView {
    let app = app();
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
    let credit = move || {
        let sample = app.with_analysis(|analysis| app.sample_of(analysis))?;
        Some(paragraph("muted credit", &format!("{} {}", sample.description, sample.credit)))
    };
    view! {
        {credit}
        <ul class="files">{move || own.get().get(pager.range()).unwrap_or_default().iter().map(file).collect_view()}</ul>
        {pager.buttons()}
    }
    .into_any()
}

fn file(file: &SourceFile) -> AnyView {
    let name = file.label.name.clone();
    let summary = app().frame.with(|frame| {
        let series: Vec<_> = frame.series.iter().filter(|series| series.file == name).collect();
        match series[..] {
            _ if file.label.role == Role::Earlier => "An analysis to compare with".to_owned(),
            _ if !file.is_history() => "Your own VaR forecasts".to_owned(),
            [] => String::new(),
            [only] => only.description.clone(),
            [first, ..] if series.iter().all(|one| one.description == first.description) => {
                format!("{} of {}", format::counted(series.len(), "series"), first.description)
            }
            _ => format::counted(series.len(), "series"),
        }
    });
    let view = match file.label.role {
        Role::History => View::Data,
        Role::Forecasts => View::Backtest,
        Role::Earlier => View::Portfolio,
    };
    view! {
        <li>
            {named_button("link", &name, format!("{name}: see how it was read"), move || app().step_to(view))}
            {named_button("quiet", "×", format!("Remove {name}"), move || files::remove(name.clone()))}
            <p class="muted">{summary}</p>
        </li>
    }
    .into_any()
}

pub fn show_paste() {
    host::dialog(PASTE).map(|dialog| dialog.show_modal());
}

/// Pasting works anywhere on the page; this is for touch screens and for typing.
fn paste_button() -> AnyView {
    let (dialog, text) = (NodeRef::<Dialog>::new(), RwSignal::new(String::new()));
    let close = move || dialog.get_untracked().iter().for_each(|dialog| dialog.close());
    let read = move || {
        files::receive_text(&text.get_untracked());
        close();
    };
    view! {
        {button("", "Paste…", show_paste)}
        <dialog id=PASTE node_ref=dialog aria-labelledby="paste-title">
            <h2 id="paste-title">"Paste from a spreadsheet"</h2>
            <label for="pasted">"Dates and prices, or positions under the headings name and units"</label>
            <textarea id="pasted" rows="10" wrap="off" spellcheck="false" on:input=move |event| text.set(event_target_value(&event))></textarea>
            <div class="actions">{button("primary", "Read the cells", read)} {button("quiet", "Close", close)}</div>
        </dialog>
    }
    .into_any()
}
