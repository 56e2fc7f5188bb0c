//! What a file opens into, and the ways in which it fails to.

use serde::{Deserialize, Serialize};

use super::{delimited, grid::Grid};
use crate::basics::{Error, Result};

/// A text file, a sheet of a workbook or a file in a zip.
#[derive(Serialize, Deserialize)]
pub struct Part<'a> {
    /// The name, which is empty for a text file.
    pub name: String,
    /// A part that cannot be read does not stop the others.
    pub table: Result<Grid<'a>>,
}

impl Part<'_> {
    pub fn is_hidden(&self) -> bool {
        self.table.as_ref().is_ok_and(|table| table.hidden.is_hidden)
    }
}

pub fn empty() -> Error {
    Error::file("The file is empty. Export or save it again, and check that it has rows of numbers.")
}

/// Returns the named tables that have any rows.
pub fn parts(sheets: Vec<(String, Grid)>) -> Vec<Part> {
    let filled = sheets.into_iter().filter(|(_, table)| table.height() > 0);
    filled.map(|(name, table)| Part { name, table: delimited::unpack_lines(table) }).collect()
}

pub fn damaged(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::file(format!(
        "The {what} cannot be opened ({cause}). It may be damaged or need a password: save it again, or save it as CSV."
    ))
}
