//! Makes each past period's forecast from the periods before it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Forecasts, sliding};
use crate::{
    basics::{Domain, Error, Note, Result, Setting, Settings, Topic, format, text},
    market::Market,
    methods::{Forecast, Forecaster, Refit},
    portfolio::Book,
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
    help: "Periods between fits that need an optimiser. Volatilities, means and quantiles are updated every period.",
    domain: Domain::Whole(1, 1_000_000),
    default: "25",
};

/// How the note on a backtest that took one begins.
pub const SHORT_CUT: &str = "To save time";

/// Which periods are tested, and from what.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub window: usize,
    /// The number of forecasts. Each covers `horizon` periods, and no two overlap.
    pub days: usize,
    pub horizon: usize,
    pub is_expanding: bool,
    pub refit: usize,
    /// The row on which the first forecast is made.
    first: usize,
}

impl Plan {
    pub fn new(market: &Market, window: usize, horizon: usize, settings: &Settings) -> Result<Self> {
        let periods = market.periods();
        let available = periods.saturating_sub(window) / horizon;
        if window < 2 || available == 0 {
            return Err(Error::data(format!(
                "A backtest needs a window of at least 2 returns and then {} more to test, but the window is {} and the data \
                 has {}. Use a shorter window or horizon, or load a longer history.",
                format::count(horizon),
                format::count(window),
                format::count(periods)
            ))
            .offer("Use the default window", "window", ""));
        }
        let days = DAYS.optional_number(settings)?.map_or(available, |days| days as usize);
        if days > available {
            return Err(Error::data(format!(
                "Only {} can be tested after a window of {}, not {}. Test fewer, or use a shorter window.",
                format::counted(available, "period"),
                format::count(window),
                format::count(days)
            ))
            .offer("Test all there are", DAYS.key, ""));
        }
        let is_expanding = WINDOW_TYPE.checked(settings)? == "expanding";
        Ok(Self { window, days, horizon, is_expanding, refit: REFIT.whole(settings)?, first: periods - days * horizon })
    }

    /// The row on which the forecast of `day` is made.
    pub fn origin(&self, day: usize) -> usize {
        self.first + day * self.horizon
    }

    pub fn periods(&self, day: usize) -> Range<usize> {
        (if self.is_expanding { 0 } else { self.origin(day) - self.window })..self.origin(day)
    }
}

/// A method's forecasts beside what happened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub losses: Vec<f64>,
    /// One for each of the forecaster's confidences.
    pub levels: Vec<Result<Forecasts>>,
    /// Each loss through its forecast's CDF; empty if not asked for, or if there is no CDF.
    pub transforms: Vec<f64>,
    pub notes: Vec<Note>,
}

impl Track {
    /// A period that has no forecast fails the whole run, as leaving it out would flatter the method.
    pub fn run(
        forecaster: &mut Forecaster,
        market: &Market,
        book: &Book,
        plan: &Plan,
        with_transforms: bool,
    ) -> Result<Self> {
        match sliding::run(forecaster, market, book, plan, with_transforms)? {
            Some(track) => Ok(track),
            None => Self::day_by_day(forecaster, market, book, plan, with_transforms),
        }
    }

    pub(super) fn day_by_day(
        forecaster: &mut Forecaster,
        market: &Market,
        book: &Book,
        plan: &Plan,
        with_transforms: bool,
    ) -> Result<Self> {
        let empty = forecaster
            .confidences()
            .iter()
            .map(|confidence| Ok(Forecasts { confidence: *confidence, var: Vec::new(), es: Vec::new() }));
        let mut track = Self { losses: Vec::new(), levels: empty.collect(), transforms: Vec::new(), notes: Vec::new() };
        let (mut fitted_on, mut warned, mut last_warning) = (0, 0, None);
        for day in 0..plan.days {
            let origin = plan.origin(day);
            let refit = match day {
                0 => Refit::Fresh,
                _ if origin - fitted_on >= plan.refit => Refit::Warm,
                _ => Refit::Keep,
            };
            if refit != Refit::Keep {
                fitted_on = origin;
            }
            let dated = |error: Error| Error {
                message: text!("No forecast can be made on {}. {}", market.label(origin), error.message),
                ..error
            };
            let forecast = forecaster.forecast(market, book, plan.periods(day), refit).map_err(dated)?;
            let (loss, is_rounding) =
                book.realised_loss(market, origin, plan.horizon, forecaster.conventions().basis)?;
            // What rounding leaves of a perfect hedge does not violate a VaR of zero.
            let loss = if is_rounding && forecast.is_riskless() { 0.0 } else { loss };
            track.record(&forecast, &dated);
            track.losses.push(loss);
            track.transforms.extend(with_transforms.then(|| forecast.transform(loss)).flatten());
            if day == 0 {
                let (drawn, usual) =
                    (forecast.simulated.as_ref().map(|drawn| drawn.losses.len()), forecaster.conventions().paths);
                track.notes.extend(drawn.filter(|drawn| *drawn < usual).map(|drawn| {
let [drawn, usual] = [drawn, usual].map(format::count);
Note::info(Topic::Backtest, format!("{SHORT_CUT}, each forecast of this backtest draws {drawn} fresh, stratified paths, not {usual}. If you set another number of paths, that is used."))
}));
                track
                    .notes
                    .extend(forecaster.confidences().iter().filter_map(|confidence| forecast.caution(*confidence)));
            }
            if let Some(warning) = forecast.notes.into_iter().find(|note| note.is_warning()) {
                (warned, last_warning) = (warned + 1, Some((origin, warning)));
            }
        }
        track.notes.extend(last_warning.map(|(origin, warning)| {
            let (warned, days) = (format::count(warned), format::counted(plan.days, "forecast"));
            Note::warning(
                Topic::Backtest,
                format!("{warned} of {days} came with a warning, the last on {}: {warning}", market.label(origin)),
            )
        }));
        if track.transforms.len() < plan.days {
            track.transforms.clear();
        }
        Ok(track)
    }

    fn record(&mut self, forecast: &Forecast, dated: &dyn Fn(Error) -> Error) {
        for level in &mut self.levels {
            let Ok(forecasts) = level else { continue };
            match forecast.var(forecasts.confidence) {
                Ok(var) => {
                    forecasts.var.push(var);
                    forecasts.es.extend(forecast.es(forecasts.confidence));
                }
                Err(error) => *level = Err(dated(error)),
            }
        }
    }
}
