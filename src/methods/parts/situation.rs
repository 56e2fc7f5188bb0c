//! What a method sees: a window of history, and the book that is held at its end.

use std::{borrow::Cow, ops::Range};

use super::{kept::FitCache, refit::Refit};
use crate::{
    basics::{Confidence, Error, Note, Result, Text, Topic, text},
    market::{Basis, Market},
    methods::conventions::Conventions,
    portfolio::{Book, Exposure},
};

/// All that a method may look at. It holds nothing later than the end of the window.
#[derive(Clone)]
pub struct Situation<'a> {
    pub market: &'a Market,
    pub book: &'a Book,
    pub periods: Range<usize>,
    pub exposure: &'a Exposure,
    /// The window's moves, by factor.
    pub moves: Vec<&'a [f64]>,
    pub conventions: Conventions,
    pub confidences: &'a [Confidence],
    pub refit: Refit,
    pub cache: &'a FitCache,
    /// Whether the forecast should carry its scenarios, even where it needs none itself.
    pub wants_scenarios: bool,
    /// Whether the forecast should carry its first simulated paths, if it has any.
    pub wants_working: bool,
    /// Whether this is one of a backtest's many forecasts, for which a simulation may take short cuts.
    pub takes_short_cuts: bool,
    /// The period of the window that each move comes from, in a resample.
    pub picks: Option<Vec<usize>>,
    /// Whether the kept fits come from a resample, and so should whatever else is learnt from a whole window.
    pub is_resampled: bool,
    /// The unit of the book's gains, where a fit to one window must keep its meaning on another.
    pub deviation: Option<f64>,
}

impl Situation<'_> {
    pub fn count(&self) -> usize {
        self.periods.len()
    }

    pub fn name(&self, factor: usize) -> &str {
        &self.market.factors[factor].name
    }

    /// Returns a factor's level at the start of each period.
    pub fn levels(&self, factor: usize) -> Cow<'_, [f64]> {
        let levels = &self.market.factors[factor].levels[self.periods.clone()];
        self.picks.as_ref().map_or(levels.into(), |picks| picks.iter().map(|period| levels[*period]).collect())
    }

    /// Returns a factor's level at the end of the window, which for returns is that of their index.
    pub fn last_level(&self, factor: usize) -> f64 {
        self.market.factors[factor].levels[self.periods.end]
    }

    /// Returns a factor's ln(high/low) in each period, which is NaN where it is not known.
    pub fn ranges(&self, factor: usize) -> Option<&[f64]> {
        Some(&self.market.factors[factor].ranges.as_ref()?[self.periods.clone()])
    }

    /// Returns whether the factor is a yield or a spread.
    pub fn is_rate(&self, factor: usize) -> bool {
        self.book.is_rate(factor)
    }

    /// Returns the day on which a period of the window ends.
    pub fn label(&self, period: usize) -> String {
        self.market.label(self.periods.start + period + 1)
    }

    /// Returns the row on which the window ends.
    pub fn end(&self) -> usize {
        self.periods.end
    }

    pub fn periods_per_year(&self) -> f64 {
        self.market.periods_per_year()
    }

    /// Returns the simple returns of each factor that is a price above zero throughout.
    pub fn simple_returns(&self) -> Vec<Option<&[f64]>> {
        let bases = self.book.bases(self.market, Basis::Simple);
        let factors = self.market.factors.iter().zip(bases);
        factors
            .map(|(factor, basis)| factor.moves(basis, self.periods.clone()).ok().filter(|_| basis == Basis::Simple))
            .collect()
    }

    /// Returns the warning that a linear method owes a book with options.
    pub fn linearity_warning(&self) -> Option<Note> {
        self.exposure.is_curved().then(|| {
            Note::warning(
                Topic::Fit,
                text!(
                    "This is a linear method on a book with options. It sees only their deltas, and can be far \
                     out either way. Use a method that revalues in full, such as adaptive, historical or {}.",
                    Text::named("monte-carlo", "Monte Carlo")
                ),
            )
        })
    }

    /// Refuses typed volatilities and correlations for `what`.
    pub fn require_history(&self, what: &str) -> Result<()> {
        if self.market.is_assumed {
            return Err(Error::data(format!(
                "{what} needs a price history, and typed volatilities are none. Load a file, or use the normal method."
            ))
            .offer("Use the normal method", "method", "normal"));
        }
        Ok(())
    }
}
