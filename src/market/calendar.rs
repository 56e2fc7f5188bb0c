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

    pub fn date(&self, row: usize) -> Option<Date> {
        self.series.dates.as_ref().map(|dates| dates[row])
    }

    pub fn slot(&self, row: usize) -> i32 {
        let Some(date) = self.date(row) else { return row as i32 };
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

    /// The columns of one table mostly share their dates, which then need going through only once.
    pub fn is_like(&self, other: &Self) -> bool {
        self.rows == other.rows && self.series.shares_dates(other.series)
    }

    pub fn first_slot(&self) -> i32 {
        self.slot(self.rows.start)
    }

    pub fn last_slot(&self) -> i32 {
        self.slot(self.rows.end - 1)
    }

    /// For each of the rising `slots`, the end of this series' rows up to and including it.
    pub fn ends(&self, slots: &[i32]) -> Vec<usize> {
        let mut end = self.rows.start;
        let advance = |slot: &i32| {
            while end < self.rows.end && self.slot(end) <= *slot {
                end += 1;
            }
            end
        };
        slots.iter().map(advance).collect()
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
    /// No track may be empty.
    pub fn of(tracks: &[Track]) -> Self {
        let start = tracks.iter().map(Track::first_slot).max().unwrap_or(0);
        let end = tracks.iter().map(Track::last_slot).min().unwrap_or(-1);
        let mut present = vec![0; usize::try_from(end - start + 1).unwrap_or(0)];
        let mark = |alike: &[Track]| {
            let track = &alike[0];
            let (mut count, mut previous) = (0, None);
            for slot in track.rows.clone().map(|row| track.slot(row)).filter(|slot| (start..=end).contains(slot)) {
                if previous.replace(slot) != Some(slot) {
                    present[(slot - start) as usize] += alike.len();
                    count += 1;
                }
            }
            std::iter::repeat_n(count, alike.len())
        };
        let counts = tracks.chunk_by(Track::is_like).flat_map(mark).collect();
        let held_by = |least: usize| (start..=end).filter(|slot| present[(slot - start) as usize] >= least).collect();
        Self { common: held_by(tracks.len()), any: held_by(1), counts }
    }
}
