//! The frame of the page: masthead, tabs and the answer.

mod contents;
mod listeners;
mod page;
mod status;
mod storage_warnings;

pub use page::{EmbeddedPage, Page};
