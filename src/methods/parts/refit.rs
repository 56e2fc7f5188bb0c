//! When a fit is renewed.

/// What to do with the parameters that need an optimiser. All else is worked out anew, unless a case says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refit {
    /// Fit from scratch.
    Fresh,
    /// Fit again, starting from the last fit.
    Warm,
    /// Use the last fit.
    Keep,
    /// Use the last fit, and carry its filters on from the last window. Only a method that filters each series is asked to.
    Advance,
    /// Use the last fit on the very same window: only the sizes of the holdings differ.
    SameWindow,
    /// The very same window, but another book: fit to it from scratch, and keep the work on single series.
    OtherBook,
}

impl Refit {
    /// Returns what this means under the portfolio approach, where other holdings make another series.
    pub fn on_another_series(self) -> Self {
        match self {
            Self::SameWindow => Self::Keep,
            Self::OtherBook => Self::Fresh,
            other => other,
        }
    }
}
