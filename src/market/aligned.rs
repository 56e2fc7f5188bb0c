//! A market: series on one calendar.

use std::ops::Range;

use super::{BASIS, Basis, Factor, Frequency};
use crate::basics::{Date, Error, Note, Result, format, text};

/// A set of risk factors observed on the same rows. Period `t` is the move from row `t` to row `t + 1`, so a forecast
/// made from the periods `a..b` stands on row `b`, and period `b` is its outcome.
#[derive(Clone, Debug)]
pub struct Market {
    /// The date of each row, unless the data is undated.
    pub dates: Option<Vec<Date>>,
    pub frequency: Frequency,
    pub factors: Vec<Factor>,
    /// What the join left out or filled in.
    pub notes: Vec<Note>,
    /// Whether the moves only carry typed volatilities and correlations: they are no history.
    pub is_assumed: bool,
}

impl Market {
    /// Returns the number of moves, which is also the index of the last row.
    pub fn periods(&self) -> usize {
        self.factors.first().map_or(0, |factor| factor.levels.len() - 1)
    }

    pub fn date(&self, row: usize) -> Option<Date> {
        self.dates.as_ref().map(|dates| dates[row])
    }

    /// Returns a row's date, or its number in undated data.
    pub fn label(&self, row: usize) -> String {
        self.date(row).map_or_else(|| format!("period {}", format::count(row)), |date| date.to_string())
    }

    /// Returns where a row lies on a time axis: its day number, or the row itself in undated data.
    pub fn time(&self, row: usize) -> f64 {
        self.date(row).map_or(row as f64, |date| date.days().into())
    }

    /// Returns whether a note could bear on the rows from `first` on. In undated data, every note does.
    pub fn bears(&self, note: &Note, first: usize) -> bool {
        self.date(first).zip(self.date(self.periods())).is_none_or(|(start, end)| note.bears_on(&(start..=end)))
    }

    /// Returns the periods in a year. Daily data count 252 periods to the year, or 365 where weekends trade too.
    pub fn periods_per_year(&self) -> f64 {
        match self.frequency {
            Frequency::Daily if self.time(self.periods()) - self.time(0) < 1.15 * self.periods() as f64 => {
                if self.periods() > 10 && !self.is_assumed { 365.0 } else { 252.0 }
            }
            Frequency::Daily | Frequency::Undated => 252.0,
            Frequency::Weekly => 52.0,
            Frequency::Monthly => 12.0,
            Frequency::Quarterly => 4.0,
            Frequency::Yearly => 1.0,
        }
    }

    /// Returns one factor's moves over `periods`, or the date on which a return does not exist.
    pub fn moves(&self, factor: usize, basis: Basis, periods: Range<usize>) -> Result<&[f64]> {
        let factor = &self.factors[factor];
        factor.moves(basis, periods).map_err(|period| {
            let row = if factor.levels[period] > 0.0 { period + 1 } else { period };
            let error = Error::data(text!(
                "{} stands at {} on {}, and a return cannot be taken to or from a price at or below zero. \
                 Use price changes instead ({}), or start the history after that date.",
                factor.name,
                format::trimmed(factor.levels[row], 6),
                self.label(row),
                BASIS.set_to(Basis::Change.id()),
            ))
            .in_file(&factor.file)
            .offer("Use price changes", BASIS.key, Basis::Change.id());
            let last_bad = factor.levels.iter().rposition(|level| *level <= 0.0).unwrap_or(row);
            match (last_bad + 2 < self.periods()).then(|| self.date(last_bad + 1)).flatten() {
                Some(date) => error.offer(format!("Start on {date}"), "from", date.to_string()),
                None => error,
            }
        })
    }
}
