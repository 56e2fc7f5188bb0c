//! A table read as it stands: every column of numbers, row by row.

use crate::basics::{Date, Note};

/// The numeric columns of a file, aligned by row, oldest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// One per row, strictly rising; none if the file has no dates.
    pub dates: Option<Vec<Date>>,
    /// The line of each row.
    pub lines: Vec<usize>,
    pub columns: Vec<Column>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub heading: String,
    /// One per row. A cell written with % is a fraction here.
    pub values: Vec<Option<f64>>,
}
