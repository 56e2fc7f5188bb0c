//! The library's workspace, with the browser as its platform.

use tailgauge::internal::workspace::{self, Platform};
pub use workspace::{Applied, ListEntry, Origin};

use crate::host;

#[derive(Clone, Default, PartialEq)]
pub struct Browser;

impl Platform for Browser {
    type Blob = web_sys::Blob;

    fn size(blob: &Self::Blob) -> f64 {
        blob.size()
    }

    fn now() -> f64 {
        host::now()
    }

    fn unique_id() -> String {
        host::unique_id()
    }
}

pub type Analysis = workspace::Analysis<Browser>;
pub type Change = workspace::Change<Browser>;
pub type Document = workspace::Document<Browser>;
pub type FileBatch = workspace::FileBatch<Browser>;
pub type SourceFile = workspace::SourceFile<Browser>;
pub type Workspace = workspace::Workspace<Browser>;
