//! Runs the changes that have to wait for a worker or for storage, one after another.

use std::{pin::Pin, sync::Arc};

use futures::lock::Mutex;
use leptos::prelude::*;
use tailgauge::internal::Result;
use wasm_bindgen_futures::spawn_local;

use crate::{
    engine::Engine,
    state::{App, Notice},
    storage::Storage,
    work::{Analysis, Change, Document},
};

/// `Intake` opens and saves analyses and their files.
#[derive(Clone, Copy)]
pub struct Intake {
    pub app: App,
    pub engine: Engine,
    pub storage: Storage,
    queue: StoredValue<Arc<Mutex<()>>>,
}

impl Intake {
    pub fn new(app: App, engine: Engine, storage: Storage) -> Self {
        Self { app, engine, storage, queue: StoredValue::default() }
    }

    /// Runs a change after those asked for earlier, shows the page as busy meanwhile, and reports its failure.
    pub fn attempt(self, change: impl Future<Output = Result<()>> + 'static) {
        self.enqueue(Box::pin(change));
    }

    fn enqueue(self, change: Pin<Box<dyn Future<Output = Result<()>>>>) {
        *self.app.pending_reads.write() += 1;
        spawn_local(async move {
            let _turn = self.queue.get_value().lock_owned().await;
            if let Err(error) = change.await {
                self.app.notify(Notice::error(error));
            }
            *self.app.pending_reads.write() -= 1;
        });
    }

    /// Edits the open analysis if the files that result can be read. `change` runs twice, so that
    /// whatever was edited during the reading is kept.
    pub(super) async fn commit(self, change: &dyn Fn(&mut Analysis)) -> Result<()> {
        let changed = || {
            let mut analysis = self.app.analysis();
            change(&mut analysis);
            analysis
        };
        self.engine.try_files(&changed().files, &|| self.app.apply(Change::Edit(String::new(), changed()))).await
    }

    /// Opens a new analysis beside the others, if its files can be read.
    pub async fn open(self, document: Document) -> Result<()> {
        self.engine.try_files(&document.analysis.files, &|| self.app.apply(Change::Open(document.clone()))).await
    }
}
