//! A file to the tables in it, by what its bytes are and never by its extension.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

#[cfg(not(all(feature = "worker", target_arch = "wasm32")))]
use super::packing::unpack;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
use super::unpacker::unpack;
use super::{
    delimited::{self, Delimiter},
    encoding, limits, markup,
    overrides::Overrides,
    table::Table,
};
use crate::basics::{Error, Result, suggestion};

/// A text file, a sheet of a workbook or a file in a zip.
#[derive(Serialize, Deserialize)]
pub struct Part<'a> {
    /// Empty for a text file.
    pub name: String,
    /// A part that cannot be read does not stop the others.
    pub table: Result<Table<'a>>,
}

pub struct Contents<'a> {
    /// Whether the parts are files of their own, rather than sheets.
    pub is_archive: bool,
    /// Every part, whether chosen or not.
    pub names: Vec<String>,
    /// The chosen parts: at least one.
    pub parts: Vec<Part<'a>>,
}

impl<'a> Contents<'a> {
    /// The first table that has any rows.
    pub fn into_first(mut self) -> Result<Table<'a>> {
        let first = self.parts.iter().position(|part| part.table.is_ok()).unwrap_or(0);
        self.parts.swap_remove(first).table
    }
}

pub fn open<'a>(name: &str, bytes: &'a [u8], overrides: &Overrides) -> Result<Contents<'a>> {
    limits::check_size(name, bytes.len() as u64)?;
    let plain = encoding::plain_text(bytes, overrides.encoding)?.filter(|text| !markup::is_markup(text.trim_start()));
    let (mut parts, is_archive) = match plain {
        Some(text) => {
            let mut table = delimited_text(text.into(), overrides.delimiter)?;
            table.encoding = Some(encoding_rs::UTF_8.name().to_owned());
            (parts(vec![(String::new(), table)]), false)
        }
        None => unpack(bytes, overrides)?,
    };
    if parts.is_empty() {
        return Err(empty());
    }
    let names: Vec<String> = parts.iter().map(|part| part.name.clone()).collect();
    if let Some(wanted) = overrides.sheet.filter(|wanted| *wanted != "all" && names != [""]) {
        parts = vec![parts.swap_remove(find(wanted, &names)?)];
    }
    Ok(Contents { is_archive, names, parts })
}

pub fn empty() -> Error {
    Error::new("The file is empty. Export or save it again, and check that it has rows of numbers.")
}

fn find(wanted: &str, names: &[String]) -> Result<usize> {
    let by_name = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    by_name.or(by_number.map(|number| number - 1)).ok_or_else(|| {
        Error::new(format!("There is no sheet \"{wanted}\". {}", suggestion(wanted, names.iter().map(String::as_str))))
    })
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
