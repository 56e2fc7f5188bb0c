//! The dates of a series, shared among those that have the same.

use std::{collections::HashMap, sync::Arc};

use super::draft::Draft;
use crate::{basics::Date, market::Frequency};

/// The longest regular closures, at the Lunar New Year, last up to this many days.
const LONGEST_HOLIDAY: i32 = 12;
/// Weekly dates lie at most this many days apart.
const LONGEST_WEEK: i32 = 20;
/// Monthly dates lie at most this many days apart.
const LONGEST_MONTH: i32 = 50;
/// Quarterly dates lie at most this many days apart.
const LONGEST_QUARTER: i32 = 200;
/// Yearly dates lie at most this many days apart.
const LONGEST_YEAR: i32 = 500;

/// A list of dates, with what follows from them alone.
pub struct Timeline {
    pub dates: Arc<[Date]>,
    pub frequency: Frequency,
    pub gaps: Vec<usize>,
}

/// The timelines seen so far, so that series with the same dates share one.
#[derive(Default)]
pub struct Timelines {
    known: HashMap<Vec<Date>, Timeline>,
}

impl Timelines {
    pub fn of(&mut self, draft: &Draft) -> Option<&Timeline> {
        let stamps = draft.stamps?;
        let dates = draft.rows.iter().filter_map(|&row| stamps[row as usize]).map(|stamp| stamp.date).collect();
        Some(self.known.entry(dates).or_insert_with_key(|dates| {
            let frequency = Frequency::of(Some(dates));
            Timeline { dates: dates[..].into(), frequency, gaps: long_gaps(dates, frequency) }
        }))
    }
}

/// Returns the places after gaps too long to be holidays.
fn long_gaps(dates: &[Date], frequency: Frequency) -> Vec<usize> {
    let longest = match frequency {
        Frequency::Undated | Frequency::Daily => LONGEST_HOLIDAY,
        Frequency::Weekly => LONGEST_WEEK,
        Frequency::Monthly => LONGEST_MONTH,
        Frequency::Quarterly => LONGEST_QUARTER,
        Frequency::Yearly => LONGEST_YEAR,
    };
    (1..dates.len()).filter(|&index| dates[index].days() - dates[index - 1].days() > longest).collect()
}
