//! What calamine does not tell of an .xlsx file: its hidden rows and columns, and formulas with no values.

use std::{
    collections::{HashMap, HashSet},
    io::{Cursor, Read},
};

use zip::ZipArchive;

use super::{
    hidden::HiddenContent,
    tags::{Tag, Token, Tokens},
};

/// This many formulas that all give zero were never worked out.
const FEWEST_PLACEHOLDERS: usize = 10;

#[derive(Default)]
pub struct Scan {
    pub hidden: HiddenContent,
    /// The columns whose zeros only stand in for the values of formulas.
    pub placeholders: HashSet<usize>,
}

/// Scans each sheet, by its name. The archive's size has been checked.
pub fn scan(bytes: &[u8]) -> HashMap<String, Scan> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return HashMap::new() };
    let mut member = |name: &str| {
        let mut text = String::new();
        archive.by_name(name).ok().and_then(|mut member| member.read_to_string(&mut text).ok());
        text
    };
    let pairs = |text: &str, element: &str, key: &str, value: &str| -> HashMap<String, String> {
        let pair = |token| match token {
            Token::Open(tag) if tag.is(&[element]) => tag.attribute(key).zip(tag.attribute(value)),
            _ => None,
        };
        Tokens::new(text).filter_map(pair).collect()
    };
    let mut sheets = pairs(&member("xl/workbook.xml"), "sheet", "id", "name");
    let targets = pairs(&member("xl/_rels/workbook.xml.rels"), "Relationship", "Target", "Id");
    let scan = |(target, id): (String, String)| {
        let name = sheets.remove(&id)?;
        Some((name, scan_sheet(&member(&target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned)))))
    };
    targets.into_iter().filter_map(scan).collect()
}

fn scan_sheet(text: &str) -> Scan {
    let mut scan = Scan::default();
    let signs = ["hidden=\"1", "hidden=\"t", "f>", "<f "];
    if !signs.iter().any(|sign| memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some()) {
        return scan;
    }
    let is_hidden = |tag: &Tag| tag.has("hidden", &["1", "true"]);
    let (mut line, mut zeros, mut has_results) = (0, HiddenContent::default(), false);
    let (mut cell, mut is_formula, mut is_in_value, mut value) = (None, false, false, String::new());
    for token in Tokens::new(text) {
        match token {
            Token::Open(tag) if tag.is(&["c"]) => (cell, is_formula, value) = (Some(tag), false, String::new()),
            Token::Open(tag) if tag.is(&["f"]) => is_formula = true,
            Token::Open(tag) if tag.is(&["v", "is"]) => is_in_value = true,
            Token::Open(tag) if tag.is(&["row"]) => {
                line = tag.count("r").unwrap_or(line + 1);
                scan.hidden.lines.extend(is_hidden(&tag).then_some(line..line + 1));
            }
            Token::Open(tag) if tag.is(&["col"]) && is_hidden(&tag) && scan.hidden.columns.len() < 1 << 14 => {
                let span = tag.count("min").zip(tag.count("max"));
                scan.hidden.columns.extend(span.map(|(first, last)| first.saturating_sub(1)..last));
            }
            Token::Text(text) if is_in_value && is_formula => value.push_str(&text),
            Token::Close(name) if name == "c" && is_formula => match (cell.take(), value.trim()) {
                // A formula may well give an empty text.
                (Some(cell), "") if !cell.has("t", &["str"]) => scan.hidden.add_formula(line),
                (Some(cell), "0") if !cell.has("t", &["b"]) => {
                    zeros.add_formula(line);
                    scan.placeholders.extend(column(&cell));
                }
                _ => has_results = true,
            },
            Token::Close(name) => is_in_value &= name != "v" && name != "is",
            _ => {}
        }
    }
    // Some programs write 0 for every formula.
    if has_results || zeros.formulas.is_none_or(|(_, count)| count < FEWEST_PLACEHOLDERS) {
        scan.placeholders.clear();
    } else {
        scan.hidden.formulas = zeros.formulas;
    }
    scan
}

fn column(cell: &Tag) -> Option<usize> {
    let place = cell.attribute("r")?;
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters.fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1).checked_sub(1)
}
