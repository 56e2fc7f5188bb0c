//! A file to the tables in it, by what its bytes are and never by its extension. Plain text is split
//! by `delimited`. All else goes through `packing`, which a browser runs as the `unpacker`.

mod delimited;
mod encoding;
pub mod grid;
mod hidden;
mod json;
mod markup;
mod packing;
mod part;
mod percent;
mod tags;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
pub mod unpacker;
mod workbook;
mod xls;
mod xlsx;

pub use encoding::CODE_PAGES;
pub use part::{Part, empty};

use self::grid::{Grid, quoted};
#[cfg(not(all(feature = "worker", target_arch = "wasm32")))]
use self::packing::unpack;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
use self::unpacker::unpack;
use crate::{
    basics::{Error, Note, Result, Topic, suggestion},
    import::{limits, notes::some_of, overrides::Overrides},
};

pub struct Contents<'a> {
    /// Whether the parts are files of their own, rather than sheets.
    pub is_archive: bool,
    /// The names of every part, whether chosen or not.
    pub names: Vec<String>,
    /// The chosen parts: at least one.
    pub parts: Vec<Part<'a>>,
}

impl<'a> Contents<'a> {
    /// Returns the tables that could be read.
    pub fn tables(&self) -> impl Iterator<Item = &Grid<'a>> {
        self.parts.iter().filter_map(|part| part.table.as_ref().ok())
    }

    /// Returns the first table that has any rows.
    pub fn into_first(mut self) -> Result<Grid<'a>> {
        let first = self.parts.iter().position(|part| part.table.is_ok()).unwrap_or(0);
        self.parts.swap_remove(first).table
    }
}

pub fn open<'a>(name: &str, bytes: &'a [u8], overrides: &Overrides) -> Result<Contents<'a>> {
    limits::check_size(name, bytes.len() as u64)?;
    let plain = encoding::plain_text(bytes, overrides.encoding)?
        .filter(|text| !markup::is_markup(text.trim_start()) && !json::is_json(text));
    let (mut parts, is_archive) = match plain {
        Some(text) => {
            let mut table = delimited::read(text.into(), overrides.delimiter)?;
            table.encoding = Some(encoding_rs::UTF_8.name().to_owned());
            (part::parts(vec![(String::new(), table)]), false)
        }
        None => unpack(bytes, overrides)?,
    };
    if parts.is_empty() {
        return Err(empty());
    }
    // Hidden sheets come last, so that sheets are numbered as a person sees them.
    parts.sort_by_key(Part::is_hidden);
    let names: Vec<String> = parts.iter().map(|part| part.name.clone()).collect();
    if let Some(wanted) = overrides.sheet.filter(|wanted| *wanted != "all" && names != [""]) {
        parts = vec![parts.swap_remove(find(wanted, &names)?)];
    } else if !parts[0].is_hidden() {
        pass_over_hidden(&mut parts);
    }
    Ok(Contents { is_archive, names, parts })
}

fn pass_over_hidden(parts: &mut Vec<Part>) {
    let hidden: Vec<String> = parts.extract_if(.., |part| part.is_hidden()).map(|part| quoted(&part.name)).collect();
    if hidden.is_empty() {
        return;
    }
    let which = if hidden.len() == 1 { "sheet was" } else { "sheets were" };
    let note = Note::info(
        Topic::HiddenCells,
        format!("The hidden {which} not read: {}. To read one, set the sheet.", some_of(&hidden)),
    );
    parts.iter_mut().flat_map(|part| &mut part.table).for_each(|table| table.notes.push(note.clone()));
}

fn find(wanted: &str, names: &[String]) -> Result<usize> {
    let by_name = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    by_name.or(by_number.map(|number| number - 1)).ok_or_else(|| {
        Error::setting(format!(
            "There is no sheet \"{wanted}\". {}",
            suggestion(wanted, names.iter().map(String::as_str))
        ))
    })
}
