//! Where the data lies in a table (`layout`) and what each column holds (`survey`, `patterns`, `aside`): its
//! dates (`calendar`, `date_order`), names (`grouping`) and numbers (`decimal`).

mod aside;
pub mod calendar;
pub mod date_order;
pub mod decimal;
pub mod grouping;
pub mod layout;
pub mod movement;
pub mod patterns;
pub mod survey;

use self::{
    calendar::DateSource,
    layout::{Content, Layout},
    survey::Survey,
};
use super::{
    container::grid::Grid,
    overrides::{self, Overrides},
};
use crate::basics::{Error, Note, Result};

/// The outer error is a fault in a table of data; the inner one says that this is no such table.
pub type Outcome<T> = Result<Result<T>>;

/// Finds the data in a table, whichever way it runs, and passes it on. In a history, side tables are left out.
pub fn with_survey<T>(
    table: &Grid,
    overrides: &Overrides,
    is_history: bool,
    read: impl FnOnce(Survey, Vec<DateSource>, Vec<Note>) -> Outcome<T>,
) -> Outcome<T> {
    let mut notes = table.notes.clone();
    notes.extend(table.hidden.notes((0..table.height()).map(|row| table.line(row))));
    let top = layout::dates_across(table);
    let transposed = top.map(|top| table.transposed(top)).transpose()?;
    let (table, header_line) = transposed.as_ref().map_or((table, overrides.header_line), |turned| (turned, None));
    let Some(layout) = Layout::find(table, header_line, &mut notes)? else { return Ok(Err(no_numbers(table))) };
    let mut survey = Survey::new(table, &layout, &mut notes)?;
    if is_history && overrides.column.is_none() {
        aside::set_aside(&mut survey, &mut notes);
    }
    let sources = calendar::find(&mut survey)?;
    if numeric_columns(&survey).is_empty() {
        return Ok(Err(no_numbers(table)));
    }
    read(survey, sources, notes)
}

fn no_numbers(table: &Grid) -> Error {
    if let Some(error) = table.hidden.formula_error() {
        return error;
    }
    if table.height() == 1 {
        return Error::file(
            "There is only one row, and no history in it. Give one row for each date, below the headings.",
        );
    }
    let message =
        "No column of numbers was found. Give a table with a column of prices or returns, or set the delimiter.";
    overrides::offer_delimiters(Error::file(message), table.cells(table.height() / 2))
}

pub fn numeric_columns(survey: &Survey) -> Vec<usize> {
    survey.fields.iter().filter(|field| field.content == Content::Number).map(|field| field.column).collect()
}
