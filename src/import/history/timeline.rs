//! The dates of a series, shared among those that have the same.

use std::{collections::HashMap, sync::Arc};

use super::draft::Draft;
use crate::{basics::Date, market::Frequency};

/// Dates, with what follows from them alone.
pub struct Timeline {
    pub dates: Arc<[Date]>,
    pub frequency: Frequency,
    pub gaps: Vec<usize>,
}

/// Gives series with the same dates one shared list of them.
#[derive(Default)]
pub struct Timelines {
    /// By the count and the sum of their dates.
    known: HashMap<(usize, i64), Vec<Timeline>>,
    dates: Vec<Date>,
}

impl Timelines {
    pub fn of(&mut self, draft: &Draft) -> Option<&Timeline> {
        let stamps = draft.stamps?;
        self.dates.clear();
        self.dates.extend(draft.rows.iter().filter_map(|&row| stamps[row as usize]).map(|stamp| stamp.date));
        let dates = &self.dates[..];
        let alike = self.known.entry((dates.len(), dates.iter().map(|date| i64::from(date.days())).sum())).or_default();
        let place = alike.iter().position(|known| *known.dates == *dates).unwrap_or_else(|| {
            let frequency = Frequency::of(Some(dates));
            alike.push(Timeline { dates: dates.into(), frequency, gaps: long_gaps(dates, frequency) });
            alike.len() - 1
        });
        Some(&alike[place])
    }
}

/// The places after gaps too long to be holidays.
fn long_gaps(dates: &[Date], frequency: Frequency) -> Vec<usize> {
    let longest = match frequency {
        // The longest regular closures, at the Lunar New Year, last up to twelve days.
        Frequency::Undated | Frequency::Daily => 12,
        Frequency::Weekly => 20,
        Frequency::Monthly => 50,
        Frequency::Quarterly => 200,
        Frequency::Yearly => 500,
    };
    (1..dates.len()).filter(|&index| dates[index].days() - dates[index - 1].days() > longest).collect()
}
