//! Keeps a person's own analyses in the browser. It alone decides what is overwritten: a record
//! is replaced only if it is still the one that this tab read, and removed only by [`Storage::delete`] or
//! [`Storage::forget`]. Whatever cannot be read is left as it is.

mod database;
mod list;
mod records;
mod sync_state;
mod version_1;
mod writer;

pub use writer::Storage;
