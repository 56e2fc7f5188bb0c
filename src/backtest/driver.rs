//! Makes each past period's forecast from the periods before it.

use super::{Forecasts, Plan, Track, sliding};
use crate::{
    basics::{Error, Note, Result, Topic, format, text},
    market::Market,
    methods::{Forecast, Forecaster, Refit},
    portfolio::Book,
};

/// How the note on a backtest that took one begins.
pub const SHORT_CUT: &str = "To save time";

impl Track {
    /// Makes every forecast of `plan`. A period that has none fails the run, as leaving it out would flatter the method.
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
Note::info(Topic::Simulation, format!("{SHORT_CUT}, each forecast of this backtest draws {drawn} fresh, stratified paths, not {usual}. If you set another number of paths, that is used."))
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
                text!(
                    "{warned} of {days} came with a warning, the last on {}: {}",
                    market.label(origin),
                    warning.sentence()
                ),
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
