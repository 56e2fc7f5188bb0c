//! One worker, and the files that it has read.

use std::{cell::RefCell, rc::Rc};

use js_sys::{Array, Uint8Array};
use serde::de::DeserializeOwned;
use tailgauge::internal::{
    Error, Result,
    protocol::{self, FileLabel, Request},
};
use wasm_bindgen::JsCast;
use web_sys::Blob;

use crate::{host, work::SourceFile};

#[derive(Clone)]
pub struct Worker {
    pub handle: host::EngineWorker,
    files: Rc<RefCell<Vec<SourceFile>>>,
}

impl Worker {
    pub fn start() -> Self {
        Self { handle: host::start_worker(), files: Rc::default() }
    }

    /// Returns the reply and its attachments. After an error, `handle.is_alive()` tells a refusal from a crash.
    pub async fn call<T: DeserializeOwned>(&self, request: &Request, blobs: &[Blob]) -> Result<(T, Vec<Uint8Array>)> {
        let reply = self.handle.call(protocol::encode(request).as_slice().into(), blobs.iter().collect()).await;
        let reply: Array = reply.map_err(|_| crashed())?.unchecked_into();
        let mut parts = reply.to_vec().into_iter().map(Uint8Array::unchecked_from_js);
        let message = protocol::decode::<Result<T>>(&parts.next().ok_or_else(crashed)?.to_vec())??;
        Ok((message, parts.collect()))
    }

    /// Has the worker read these files, unless they are those that it holds.
    pub async fn load(&self, files: &[SourceFile]) -> Result<()> {
        if *self.files.borrow() != files {
            let (labels, blobs) = labels_and_blobs(files);
            self.call::<()>(&Request::Load(labels), &blobs).await?;
            self.files.replace(files.to_vec());
        }
        Ok(())
    }
}

pub fn labels_and_blobs(files: &[SourceFile]) -> (Vec<FileLabel>, Vec<Blob>) {
    let blobs = files.iter().filter_map(|file| file.blob.clone()).collect();
    (files.iter().map(|file| file.label.clone()).collect(), blobs)
}

pub fn crashed() -> Error {
    Error::system(
        "The engine stopped on this task, perhaps for lack of memory, and was restarted. Your files and settings are \
         kept. Try fewer series, fewer paths or another method.",
    )
}

pub const RESTARTED: &str = "The engine stopped and was restarted. Your files and settings are kept.";
