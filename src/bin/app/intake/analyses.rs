//! What a person does with the list of analyses.

use tailgauge::internal::{Error, Result};

use super::queue::Intake;
use crate::{
    host,
    state::Notice,
    work::{Change, Document, ListEntry},
};

impl Intake {
    async fn find(self, id: &str) -> Result<Document> {
        let found = self.storage.load(id).await?;
        if found.is_none() {
            self.storage.read_list().await;
        }
        found.ok_or_else(|| Error::system("That analysis has been deleted in another tab."))
    }

    /// Opens a stored analysis, even if the engine now refuses its files, so that they can be mended.
    pub async fn show_stored(self, id: &str) -> Result<()> {
        self.app.apply(Change::Open(self.find(id).await?));
        Ok(())
    }

    pub fn open_stored(self, id: String) {
        self.attempt(async move { self.show_stored(&id).await });
    }

    /// Opens what the person worked on last, or else the first sample, or else nothing.
    pub async fn resume(self) -> Result<()> {
        let Some(latest) = self.storage.latest() else { return self.start_over().await };
        let shown = self.show_stored(&latest.id).await;
        if shown.is_err() {
            self.start_over().await?;
        }
        shown
    }

    async fn start_over(self) -> Result<()> {
        let opened = async move { self.open(self.sample_document(None).await?).await }.await;
        opened.inspect_err(|_| self.app.apply(Change::Open(Document::blank())))
    }

    /// Adds the way back to the person's own analysis that was `left`.
    pub fn offer_return(self, notice: Notice, left: Option<ListEntry>) -> Notice {
        match left {
            Some(ListEntry { id, name, .. }) => {
                notice.button(format!("Back to {name}"), move || self.open_stored(id.clone()))
            }
            None => notice,
        }
    }

    /// Renames an analysis. An empty name lets it go by its contents again.
    pub fn rename(self, id: String, name: &str) {
        let name = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
        self.attempt(async move {
            self.find(&id).await?;
            self.app.apply(Change::Rename { id, name });
            Ok(())
        });
    }

    pub fn duplicate(self, id: String) {
        self.attempt(async move {
            let original = self.find(&id).await?;
            let name = original.title_with(", copy");
            self.app.apply(Change::Open(Document::new(original.analysis, None).named(Some(name))));
            Ok(())
        });
    }

    pub fn delete(self, id: String) {
        self.attempt(async move {
            let is_open = self.app.peek(|open| open.id == id);
            self.storage.delete(&id).await?;
            if is_open { self.resume().await } else { Ok(()) }
        });
    }

    pub fn forget(self) {
        self.attempt(async move {
            self.storage.forget().await?;
            host::keep_theme("");
            self.start_over().await?;
            self.app.notify(Notice::info("Your files, holdings and settings are gone from this browser."));
            Ok(())
        });
    }
}
