//! Tables written as tags: OpenDocument sheets, and the web pages and Excel 2003 XML that many
//! sites hand out under the name .xls. One lenient scanner serves all three. An XML parser would
//! refuse the web pages, and calamine expands OpenDocument's repeated cells with no bound on memory.

use super::{
    encoding::not_a_table,
    grid::{Builder, Table},
};
use crate::{basics::Result, import::limits::Room};

pub fn is_markup(start: &str) -> bool {
    const OPENINGS: [&str; 9] = ["<?xml", "<!", "<html", "<head", "<meta", "<table", "<style", "<div", "<body"];
    OPENINGS.iter().any(|tag| start.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag)))
}

struct Tag<'a> {
    /// Without its namespace.
    name: &'a str,
    attributes: &'a str,
    is_closing: bool,
    /// What follows it, up to the next tag.
    text: &'a str,
}

impl<'a> Tag<'a> {
    fn new(piece: &'a str) -> Option<Self> {
        let (inside, text) = piece.split_once('>')?;
        let (name, attributes) = inside.split_once(char::is_whitespace).unwrap_or((inside, ""));
        let name = name.trim_matches('/').rsplit(':').next()?;
        Some(Self { name, attributes, is_closing: inside.starts_with('/'), text })
    }

    fn is(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }

    fn attribute(&self, name: &str) -> Option<&'a str> {
        let mut places = self.attributes.match_indices(name);
        let (at, _) = places.find(|&(at, _)| {
            (at == 0 || self.attributes[..at].ends_with([' ', ':', '\n', '\t']))
                && self.attributes[at + name.len()..].starts_with('=')
        })?;
        let value = &self.attributes[at + name.len() + 1..];
        match value.strip_prefix(['"', '\'']) {
            Some(rest) => rest.split(&value[..1]).next(),
            None => value.split_whitespace().next(),
        }
    }

    fn count(&self, name: &str) -> Option<usize> {
        self.attribute(name)?.parse().ok().map(|count: u32| count.min(1 << 24) as usize)
    }
}

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    text: String,
    is_exact: bool,
}

pub fn read(text: &str, room: &mut Room) -> Result<Vec<(String, Table<'static>)>> {
    let mut tags = text.split('<').filter_map(Tag::new).peekable();
    let (mut tables, mut name) = (Vec::new(), None);
    while let Some(tag) = tags.next() {
        if tag.is(&["Worksheet"]) {
            name = tag.attribute("Name");
        } else if tag.is(&["table"]) && !tag.is_closing {
            let name = tag.attribute("name").or(name.take()).map_or(format!("Table {}", tables.len() + 1), unescaped);
            // A table within a table is layout, so each opening tag starts afresh.
            let table = read_table(&mut std::iter::from_fn(|| tags.next_if(|tag| !tag.is(&["table"]))), room)?;
            tables.extend((table.height() > 0).then_some((name, table)));
        }
    }
    if tables.is_empty() {
        return Err(not_a_table("a web page or document with no rows in it"));
    }
    Ok(tables)
}

fn read_table<'a>(tags: &mut dyn Iterator<Item = Tag<'a>>, room: &mut Room) -> Result<Table<'static>> {
    let mut builder = Builder::new(room);
    let mut cells: Vec<Cell> = Vec::new();
    let (mut lines, mut column) = (1..1, 0_usize);
    let (mut takes_text, mut is_in_comment) = (false, false);
    // Columns still covered by a cell of an earlier row, with the line where that ends.
    let mut covered: Vec<(usize, usize)> = Vec::new();
    for tag in tags {
        if tag.is(&["tr", "Row", "table-row"]) && !tag.is_closing {
            put_row(&mut builder, lines.clone(), &mut cells)?;
            let first = tag.count("Index").unwrap_or(lines.end).min(1 << 30);
            lines = first..first + tag.count("number-rows-repeated").unwrap_or(1);
            covered.retain(|&(_, end)| end > first);
            (column, takes_text) = (0, false);
        } else if tag.is(&["td", "th", "Cell", "table-cell", "covered-table-cell"]) {
            takes_text = false;
            if !tag.is_closing {
                while covered.iter().any(|&(taken, _)| taken == column) {
                    column += 1;
                }
                column = tag.count("Index").map_or(column, |index| index.saturating_sub(1));
                let repeats = tag.count("number-columns-repeated").or(tag.count("colspan")).unwrap_or(1);
                let (number, date) = (tag.attribute("value"), tag.attribute("date-value"));
                let stored = number.or(date.map(|date| date.trim_end_matches("T00:00:00")));
                takes_text = stored.is_none();
                cells.pop_if(|cell| cell.text.is_empty());
                cells.push(Cell { column, repeats, text: stored.unwrap_or("").to_owned(), is_exact: number.is_some() });
                covered.extend(
                    tag.count("rowspan").filter(|_| covered.len() < 32).map(|rows| (column, lines.start + rows)),
                );
                column = column.saturating_add(repeats + tag.count("MergeAcross").unwrap_or(0));
            }
        } else if tag.is(&["annotation", "Comment", "script", "style"]) {
            is_in_comment = !tag.is_closing;
        }
        if let Some(cell) = cells.last_mut().filter(|_| takes_text && !is_in_comment) {
            cell.is_exact |= tag.attribute("Type") == Some("Number");
            cell.text.push_str(if tag.is(&["br", "p", "s"]) { " " } else { "" });
            cell.text.push_str(&unescaped(tag.text));
        }
    }
    put_row(&mut builder, lines, &mut cells)?;
    Ok(builder.finish())
}

fn put_row(builder: &mut Builder, lines: std::ops::Range<usize>, cells: &mut Vec<Cell>) -> Result<()> {
    cells.iter_mut().for_each(|cell| cell.text = cell.text.trim().to_owned());
    cells.retain(|cell| !cell.text.is_empty() && cell.repeats > 0);
    for line in lines.take_while(|_| !cells.is_empty()) {
        for cell in cells.iter() {
            for offset in 0..cell.repeats {
                builder.put(line, cell.column.saturating_add(offset), &cell.text, cell.is_exact)?;
            }
        }
    }
    cells.clear();
    Ok(())
}

fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(entity, rest)| Some((character(entity)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

fn character(entity: &str) -> Option<char> {
    const NAMES: [&str; 10] = ["amp", "lt", "gt", "quot", "apos", "nbsp", "minus", "euro", "pound", "yen"];
    match entity.strip_prefix('#') {
        Some(code) => {
            let (digits, radix) = code.strip_prefix(['x', 'X']).map_or((code, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
        None => "&<>\"' −€£¥".chars().nth(NAMES.iter().position(|name| *name == entity)?),
    }
}
