//! What the numbers of a column show it to be, where its heading is absent or in no known language.

use super::survey::{Field, Survey};
use crate::import::cell::vocabulary::Role;

/// A step is calm if it is below this share of the value.
const CALM_STEP: f64 = 0.1;
/// A day's high is below this multiple of its low.
const WIDEST_RANGE: f64 = 1.5;
/// Two headed columns are a high and a low if they lie so on at least this percentage of the rows.
const RANGE_PERCENT: usize = 80;
/// It takes this many rows to show a pattern that no heading or usual order suggests.
const FEWEST_ROWS: usize = 8;
/// A volume reaches at least this.
const LEAST_VOLUME: f64 = 1000.0;
/// Less than this share of a volume's steps are calm.
const VOLUME_CALM_SHARE: f64 = 0.45;
/// Open, high, low and close are looked for among at most this many columns of numbers.
const MOST_BAR_COLUMNS: usize = 14;
/// An unheaded high and low enclose the other prices on at least this percentage of the rows.
const ORDERED_PERCENT: usize = 95;
/// A day's range is at most this many times its move. Four securities lie further apart.
const RANGE_TO_MOVE: f64 = 5.0;
/// A close lies above its open, and below it, on at least one row in this many.
const ROWS_PER_CROSSING: usize = 6;
/// The gap from a close to the next open is below this share of that from an open to the next close.
const OPENING_GAP: f64 = 0.7;
/// An adjustment factor stands still if it changes by less than this share.
const FACTOR_TOLERANCE: f64 = 0.001;
/// It does so on at least this percentage of the rows.
const STEADY_FACTOR_PERCENT: usize = 70;

fn present(survey: &Survey, column: usize) -> Vec<f64> {
    survey.opening(column).into_iter().filter(|value| value.is_finite()).collect()
}

pub fn is_row_number(survey: &Survey, field: &Field) -> bool {
    let values = present(survey, field.column);
    if values.is_empty() || values.iter().any(|value| value.fract() != 0.0) {
        return false;
    }
    let counts_by = |step: f64| values.windows(2).all(|pair| pair[1] - pair[0] == step);
    let text = field.heading.text.to_lowercase();
    let is_unnamed = text.is_empty() && survey.header.is_some() && field.column == 0;
    let is_named = text == "#" || text.starts_with("unnamed") || (field.heading.exact_role() == Role::RowNumber);
    let may_be_index = text == "index" || text == "t" || (text.is_empty() && field.column == 0);
    let counts_down_to_one = counts_by(-1.0) && values[0] <= survey.body.len() as f64;
    let counts = (counts_by(1.0) && (values[0] == 0.0 || values[0] == 1.0 || may_be_index)) || counts_down_to_one;
    is_unnamed || is_named || (counts && (values.len() > 2 || may_be_index))
}

/// Returns the share of a column's steps that are calm.
fn calm_share(values: &[f64]) -> f64 {
    let calm = values.windows(2).filter(|pair| (pair[1] - pair[0]).abs() < CALM_STEP * pair[0].abs()).count();
    calm as f64 / values.len().saturating_sub(1).max(1) as f64
}

/// Tells whether it moves like a price rather than like a return.
pub fn is_steady(survey: &Survey, column: usize) -> bool {
    let values = present(survey, column);
    values.iter().all(|value| *value > 0.0) && calm_share(&values) > 0.5
}

/// Tells whether a column has one whole number throughout, such as a lot size or a count of decimals.
pub fn is_code(survey: &Survey, column: usize) -> bool {
    let cells = survey.sample(column);
    cells.iter().all(|cell| *cell == cells[0] && cell.parse::<i64>().is_ok())
}

/// Tells whether one column lies a little above the other, as a day's high does above its low.
pub fn is_range(survey: &Survey, high: usize, low: usize) -> bool {
    let ratios = survey.opening(high).into_iter().zip(survey.opening(low)).map(|(high, low)| high / low);
    let ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
    ratios.iter().filter(|ratio| (1.0..WIDEST_RANGE).contains(*ratio)).count() * 100 >= ratios.len() * RANGE_PERCENT
}

/// Tells whether a column has large whole numbers that leap about.
pub fn is_volume(survey: &Survey, column: usize) -> bool {
    let values = present(survey, column);
    let is_count = values.iter().all(|value| *value >= 0.0 && value.fract() == 0.0);
    values.len() >= FEWEST_ROWS
        && is_count
        && values.iter().any(|value| *value >= LEAST_VOLUME)
        && calm_share(&values) < VOLUME_CALM_SHARE
}

/// Returns the close among four neighbouring columns that behave as open, high, low and close in any order, with the
/// columns of the high, the low and the close before any adjustment.
pub fn find_close<'a>(survey: &Survey, fields: &[&'a Field], runs_backwards: bool) -> Option<(&'a Field, [usize; 3])> {
    if !(4..=MOST_BAR_COLUMNS).contains(&fields.len()) {
        return None;
    }
    let mut columns: Vec<Vec<f64>> = fields.iter().map(|field| survey.opening(field.column)).collect();
    if runs_backwards {
        columns.iter_mut().for_each(|values| values.reverse());
    }
    let is_unheaded = fields.iter().all(|field| field.heading.text.is_empty());
    let (start, [high, low, close]) =
        columns.windows(4).enumerate().find_map(|(start, four)| Some((start, close_among(four, is_unheaded)?)))?;
    // An adjusted close and then a volume may follow.
    let adjusted =
        columns.get(start + 4).filter(|next| columns.len() == start + 6 && tracks(next, &columns[start + close]));
    let price = fields[start + if adjusted.is_some() { 4 } else { close }];
    Some((price, [high, low, close].map(|place| fields[start + place].column)))
}

fn close_among(four: &[Vec<f64>], is_unheaded: bool) -> Option<[usize; 3]> {
    let all = (0..four[0].len()).map(|row| [0, 1, 2, 3].map(|column| four[column][row]));
    let rows: Vec<[f64; 4]> = all.filter(|row| row.iter().all(|value| *value > 0.0)).collect();
    let nearly_always = |test: &dyn Fn(&[f64; 4]) -> bool| {
        rows.iter().filter(|row| test(row)).count() * 100 >= rows.len() * ORDERED_PERCENT
    };
    let high = (0..4).find(|&column| nearly_always(&|row| row.iter().all(|value| *value <= row[column])))?;
    let low =
        (0..4).find(|&column| column != high && nearly_always(&|row| row.iter().all(|value| *value >= row[column])))?;
    let mut others = (0..4).filter(|column| *column != high && *column != low);
    let (first, second) = (others.next()?, others.next()?);
    if rows.len() < 2 || !nearly_always(&|row| row[high] < WIDEST_RANGE * row[low]) {
        return None;
    }

    let width: f64 = rows[1..].iter().map(|row| row[high] - row[low]).sum();
    let travel = |column: usize| rows.windows(2).map(|pair| (pair[1][column] - pair[0][column]).abs()).sum::<f64>();
    if rows.len() >= FEWEST_ROWS && width > RANGE_TO_MOVE * travel(first).min(travel(second)) {
        return None;
    }
    // A day opens near where the day before closed.
    let distance =
        |open: usize, close: usize| rows.windows(2).map(|pair| (pair[1][open] - pair[0][close]).abs()).sum::<f64>();
    let (forward, backward) = (distance(first, second), distance(second, first));
    let rises = rows.iter().filter(|row| row[second] > row[first]).count();
    let falls = rows.iter().filter(|row| row[second] < row[first]).count();
    let cross = rises.min(falls) * ROWS_PER_CROSSING >= rows.len();
    let is_usual_order = (first, high, low) == (0, 1, 2) && is_unheaded;
    if is_usual_order && (cross || rows.len() < 10 || forward < backward)
        || (cross && rows.len() >= FEWEST_ROWS && forward < OPENING_GAP * backward)
    {
        Some([high, low, second])
    } else {
        (cross && rows.len() >= FEWEST_ROWS && backward < OPENING_GAP * forward).then_some([high, low, first])
    }
}

/// Tells whether one column is the other times a factor that seldom changes.
fn tracks(one: &[f64], other: &[f64]) -> bool {
    let ratios: Vec<f64> =
        one.iter().zip(other).map(|(one, other)| one / other).filter(|ratio| ratio.is_finite()).collect();
    ratios.windows(2).filter(|pair| (pair[1] / pair[0] - 1.0).abs() < FACTOR_TOLERANCE).count() * 100
        >= ratios.len() * STEADY_FACTOR_PERCENT
}
