//! Which columns hold the dates, and the date of every row.

use super::{
    date_order::{self, Resolved},
    layout::Content,
    survey::{Field, Survey},
};
use crate::{
    basics::{Date, Error, Note, Result, Topic},
    import::{
        cell::{
            clock,
            date::{self, Order, Stamp, Written},
            letters::fold,
            number,
            vocabulary::{self, Role},
        },
        container::grid::quoted,
        notes::on_lines,
    },
};

/// Numbers are dates only if at least this percentage of them can be read so.
const READABLE_PERCENT: usize = 90;
/// Unheaded numbers run like a calendar if at most one step in this many goes the wrong way.
const STEPS_PER_REVERSAL: usize = 10;
/// Unheaded day numbers are above this, which is in 1954.
const LEAST_UNHEADED_SERIAL: f64 = 20_000.0;
/// Day numbers are below this, which is in 2119, and Unix times above it.
const LARGEST_SERIAL: f64 = 80_000.0;
/// Unheaded day numbers mostly lie at most this many days apart.
const LONGEST_SERIAL_STEP: f64 = 31.0;

/// How a column writes its dates.
#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Text,
    /// It writes YYYYMMDD, YYYYMM or YYYY.
    Digits,
    /// It writes DDMMYYYY, YYMMDD and the like.
    OpenDigits,
    /// It writes YYYY.MM, in which October may be YYYY.1.
    PointedMonth,
    /// It counts seconds since 1970, or their thousandths, millionths or billionths.
    Unix,
    /// A spreadsheet's day number.
    Serial,
}

impl Scheme {
    fn read(self, cell: &str) -> Option<Written> {
        let digits = cell.strip_suffix(".0").unwrap_or(cell);
        let real = || number::guess(cell).map(|number| number.value);
        let moment = |seconds: f64| {
            let days = (seconds / 86_400.0).floor();
            Written::of(Date::from_days(days as i64)?, (seconds - days * 86_400.0) as u32)
        };
        match self {
            Self::Text => date::parse(cell),
            Self::Digits => {
                let whole: u64 = digits.parse().ok()?;
                let part = |divisor: u64, modulus: u64| (whole / divisor % modulus) as u32;
                let written = match digits.len() {
                    4 => Written::month(part(1, 10_000), 12),
                    6 => Written::month(part(100, 10_000), part(1, 100)),
                    8 | 12 | 14 => date::parse(&format!("{} {}", &digits[..8], &digits[8..])),
                    _ => None,
                };
                written.filter(|_| ("1800".."2100").contains(&&digits[..4]))
            }
            Self::OpenDigits => {
                let (whole, years) = (digits.parse::<u32>().ok()?, if digits.len() > 6 { 10_000 } else { 100 });
                Written::open([whole / years / 100, whole / years % 100, whole % years], false)
                    .filter(|_| digits.len() > 4)
            }
            Self::PointedMonth => {
                let value = real().filter(|year| (1800.0..2100.0).contains(year))?;
                let month = 100.0 * value.fract();
                Written::month(value as u32, month.round() as u32).filter(|_| (month - month.round()).abs() < 0.02)
            }
            Self::Unix => {
                let value = real()?;
                let mut seconds = [1.0, 1e3, 1e6, 1e9].into_iter().map(|unit| value / unit);
                moment(seconds.find(|seconds| seconds.abs() < 4.2e9).filter(|_| value.abs() > LARGEST_SERIAL)?)
            }
            Self::Serial => moment(
                ((real().filter(|day| (367.0..LARGEST_SERIAL).contains(day))? - date::SERIAL_OF_1970 as f64)
                    * 86_400.0)
                    .round(),
            ),
        }
    }
}

/// The columns that give the dates of the columns to their right.
pub struct DateSource {
    pub column: usize,
    scheme: Scheme,
    time: Option<usize>,
    /// The columns of the month and the day, where `column` holds only the year.
    parts: Option<(usize, Option<usize>)>,
}

impl DateSource {
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let (month, day) = self.parts.unzip();
        [Some(self.column), self.time, month, day.flatten()].into_iter().flatten()
    }
}

/// Finds the dates, and marks every column of them as such.
pub fn find(survey: &mut Survey) -> Result<Vec<DateSource>> {
    let mut found: Vec<DateSource> = Vec::new();
    let has_text_dates = survey.fields.iter().any(|field| field.content == Content::Date);
    for column in 0..survey.fields.len() {
        let field = &survey.fields[column];
        let scheme = match field.content {
            Content::Date => Some(Scheme::Text),
            Content::Number => numeric_scheme(survey, field, !has_text_dates && found.is_empty()),
            _ => None,
        };
        found.extend(scheme.map(|scheme| DateSource { column, scheme, time: None, parts: None }));
    }
    for source in &found {
        survey.fields[source.column].content = Content::Date;
    }
    let mut sources = one_for_each_block(survey, found);
    let with_role =
        |role| survey.fields.iter().find(|field| field.heading.exact_role() == role && field.content != Content::Date);
    if let [source] = &mut sources[..] {
        if survey.fields[source.column].heading.exact_role() == Role::Year {
            source.parts =
                with_role(Role::Month).map(|month| (month.column, with_role(Role::Day).map(|day| day.column)));
        }
        let is_clock = |field: &&Field| {
            let is_compact = |cell: &str| field.heading.exact_role() == Role::Time && time_of_day(cell).is_some();
            let cells = if field.content == Content::Text || field.heading.role == Role::Time {
                survey.sample(field.column)
            } else {
                Vec::new()
            };
            field.content != Content::Date
                && !cells.is_empty()
                && cells.iter().all(|cell| clock::is_time(cell) || is_compact(cell))
        };
        source.time = survey.fields.iter().find(is_clock).map(|field| field.column);
        source.columns().for_each(|column| survey.fields[column].content = Content::Date);
    }
    if sources.is_empty() {
        refuse_unreadable(survey)?;
    }
    Ok(sources)
}

fn time_of_day(cell: &str) -> Option<u32> {
    clock::time(cell).or_else(|| clock::compact_time(cell.parse().ok()?))
}

/// Finds how numbers write dates, if their heading says so or they are the first that run like a calendar.
fn numeric_scheme(survey: &Survey, field: &Field, is_first: bool) -> Option<Scheme> {
    // The headings of a table that was turned are its dates, whatever stands in the corner.
    let role = if survey.table.is_transposed() && field.column == 0 { Role::Date } else { field.heading.role };
    let is_named = field.heading.exact_role().is_calendar() || role == Role::Date;
    let may_be_unnamed = is_first && matches!(role, Role::Unknown | Role::RowNumber | Role::Time | Role::Value);
    if !is_named && !may_be_unnamed {
        return None;
    }
    let cells = survey.sample(field.column);
    let fits = |scheme: Scheme| {
        cells.iter().filter(|cell| scheme.read(cell).is_some()).count() * 100 >= cells.len() * READABLE_PERCENT
    };
    let values: Vec<f64> = survey.opening(field.column).into_iter().filter(|value| value.is_finite()).collect();
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step != 0.0).collect();
    let rising = steps.iter().filter(|step| **step > 0.0).count();
    let has_others = survey.fields.iter().any(|other| other.column != field.column && other.content == Content::Number);
    let is_placed = field.column < 3 || cells.first()?.len() >= 8;
    let runs = has_others
        && is_placed
        && !steps.is_empty()
        && rising.min(steps.len() - rising) * STEPS_PER_REVERSAL <= steps.len();
    let mostly = |test: &dyn Fn(f64) -> bool| steps.iter().filter(|step| test(step.abs())).count() * 2 > steps.len();
    let digits = cells.first()?.len();
    let is_day_sized = values.iter().all(|value| value.fract() == 0.0 && *value > LEAST_UNHEADED_SERIAL);
    let schemes = [
        (
            Scheme::Digits,
            if digits == 4 {
                (is_named && is_first) || (runs && mostly(&|step| step == 1.0))
            } else {
                runs || is_named || (digits == 8 && has_others)
            },
        ),
        (Scheme::PointedMonth, is_named && is_first),
        (
            Scheme::Serial,
            (role == Role::Date && is_first | is_day_sized)
                || (is_named | runs && is_day_sized && mostly(&|step| step <= LONGEST_SERIAL_STEP)),
        ),
        (
            Scheme::OpenDigits,
            role == Role::Date || (has_others && cells.len() > 2 && cells.iter().all(|cell| date::ends_in_year(cell))),
        ),
        (Scheme::Unix, digits >= 9 && (is_named || (runs && mostly(&|step| step % 60.0 == 0.0)))),
        (Scheme::Text, is_named),
    ];
    schemes.into_iter().find(|&(scheme, is_likely)| is_likely && fits(scheme)).map(|(scheme, _)| scheme)
}

/// Keeps, of date columns with no numbers between them, the best. A later one dates the columns after it only if it is
/// another calendar, and not something like an expiry.
fn one_for_each_block(survey: &Survey, found: Vec<DateSource>) -> Vec<DateSource> {
    let merit = |source: &DateSource| {
        let mut cells = survey.sample(source.column);
        let count = cells.len();
        cells.sort_unstable();
        cells.dedup();
        let is_named = survey.fields[source.column].heading.exact_role() == Role::Date;
        (cells.len() * 2 > count, is_named, source.scheme == Scheme::Text, cells.len())
    };
    let mut sources: Vec<DateSource> = Vec::new();
    for source in found {
        let Some(last) = sources.last_mut() else {
            sources.push(source);
            continue;
        };
        let has_numbers = |fields: &[Field]| fields.iter().any(|field| field.content == Content::Number);
        let (earlier, later) = (&survey.fields[last.column].heading, &survey.fields[source.column].heading);
        let is_alike = later.text.is_empty() || later.exact_role() == earlier.exact_role();
        let is_pair = has_numbers(&survey.fields[last.column..source.column]) && is_alike && merit(&source).0;
        if is_pair && (has_numbers(&survey.fields[source.column..]) || has_numbers(&survey.fields[..sources[0].column]))
        {
            sources.push(source);
        } else if let [only] = &mut sources[..]
            && merit(&source) > merit(only)
        {
            *only = source;
        }
    }
    sources
}

/// Refuses dates that cannot be read, since taking the file as undated would hide its order and its gaps.
fn refuse_unreadable(survey: &Survey) -> Result<()> {
    let is_dates = |field: &&Field| {
        let is_date_like = |cell: &&str| {
            cell.split(|mark: char| !mark.is_ascii_digit()).filter(|digits| !digits.is_empty()).count() >= 2
                && !clock::is_time(cell)
        };
        let is_named = field.heading.exact_role() == Role::Date;
        match field.content {
            Content::Text => is_named || (field.column == 0 && survey.sample(0).iter().all(is_date_like)),
            Content::Number => {
                is_named && survey.opening(field.column).iter().all(|value| *value > 9_999.0 && value.fract() == 0.0)
            }
            _ => false,
        }
    };
    let Some(field) = survey.fields.iter().find(is_dates) else { return Ok(()) };
    let cell = quoted(survey.table.cell(survey.body.start, field.column));
    let message = format!(
        "{cell} cannot be read as a date. Write dates as 2024-01-31, or remove the column to use the rows in their order."
    );
    Err(Error::file(message).at_line(survey.table.line(survey.body.start)))
}

/// The moment of each row of the body; none where it has no date.
pub struct Calendar {
    pub stamps: Vec<Option<Stamp>>,
    /// The order of day and month, if the cells left it open.
    pub order: Option<Order>,
}

impl DateSource {
    fn written(&self, survey: &Survey) -> Vec<Option<Written>> {
        let table = survey.table;
        let mut previous = ("", None);
        // A pivot table writes each date once, beside the first of its names.
        let is_merged = survey.is_mostly_blank(self.column)
            && survey
                .fields
                .iter()
                .any(|field| field.content == Content::Text && !survey.is_mostly_blank(field.column));
        let read = |row: usize| {
            let cell = table.cell(row, self.column);
            if cell != previous.0 && !(is_merged && cell.is_empty()) {
                // A spreadsheet leaves some dates as numbers and turns others into text.
                let other = if self.scheme == Scheme::Text { Scheme::Serial } else { Scheme::Text };
                let is_mixed = self.scheme != Scheme::Text || table.is_exact(row, self.column) && cell.len() == 5;
                previous = (cell, self.scheme.read(cell).or_else(|| other.read(cell).filter(|_| is_mixed)));
            }
            let mut written = previous.1?;
            if let Some((month, day)) = self.parts {
                let whole = |cell: &str| number::guess(cell).map(|number| number.value as u32);
                let month = table.cell(row, month);
                let (year, month) = (whole(cell)?, whole(month).or_else(|| vocabulary::month(&fold(month)))?);
                written = day.map_or(Written::month(year, month), |day| {
                    Written::day(year, month, whole(table.cell(row, day))?)
                })?;
            }
            written.seconds = self.time.and_then(|time| time_of_day(table.cell(row, time))).unwrap_or(written.seconds);
            Some(written)
        };
        let mut written: Vec<Option<Written>> = survey.body.clone().map(read).collect();
        survey.misaligned.iter().for_each(|row| written[row - survey.body.start] = None);
        written
    }

    /// Reads the date of every row. The `hint` is the order that another column of the file has shown.
    pub fn read(
        &self,
        survey: &Survey,
        chosen: Option<Order>,
        hint: Option<Order>,
        notes: &mut Vec<Note>,
    ) -> Result<Calendar> {
        let written = self.written(survey);
        let place = |index: usize| {
            (survey.table.cell(survey.body.start + index, self.column), survey.table.line(survey.body.start + index))
        };
        let hint = hint.or_else(|| date_order::in_heading(&survey.fields[self.column].heading.text));
        let Resolved { dates, order } = date_order::resolve(&written, &place, chosen, hint, notes)?;
        let stamp = |(date, written): (Option<Date>, &Option<Written>)| {
            Some(Stamp { date: date?, seconds: written.as_ref()?.seconds })
        };
        let stamps: Vec<Option<Stamp>> = dates.into_iter().zip(&written).map(stamp).collect();
        if let Some((index, stamp)) = stamps.iter().enumerate().find_map(|(index, stamp)| Some((index, (*stamp)?))) {
            let (cell, line) = place(index);
            let reading = match self.scheme {
                Scheme::Serial => Some("a spreadsheet's day number"),
                Scheme::Unix => Some("a Unix time, in UTC"),
                _ => written[index].filter(Written::is_month).map(|_| "a period, dated by its last day"),
            };
            if let Some(reading) = reading {
                let message = format!("{} was read as {reading}: {}.", quoted(cell), stamp.date);
                notes.push(Note::info(Topic::Dates, message).at_line(line));
            }
        }
        Ok(Calendar { stamps, order })
    }

    /// Reports the rows that have a value in one of `columns` but no date.
    pub fn note_undated(&self, survey: &Survey, calendar: &Calendar, columns: &[usize], notes: &mut Vec<Note>) {
        let table = survey.table;
        let has_value = |row: usize| columns.iter().any(|&column| number::guess(table.cell(row, column)).is_some());
        let undated =
            survey.body.clone().zip(&calendar.stamps).filter(|(_, stamp)| stamp.is_none()).map(|(row, _)| row);
        let rows: Vec<usize> =
            undated.filter(|&row| has_value(row) && survey.misaligned.binary_search(&row).is_err()).collect();
        let Some(&first) = rows.first() else { return };

        let cause = match table.cell(first, self.column) {
            "" => "There is no date".to_owned(),
            cell => format!("{} is not a date", quoted(cell)),
        };
        let message = format!("{cause}, so the row was left out.");
        notes.extend(on_lines(Topic::RowsLeftOut, rows.iter().map(|&row| table.line(row)), &message));
    }
}
