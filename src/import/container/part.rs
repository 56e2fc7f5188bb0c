//! What a file opens into, and the ways in which it fails to.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{delimited, encoding, grid::Table};
use crate::{
    basics::{Error, Result},
    import::overrides::Delimiter,
};

/// A text file, a sheet of a workbook or a file in a zip.
#[derive(Serialize, Deserialize)]
pub struct Part<'a> {
    /// Empty for a text file.
    pub name: String,
    /// A part that cannot be read does not stop the others.
    pub table: Result<Table<'a>>,
}

pub fn empty() -> Error {
    Error::new("The file is empty. Export or save it again, and check that it has rows of numbers.")
}

pub fn delimited_text<'a>(text: Cow<'a, str>, delimiter: Option<Delimiter>) -> Result<Table<'a>> {
    let opens_json = |rest: &str| rest.trim_start().starts_with(['"', '{', '[']);
    if text.trim_start().strip_prefix(['{', '[']).is_some_and(opens_json) {
        return Err(encoding::not_a_table("JSON"));
    }
    delimited::read(text, delimiter)
}

/// The named tables that have any rows.
pub fn parts(sheets: Vec<(String, Table)>) -> Vec<Part> {
    let filled = sheets.into_iter().filter(|(_, table)| table.height() > 0);
    filled.map(|(name, table)| Part { name, table: delimited::unpack_lines(table) }).collect()
}

pub fn damaged(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::new(format!(
        "The {what} cannot be opened ({cause}). It may be damaged or need a password: save it again, or save it as CSV."
    ))
}
