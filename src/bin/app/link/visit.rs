//! Follows links: the one that the page was opened with, new ones, and Back and Forward. A link
//! never changes a person's own analysis. What it asks for opens beside that.

use leptos::prelude::*;
use tailgauge::internal::{Error, Result, View};
use web_sys::Event;

use super::{
    address::{AddressBar, Entry},
    fragment::Link,
};
use crate::{
    host,
    intake::Intake,
    state::{App, Notice, tabs::has_stress_test},
    work::{Analysis, Change, Document, Origin},
};

fn refusal(error: &Error) -> Error {
    Error::new(error.kind, format!("The link could not be opened. {error}"))
}

/// Calls `arrive` now and whenever the address changes.
fn on_each_arrival(arrive: impl Fn(Link) + 'static) {
    arrive(Link::current());
    host::listen(&window(), "popstate", move |_: Event| arrive(Link::current()));
}

/// Follows links for the whole page.
pub fn start(intake @ Intake { app, storage, .. }: Intake) {
    let address_bar = AddressBar::start(app);
    on_each_arrival(move |link| {
        let entry = Entry::current();
        let is_from_elsewhere = entry.as_ref().is_none_or(|entry| entry.id.is_empty());
        app.show_tab(link.view());
        intake.attempt(async move {
            if app.times_opened() == 0 {
                // Whatever needs the samples asks for them again, and reports the failure.
                drop(futures::join!(storage.read_list(), intake.load_samples()));
            }
            let arrived = arrive(intake, &link, entry).await;
            if app.times_opened() == 0 {
                drop(intake.resume().await);
            }
            if link.get("tab") == Some("portfolio") && is_from_elsewhere && has_stress_test(&app.analysis().inputs) {
                app.show_tab(View::Stress);
            }
            address_bar.update();
            arrived
        });
    });
}

async fn arrive(intake @ Intake { app, storage, .. }: Intake, link: &Link, entry: Option<Entry>) -> Result<()> {
    let (is_first, open) = (app.times_opened() == 0, app.peek(Document::clone));
    let is_listed = |id: &str| untrack(|| storage.list()).iter().any(|row| row.id == id);
    match entry {
        Some(entry) if entry.id == open.id => return restore_settings(app, &entry.settings, open.analysis),
        // What was stored is at least as new as the address.
        Some(entry) if is_listed(&entry.id) => return intake.show_stored(&entry.id).await,
        Some(entry) if entry.id.is_empty() && storage.latest().is_some() => return intake.resume().await,
        // Going back to before a person loaded their files does not hide those behind a sample.
        Some(_) if open.is_own() && open.analysis.sample.is_none() && !link.brings_data() => return Ok(()),
        _ if link.analysis_keys().is_empty() => return if is_first { intake.resume().await } else { Ok(()) },
        _ => {}
    }
    let own = storage.latest();
    let base = async || match &own {
        _ if !is_first => Ok(open.clone()),
        Some(own) => Ok(storage.load(&own.id).await?.unwrap_or_else(Document::blank)),
        None => Ok(Document::blank()),
    };
    let document = resolve(intake, link, base).await.map_err(|error| refusal(&error))?;
    if document.is_own() {
        return intake.show_stored(&document.id).await;
    }
    intake.open(document).await.map_err(|error| refusal(&error))?;
    if own.is_some() {
        let text = "The link opened beside your own work, which is unchanged. It is kept once you change it.";
        app.notify(intake.offer_return(Notice::info(text), own));
    }
    Ok(())
}

fn restore_settings(app: App, settings: &Link, mut analysis: Analysis) -> Result<()> {
    let inputs = settings.inputs(app, &analysis)?;
    if inputs != analysis.inputs.clone().naming_method() {
        analysis.inputs = inputs;
        app.apply(Change::Edit(String::new(), analysis));
    }
    Ok(())
}

/// Returns what `link` asks for. If it names no data, that is a copy of `base`, or `base` itself if it changes nothing.
async fn resolve(intake: Intake, link: &Link, base: impl AsyncFn() -> Result<Document>) -> Result<Document> {
    link.check_version()?;
    let batch = link.files(intake).await?;
    let mut start = match link.get("sample") {
        _ if batch.stands_alone() => Document::blank(),
        None | Some("none") => base().await?,
        id => intake.sample_document(id).await?,
    };
    if !(start.analysis.has_data()
        || start.is_own()
        || start.analysis.is_restricted
        || link.brings_data()
        || link.get("sample").is_some())
    {
        start = intake.sample_document(None).await?;
    }
    let mut analysis = batch.on(start.analysis.clone());
    analysis.inputs = link.inputs(intake.app, &analysis)?;
    let named = |analysis: &Analysis| Analysis { inputs: analysis.inputs.clone().naming_method(), ..analysis.clone() };
    if start.is_own() && named(&analysis) == named(&start.analysis) {
        return Ok(start);
    }
    Ok(Document::new(analysis, Some(Origin::Link(link.analysis_keys()))).named(start.name))
}

/// Follows links for an embed, which has no storage and leaves its address alone. `ready` follows the first link.
pub fn start_embedded(intake @ Intake { app, .. }: Intake, refuse: fn(App, &Error), ready: fn(Intake)) {
    on_each_arrival(move |link| {
        intake.attempt(async move {
            let is_first = app.times_opened() == 0;
            // An embed has no work of its own, so a link always starts afresh from what is shown.
            let shown = async || Ok(Document::new(app.analysis(), Some(Origin::BuiltIn)));
            if let Err(error) = async { intake.open(resolve(intake, &link, shown).await?.strict()).await }.await {
                // To another origin, a site file that fails must look like one that opens.
                let is_restricted = link.get("csv").is_some();
                if is_first || is_restricted {
                    let empty = Analysis { is_restricted, ..Analysis::default() };
                    app.apply(Change::Open(Document::new(empty, Some(Origin::BuiltIn))));
                }
                refuse(app, &refusal(&error));
            }
            // Only now, or the embedding page would get this tab of the earlier data.
            app.show_tab(link.view());
            if is_first {
                ready(intake);
            }
            Ok(())
        });
    });
}
