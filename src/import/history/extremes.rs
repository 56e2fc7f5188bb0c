//! The highs and lows that go with a price.

use std::collections::HashMap;

use super::draft::Draft;
use crate::{
    import::{
        cell::{number, vocabulary::Role},
        container::grid::spread,
        table::{
            decimal::{self, Style},
            patterns,
            survey::Survey,
        },
    },
    market::Extremes,
};

/// A close lies between its own high and low on at least this percentage of the rows.
const ENCLOSED_PERCENT: usize = 80;

/// The columns that hold the high and low of a price.
#[derive(Clone, Copy)]
pub struct Place {
    pub high: usize,
    pub low: usize,
    /// The close that lies between them, where the price itself is adjusted and they are not.
    pub close: Option<usize>,
}

/// The columns of highs, lows and closes, by whose they are.
pub struct Candidates<'a> {
    survey: &'a Survey<'a>,
    columns: HashMap<(&'a str, u8), Vec<usize>>,
}

impl<'a> Candidates<'a> {
    pub fn new(survey: &'a Survey, numeric: &[usize]) -> Self {
        let mut columns: HashMap<_, Vec<usize>> = HashMap::new();
        for &column in numeric {
            let heading = &survey.fields[column].heading;
            let role = if matches!(heading.role, Role::Last | Role::Price) { Role::Close } else { heading.role };
            if matches!(role, Role::High | Role::Low | Role::Close) {
                columns.entry((heading.owner.as_str(), role as u8)).or_default().push(column);
            }
        }
        Self { survey, columns }
    }

    /// Finds a price's high and low. Headings propose and the numbers decide, as a table may have several.
    pub fn beside(&self, price: usize) -> Option<Place> {
        let heading = &self.survey.fields[price].heading;
        let nearest = |role: Role| {
            let mut columns = self.columns.get(&(heading.owner.as_str(), role as u8)).cloned().unwrap_or_default();
            columns.sort_by_key(|column| column.abs_diff(price));
            columns.truncate(3);
            columns
        };
        let (highs, lows) = (nearest(Role::High), nearest(Role::Low));
        let pairs = || highs.iter().flat_map(|&high| lows.iter().map(move |&low| (high, low)));
        let around = |close: usize| {
            let (high, low) = pairs().find(|&(high, low)| self.encloses(high, low, close))?;
            Some(Place { high, low, close: (close != price).then_some(close) })
        };
        let unadjusted = || {
            nearest(Role::Close).into_iter().find_map(around).or_else(|| {
                let (high, low) = pairs().find(|&(high, low)| patterns::is_range(self.survey, high, low))?;
                Some(Place { high, low, close: None })
            })
        };
        around(price).or_else(|| (heading.role == Role::Adjusted).then(unadjusted).flatten())
    }

    fn encloses(&self, high: usize, low: usize, close: usize) -> bool {
        let value = |row, column| Some(number::guess(self.survey.table.cell(row, column))?.value);
        let is_within = |row| Some((value(row, low)?..=value(row, high)?).contains(&value(row, close)?));
        let verdicts: Vec<bool> = spread(self.survey.body.clone(), 60).filter_map(is_within).collect();
        !verdicts.is_empty()
            && verdicts.iter().filter(|is_within| **is_within).count() * 100 >= verdicts.len() * ENCLOSED_PERCENT
    }
}

/// Returns the high and low of each row of the body, on the scale of `prices`.
pub fn of_columns(survey: &Survey, place: Place, style: Style, prices: &[f64]) -> Option<Vec<Extremes>> {
    let columns = [place.high, place.low].into_iter().chain(place.close);
    let styles: Vec<Style> = columns.map(|column| Style { column, ..style }).collect();
    let numbers = decimal::read_numbers(survey.table, survey.body.clone(), &styles).ok()?;
    let extremes = |(row, price): (usize, &f64)| {
        let scale = numbers.get(2).map_or(1.0, |closes| price / closes.values[row]);
        Extremes::new(scale * numbers[0].values[row], scale * numbers[1].values[row])
    };
    Some(prices.iter().enumerate().map(extremes).collect())
}

/// Returns the highs and lows where each row holds one field, given the rows of that day's high, low and close.
pub fn of_rows(siblings: &[[Option<u32>; 3]], values: &[f64]) -> Vec<Extremes> {
    let extremes = |(rows, price): (&[Option<u32>; 3], &f64)| {
        let [high, low, close] = rows.map(|row| row.map(|row| values[row as usize]));
        let scale = close.map_or(1.0, |close| price / close);
        high.zip(low).map_or(Extremes::UNKNOWN, |(high, low)| Extremes::new(scale * high, scale * low))
    };
    siblings.iter().zip(values).map(extremes).collect()
}

/// Returns the high and low of each date of a draft whose rows within a day are not yet reduced.
pub fn by_day(draft: &Draft) -> Option<Vec<Extremes>> {
    let all = draft.extremes.as_ref()?;
    let stamp = |row: &u32| draft.stamps.and_then(|stamps| stamps[*row as usize]);
    let is_same_day =
        |one: &u32, next: &u32| stamp(one).zip(stamp(next)).is_some_and(|(one, next)| one.date == next.date);
    let of_day = |rows: &[u32]| {
        // Of rows with one stamp, the last corrects the others.
        let moments = rows.chunk_by(|one, next| stamp(one) == stamp(next));
        Extremes::over(moments.map(|same| all[same[same.len() - 1] as usize]))
    };
    let days: Vec<Extremes> = draft.rows.chunk_by(is_same_day).map(of_day).collect();
    days.iter().any(|day| day.range() > 0.0).then_some(days)
}
