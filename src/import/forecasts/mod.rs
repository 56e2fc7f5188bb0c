//! A person's own VaR forecasts beside what then happened.

mod columns;
mod headings;
mod level;
mod pairing;
mod settings;
mod sign;
mod stacks;

use std::ops::Range;

pub use headings::name_forecasts;
use serde::{Deserialize, Serialize};
pub use settings::{LEVEL, LOSSES, OUTCOME, SETTINGS, SHORTFALL, key};

use self::{
    columns::{ForecastColumn, ForecastTable},
    pairing::Sorted,
};
use super::{notes::some_of, overrides::COLUMN, table::movement::LARGEST_FRACTION};
use crate::basics::{Confidence, Date, Error, Note, Result, Setting, Settings, Topic, format};

/// A forecast within these multiples of its outcome's size is in the same units.
const USUAL_SIZES: Range<f64> = 0.3..60.0;
/// One within these multiples is in per cent beside fractions.
const PERCENT_SIZES: Range<f64> = 120.0..1200.0;
/// A forecast in fractions has a mean size below this.
const LARGEST_VAR_FRACTION: f64 = 0.3;
/// A file may have at most this many columns of one sort.
const MOST_FORECASTS: usize = 100;

/// How one column of VaR was read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pairing {
    pub var: String,
    pub outcome: String,
    pub are_losses_positive: bool,
    pub shortfall: Option<String>,
    pub confidence: Confidence,
}

/// One period, with losses positive.
#[derive(Clone, Copy)]
pub struct Period {
    pub date: Option<Date>,
    pub loss: f64,
    pub var: f64,
    pub es: Option<f64>,
}

pub struct ForecastFile {
    /// The forecasts, each with at least one period.
    pub forecasts: Vec<(Pairing, Vec<Period>)>,
    /// The headings of all the columns of numbers.
    pub headings: Vec<String>,
    pub notes: Vec<Note>,
}

/// Reads a file of forecasts. Those whose heading states no level are taken at `confidence`.
pub fn read(
    name: &str,
    bytes: &[u8],
    overrides: &Settings,
    settings: &Settings,
    confidence: Confidence,
) -> Result<ForecastFile> {
    let table = columns::read_columns(name, bytes, overrides)?;
    let mut notes = table.notes.clone();
    let mut read = || {
        let sorted = pairing::sort(&table, Some(COLUMN.text(overrides)).filter(|text| !text.is_empty()), &mut notes)?;
        if sorted.vars.len().max(sorted.outcomes.len()).max(sorted.shortfalls.len()) > MOST_FORECASTS {
            return Err(Error::file("There are over 100 columns of one sort. Set the column to those to test."));
        }
        Reader { table: &table, sorted, settings, confidence }.forecasts(&mut notes)
    };
    let forecasts = read().map_err(|error| error.in_file(name))?;
    let headings: Vec<String> = table.columns.iter().map(|column| column.heading.clone()).collect();
    let is_used = |heading: &&String| {
        forecasts.iter().any(|(pairing, _)| {
            [Some(&pairing.var), Some(&pairing.outcome), pairing.shortfall.as_ref()].contains(&Some(heading))
        })
    };
    let unused: Vec<String> =
        headings.iter().filter(|heading| !is_used(heading)).map(|heading| format!("\"{heading}\"")).collect();
    notes.extend(
        (!unused.is_empty())
            .then(|| Note::info(Topic::Forecasts, format!("Not used in any test: {}.", some_of(&unused)))),
    );
    let is_ours = |given: &&String| SETTINGS.iter().any(|setting| given.starts_with(&key(setting, "")));
    let is_unused = |given: &&String| {
        given.split_once('.').is_some_and(|(_, heading)| !headings.iter().any(|known| known == heading))
    };
    for given in settings.keys().filter(is_ours).filter(is_unused) {
        notes.push(Note::warning(
            Topic::UnusedSetting,
            format!("The setting {given} has no effect, as no column has that heading."),
        ));
    }
    let mut distinct: Vec<Note> = Vec::new();
    for note in notes.into_iter().map(|note| note.in_file(name)) {
        if !distinct.contains(&note) {
            distinct.push(note);
        }
    }
    Ok(ForecastFile { forecasts, headings, notes: distinct })
}

struct Reader<'a> {
    table: &'a ForecastTable,
    sorted: Sorted<'a>,
    settings: &'a Settings,
    confidence: Confidence,
}

impl<'a> Reader<'a> {
    fn set(&self, setting: &Setting, var: &ForecastColumn) -> Option<&'a str> {
        self.settings.get(&key(setting, &var.heading)).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    fn column(&self, setting: &Setting, var: &ForecastColumn, wanted: &str) -> Result<&'a ForecastColumn> {
        pairing::find(self.table, wanted).map_err(|error| error.offer("Clear it", &key(setting, &var.heading), ""))
    }

    /// Returns the level that a column states, by itself or among its fellows.
    fn stated(&self, column: &ForecastColumn) -> Option<Confidence> {
        let tail = || {
            let numbered = self.sorted.vars.iter().filter_map(|var| Some((level::bare(&var.heading)?, var.size())));
            let numbered: Vec<(f64, f64)> = numbered.collect();
            // A wider tail has a smaller VaR, where a longer horizon has a larger one.
            let are_tails = numbered.iter().all(|(tail, size)| {
                [1.0, 2.5, 5.0, 10.0].contains(tail) && numbered.iter().all(|other| other.0 <= *tail || other.1 < *size)
            });
            let is_telling = numbered.iter().any(|(tail, _)| [2.5, 5.0].contains(tail));
            Confidence::new(1.0 - level::bare(&column.heading).filter(|_| are_tails && is_telling)? / 100.0).ok()
        };
        level::stated(&column.heading).or_else(tail).filter(|_| column.is_headed)
    }

    fn level(&self, var: &ForecastColumn) -> Result<(Confidence, &'static str)> {
        let is_levels = |column: &&ForecastColumn| {
            let is_named = headings::names_level(&column.heading);
            is_named && column.present().zip(column.present().skip(1)).all(|(one, next)| one == next)
        };
        let listed = || level::stated(&format!("VaR {}", self.table.columns.iter().find(is_levels)?.present().next()?));
        Ok(match (self.set(&LEVEL, var), self.stated(var), listed()) {
            (Some(set), ..) => (
                set.parse().map_err(|error: Error| error.offer("Clear it", &key(&LEVEL, &var.heading), ""))?,
                "as you set",
            ),
            (_, Some(stated), _) => (stated, "as its heading says"),
            (.., Some(listed)) => (listed, "as another column says"),
            _ => (self.confidence, "the chosen confidence"),
        })
    }

    fn forecasts(&self, notes: &mut Vec<Note>) -> Result<Vec<(Pairing, Vec<Period>)>> {
        let mut forecasts: Vec<(Pairing, Vec<Period>)> = Vec::new();
        for var in &self.sorted.vars {
            let (confidence, source) = self.level(var)?;
            let is_at_level =
                |other: &ForecastColumn| match self.sorted.vars.iter().any(|var| var.heading == other.heading) {
                    true => self.level(other).is_ok_and(|(level, _)| level == confidence),
                    false => self.stated(other).map_or(
                        self.sorted.vars.len() == 1 || self.stated(var).is_none() || other.place == var.place + 1,
                        |level| level == confidence,
                    ),
                };
            let shortfall = match self.set(&SHORTFALL, var) {
                Some("none") => None,
                Some(wanted) => Some(self.column(&SHORTFALL, var, wanted)?),
                None => self.sorted.shortfall_of(var, &is_at_level),
            };
            let outcomes = match self.set(&OUTCOME, var) {
                Some(wanted) => vec![self.column(&OUTCOME, var, wanted)?],
                None => self.sorted.outcomes_of(var),
            };
            for outcome in outcomes {
                if let Some(rival) = self.sorted.rival_for(var, outcome).filter(|_| self.set(&OUTCOME, var).is_none()) {
                    notes.push(Note::warning(Topic::Forecasts, format!(
                        "\"{}\" has no outcome of its own name, so it is tested against \"{}\", which goes with \"{}\".",
                        var.heading, outcome.heading, rival.heading
                    )));
                }
                let mut periods = self.periods(outcome, var, shortfall, notes)?;
                // An outcome has one sign for all its forecasts.
                let known = forecasts.iter().find(|(pairing, _)| pairing.outcome == outcome.heading);
                let pairs: Vec<(f64, f64)> = periods.iter().map(|period| (period.loss, period.var)).collect();
                let are_losses_positive = match known {
                    Some((pairing, _)) => pairing.are_losses_positive,
                    None => sign::of(outcome, var, &pairs, self.settings, notes)?,
                };
                periods.iter_mut().filter(|_| !are_losses_positive).for_each(|period| period.loss = -period.loss);
                let (var, outcome) = (var.heading.clone(), outcome.heading.clone());
                notes.push(Note::info(
                    Topic::Forecasts,
                    format!("\"{var}\" is tested at {confidence}, {source}, against \"{outcome}\" on the same row."),
                ));
                let shortfall = shortfall.map(|column| column.heading.clone());
                forecasts.push((Pairing { var, outcome, are_losses_positive, shortfall, confidence }, periods));
            }
        }
        let is_negative = |var: &ForecastColumn| var.negative_share() > 0.5;
        for upper in self.sorted.vars.iter().filter(|var| !is_negative(var) && self.stated(var).is_some()) {
            if self.sorted.vars.iter().any(|lower| is_negative(lower) && self.stated(lower) == self.stated(upper)) {
                notes.push(Note::warning(Topic::Forecasts, format!(
                    "\"{}\" is positive where another VaR of its level is negative. It was tested against losses; if it \
                     is the upper quantile, for a short position, that verdict does not apply.",
                    upper.heading
                )));
            }
        }
        for shortfall in &self.sorted.shortfalls {
            if let Some(level) =
                self.stated(shortfall).filter(|level| forecasts.iter().all(|(pairing, _)| pairing.confidence != *level))
            {
                notes.push(Note::warning(Topic::Forecasts, format!(
                    "\"{}\" was not tested: ES is judged on the periods beyond the VaR of its own level, and there is no VaR at {level}. Add that column.",
                    shortfall.heading
                )));
            }
        }
        Ok(forecasts)
    }

    /// Returns the periods that have both figures, with the outcome as it is written.
    fn periods(
        &self,
        outcome: &ForecastColumn,
        var: &ForecastColumn,
        shortfall: Option<&ForecastColumn>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Period>> {
        let var_scale = scale(var, outcome, notes);
        let es = shortfall.map(|column| (column, scale(column, outcome, notes)));
        let period = |row: usize| {
            Some(Period {
                date: self.table.dates.as_ref().map(|dates| dates[row]),
                loss: outcome.values[row]?,
                var: var_scale * var.values[row]?,
                es: es.and_then(|(column, scale)| Some(scale * column.values[row]?)),
            })
        };
        let rows = 0..self.table.lines.len();
        let periods: Vec<Period> = rows.clone().filter_map(period).collect();
        if periods.is_empty() {
            return Err(Error::file(format!(
                "No row has both \"{}\" and \"{}\". Put each forecast on the row of the period that it is for.",
                outcome.heading, var.heading
            )));
        }
        notes.extend(rows.clone().find(|row| period(*row).is_none()).map(|first| {
            let count = format::counted(rows.len() - periods.len(), "row");
            Note::warning(Topic::Forecasts, format!("Left out for want of a P&L or a VaR: {count}, from this one."))
                .at_line(self.table.lines[first])
        }));
        Ok(periods)
    }
}

/// Returns what turns a forecast into a positive loss in the outcome's units.
fn scale(forecast: &ForecastColumn, outcome: &ForecastColumn, notes: &mut Vec<Note>) -> f64 {
    let (word, sign) = if forecast.negative_share() > 0.5 { ("negative", -1.0) } else { ("positive", 1.0) };
    let (heading, ratio) = (&forecast.heading, forecast.size() / outcome.size());
    notes.push(Note::info(
        Topic::Forecasts,
        format!("\"{heading}\" is mostly {word}, so there a {word} number is taken as a loss."),
    ));
    let (factor, reading) = match ratio {
        _ if PERCENT_SIZES.contains(&ratio) && outcome.size() < LARGEST_FRACTION => {
            (0.01, "so it was read as per cent beside fractions")
        }
        _ if PERCENT_SIZES.contains(&(1e4 * ratio))
            && forecast.size() < LARGEST_VAR_FRACTION
            && outcome.size() > LARGEST_FRACTION =>
        {
            (100.0, "so it was read as fractions beside per cent")
        }
        _ if USUAL_SIZES.contains(&ratio) || !ratio.is_normal() => return sign,
        _ => (1.0, "so check that the two are in the same units"),
    };
    notes.push(Note::warning(
        Topic::Forecasts,
        format!(
            "\"{heading}\" is {} times the usual size of \"{}\", {reading}.",
            format::significant(ratio, 2),
            outcome.heading
        ),
    ));
    sign * factor
}
