//! Where the data comes from: files, pasted cells, a sample or typed volatilities.

use leptos::{html::Dialog, prelude::*};
use tailgauge::internal::{SAMPLES, View, format};

use crate::{
    blocks::{button, field, named_button, paragraph, table::Pager},
    files, host,
    state::{SourceFile, app},
};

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
            {source()}
            {loaded()}
        </section>
    }
    .into_any()
}

fn source() -> AnyView {
    let desk = app().desk;
    let options = Signal::derive(move || {
        desk.with(|desk| {
            let is_typed = desk.current.inputs.assumptions.is_some();
            let own = (desk.current.sample.is_none() && !is_typed)
                .then(|| ("own", if desk.current.files.is_empty() { "No data" } else { "My files" }.to_owned()));
            let aside = desk.set_aside.as_ref().map(|analysis| ("aside", format!("Back to {}", analysis.title())));
            let samples = SAMPLES.iter().map(|sample| (sample.id, format!("Sample: {}", sample.name)));
            let all = own.into_iter().chain(aside).chain(samples).chain([("typed", "Typed volatilities".to_owned())]);
            all.map(|(value, label)| (value.to_owned(), label)).collect()
        })
    });
    let value = Signal::derive(move || {
        desk.with(|desk| {
            let own = if desk.current.inputs.assumptions.is_some() { "typed" } else { "own" };
            desk.current.sample.clone().unwrap_or_else(|| own.to_owned())
        })
    });
    let choose = |value: &str| match value {
        "own" => {}
        "aside" => files::take_up_again(),
        "typed" => files::type_assumptions(),
        id => files::open_sample(id.to_owned()),
    };
    field::labelled("In use", |id| field::select(id, options, value, choose))
}

fn loaded() -> AnyView {
    let app = app();
    let own = Memo::new(move |_| {
        app.desk.with(|desk| {
            let own = desk.current.files.iter().filter(|file| desk.current.sample.is_none() || !file.is_history());
            own.cloned().collect::<Vec<_>>()
        })
    });
    let pager = Pager::new(move || (own.with(Vec::len), FILES_PER_PAGE));
    let credit = move || {
        let sample = app.desk.with(|desk| desk.current.sample())?;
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
            _ if !file.is_history() => "Your own VaR forecasts".to_owned(),
            [] => String::new(),
            [only] => only.description.clone(),
            [first, ..] if series.iter().all(|one| one.description == first.description) => {
                format!("{} of {}", format::counted(series.len(), "series"), first.description)
            }
            _ => format::counted(series.len(), "series"),
        }
    });
    let view = if file.is_history() { View::Data } else { View::Backtest };
    view! {
        <li>
            {named_button("link", &name, format!("{name}: see how it was read"), move || app().open(view))}
            {named_button("quiet", "×", format!("Remove {name}"), move || files::remove(name.clone()))}
            <p class="muted">{summary}</p>
        </li>
    }
    .into_any()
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
        {button("", "Paste…", move || drop(dialog.get_untracked().map(|dialog| dialog.show_modal())))}
        <dialog node_ref=dialog aria-labelledby="paste-title">
            <h2 id="paste-title">"Paste from a spreadsheet"</h2>
            <label for="pasted">"Dates and prices, or positions under the headings name and units"</label>
            <textarea id="pasted" rows="10" wrap="off" spellcheck="false" on:input=move |event| text.set(event_target_value(&event))></textarea>
            <div class="actions">{button("primary", "Read the cells", read)} {button("quiet", "Close", close)}</div>
        </dialog>
    }
    .into_any()
}
