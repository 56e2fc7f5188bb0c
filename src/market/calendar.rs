//! Which days, weeks or months several series have in common.

use std::ops::Range;

use super::{Frequency, Series};
use crate::basics::Date;

/// A series' observations within the date range, each with the number of its day, week or month.
pub struct Track<'a> {
    pub series: &'a Series,
    pub rows: Range<usize>,
    frequency: Frequency,
}

impl<'a> Track<'a> {
    pub fn new(series: &'a Series, from: Option<Date>, to: Option<Date>, frequency: Frequency) -> Self {
        let rows = series.dates.as_ref().map_or(0..series.values.len(), |dates| {
            let start = dates.partition_point(|date| Some(*date) < from);
            start..dates.partition_point(|date| to.is_none_or(|to| *date <= to)).max(start)
        });
        Self { series, rows, frequency }
    }

    #[inline(always)]
    pub fn date(&self, row: usize) -> Option<Date> {
        self.series.dates.as_ref().map(|dates| dates[row])
    }

    #[inline(always)]
    pub fn slot(&self, row: usize) -> i32 {
        match self.date(row) {
            None => row as i32,
            Some(date) if self.frequency == Frequency::Daily => date.days(),
            Some(date) => self.slot_of(date),
        }
    }

    fn slot_of(&self, date: Date) -> i32 {
        let months = || {
            let (year, month, _) = date.year_month_day();
            12 * year + month as i32 - 1
        };
        match self.frequency {
            Frequency::Undated | Frequency::Daily => date.days(),
            Frequency::Weekly => (date.days() - date.weekday()).div_euclid(7),
            Frequency::Monthly => months(),
            Frequency::Quarterly => months() / 3,
            Frequency::Yearly => months() / 12,
        }
    }

    /// Returns whether the two have the same dates. The columns of one table mostly share their dates, which then need
    /// going through only once.
    pub fn is_like(&self, other: &Self) -> bool {
        self.rows == other.rows && self.series.shares_dates(other.series)
    }

    pub fn first_slot(&self) -> i32 {
        self.slot(self.rows.start)
    }

    pub fn last_slot(&self) -> i32 {
        self.slot(self.rows.end - 1)
    }

    /// Returns the end of this series' rows up to and including each of the rising `slots`.
    pub fn ends(&self, slots: &[i32]) -> Vec<usize> {
        let (mut end, mut ends) = (self.rows.start, Vec::with_capacity(slots.len()));
        for slot in slots {
            while end < self.rows.end && self.slot(end) <= *slot {
                end += 1;
            }
            ends.push(end);
        }
        ends
    }
}

/// The stretch of time that all the series cover.
pub struct Overlap {
    /// The slots that every series has.
    pub common: Vec<i32>,
    /// The slots that any series has.
    pub any: Vec<i32>,
    /// How many slots each series has.
    pub counts: Vec<usize>,
}

impl Overlap {
    /// Finds the overlap of `tracks`, of which none may be empty.
    pub fn of(tracks: &[Track]) -> Self {
        let start = tracks.iter().map(Track::first_slot).max().unwrap_or(0);
        let end = tracks.iter().map(Track::last_slot).min().unwrap_or(-1);
        let mut present = vec![0; usize::try_from(end - start + 1).unwrap_or(0)];
        let mark = |alike: &[Track]| {
            let track = &alike[0];
            let (mut count, mut previous) = (0, None);
            for row in track.rows.clone() {
                let slot = track.slot(row);
                if start <= slot && slot <= end && previous.replace(slot) != Some(slot) {
                    present[(slot - start) as usize] += alike.len();
                    count += 1;
                }
            }
            std::iter::repeat_n(count, alike.len())
        };
        let counts = tracks.chunk_by(Track::is_like).flat_map(mark).collect();
        let (mut common, mut any) = (Vec::with_capacity(present.len()), Vec::with_capacity(present.len()));
        for (slot, &holders) in (start..).zip(&present) {
            if holders > 0 {
                any.push(slot);
            }
            if holders == tracks.len() {
                common.push(slot);
            }
        }
        Self { common, any, counts }
    }
}
