//! Makes each past period's forecast from the periods before it.

use super::{
    forecasts::{Forecasts, Track},
    plan::{Plan, REFIT},
    sliding,
};
use crate::{
    basics::{Error, Note, Result, Topic, format, text},
    market::Market,
    methods::{Forecast, Forecaster, Refit},
    portfolio::Book,
};

/// How the note on a backtest that took one begins.
const SHORT_CUT: &str = "To save time";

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
        let series_refit = plan.series_refit.filter(|_| forecaster.can_advance());
        let (mut fitted_on, mut has_advanced, mut warned, mut last_warning) = (0, false, 0, None);
        for day in 0..plan.days {
            let origin = plan.origin(day);
            let refit = match day {
                0 => Refit::Fresh,
                _ if origin - fitted_on >= series_refit.unwrap_or(plan.refit) => Refit::Warm,
                _ if series_refit.is_some() => Refit::Advance,
                _ => Refit::Keep,
            };
            if matches!(refit, Refit::Fresh | Refit::Warm) {
                fitted_on = origin;
            }
            has_advanced |= refit == Refit::Advance;
            let dated = |error: Error| {
                error.reworded(|cause| text!("No forecast can be made on {}. {}", market.label(origin), cause))
            };
            let exposure =
                book.exposure(market, origin, forecaster.conventions().basis, plan.horizon).map_err(dated)?;
            let forecast =
                forecaster.forecast_exposure(market, book, plan.periods(day), &exposure, refit).map_err(dated)?;
            let (loss, is_rounding) = book.realised_loss(&exposure, market, origin, plan.horizon)?;
            // What rounding leaves of a perfect hedge does not violate a VaR of zero.
            let loss = if is_rounding && forecast.is_riskless() { 0.0 } else { loss };
            track.record(&forecast, &dated);
            track.losses.push(loss);
            track.transforms.extend(with_transforms.then(|| forecast.transform(loss)).flatten());
            if day == 0 {
                track.notes.extend(fewer_paths_note(&forecast, forecaster.conventions().paths));
                track
                    .notes
                    .extend(forecaster.confidences().iter().filter_map(|confidence| forecast.caution(*confidence)));
            }
            if let Some(warning) = forecast.notes.into_iter().find(|note| note.is_warning()) {
                (warned, last_warning) = (warned + 1, Some((origin, warning)));
            }
        }
        track.notes.extend(series_refit.filter(|_| has_advanced).map(|refit| advance_note(market, refit)));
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

/// Says that a simulation drew fewer paths than the `usual` number, if it did.
fn fewer_paths_note(forecast: &Forecast, usual: usize) -> Option<Note> {
    let drawn = Some(forecast.simulated.as_ref()?.losses.len()).filter(|drawn| *drawn < usual)?;
    let [drawn, usual] = [drawn, usual].map(format::count);
    let message = format!(
        "{SHORT_CUT}, each forecast of this backtest draws {drawn} fresh, stratified paths, not {usual}. If you set \
         another number of paths, that is used."
    );
    Some(Note::info(Topic::Shortcut, message))
}

/// Says that each series' filter was carried forward between fits that are `refit` periods apart.
fn advance_note(market: &Market, refit: usize) -> Note {
    let message = text!(
        "{SHORT_CUT} on {} series, each one's model is estimated only every {}, and its volatility is carried forward \
         in between. To work out every forecast in full, use {}.",
        format::count(market.factors.len()),
        format::counted(refit, market.frequency.period()),
        REFIT.set_to("1")
    );
    Note::info(Topic::Shortcut, message)
}
