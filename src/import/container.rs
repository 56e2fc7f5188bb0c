//! A file to the tables in it, by what its bytes are and never by its extension.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::{
    delimited, encoding,
    limits::{self, Room},
    markup,
    overrides::Overrides,
    table::Table,
    workbook,
};
use crate::basics::{Error, Result, suggestion};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A text file, a sheet of a workbook or a file in a zip.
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
    let mut room = Room::default();
    let (mut parts, is_archive) = if bytes.starts_with(b"\x1f\x8b") {
        let unpacked = unpack(&mut flate2::read::MultiGzDecoder::new(bytes), &mut room)?;
        (owned_document(&unpacked, overrides, &mut room)?, false)
    } else if let Some(archive) = archive(bytes)?.filter(|archive| !is_document(archive)) {
        (members(archive, overrides, &mut room)?, true)
    } else {
        (document(bytes, overrides, &mut room)?, false)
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

pub fn damaged(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::new(format!(
        "The {what} cannot be opened ({cause}). It may be damaged or need a password: save it again, or save it as CSV."
    ))
}

fn archive(bytes: &[u8]) -> Result<Option<Archive<'_>>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
    is_zip.then(|| ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged("zip or workbook", &cause))).transpose()
}

fn is_document(archive: &Archive) -> bool {
    ["[Content_Types].xml", "xl/workbook.xml", "content.xml"].iter().any(|name| archive.index_for_name(name).is_some())
}

/// The parts of anything but a zip of files.
fn document<'a>(bytes: &'a [u8], overrides: &Overrides, room: &mut Room) -> Result<Vec<Part<'a>>> {
    let sheets = if let Some(archive) = archive(bytes)? {
        zipped_workbook(bytes, archive, room)?
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        workbook::read_xls(bytes, room)?
    } else {
        text(bytes, overrides, room)?
    };
    let part = |(name, table): (String, Table<'a>)| Part { name, table: delimited::unpack_lines(table) };
    Ok(sheets.into_iter().filter(|(_, table)| table.height() > 0).map(part).collect())
}

fn owned_document(bytes: &[u8], overrides: &Overrides, room: &mut Room) -> Result<Vec<Part<'static>>> {
    let owned = |part: Part| Part { name: part.name, table: part.table.map(Table::into_owned) };
    Ok(document(bytes, overrides, room)?.into_iter().map(owned).collect())
}

fn text<'a>(bytes: &'a [u8], overrides: &Overrides, room: &mut Room) -> Result<Vec<(String, Table<'a>)>> {
    let decoded = encoding::decode(bytes, overrides.encoding)?;
    let start = decoded.text.trim_start();
    let opens_json = |rest: &str| rest.trim_start().starts_with(['"', '{', '[']);
    if start.strip_prefix(['{', '[']).is_some_and(opens_json) {
        return Err(encoding::not_a_table("JSON"));
    }
    let mut sheets = if markup::is_markup(start) {
        markup::read(&decoded.text, room)?
    } else {
        vec![(String::new(), delimited::read(decoded.text, overrides.delimiter)?)]
    };
    for (_, table) in &mut sheets {
        table.encoding = Some(decoded.encoding.name());
        table.notes.extend(decoded.notes.iter().cloned());
    }
    Ok(sheets)
}

fn zipped_workbook(bytes: &[u8], mut archive: Archive, room: &mut Room) -> Result<Vec<(String, Table<'static>)>> {
    check_declared_size(&archive, room)?;
    if let Ok(mut content) = archive.by_name("content.xml") {
        return markup::read(&String::from_utf8_lossy(&unpack(&mut content, room)?), room);
    }
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Err(Error::new("This is a binary .xlsb workbook, which cannot be read. Save it as .xlsx or CSV."));
    }
    if !is_document(&archive) || archive.index_for_name("word/document.xml").is_some() {
        return Err(encoding::not_a_table(if is_document(&archive) { "a Word document" } else { "a zip in a zip" }));
    }
    // A zip can understate its size, so it is measured before the workbook reader is let loose on it.
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|cause| damaged("workbook", &cause))?;
        let length = io::copy(&mut member.take(room.bytes() + 1), &mut io::sink());
        room.take_bytes(length.map_err(|cause| damaged("workbook", &cause))?)?;
    }
    workbook::read_xlsx(bytes, room)
}

fn check_declared_size(archive: &Archive, room: &Room) -> Result<()> {
    let is_too_large = archive.decompressed_size().is_some_and(|size| size > room.bytes().into());
    if is_too_large { Err(limits::too_large_unpacked()) } else { Ok(()) }
}

fn unpack(reader: &mut dyn Read, room: &mut Room) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(room.bytes()).read_to_end(&mut bytes).map_err(|cause| damaged("archive", &cause))?;
    let beyond = reader.read(&mut [0]).map_err(|cause| damaged("archive", &cause))?;
    room.take_bytes((bytes.len() + beyond) as u64)?;
    Ok(bytes)
}

fn members(mut archive: Archive, overrides: &Overrides, room: &mut Room) -> Result<Vec<Part<'static>>> {
    check_declared_size(&archive, room)?;
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let Some(Ok(name)) = archive.name_for_index(index) else { continue };
        let name = name.replace(char::is_control, " ");
        let is_hidden =
            name.split(['/', '\\']).any(|step| step == "__MACOSX" || step.starts_with('.') && step.len() > 2);
        if is_hidden || name.ends_with('/') {
            continue;
        }
        let bytes = unpack(&mut archive.by_index(index).map_err(|cause| damaged("zip", &cause))?, room)?;
        let first =
            owned_document(&bytes, overrides, room).and_then(|inner| inner.into_iter().next().ok_or_else(empty));
        parts.push(Part { name, table: first.and_then(|part| part.table) });
        limits::check_series(parts.len().saturating_sub(100))?;
    }
    Ok(parts)
}
