//! The little that a workspace needs of a browser, so that it also runs without one.

/// A platform holds the bytes of files, tells the time and makes ids.
pub trait Platform: Clone + Default + PartialEq {
    /// A blob is a handle to the bytes of a file.
    type Blob: Clone + PartialEq;

    /// Returns the number of bytes in a blob.
    fn size(blob: &Self::Blob) -> f64;
    /// Returns the milliseconds since 1970.
    fn now() -> f64;
    /// Returns a new id, which sorts after earlier ones.
    fn unique_id() -> String;
}
