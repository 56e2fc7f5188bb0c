//! Which periods a backtest covers, and the window behind each forecast.

use std::ops::Range;

use crate::{
    basics::{Domain, Error, Result, Setting, format, options},
    market::Market,
};

pub const DAYS: Setting = Setting {
    key: "days",
    label: "Periods to test",
    help: "Test only so many, the latest. By default, all after the first window.",
    domain: Domain::Whole(1, 25_000_000),
    default: "",
};
pub const WINDOW_TYPE: Setting = Setting {
    key: "window-type",
    label: "Window",
    help: "A rolling window keeps its length; an expanding one keeps all the history so far.",
    domain: Domain::Choice(&[("rolling", "Rolling"), ("expanding", "Expanding")]),
    default: "rolling",
};
pub const REFIT: Setting = Setting {
    key: "refit",
    label: "Refit every",
    help: "Periods between fits that need an optimiser: by default 25, or up to 125 for those of each series of a large book.",
    domain: Domain::Whole(1, 1_000_000),
    default: "",
};

/// The most series whose filters a backtest runs over the whole window anew in every period.
pub const MOST_SERIES_IN_FULL: usize = 20;
const USUAL_REFIT: usize = 25;
/// The longest default between fits of each series: half a year of days.
const LONGEST_REFIT: usize = 125;

options! {
    /// How many periods a backtest covers, and how its window moves.
    #[derive(Copy)]
    pub struct Schedule {
        days: Option<usize> = DAYS,
        is_expanding: bool = WINDOW_TYPE,
        refit: Option<usize> = REFIT,
    }
}

/// Which periods are tested, and from what.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub window: usize,
    /// The number of forecasts. Each covers `horizon` periods, and no two overlap.
    pub days: usize,
    pub horizon: usize,
    pub is_expanding: bool,
    /// The periods between fits.
    pub refit: usize,
    /// On a large book, the periods between fits of each series, whose filter is carried forward meanwhile.
    pub series_refit: Option<usize>,
    /// The row on which the first forecast is made.
    first: usize,
}

impl Plan {
    /// Plans the test of the latest periods of `market`, or says why they are too few.
    pub fn of(market: &Market, window: usize, horizon: usize, schedule: &Schedule) -> Result<Self> {
        let periods = market.periods();
        let available = periods.saturating_sub(window).checked_div(horizon).unwrap_or(0);
        if window < 2 || available == 0 {
            return Err(Error::data(format!(
                "A backtest needs a window of at least 2 returns and then {} more to test, but the window is \
                 {} and the data has {}. Use a shorter window or horizon, or load a longer history.",
                format::count(horizon),
                format::count(window),
                format::count(periods)
            ))
            .offer("Use the default window", "window", ""));
        }
        let days = schedule.days.unwrap_or(available);
        if days > available {
            return Err(Error::setting(format!(
                "Only {} can be tested after a window of {}, not {}. Test fewer, or use a shorter window.",
                format::counted(available, "period"),
                format::count(window),
                format::count(days)
            ))
            .offer("Test all there are", DAYS.key, ""));
        }
        let Schedule { is_expanding, refit, .. } = *schedule;
        let series = market.factors.len();
        // The more series there are, the more a refit costs, and the less any one of them matters.
        let series_refit = refit.unwrap_or((series / 4).clamp(USUAL_REFIT, LONGEST_REFIT));
        Ok(Self {
            window,
            days,
            horizon,
            is_expanding,
            refit: refit.unwrap_or(USUAL_REFIT),
            series_refit: (series > MOST_SERIES_IN_FULL).then_some(series_refit),
            first: periods - days * horizon,
        })
    }

    /// Returns the row on which the forecast of `day` is made.
    pub fn origin(&self, day: usize) -> usize {
        self.first + day * self.horizon
    }

    pub fn periods(&self, day: usize) -> Range<usize> {
        (if self.is_expanding { 0 } else { self.origin(day) - self.window })..self.origin(day)
    }
}
