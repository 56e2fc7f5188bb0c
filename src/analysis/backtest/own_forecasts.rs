//! A person's own VaR forecasts, put through the same tests.

use serde::{Deserialize, Serialize};

use super::{Run, TESTS};
use crate::{
    analysis::{DataFile, Inputs, Role, Session, Task, held},
    backtest::{DAYS, Forecasts, TestId, Track},
    basics::{Date, Error, Note, Result, Settings, Topic, format},
    import::forecasts::{self, ForecastFile, Pairing, Period},
    market::{FROM, TO},
    methods::conventions::SEED,
};

/// They shape the forecasts that are made here, and cannot reach those in a file.
const IDLE_KEYS: [&str; 3] = ["side", "resample", "window-type"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OwnForecasts {
    pub tests: Vec<OwnTest>,
    /// Of all the file's columns of numbers.
    pub headings: Vec<String>,
    pub notes: Vec<Note>,
}

/// One column of VaR against one of outcomes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OwnTest {
    /// The heading of the VaR, with the outcome's where it has two.
    pub name: String,
    pub pairing: Pairing,
    pub dates: Option<Vec<Date>>,
    /// It has one level.
    pub run: Run,
}

impl Session {
    /// None where no such file is loaded, and within that, none while its job is pending.
    pub fn own_forecasts(&self, inputs: &Inputs) -> Option<Option<Result<OwnForecasts>>> {
        self.forecast_file()?;
        let is_read = |key: &str| {
            [TESTS.key, SEED.key, DAYS.key, FROM.key, TO.key].contains(&key)
                || IDLE_KEYS.contains(&key)
                || (held::named_setting(key).is_some() && !key.starts_with(held::ROLE_PREFIX))
        };
        let settings = inputs.settings.clone().into_iter().filter(|(key, _)| is_read(key)).collect();
        Some(self.outcome(Task::OwnForecasts, &Inputs { confidence: inputs.confidence, settings, ..Inputs::default() }))
    }

    pub fn forecast_file(&self) -> Option<&DataFile> {
        self.files().filter(|file| file.role == Role::Forecasts).last()
    }
}

pub fn run(session: &Session, inputs: &Inputs) -> Result<OwnForecasts> {
    let file = session.forecast_file().ok_or_else(|| Error::data("No file of forecasts is loaded."))?;
    let settings = &inputs.settings;
    let ForecastFile { forecasts, headings, mut notes } =
        forecasts::read(&file.name, &file.bytes, &file.overrides, settings, inputs.confidence)?;
    let (is_thorough, seed) = (TESTS.checked(settings)? == "all", SEED.whole(settings)? as u64);
    let mut tests = Vec::new();
    for (pairing, periods) in &forecasts {
        let judge = |periods: &[Period]| Run::judge(track(pairing, periods), is_thorough, seed);
        let periods = chosen(periods, settings).map_err(|error| error.in_file(&file.name))?;
        let mut run = judge(periods);
        let with_es: Vec<Period> = periods.iter().copied().filter(|period| period.es.is_some()).collect();
        if (1..periods.len()).contains(&with_es.len()) {
            take_shortfall_tests(&mut run, &judge(&with_es));
            let (have, all) = (format::count(with_es.len()), format::counted(periods.len(), "period"));
            let message = format!("The ES of \"{}\" is tested on the {have} of {all} that have one.", pairing.var);
            notes.push(Note::warning(Topic::Backtest, message).in_file(&file.name));
        }
        let is_twice = forecasts.iter().filter(|(other, _)| other.var == pairing.var).count() > 1;
        let name = if is_twice { format!("{} against {}", pairing.var, pairing.outcome) } else { pairing.var.clone() };
        let dates = periods.iter().map(|period| period.date).collect();
        tests.push(OwnTest { name, pairing: pairing.clone(), dates, run });
    }
    for key in IDLE_KEYS
        .into_iter()
        .filter(|key| settings.get(*key).is_some_and(|value| !["long", "none", "rolling"].contains(&value.trim())))
    {
        notes.push(Note::warning(
            Topic::Backtest,
            format!("The setting {key} has no effect on your own forecasts, which are tested as they stand."),
        ));
    }
    Ok(OwnForecasts { tests, headings, notes })
}

/// Those within the dates, and of them the latest so many. At least one.
fn chosen<'a>(periods: &'a [Period], settings: &Settings) -> Result<&'a [Period]> {
    let (from, to) = (FROM.date(settings)?, TO.date(settings)?);
    let clear = |error: Error| error.offer("Clear the start", FROM.key, "").offer("Clear the end", TO.key, "");
    let within = match periods[0].date.zip(periods[periods.len() - 1].date) {
        None if from.or(to).is_some() => {
            return Err(clear(Error::data("The forecasts have no dates, so a range of dates cannot apply. Clear it.")));
        }
        None => periods,
        Some((first, last)) => {
            let rest = &periods[periods.partition_point(|period| period.date < from)..];
            let within = &rest[..rest.partition_point(|period| to.is_none() || period.date <= to)];
            if within.is_empty() {
                let message =
                    format!("The date range holds no forecast: they run from {first} to {last}. Widen it (from, to).");
                return Err(clear(Error::data(message)));
            }
            within
        }
    };
    let days = DAYS.optional_number(settings)?.map_or(within.len(), |days| days as usize);
    let start = within.len().checked_sub(days).ok_or_else(|| {
        let (available, days) = (format::counted(within.len(), "period"), format::count(days));
        Error::data(format!("Only {available} can be tested, not {days}. Test fewer.")).offer(
            "Test all there are",
            DAYS.key,
            "",
        )
    })?;
    Ok(&within[start..])
}

fn track(pairing: &Pairing, periods: &[Period]) -> Track {
    let forecasts = Forecasts {
        confidence: pairing.confidence,
        var: periods.iter().map(|period| period.var).collect(),
        es: periods.iter().map(|period| period.es).collect::<Option<_>>().unwrap_or_default(),
    };
    let losses = periods.iter().map(|period| period.loss).collect();
    Track { losses, levels: vec![Ok(forecasts)], transforms: Vec::new(), notes: Vec::new() }
}

fn take_shortfall_tests(run: &mut Run, source: &Run) {
    for (judged, source) in run.levels.iter_mut().flatten().zip(source.levels.iter().flatten()) {
        let is_of_es = |(test, _): &(TestId, _)| matches!(test, TestId::AcerbiSzekely | TestId::McneilFrey);
        judged.assessment.tests.extend(source.assessment.tests.clone().into_iter().filter(is_of_es));
    }
}
