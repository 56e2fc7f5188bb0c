//! What a person does with the list of analyses.

use tailgauge::internal::{Error, Result};

use super::{attempt, samples};
use crate::{
    host,
    state::{Notice, app},
    storage,
    work::{Change, Document, Listed},
};

async fn find(id: &str) -> Result<Document> {
    let found = storage::load(id).await?;
    if found.is_none() {
        storage::relist().await;
    }
    found.ok_or_else(|| Error::system("That analysis has been deleted in another tab."))
}

/// A stored analysis opens even if the engine now refuses its files, so that they can be mended.
pub async fn show(id: &str) -> Result<()> {
    app().apply(Change::Open(find(id).await?));
    Ok(())
}

pub fn open(id: String) {
    attempt(async move { show(&id).await });
}

/// Opens what the person worked on last, or else the first sample, or else nothing.
pub async fn resume() -> Result<()> {
    let Some(latest) = storage::latest() else { return start_over().await };
    let shown = show(&latest.id).await;
    if shown.is_err() {
        start_over().await?;
    }
    shown
}

async fn start_over() -> Result<()> {
    let opened = async { super::open(samples::document(None).await?).await }.await;
    opened.inspect_err(|_| app().apply(Change::Open(Document::blank())))
}

/// Adds the way back to the person's own analysis that was `left`.
pub fn offer_return(notice: Notice, left: Option<Listed>) -> Notice {
    match left {
        Some(Listed { id, name, .. }) => notice.button(format!("Back to {name}"), move || open(id.clone())),
        None => notice,
    }
}

/// An empty name lets it go by its contents again.
pub fn rename(id: String, name: &str) {
    let name = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
    attempt(async move {
        find(&id).await?;
        app().apply(Change::Rename { id, name });
        Ok(())
    });
}

pub fn duplicate(id: String) {
    attempt(async move {
        let original = find(&id).await?;
        let name = original.title_with(", copy");
        app().apply(Change::Open(Document::new(original.analysis, None).named(Some(name))));
        Ok(())
    });
}

pub fn delete(id: String) {
    attempt(async move {
        let is_open = app().peek(|desk| desk.open.id == id);
        storage::delete(&id).await?;
        if is_open { resume().await } else { Ok(()) }
    });
}

pub fn forget() {
    attempt(async {
        storage::forget().await?;
        host::keep_theme("");
        start_over().await?;
        Notice::info("Your files, holdings and settings are gone from this browser.").show();
        Ok(())
    });
}
