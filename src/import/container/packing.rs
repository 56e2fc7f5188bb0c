//! Everything but delimited UTF-8: archives, workbooks, markup, JSON and other encodings.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::{
    delimited, encoding,
    grid::Grid,
    json, markup,
    part::{self, Part, damaged, empty},
    workbook,
};
use crate::{
    basics::{Error, Result},
    import::{
        limits::{self, Budget},
        overrides::Overrides,
    },
};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The parts, and whether they are files of their own rather than sheets.
pub type Unpacked = (Vec<Part<'static>>, bool);

/// Opens a file into its parts. Of the overrides, it reads the delimiter and the encoding.
pub fn unpack(bytes: &[u8], overrides: &Overrides) -> Result<Unpacked> {
    let mut budget = Budget::default();
    Ok(if bytes.starts_with(b"\x1f\x8b") {
        let inflated = inflate(&mut flate2::read::MultiGzDecoder::new(bytes), &mut budget)?;
        (document(&inflated, overrides, &mut budget)?, false)
    } else if let Some(archive) = archive(bytes)?.filter(|archive| !is_document(archive)) {
        (members(archive, overrides, &mut budget)?, true)
    } else {
        (document(bytes, overrides, &mut budget)?, false)
    })
}

fn archive(bytes: &[u8]) -> Result<Option<Archive<'_>>> {
    let is_zip = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06");
    is_zip.then(|| ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged("zip or workbook", &cause))).transpose()
}

fn is_document(archive: &Archive) -> bool {
    ["[Content_Types].xml", "xl/workbook.xml", "content.xml"].iter().any(|name| archive.index_for_name(name).is_some())
}

/// Returns the parts of anything but a zip of files.
fn document(bytes: &[u8], overrides: &Overrides, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    let sheets = if let Some(archive) = archive(bytes)? {
        zipped_workbook(bytes, archive, budget)?
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        workbook::read_xls(bytes, budget)?
    } else {
        text(bytes, overrides, budget)?
    };
    Ok(part::parts(sheets))
}

fn text(bytes: &[u8], overrides: &Overrides, budget: &mut Budget) -> Result<Vec<(String, Grid<'static>)>> {
    let decoded = encoding::decode(bytes, overrides.encoding)?;
    let mut sheets = if markup::is_markup(decoded.text.trim_start()) {
        markup::read(&decoded.text, budget)?
    } else if json::is_json(&decoded.text) {
        json::read(&decoded.text, budget)?
    } else {
        vec![(String::new(), delimited::read(decoded.text, overrides.delimiter)?.into_owned())]
    };
    for (_, table) in &mut sheets {
        table.encoding = Some(decoded.encoding.name().to_owned());
        table.notes.extend(decoded.notes.iter().cloned());
    }
    Ok(sheets)
}

fn zipped_workbook(bytes: &[u8], mut archive: Archive, budget: &mut Budget) -> Result<Vec<(String, Grid<'static>)>> {
    check_declared_size(&archive, budget)?;
    if let Ok(mut content) = archive.by_name("content.xml") {
        return markup::read(&String::from_utf8_lossy(&inflate(&mut content, budget)?), budget);
    }
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Err(Error::file("This is a binary .xlsb workbook, which cannot be read. Save it as .xlsx or CSV."));
    }
    if !is_document(&archive) || archive.index_for_name("word/document.xml").is_some() {
        return Err(encoding::not_a_table(if is_document(&archive) { "a Word document" } else { "a zip in a zip" }));
    }
    // A zip can understate its size, so it is measured before the workbook reader is let loose on it.
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|cause| damaged("workbook", &cause))?;
        let length = io::copy(&mut member.take(budget.bytes() + 1), &mut io::sink());
        budget.take_bytes(length.map_err(|cause| damaged("workbook", &cause))?)?;
    }
    workbook::read_xlsx(bytes, budget)
}

fn check_declared_size(archive: &Archive, budget: &Budget) -> Result<()> {
    let is_too_large = archive.decompressed_size().is_some_and(|size| size > budget.bytes().into());
    if is_too_large { Err(limits::too_large_unpacked()) } else { Ok(()) }
}

fn inflate(reader: &mut dyn Read, budget: &mut Budget) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(budget.bytes()).read_to_end(&mut bytes).map_err(|cause| damaged("archive", &cause))?;
    let beyond = reader.read(&mut [0]).map_err(|cause| damaged("archive", &cause))?;
    budget.take_bytes((bytes.len() + beyond) as u64)?;
    Ok(bytes)
}

/// Decodes the members' names, which Windows writes in a code page that the zip does not state.
fn member_names(archive: &mut Archive) -> Vec<String> {
    let count = archive.len();
    let raw = |index| archive.by_index_raw(index).map(|member| member.name_raw().to_vec()).unwrap_or_default();
    let raw: Vec<Vec<u8>> = (0..count).map(raw).collect();
    let foreign: Vec<&[u8]> = raw.iter().map(Vec::as_slice).filter(|name| str::from_utf8(name).is_err()).collect();
    // Western names are in the code page of DOS, as the format's own rule has it.
    let page = (!foreign.is_empty())
        .then(|| encoding::guess(&foreign.join(&b'\n')))
        .filter(|page| !page.is_single_byte() || *page == encoding_rs::IBM866 || *page == encoding_rs::WINDOWS_1251);
    let name = |(index, raw): (usize, &Vec<u8>)| match (str::from_utf8(raw), page) {
        (Ok(name), _) => name.to_owned(),
        (_, Some(page)) => page.decode_without_bom_handling(raw).0.into_owned(),
        _ => archive.name_for_index(index).and_then(|name| name.ok()).unwrap_or_default().into_owned(),
    };
    raw.iter().enumerate().map(name).collect()
}

fn members(mut archive: Archive, overrides: &Overrides, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    check_declared_size(&archive, budget)?;
    let mut parts = Vec::new();
    for (index, name) in member_names(&mut archive).into_iter().enumerate() {
        let name = name.replace(char::is_control, " ");
        let is_hidden =
            name.split(['/', '\\']).any(|step| step == "__MACOSX" || step.starts_with('.') && step.len() > 2);
        if is_hidden || name.ends_with('/') {
            continue;
        }
        let bytes = inflate(&mut archive.by_index(index).map_err(|cause| damaged("zip", &cause))?, budget)?;
        let first = document(&bytes, overrides, budget)
            .and_then(|inner| inner.into_iter().min_by_key(Part::is_hidden).ok_or_else(empty));
        parts.push(Part { name, table: first.and_then(|part| part.table) });
        limits::check_series(parts.len().saturating_sub(100))?;
    }
    Ok(parts)
}
