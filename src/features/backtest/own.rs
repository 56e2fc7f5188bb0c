//! A person's own VaR forecasts, put through the same tests.

use serde::{Deserialize, Serialize};

use crate::{
    backtest::{DAYS, Forecasts, TestId, Track, WINDOW_TYPE},
    basics::{Confidence, Date, Error, Note, Result, Settings, Topic, format, text},
    dataset::Role,
    import::forecasts::{self, ForecastFile, Pairing, Period},
    jobs::{Job, Outcome, Session},
    market::{Alignment, FROM, RESAMPLE, TO},
    matching::Holdings,
    options::{AnalysisOptions, Inputs, named_setting},
    portfolio::{SIDE, Side},
    risk::Run,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OwnForecasts {
    pub tests: Vec<OwnTest>,
    /// The headings of all the file's columns of numbers.
    pub headings: Vec<String>,
    pub notes: Vec<Note>,
}

/// The backtest of one column of VaR against one of outcomes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OwnTest {
    /// The heading of the VaR column, with that of the outcomes where the VaR is tested against two.
    pub name: String,
    pub pairing: Pairing,
    pub dates: Option<Vec<Date>>,
    /// The results of the test, at a single confidence level.
    pub run: Run,
}

/// Asks for the tests of the file of forecasts, if one is loaded.
pub fn of(session: &Session, inputs: &Inputs, options: &AnalysisOptions) -> Option<Outcome<OwnForecasts>> {
    session.dataset.attachment(Role::Forecasts)?;
    let mut columns = inputs.settings.clone();
    columns.retain(|key, _| named_setting(key).is_some_and(|setting| forecasts::SETTINGS.contains(setting)));
    let Holdings { alignment, options: matching, .. } = &options.holdings;
    let job = OwnForecastsJob {
        columns,
        confidence: options.confidence,
        from: alignment.from,
        to: alignment.to,
        days: options.schedule.days,
        is_thorough: !options.backtest.is_coverage_only,
        seed: options.conventions.seed,
    };
    // These shape the forecasts that are made here, and cannot reach those in a file.
    let settings = [
        (SIDE, matching.side == Side::Short),
        (RESAMPLE, alignment.resample != Alignment::default().resample),
        (WINDOW_TYPE, options.schedule.is_expanding),
    ];
    let unused = settings.into_iter().filter(|(_, is_set)| *is_set).map(|(setting, _)| {
        let message = text!(
            "The setting {} has no effect on your own forecasts, which are tested as they stand.",
            setting.named()
        );
        Note::warning(Topic::UnusedSetting, message)
    });
    Some(job.outcome(session).map(|mut own| {
        own.notes.extend(unused);
        own
    }))
}

/// Reads the file of forecasts, and tests each of its columns of VaR.
#[derive(Serialize, Deserialize)]
pub struct OwnForecastsJob {
    /// What a person has said of the file's columns, which its reader parses.
    columns: Settings,
    confidence: Confidence,
    from: Option<Date>,
    to: Option<Date>,
    days: Option<usize>,
    is_thorough: bool,
    seed: u64,
}

impl Job for OwnForecastsJob {
    type Output = OwnForecasts;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        let file = session
            .dataset
            .attachment(Role::Forecasts)
            .ok_or_else(|| Error::data("No file of forecasts is loaded."))?;
        let ForecastFile { forecasts, headings, mut notes } =
            forecasts::read(&file.name, &file.bytes, &file.overrides, &self.columns, self.confidence)?;
        let mut tests = Vec::new();
        for (pairing, periods) in &forecasts {
            let assess = |periods: &[Period]| Run::assess(track(pairing, periods), self.is_thorough, self.seed);
            let periods = self.chosen(periods).map_err(|error| error.in_file(&file.name))?;
            let mut run = assess(periods);
            let with_es: Vec<Period> = periods.iter().copied().filter(|period| period.es.is_some()).collect();
            if (1..periods.len()).contains(&with_es.len()) {
                take_shortfall_tests(&mut run, &assess(&with_es));
                let (have, all) = (format::count(with_es.len()), format::counted(periods.len(), "period"));
                let message = format!("The ES of \"{}\" is tested on the {have} of {all} that have one.", pairing.var);
                notes.push(Note::warning(Topic::Backtest, message).in_file(&file.name));
            }
            let is_twice = forecasts.iter().filter(|(other, _)| other.var == pairing.var).count() > 1;
            let name =
                if is_twice { format!("{} against {}", pairing.var, pairing.outcome) } else { pairing.var.clone() };
            let dates = periods.iter().map(|period| period.date).collect();
            tests.push(OwnTest { name, pairing: pairing.clone(), dates, run });
        }
        Ok(OwnForecasts { tests, headings, notes })
    }
}

impl OwnForecastsJob {
    /// Returns the periods within the dates, cut to the latest `days` if that is set. There is at least one.
    fn chosen<'a>(&self, periods: &'a [Period]) -> Result<&'a [Period]> {
        let (from, to) = (self.from, self.to);
        let clear = |error: Error| error.offer("Clear the start", FROM.key, "").offer("Clear the end", TO.key, "");
        let within = match periods[0].date.zip(periods[periods.len() - 1].date) {
            None if from.or(to).is_some() => {
                return Err(clear(Error::data(
                    "The forecasts have no dates, so a range of dates cannot apply. Clear it.",
                )));
            }
            None => periods,
            Some((first, last)) => {
                let rest = &periods[periods.partition_point(|period| period.date < from)..];
                let within = &rest[..rest.partition_point(|period| to.is_none() || period.date <= to)];
                if within.is_empty() {
                    let message = format!(
                        "The date range holds no forecast: they run from {first} to {last}. Widen it (from, to)."
                    );
                    return Err(clear(Error::data(message)));
                }
                within
            }
        };
        let days = self.days.unwrap_or(within.len());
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
    for (assessed, source) in run.levels.iter_mut().flatten().zip(source.levels.iter().flatten()) {
        let is_of_es = |(test, _): &(TestId, _)| matches!(test, TestId::AcerbiSzekely | TestId::McneilFrey);
        assessed.assessment.tests.extend(source.assessment.tests.clone().into_iter().filter(is_of_es));
    }
}
