//! A table read as it stands: every column of numbers, row by row.

use std::ops::RangeInclusive;

use super::{
    headings::{self, ColumnRole},
    stacks,
};
use crate::{
    basics::{Date, Error, Note, Result, Settings, Topic},
    import::{
        cell::date::Stamp,
        container, limits,
        notes::{on_lines, summarise},
        overrides::Overrides,
        table::{
            self,
            calendar::DateSource,
            decimal::{self, MarkDetector, Style},
            grouping,
            movement::FEWEST_TO_JUDGE,
            patterns,
            survey::Survey,
        },
    },
};

/// A column has both signs if its share of negative numbers is in this range.
const TWO_SIGNED: RangeInclusive<f64> = 0.1..=0.9;
/// A level's steps add up to less than this share of its distances from its mean.
const WANDERING_TRAVEL: f64 = 0.6;

/// The numeric columns of a file, aligned by row, oldest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ForecastTable {
    /// The dates, one per row, strictly rising; none if the file has no dates.
    pub dates: Option<Vec<Date>>,
    /// The line of each row.
    pub lines: Vec<usize>,
    pub columns: Vec<ForecastColumn>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ForecastColumn {
    /// The heading, which no other column has.
    pub heading: String,
    pub content: ColumnRole,
    pub is_headed: bool,
    /// The column's number, from 1.
    pub place: usize,
    /// The values, one per row. A cell written with % is a fraction here.
    pub values: Vec<Option<f64>>,
}

impl ForecastColumn {
    pub fn present(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().flatten().copied()
    }

    /// Returns the mean absolute value.
    pub fn size(&self) -> f64 {
        self.present().map(f64::abs).sum::<f64>() / self.present().count() as f64
    }

    pub fn negative_share(&self) -> f64 {
        self.present().filter(|value| *value < 0.0).count() as f64
            / self.present().filter(|value| *value != 0.0).count() as f64
    }

    /// Tells whether it keeps one sign, as a forecast of a loss does.
    pub fn has_one_sign(&self) -> bool {
        let share = self.negative_share();
        !TWO_SIGNED.contains(&share) && !share.is_nan()
    }

    /// Tells whether it holds nothing but 0 and 1.
    pub fn is_flags(&self) -> bool {
        self.present().all(|value| value == 0.0 || value == 1.0) && self.present().any(|value| value == 0.0)
    }

    /// Tells whether it wanders as a price or a running total does, where outcomes leap about.
    pub fn wanders(&self) -> bool {
        let count = self.present().count();
        let mean = self.present().sum::<f64>() / count as f64;
        let travel: f64 = self.present().zip(self.present().skip(1)).map(|(from, to)| (to - from).abs()).sum();
        count >= FEWEST_TO_JUDGE
            && travel < WANDERING_TRAVEL * self.present().map(|value| (value - mean).abs()).sum::<f64>()
    }
}

/// Reads every column of numbers in the first table that has any.
pub fn read_columns(name: &str, bytes: &[u8], settings: &Settings) -> Result<ForecastTable> {
    let read = || {
        let overrides = Overrides::new(settings)?;
        let mut failure = None;
        for part in container::open(name, bytes, &overrides)?.parts {
            let read = |survey: Survey, sources: Vec<DateSource>, notes| {
                columns(&survey, sources.first(), &overrides, notes).map(Ok)
            };
            match part
                .table
                .map_or_else(|error| Ok(Err(error)), |table| table::with_survey(&table, &overrides, false, read))?
            {
                Ok(columns) => return Ok(columns),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(container::empty))
    };
    let mut columns = read().map_err(|error: Error| error.in_file(name))?;
    columns.notes.iter_mut().for_each(|note| note.file = Some(name.to_owned()));
    Ok(columns)
}

fn columns(
    survey: &Survey,
    source: Option<&DateSource>,
    overrides: &Overrides,
    mut notes: Vec<Note>,
) -> Result<ForecastTable> {
    let (table, start) = (survey.table, survey.body.start);
    let mut numeric = table::numeric_columns(survey);
    numeric.retain(|&column| !patterns::is_row_number(survey, &survey.fields[column]));
    limits::check_series(numeric.len())?;
    let calendar = source.map(|source| source.read(survey, overrides.date_order, None, &mut notes)).transpose()?;
    let stamps = calendar.as_ref().map(|calendar| &calendar.stamps[..]);
    let mut rows = grouping::usable_rows(survey, stamps);
    let line = |row: u32| table.line(start + row as usize);
    let date = |row: u32| Some(stamps?[row as usize]?.date);
    if let Some((source, calendar)) = source.zip(calendar.as_ref()) {
        source.note_undated(survey, calendar, &numeric, &mut notes);
    }
    let (keys, mut groups) = stacks::split(survey, &rows, &date);
    numeric.retain(|column| !keys.contains(column));
    limits::check_series(numeric.len() * groups.len())?;
    if let Some(stamps) = stamps {
        for (_, rows) in &mut groups {
            put_in_order(rows, stamps, &line, &mut notes)?;
        }
        rows = groups.iter().flat_map(|(_, rows)| rows).copied().collect();
        rows.sort_by_key(|row| date(*row));
        rows.dedup_by_key(|row| date(*row));
    }
    let mut detector = MarkDetector::new(table, survey.body.clone(), &numeric, overrides.decimal);
    let styles = numeric.iter().map(|&column| detector.style(column, &mut notes)).collect::<Result<Vec<Style>>>()?;
    limits::check_values(rows.len() * numeric.len() * groups.len())?;
    let (mut columns, mut taken) = (Vec::new(), std::collections::HashSet::new());
    for (style, numbers) in styles.iter().zip(decimal::read_numbers(table, survey.body.clone(), &styles)?) {
        let (field, place) = (&survey.fields[style.column], style.column + 1);
        let title =
            if field.heading.is_stacked { format!("{} {}", field.heading.owner, field.title()) } else { field.title() };
        if let Some(note) = decimal::unreadable_note(table, style.column, &title, &numbers.unreadable) {
            notes.push(note);
        }
        let divisor = if style.is_percent { 100.0 } else { 1.0 };
        for (name, own) in &groups {
            let mut heading = format!("{title} {name}").trim_end().to_owned();
            if !taken.insert(heading.clone()) {
                heading = format!("{heading} (column {place})");
            }
            let value = |&row: &u32| {
                let row = if groups.len() == 1 {
                    row
                } else {
                    own[own.binary_search_by_key(&date(row), |row| date(*row)).ok()?]
                };
                Some(numbers.values[row as usize] / divisor).filter(|value| value.is_finite())
            };
            let (content, is_headed) = (headings::content(&title), !field.heading.text.is_empty());
            columns.push(ForecastColumn {
                heading,
                content,
                is_headed,
                place,
                values: rows.iter().map(value).collect(),
            });
        }
    }
    let dates = stamps.map(|_| rows.iter().filter_map(|&row| date(row)).collect());
    Ok(ForecastTable { dates, lines: rows.into_iter().map(line).collect(), columns, notes: summarise(&notes) })
}

/// Leaves the last row of each date, oldest first.
fn put_in_order(
    rows: &mut Vec<u32>,
    stamps: &[Option<Stamp>],
    line: &dyn Fn(u32) -> usize,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let date = |row: &u32| stamps[*row as usize].map(|stamp| stamp.date);
    if let Some(stray) = grouping::sort(rows, stamps) {
        notes.push(grouping::disorder_note(line(stray)));
    }
    let repeated: Vec<u32> =
        rows.windows(2).filter(|pair| date(&pair[0]) == date(&pair[1])).map(|pair| pair[0]).collect();
    let Some(day) = repeated.first().and_then(date) else { return Ok(()) };
    let lines: Vec<usize> = repeated.iter().copied().map(line).collect();
    if grouping::are_many_repeats(lines.len(), rows.len()) {
        let remedy = "If the rows belong to several portfolios or models, add a column that names them.";
        return Err(
            Error::file(format!("The date {day} has several rows, as have many others. {remedy}")).at_line(lines[0])
        );
    }
    let message = format!("The date {day} has a later row, so this one was left out.");
    let days = repeated.iter().filter_map(date).map(|day| day..=day);
    notes.extend(on_lines(Topic::DuplicateDates, lines, &message).map(|note| note.during(days)));
    *rows = rows.chunk_by(|one, next| date(one) == date(next)).map(|same| same[same.len() - 1]).collect();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_stay_aligned_through_gaps_and_reversal() {
        let text = "Date;P&L;VaR\n17.01.2024;(5,5);2%\n16.01.2024;oops;\n15.01.2024;3;1,5%\n";
        let table = read_columns("x.csv", text.as_bytes(), &Settings::new()).unwrap();
        assert_eq!((table.dates.unwrap()[0], table.lines), (Date::new(2024, 1, 15).unwrap(), vec![4, 3, 2]));
        assert_eq!(table.columns[0].values, [Some(3.0), None, Some(-5.5)]);
        assert_eq!(table.columns[1].values, [Some(0.015), None, Some(0.02)]);
        assert_eq!(table.notes.iter().map(|note| note.line).collect::<Vec<_>>(), [Some(3)]);
    }
}
