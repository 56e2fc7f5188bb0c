//! Side tables: the statistics, histograms and pivots that people put beside a history. They fill
//! only a few of its rows, as a young or a delisted security does too, but in another manner.

use super::{layout::Content, movement::Movement, survey::Survey};
use crate::{
    basics::{Note, Topic},
    import::{
        cell::{heading::Heading, number},
        container::grid::{quoted, spread},
        notes::some_of,
    },
};

/// A column that fills at least this percentage of the rows is no side table.
const LONG_PERCENT: usize = 60;
/// A level's step is calm if it is below this share of its value.
const CALM_STEP: f64 = 0.3;
/// At least this percentage of a level's steps are calm.
const CALM_PERCENT: usize = 80;
/// A short column of changes is like the long ones if its size is within this multiple of theirs.
const ALIKE_MULTIPLE: f64 = 10.0;
/// A short series has at most one word in this many cells.
const CELLS_PER_WORD: usize = 20;
/// A table with fewer rows than this has no side table.
const FEWEST_ROWS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Empty,
    Short,
    Long,
}

/// What the numbers of a column are like.
#[derive(Clone, Copy)]
enum Behaviour {
    Level,
    /// They are changes, with their mean size.
    Changes(f64),
    Other,
}

/// Marks the columns of side tables as holding nothing.
pub fn set_aside(survey: &mut Survey, notes: &mut Vec<Note>) {
    if survey.body.len() < FEWEST_ROWS || survey.table.is_transposed() {
        return;
    }
    let extents = extents(survey);
    let is_long_numbers =
        |column: &usize| extents[*column] == Extent::Long && survey.fields[*column].content == Content::Number;
    let long: Vec<usize> = (0..extents.len()).filter(is_long_numbers).collect();
    let (Some(&first), Some(&last), true) =
        (long.first(), long.last(), extents.iter().any(|extent| *extent != Extent::Long))
    else {
        return;
    };
    let main = Main {
        behaviours: long.iter().take(20).map(|&column| behaviour(&cells(survey, column))).collect(),
        has_headings: long.iter().any(|&column| !survey.fields[column].heading.text.is_empty()),
        has_spacers: extents[first..last].contains(&Extent::Empty),
    };
    let mut is_aside = vec![false; extents.len()];
    // Whether the columns since the last long one lie beyond a gap, or follow labels.
    let (mut is_apart, mut is_labelled) = (false, false);
    for (column, field) in survey.fields.iter().enumerate() {
        match (extents[column], field.content) {
            (Extent::Long, _) | (_, Content::Date) => (is_apart, is_labelled) = (false, false),
            (Extent::Empty, _) => (is_apart, is_labelled) = (column > first && !main.has_spacers, false),
            (_, Content::Number) => is_aside[column] = is_apart || is_labelled || !main.admits(survey, column),
            // Before the numbers, it may be names that are written once for many rows.
            (_, Content::Text) => (is_aside[column], is_labelled) = (column > first, is_list(survey, column)),
            (_, Content::Missing) => {}
        }
    }
    // A simulation may be as long as the history, but has a count of its own where that has dates.
    let is_dated = survey.fields[..first].iter().any(|field| field.content == Content::Date);
    for start in (first + 1..extents.len())
        .filter(|&column| is_dated && extents[column - 1] == Extent::Empty && counts_up(survey, column))
    {
        let numbers = survey.fields[start..].iter().take_while(|field| field.content == Content::Number);
        numbers.for_each(|field| is_aside[field.column] = true);
    }
    for column in (first..extents.len()).filter(|&column| survey.fields[column].content == Content::Date) {
        let has_series = |next: usize| {
            survey.fields.get(next).is_some_and(|field| field.content == Content::Number && !is_aside[next])
        };
        let follows_series = extents[column - 1] == Extent::Short && has_series(column - 1);
        is_aside[column] = extents[column] == Extent::Short && !has_series(column + 1) && !follows_series;
    }
    let mut titles = Vec::new();
    for field in survey.fields.iter_mut().filter(|field| is_aside[field.column]) {
        titles.extend((field.content == Content::Number).then(|| quoted(&field.title())));
        (field.content, field.heading) = (Content::Missing, Heading::default());
    }
    if !titles.is_empty() {
        let message = format!(
            "Taken for a side table, which is no part of the history: {}. To read it, set the column.",
            some_of(&titles)
        );
        notes.push(Note::info(Topic::Columns, message));
    }
}

fn extents(survey: &Survey) -> Vec<Extent> {
    let count = |column: usize| {
        spread(survey.body.clone(), 100).filter(|&row| !number::is_missing(survey.table.cell(row, column))).count()
    };
    let counts: Vec<usize> = (0..survey.fields.len()).map(count).collect();
    let most =
        |content| survey.fields.iter().filter(|field| field.content == content).map(|field| counts[field.column]).max();
    let most = most(Content::Date).into_iter().chain(most(Content::Number)).min().unwrap_or(0);
    let extent = |(column, count): (usize, &usize)| match survey.fields[column].content {
        Content::Missing if survey.fields[column].heading.text.is_empty() => Extent::Empty,
        _ if count * 100 >= most * LONG_PERCENT => Extent::Long,
        _ => Extent::Short,
    };
    counts.iter().enumerate().map(extent).collect()
}

/// Returns the first cells that hold anything.
fn cells<'a>(survey: &Survey<'a>, column: usize) -> Vec<&'a str> {
    let filled = survey.body.clone().filter(|&row| !survey.table.bytes(row, column).is_empty());
    filled.map(|row| survey.table.cell(row, column)).filter(|cell| !number::is_missing(cell)).take(60).collect()
}

fn counts_up(survey: &Survey, column: usize) -> bool {
    let cells = cells(survey, column);
    let first = cells.first().and_then(|cell| cell.parse::<usize>().ok()).filter(|first| *first < 2 && cells.len() > 4);
    first.is_some_and(|first| cells.iter().zip(first..).all(|(cell, count)| cell.parse() == Ok(count)))
}

/// Tells whether a column has labels one below the other, where remarks on a history are scattered.
fn is_list(survey: &Survey, column: usize) -> bool {
    let has = |row: usize, column: usize| !survey.table.cell(row, column).is_empty();
    let beside = || survey.body.clone().filter(|&row| has(row, column + 1));
    beside().filter(|&row| has(row, column)).count() * 2 >= beside().count()
}

fn behaviour(cells: &[&str]) -> Behaviour {
    let values: Vec<f64> = cells.iter().filter_map(|cell| Some(number::guess(cell)?.value)).collect();
    let steps = || values.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    let calm = steps().filter(|(from, step)| step.abs() < CALM_STEP * from).count();
    let movement = Movement::of(&values);
    if calm * 100 >= values.len().saturating_sub(1) * CALM_PERCENT && values.iter().any(|value| *value > 0.0) {
        Behaviour::Level
    } else if movement.negatives > 0 && movement.is_changes() {
        Behaviour::Changes(movement.size)
    } else {
        Behaviour::Other
    }
}

/// The history's own columns of numbers.
struct Main {
    behaviours: Vec<Behaviour>,
    has_headings: bool,
    has_spacers: bool,
}

impl Main {
    /// Tells whether a short column is a series like them.
    fn admits(&self, survey: &Survey, column: usize) -> bool {
        let cells = cells(survey, column);
        let words =
            cells.iter().filter(|cell| Content::of(cell) == Content::Text && !cell.starts_with('#') && cell.len() > 1);
        let own = behaviour(&cells);
        let is_like = |other: &Behaviour| match (own, *other) {
            (Behaviour::Level, Behaviour::Level) => true,
            (Behaviour::Changes(size), Behaviour::Changes(usual)) => {
                (usual / ALIKE_MULTIPLE..usual * ALIKE_MULTIPLE).contains(&size)
            }
            _ => false,
        };
        let is_unlike_anything = self.behaviours.iter().all(|behaviour| matches!(behaviour, Behaviour::Other));
        (!self.has_headings || !survey.fields[column].heading.text.is_empty())
            && words.count() * CELLS_PER_WORD <= cells.len()
            && (self.behaviours.iter().any(is_like) || is_unlike_anything)
    }
}
