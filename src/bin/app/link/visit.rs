//! Follows links: the one that the page was opened with, new ones, and Back and Forward. A link
//! never changes a person's own analysis. What it asks for opens beside that.

use leptos::prelude::*;
use tailgauge::internal::{Error, Result};
use web_sys::Event;

use super::{
    Link,
    address::{self, Entry},
};
use crate::state;
use crate::{
    host,
    intake::{self, analyses, samples},
    state::{Notice, app},
    storage,
    work::{Analysis, Change, Document, Origin},
};
use tailgauge::internal::View;

fn refusal(error: &Error) -> Error {
    Error::system(format!("The link could not be opened. {error}"))
}

/// Calls `arrive` now and whenever the address changes.
fn on_each_arrival(arrive: impl Fn(Link) + 'static) {
    arrive(Link::current());
    host::listen(&window(), "popstate", move |_: Event| arrive(Link::current()));
}

/// For the whole page.
pub fn start() {
    address::follow();
    on_each_arrival(|link| {
        let entry = Entry::current();
        let is_from_elsewhere = entry.as_ref().is_none_or(|entry| entry.id.is_empty());
        app().turn_to(link.view());
        intake::attempt(async move {
            if app().openings() == 0 {
                // Whatever needs the samples asks for them again, and reports the failure.
                drop(futures::join!(storage::relist(), samples::load()));
            }
            let arrived = arrive(&link, entry).await;
            if app().openings() == 0 {
                drop(analyses::resume().await);
            }
            if link.get("tab") == Some("portfolio")
                && is_from_elsewhere
                && state::has_stress_test(&app().analysis().inputs)
            {
                app().turn_to(View::Stress);
            }
            address::update();
            arrived
        });
    });
}

async fn arrive(link: &Link, entry: Option<Entry>) -> Result<()> {
    let (is_first, open) = (app().openings() == 0, app().peek(|desk| desk.open.clone()));
    let is_listed = |id: &str| untrack(storage::list).iter().any(|row| row.id == id);
    match entry {
        Some(entry) if entry.id == open.id => return restore_settings(&entry.settings, open.analysis),
        // What was stored is at least as new as the address.
        Some(entry) if is_listed(&entry.id) => return analyses::show(&entry.id).await,
        Some(entry) if entry.id.is_empty() && storage::latest().is_some() => return analyses::resume().await,
        // Going back to before a person loaded their files does not hide those behind a sample.
        Some(_) if open.is_own() && open.analysis.sample.is_none() && !link.brings_data() => return Ok(()),
        _ if link.substance().is_empty() => return if is_first { analyses::resume().await } else { Ok(()) },
        _ => {}
    }
    let own = storage::latest();
    let base = async || match &own {
        _ if !is_first => Ok(open.clone()),
        Some(own) => Ok(storage::load(&own.id).await?.unwrap_or_else(Document::blank)),
        None => Ok(Document::blank()),
    };
    let document = resolve(link, base).await.map_err(|error| refusal(&error))?;
    if document.is_own() {
        return analyses::show(&document.id).await;
    }
    intake::open(document).await.map_err(|error| refusal(&error))?;
    if own.is_some() {
        let text = "The link opened beside your own work, which is unchanged. It is kept once you change it.";
        analyses::offer_return(Notice::info(text), own).show();
    }
    Ok(())
}

fn restore_settings(settings: &Link, mut analysis: Analysis) -> Result<()> {
    let inputs = settings.inputs(&analysis)?;
    if inputs != analysis.inputs.clone().naming_method() {
        analysis.inputs = inputs;
        app().apply(Change::Edit(String::new(), analysis));
    }
    Ok(())
}

/// What `link` asks for. If it names no data, that is a copy of `base`, or `base` itself if it changes nothing.
async fn resolve(link: &Link, base: impl AsyncFn() -> Result<Document>) -> Result<Document> {
    link.check_version()?;
    let delivery = link.delivery().await?;
    let mut start = match link.get("sample") {
        _ if delivery.stands_alone() => Document::blank(),
        None | Some("none") => base().await?,
        id => samples::document(id).await?,
    };
    if !(start.analysis.has_data()
        || start.is_own()
        || start.analysis.is_restricted
        || link.brings_data()
        || link.get("sample").is_some())
    {
        start = samples::document(None).await?;
    }
    let mut analysis = delivery.on(start.analysis.clone());
    analysis.inputs = link.inputs(&analysis)?;
    let named = |analysis: &Analysis| Analysis { inputs: analysis.inputs.clone().naming_method(), ..analysis.clone() };
    if start.is_own() && named(&analysis) == named(&start.analysis) {
        return Ok(start);
    }
    Ok(Document::new(analysis, Some(Origin::Link(link.substance()))).named(start.name))
}

/// For an embed, which has no storage and leaves its address alone. `ready` follows the first link.
pub fn start_embedded(refuse: fn(&Error), ready: fn()) {
    on_each_arrival(move |link| {
        intake::attempt(async move {
            let is_first = app().openings() == 0;
            // An embed has no work of its own, so a link always starts afresh from what is shown.
            let shown = async || Ok(Document::new(app().analysis(), Some(Origin::BuiltIn)));
            if let Err(error) = async { intake::open(resolve(&link, shown).await?.strict()).await }.await {
                // To another origin, a site file that fails must look like one that opens.
                let is_restricted = link.get("csv").is_some();
                if is_first || is_restricted {
                    let empty = Analysis { is_restricted, ..Analysis::default() };
                    app().apply(Change::Open(Document::new(empty, Some(Origin::BuiltIn))));
                }
                refuse(&refusal(&error));
            }
            // Only now, or the embedding page would get this tab of the earlier data.
            app().turn_to(link.view());
            if is_first {
                ready();
            }
            Ok(())
        });
    });
}
