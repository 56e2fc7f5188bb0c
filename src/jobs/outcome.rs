//! A result that may still be on its way.

use crate::basics::Result;

/// The result of a job, or of a figure that is made from jobs.
#[derive(Clone, Debug)]
pub enum Outcome<T> {
    Pending,
    Ready(Result<T>),
}

impl<T> Outcome<T> {
    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Pending)
    }

    /// Returns the result, unless it is pending.
    pub fn ready(self) -> Option<Result<T>> {
        if let Self::Ready(result) = self { Some(result) } else { None }
    }

    /// Borrows the result, unless it is pending.
    pub fn result(&self) -> Option<&Result<T>> {
        if let Self::Ready(result) = self { Some(result) } else { None }
    }

    /// Returns the value, unless it is pending or has failed.
    pub fn value(&self) -> Option<&T> {
        self.result()?.as_ref().ok()
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Outcome<U> {
        self.and_then(|value| Ok(change(value)))
    }

    pub fn and_then<U>(self, change: impl FnOnce(T) -> Result<U>) -> Outcome<U> {
        self.ready().map_or(Outcome::Pending, |result| Outcome::Ready(result.and_then(change)))
    }

    /// Pairs two outcomes. The failure of either is known at once, whether or not the other is pending.
    pub fn zip<U>(self, other: Outcome<U>) -> Outcome<(T, U)> {
        match (self, other) {
            (Self::Ready(Err(error)), _) | (_, Outcome::Ready(Err(error))) => Outcome::Ready(Err(error)),
            (Self::Ready(Ok(one)), Outcome::Ready(Ok(other))) => Outcome::Ready(Ok((one, other))),
            (Self::Pending, _) | (_, Outcome::Pending) => Outcome::Pending,
        }
    }

    /// Runs `prepare`, which may fail before it asks for any job.
    pub fn after(prepare: impl FnOnce() -> Result<Self>) -> Self {
        prepare().unwrap_or_else(|error| Self::Ready(Err(error)))
    }
}

impl<T> From<Result<T>> for Outcome<T> {
    fn from(result: Result<T>) -> Self {
        Self::Ready(result)
    }
}
