//! One series of tested forecasts, and the days that they are for.

use crate::{
    basics::Date,
    document::{Axis, Scale},
    features::words::Words,
    market::Frequency,
    risk::{Assessed, Backtest, Run},
};

/// One level of one run, ready to be shown.
pub struct Tested<'a> {
    /// The prefix of its test ids and section ids.
    pub id: &'a str,
    pub name: &'a str,
    pub run: &'a Run,
    pub assessed: &'a Assessed,
    pub timeline: &'a Timeline,
    pub words: &'a Words,
}

/// The dates on which the tested periods end, and their places in time.
pub struct Timeline {
    dates: Option<Vec<Date>>,
    pub times: Vec<f64>,
}

impl Timeline {
    pub fn new(dates: Option<Vec<Date>>, days: usize) -> Self {
        let time = |day: usize| dates.as_ref().map_or((day + 1) as f64, |dates| dates[day].days().into());
        Self { times: (0..days).map(time).collect(), dates }
    }

    pub fn of(backtest: &Backtest) -> Self {
        Self::new((0..backtest.plan.days).map(|day| backtest.date(day)).collect(), backtest.plan.days)
    }

    pub fn date(&self, day: usize) -> Option<Date> {
        self.dates.as_ref().map(|dates| dates[day])
    }

    pub fn frequency(&self) -> Frequency {
        Frequency::of(self.dates.as_deref())
    }

    pub fn axis(&self) -> Axis {
        if self.dates.is_some() { Axis::new("", Scale::Date) } else { Axis::new("Period", Scale::Period) }
    }
}
