//! The worker that holds the open analysis. It does one task at a time, and is replaced if it stops.

use std::rc::Rc;

use futures::lock::Mutex;
use leptos::prelude::*;
use tailgauge::internal::{
    Error, Inputs, Result,
    protocol::{Content, Request},
};
use web_sys::Blob;

use super::worker::{self, Worker};
use crate::{
    host,
    state::{App, Notice},
    work::Analysis,
};

/// An interruption is the reason why a task gave no result.
pub enum Interruption {
    Cancelled,
    Failed(Error),
}

impl From<Interruption> for Error {
    fn from(interruption: Interruption) -> Self {
        match interruption {
            Interruption::Cancelled => Self::system("Cancelled. Your files and settings are as they were."),
            Interruption::Failed(error) => error,
        }
    }
}

#[derive(Clone, Copy)]
pub struct MainWorker {
    app: App,
    worker: StoredValue<Rc<Mutex<Worker>>, LocalStorage>,
    /// The worker's handle is here while it has a task, for [`Self::interrupt`] to take.
    at_work: StoredValue<Option<host::EngineWorker>>,
}

impl MainWorker {
    pub(super) fn start(app: App) -> Self {
        let worker = StoredValue::new_local(Rc::new(Mutex::new(Worker::start())));
        Self { app, worker, at_work: StoredValue::default() }
    }

    /// Does `task`, and does it once more on a new worker if this one has stopped.
    pub(super) async fn run<T>(self, task: impl AsyncFn(&Worker) -> Result<T>) -> std::result::Result<T, Interruption> {
        let shared = self.worker.get_value();
        let (mut worker, mut is_retry) = (shared.lock().await, false);
        loop {
            self.at_work.set_value(Some(worker.handle.clone()));
            let result = task(&worker).await;
            if self.at_work.write_value().take().is_none() {
                *worker = Worker::start();
                return Err(Interruption::Cancelled);
            } else if is_retry && result.is_ok() {
                self.app.notify(Notice::info(worker::RESTARTED));
            }
            if is_retry || result.is_ok() || worker.handle.is_alive() {
                return result.map_err(Interruption::Failed);
            }
            (*worker, is_retry) = (Worker::start(), true);
        }
    }

    /// Stops the task in hand, and returns whether there was one.
    pub(super) fn interrupt(self) -> bool {
        self.at_work.write_value().take().inspect(|handle| handle.stop()).is_some()
    }

    /// Returns what a file holds, with the files inside it if it is a saved analysis.
    pub async fn identify(self, name: &str, blob: &Blob) -> Result<(Content, Vec<Blob>)> {
        let request = Request::Identify(name.to_owned());
        let (content, inner) = self.run(async |worker| worker.call(&request, std::slice::from_ref(blob)).await).await?;
        Ok((content, inner.into_iter().map(host::blob).collect()))
    }

    /// Returns the open analysis as a file.
    pub async fn save(self) -> Result<Blob> {
        self.file(&|Analysis { files, inputs, .. }| {
            let (labels, blobs) = worker::labels_and_blobs(&files);
            (Request::Save(labels, inputs), blobs)
        })
        .await
    }

    /// Returns what [`Request::Extract`] or [`Request::Workbook`] makes of the open analysis.
    pub async fn export(self, request: fn(Inputs) -> Request) -> Result<Blob> {
        self.file(&|analysis| (request(analysis.inputs), Vec::new())).await
    }

    async fn file(self, request: &dyn Fn(Analysis) -> (Request, Vec<Blob>)) -> Result<Blob> {
        let task = async |worker: &Worker| {
            let analysis = self.app.analysis();
            worker.load(&analysis.files).await?;
            let (request, blobs) = request(analysis);
            let ((), mut attachments) = worker.call(&request, &blobs).await?;
            attachments.pop().map(host::blob).ok_or_else(worker::crashed)
        };
        Ok(self.run(task).await?)
    }
}
