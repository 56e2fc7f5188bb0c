//! A person's work on the page, and every way in which it can change. These are plain values that are cheap to
//! copy, as the bytes of files stay with the [`Platform`].

mod analysis;
mod batch;
mod changes;
mod document;
mod platform;

pub use analysis::{Analysis, SourceFile};
pub use batch::FileBatch;
pub use changes::{Applied, Change, Workspace};
pub use document::{Document, ListEntry, Origin};
pub use platform::Platform;
