//! How files, samples and stored analyses come to be open. A worker reads new files first, so one
//! that fails replaces nothing.

pub mod analyses;
mod delivery;
pub mod files;
pub mod samples;

use std::{pin::Pin, rc::Rc};

pub use delivery::{Delivery, SAVED_ENDING};
use futures::lock::Mutex;
use leptos::prelude::*;
use tailgauge::internal::Result;
use wasm_bindgen_futures::spawn_local;

use crate::{
    engine,
    state::{Notice, app},
    work::{Analysis, Change, Document},
};

/// Runs a change after those asked for earlier, shows the page as busy meanwhile, and reports its failure.
pub fn attempt(change: impl Future<Output = Result<()>> + 'static) {
    in_turn(Box::pin(change));
}

fn in_turn(change: Pin<Box<dyn Future<Output = Result<()>>>>) {
    thread_local! {
        static QUEUE: Rc<Mutex<()>> = Rc::default();
    }
    app().readings.update(|count| *count += 1);
    spawn_local(async move {
        let queue = QUEUE.with(Rc::clone);
        let _turn = queue.lock().await;
        if let Err(error) = change.await {
            Notice::error(error).show();
        }
        app().readings.update(|count| *count -= 1);
    });
}

/// Edits the open analysis if the files that result can be read. `change` runs twice, so that
/// whatever was edited during the reading is kept.
pub async fn commit(change: &dyn Fn(&mut Analysis)) -> Result<()> {
    let changed = || {
        let mut analysis = app().analysis();
        change(&mut analysis);
        analysis
    };
    engine::try_files(&changed().files, &|| app().apply(Change::Edit(String::new(), changed()))).await
}

/// Opens a new analysis beside the others, if its files can be read.
pub async fn open(document: Document) -> Result<()> {
    engine::try_files(&document.analysis.files, &|| app().apply(Change::Open(document.clone()))).await
}
