//! Forecasts of several portfolios, models or levels, one below the other on the same dates.

use std::collections::{HashMap, HashSet};

use super::{headings, level};
use crate::{
    basics::Date,
    import::table::{grouping::are_many_repeats, layout::Content, survey::Survey},
};

/// A column tells stacks apart if it raises the distinct rows to at least this percentage.
const KEY_PERCENT: usize = 140;

/// The rows of one stack, under the words that tell it from the others.
pub type Stack = (String, Vec<u32>);

/// Returns the columns that tell rows of one date apart, and the stacks. With no such column there is one, with no
/// name.
pub fn split(survey: &Survey, rows: &[u32], date: &dyn Fn(u32) -> Option<Date>) -> (Vec<usize>, Vec<Stack>) {
    let cell = |row: u32, column: usize| survey.table.cell(survey.body.start + row as usize, column);
    let repeats = |keys: &[usize]| {
        let key = |&row: &u32| (date(row), keys.iter().map(|column| cell(row, *column)).collect::<Vec<_>>());
        rows.len() - rows.iter().map(key).collect::<HashSet<_>>().len()
    };
    let is_level = |column: usize| headings::names_level(&survey.fields[column].heading.text);
    let candidates = survey.fields.iter().filter(|field| field.content == Content::Text || is_level(field.column));
    let (mut keys, mut left) = (Vec::new(), if rows.iter().all(|row| date(*row).is_some()) { repeats(&[]) } else { 0 });
    for field in candidates.take(8) {
        if !are_many_repeats(left, rows.len()) {
            break;
        }

        let after = repeats(&[&keys[..], &[field.column]].concat());
        if (rows.len() - after) * 100 >= (rows.len() - left) * KEY_PERCENT {
            keys.push(field.column);
            left = after;
        }
    }
    let word = |row: u32, column: usize| {
        let stated = is_level(column).then(|| level::stated(&format!("VaR {}", cell(row, column)))).flatten();
        stated.map_or_else(|| survey.table.label(survey.body.start + row as usize, column), |level| level.to_string())
    };
    let (mut stacks, mut places) = (Vec::<Stack>::new(), HashMap::new());
    for &row in rows {
        let name = keys.iter().map(|column| word(row, *column)).collect::<Vec<_>>().join(" ");
        let place = *places.entry(name.clone()).or_insert(stacks.len());
        stacks.extend((place == stacks.len()).then_some((name, Vec::new())));
        stacks[place].1.push(row);
    }
    (keys, stacks)
}
