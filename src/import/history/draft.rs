//! A series on its way from a table: values that still know their rows.

use std::{borrow::Cow, ops::RangeInclusive, rc::Rc};

use crate::{
    basics::{Date, Error, Note, Result, Severity, Topic, format},
    import::{
        cell::{date::Stamp, heading::Heading, vocabulary::Role},
        notes::on_lines,
        overrides::Unit,
        table::{grouping::are_many_repeats, survey::Survey},
    },
    market::{Extremes, Kind, SeriesRole},
};

/// Beside another value below this, a mark for a missing value such as −99.99 is a real loss.
const LARGE_LOSS: f64 = -90.0;
/// A local midnight east of Greenwich falls at this hour of UTC or later.
const LATE_HOUR: u32 = 11;
/// It takes this many weeks from Sunday to Thursday to show that dates are a day early.
const FEWEST_WEEKS: i32 = 3;

pub struct Draft<'a> {
    pub survey: &'a Survey<'a>,
    pub name: String,
    pub aliases: Vec<String>,
    pub is_named_by_file: bool,
    /// The reason why it is not held, if the other columns show that.
    pub reason: Option<String>,
    pub series_role: SeriesRole,
    pub column: usize,
    pub heading: &'a Heading,
    pub role: Role,
    pub has_percent_signs: bool,
    /// The signs are a workbook's format on numbers that it stores as fractions.
    pub is_formatted: bool,
    pub has_currency: bool,
    pub unit: Unit,
    /// The moments, by place in the body; none for an undated table.
    pub stamps: Option<&'a [Option<Stamp>]>,
    /// The place in the body of each value, oldest first. Borrowed while no row is left out.
    pub rows: Cow<'a, [u32]>,
    pub values: Vec<f64>,
    /// The highs and lows, by place in the body.
    pub extremes: Option<Rc<[Extremes]>>,
}

impl Draft<'_> {
    pub fn line(&self, index: usize) -> usize {
        self.survey.table.line_at(self.survey.body.start + self.rows[index] as usize, self.column)
    }

    fn stamp(&self, index: usize) -> Option<Stamp> {
        self.stamps?[self.rows[index] as usize]
    }

    /// Returns " on 2020-04-20", or nothing for an undated series.
    pub fn on(&self, index: usize) -> String {
        self.stamp(index).map_or(String::new(), |stamp| format!(" on {}", stamp.date))
    }

    /// Returns " on 2020-04-20", or " here" for an undated series.
    pub fn on_or_here(&self, index: usize) -> String {
        if self.stamps.is_some() { self.on(index) } else { " here".to_owned() }
    }

    /// Returns the days that runs of values cover, or none for an undated series.
    pub fn days(&self, runs: impl Iterator<Item = RangeInclusive<usize>>) -> Vec<RangeInclusive<Date>> {
        runs.filter_map(|run| Some(self.stamp(*run.start())?.date..=self.stamp(*run.end())?.date)).collect()
    }

    /// Returns a warning that names the series and stands at the line of one value.
    pub fn warning(&self, topic: Topic, index: usize, message: &str) -> Note {
        Note::warning(topic, format!("{}: {message}", self.name)).at_line(self.line(index)).about(&self.name)
    }

    /// Returns a note that stands at the first of `places`, and bears on the days of them all.
    fn note(&self, topic: Topic, severity: Severity, places: &[usize], message: &str) -> Note {
        let days = self.days(places.chunk_by(|one, next| one + 1 == *next).map(|run| run[0]..=run[run.len() - 1]));
        Note { severity, ..self.warning(topic, places[0], message).during(days) }
    }

    /// Returns a note like [`Self::note`] that lists the lines of all `places`.
    fn listing(&self, topic: Topic, severity: Severity, places: &[usize], message: &str) -> Option<Note> {
        let note = self.note(topic, severity, places, message);
        Some(Note {
            message: on_lines(topic, places.iter().map(|&index| self.line(index)), &note.message)?.message,
            ..note
        })
    }

    fn retain(&mut self, is_kept: &dyn Fn(f64) -> bool) {
        self.rows =
            self.rows.iter().zip(&self.values).filter(|(_, value)| is_kept(**value)).map(|(row, _)| *row).collect();
        self.values.retain(|value| is_kept(*value));
        self.values.shrink_to_fit();
    }

    /// Leaves out the rows with no value, and reports those that are marked as missing within the history.
    pub fn drop_missing(&mut self, unreadable: &[u32], notes: &mut Vec<Note>) {
        if !self.values.iter().any(|value| value.is_nan()) {
            return;
        }
        let first = self.values.iter().position(|value| !value.is_nan()).unwrap_or(0);
        let last = self.values.iter().rposition(|value| !value.is_nan()).unwrap_or(0);
        let is_misfit =
            |index: usize| unreadable.binary_search(&(self.rows[index] + self.survey.body.start as u32)).is_ok();
        let gaps: Vec<usize> =
            (first..last).filter(|&index| self.values[index].is_nan() && !is_misfit(index)).collect();
        if let Some(&index) = gaps.first() {
            let message = match gaps.len() - 1 {
                0 => format!("there is no value{}; the row was skipped.", self.on(index)),
                more => format!(
                    "there is no value{} or in {}; they were skipped.",
                    self.on_or_here(index),
                    format::counted(more, "later row")
                ),
            };
            notes.push(self.note(Topic::MissingValues, Severity::Info, &gaps, &message));
        }
        self.retain(&|value| !value.is_nan());
    }

    /// Leaves out numbers such as −99.99, with which research data marks a missing value.
    pub fn drop_placeholders(&mut self, notes: &mut Vec<Note>) {
        let is_placeholder = |value: f64| value < 0.0 && [-99.99, -999.0, -999.99, -9999.0, -99999.0].contains(&value);
        let Some(index) = self.values.iter().position(|value| is_placeholder(*value)) else { return };
        if matches!(self.role, Role::Pnl | Role::Loss)
            || self.values.iter().any(|value| *value < LARGE_LOSS && !is_placeholder(*value))
        {
            return;
        }
        let places: Vec<usize> = (index..self.values.len()).filter(|&at| is_placeholder(self.values[at])).collect();
        let (value, on) = (format::trimmed(self.values[index], 2), self.on(index));
        let message = format!("{value}{on} was taken as a mark for a missing value and left out.");
        notes.extend(self.listing(Topic::MissingValues, Severity::Warning, &places, &message));
        self.retain(&|value| !is_placeholder(value));
    }

    /// Leaves one value for each date: the close of a day's rows, or the last of repeated ones.
    pub fn reduce_to_days(&mut self, notes: &mut Vec<Note>) -> Result<()> {
        let Some(stamps) = self.stamps else { return Ok(()) };
        let date = |row: u32| stamps[row as usize].map(|stamp| stamp.date);
        if self.rows.windows(2).all(|pair| date(pair[0]) != date(pair[1])) {
            return Ok(());
        }
        let (mut rows, mut values): (Vec<u32>, Vec<f64>) = (Vec::new(), Vec::new());
        let (mut copies, mut conflicts, mut within_day) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (&row, &value)) in self.rows.iter().zip(&self.values).enumerate() {
            if index + 1 < self.rows.len() && self.stamp(index + 1) == self.stamp(index) {
                if self.values[index + 1] == value { copies.push(index + 1) } else { conflicts.push(index + 1) }
            } else if let Some((last_row, so_far)) =
                rows.last_mut().zip(values.last_mut()).filter(|(last, _)| date(**last) == date(row))
            {
                within_day.push(index);
                *last_row = row;
                *so_far = combine(self.unit.kind(), *so_far, value);
            } else {
                rows.push(row);
                values.push(value);
            }
        }
        self.report_repeats(&copies, &conflicts, &within_day, notes)?;
        (self.rows, self.values) = (rows.into(), values);
        Ok(())
    }

    fn report_repeats(
        &self,
        copies: &[usize],
        conflicts: &[usize],
        within_day: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<()> {
        if let Some(&index) = conflicts.first() {
            let [one, other] = [index - 1, index].map(|at| format::trimmed(self.values[at], 8));
            let clash =
                format!("there are two values{}, {one} (line {}) and {other}", self.on(index), self.line(index - 1));
            if are_many_repeats(conflicts.len(), self.values.len()) && within_day.len() < conflicts.len() / 20 + 1 {
                let remedy = "If the rows belong to several series, add a column that names them; if to several times of day, add the times.";
                return Err(Error::file(format!("{}: {clash}, and many other dates repeat too. {remedy}", self.name))
                    .at_line(self.line(index)));
            }
            let message = format!("{clash}. Of duplicate dates the later is used.");
            notes.extend(self.listing(Topic::DuplicateDates, Severity::Warning, conflicts, &message));
        }
        if let Some(&index) = copies.first() {
            let message = format!("the row{} is a duplicate and was counted once.", self.on(index),);
            notes.extend(self.listing(Topic::DuplicateDates, Severity::Info, copies, &message));
        }
        if let Some(&index) = within_day.first() {
            let how = match self.unit.kind() {
                Kind::Price => "reduced to daily closes, the last price of each date",
                Kind::Return => "compounded to daily returns",
                Kind::Pnl => "added up to daily totals",
            };
            let message = format!("intraday rows, first{}, were {how}.", self.on(index));
            notes.push(self.note(Topic::IntradayRows, Severity::Info, within_day, &message));
        }
        Ok(())
    }

    /// Tells whether the dates look like midnights east of Greenwich, which in UTC fall on the evening before.
    pub fn seems_a_day_early(&self) -> bool {
        let stamps = (0..self.rows.len().min(200))
            .map_while(|index| self.stamp(index).filter(|stamp| stamp.seconds >= LATE_HOUR * 3600));
        let mut weekdays = [0; 7];
        stamps.for_each(|stamp| weekdays[stamp.date.weekday() as usize] += 1);
        matches!(weekdays, [_, _, _, thursdays, 0, 0, sundays] if thursdays.min(sundays) >= FEWEST_WEEKS)
    }
}

fn combine(kind: Kind, so_far: f64, next: f64) -> f64 {
    let value = match kind {
        Kind::Price => next,
        Kind::Return => (1.0 + so_far) * (1.0 + next) - 1.0,
        Kind::Pnl => so_far + next,
    };
    value.clamp(-f64::MAX / 2.0, f64::MAX / 2.0)
}
