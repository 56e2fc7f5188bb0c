//! Tables written as tags: OpenDocument sheets, and the web pages and Excel 2003 XML that many
//! sites hand out under the name .xls. One reader serves all three, as calamine expands
//! OpenDocument's repeated cells with no bound on memory.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
};

use super::{
    encoding::not_a_table,
    grid::{Builder, Grid},
    hidden::HiddenContent,
    percent::NumberFormat,
    tags::{Tag, Token, Tokens, is_any},
};
use crate::{basics::Result, import::limits::Budget};

pub fn is_markup(start: &str) -> bool {
    const OPENINGS: [&str; 10] =
        ["<workbook", "<?xml", "<!", "<html", "<head", "<meta", "<table", "<style", "<div", "<body"];
    OPENINGS.iter().any(|tag| start.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag)))
}

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    text: String,
    is_exact: bool,
    shown: NumberFormat,
    is_formula: bool,
}

/// What the styles above the tables say, by their names.
#[derive(Default)]
struct Styles {
    current: String,
    formats: HashMap<String, NumberFormat>,
    hidden: HashSet<String>,
}

impl Styles {
    fn note(&mut self, tag: &Tag) {
        if tag.is(&["style"]) {
            self.current = tag.attribute("ID").or_else(|| tag.attribute("name")).unwrap_or_default();
        } else if tag.is(&["NumberFormat"]) {
            let code = tag.attribute("Format").unwrap_or_default();
            let shown = if code == "Percent" { NumberFormat::Percent } else { NumberFormat::by_format(&code) };
            self.formats.insert(self.current.clone(), shown);
        } else if tag.is(&["table-properties"]) && tag.has("display", &["false"]) {
            self.hidden.insert(self.current.clone());
        }
    }

    fn shown(&self, tag: &Tag) -> Option<NumberFormat> {
        Some(self.formats.get(&tag.attribute("StyleID")?).copied().unwrap_or_default())
    }
}

fn is_hidden(tag: &Tag) -> bool {
    tag.has("hidden", &["1", "", "hidden", "true"])
        || tag.has("visibility", &["collapse", "filter"])
        || tag.attribute("style").is_some_and(|style| style.replace(' ', "").contains("display:none"))
}

pub fn read(text: &str, budget: &mut Budget) -> Result<Vec<(String, Grid<'static>)>> {
    let mut tokens = Tokens::new(text).peekable();
    let (mut tables, mut styles) = (Vec::<(String, Grid)>::new(), Styles::default());
    let (mut name, mut has_rows) = (None, false);
    while let Some(token) = tokens.next() {
        match token {
            Token::Open(tag) if tag.is(&["Worksheet"]) => name = tag.attribute("Name"),
            Token::Open(tag) if tag.is(&["table"]) => {
                let name = tag.attribute("name").or(name.take()).unwrap_or(format!("Table {}", tables.len() + 1));
                // A table within a table is layout, so each opening tag starts afresh.
                let is_within = |token: &Token| match token {
                    Token::Open(tag) => !tag.is(&["table"]),
                    Token::Close(name) => !is_any(name, &["table"]),
                    Token::Text(_) => true,
                };
                let mut table = read_table(&mut std::iter::from_fn(|| tokens.next_if(is_within)), &styles, budget)?;
                table.hidden.is_hidden =
                    is_hidden(&tag) || tag.attribute("style-name").is_some_and(|style| styles.hidden.contains(&style));
                has_rows = table.height() > 0;
                tables.extend(has_rows.then_some((name, table)));
            }
            Token::Open(tag) => styles.note(&tag),
            // Excel 2003 says so below the table.
            Token::Text(text) if has_rows && matches!(&*text, "SheetHidden" | "SheetVeryHidden") => {
                tables.last_mut().into_iter().for_each(|(_, table)| table.hidden.is_hidden = true);
            }
            _ => {}
        }
    }
    if tables.is_empty() {
        return Err(not_a_table("a web page or document with no rows in it"));
    }
    Ok(tables)
}

fn read_table(tokens: &mut dyn Iterator<Item = Token>, styles: &Styles, budget: &mut Budget) -> Result<Grid<'static>> {
    const CELLS: &[&str] = &["td", "th", "Cell", "table-cell", "covered-table-cell"];
    const REMARKS: &[&str] = &["annotation", "Comment"];
    let (mut builder, mut hidden) = (Builder::new(budget), HiddenContent::default());
    let mut cells: Vec<Cell> = Vec::new();
    let (mut lines, mut column, mut declared) = (1..1, 0_usize, 0_usize);
    let (mut takes_text, mut is_in_remark) = (false, false);
    // Columns still covered by a cell of an earlier row, with the line where that ends.
    let mut covered: Vec<(usize, usize)> = Vec::new();
    let mut column_formats: Vec<(Range<usize>, NumberFormat)> = Vec::new();
    for token in tokens {
        let open_cell = cells.last_mut().filter(|_| takes_text && !is_in_remark);
        match token {
            Token::Text(text) => open_cell.into_iter().for_each(|cell| cell.text.push_str(&text)),
            Token::Close(name) if is_any(&name, CELLS) => takes_text = false,
            Token::Close(name) => is_in_remark &= !is_any(&name, REMARKS),
            Token::Open(tag) if tag.is(&["tr", "Row", "table-row"]) => {
                put_row(&mut builder, lines.clone(), &mut cells, &mut hidden)?;
                let first = tag.count("Index").unwrap_or(lines.end).min(1 << 30);
                lines = first..first + tag.count("number-rows-repeated").unwrap_or(1);
                hidden.lines.extend(is_hidden(&tag).then(|| lines.clone()));
                covered.retain(|&(_, end)| end > first);
                (column, takes_text) = (0, false);
            }
            Token::Open(tag) if tag.is(&["Column", "table-column"]) && declared < 1 << 14 => {
                let first = tag.count("Index").map_or(0, |index| index.saturating_sub(1)).max(declared);
                let count = tag.count("number-columns-repeated").or(tag.count("Span").map(|more| more + 1));
                declared = first + count.unwrap_or(1).max(1);
                hidden.columns.extend(is_hidden(&tag).then_some(first..declared));
                column_formats.extend(styles.shown(&tag).map(|shown| (first..declared, shown)));
            }
            Token::Open(tag) if tag.is(CELLS) => {
                while covered.iter().any(|&(taken, _)| taken == column) {
                    column += 1;
                }
                column = tag.count("Index").map_or(column, |index| index.saturating_sub(1));
                let place = column_formats.partition_point(|(columns, _)| columns.end <= column);
                let inherited = column_formats.get(place).filter(|(columns, _)| columns.contains(&column));
                let cell = Cell::new(&tag, column, styles.shown(&tag).or(inherited.map(|(_, shown)| *shown)));
                takes_text = cell.text.is_empty();
                covered.extend(
                    tag.count("rowspan").filter(|_| covered.len() < 32).map(|rows| (column, lines.start + rows)),
                );
                column = column.saturating_add(cell.repeats + tag.count("MergeAcross").unwrap_or(0));
                cells.pop_if(|cell| cell.text.is_empty() && !cell.is_formula);
                cells.push(cell);
            }
            Token::Open(tag) if tag.is(REMARKS) => is_in_remark = true,
            Token::Open(tag) => open_cell.into_iter().for_each(|cell| {
                cell.is_exact |= tag.has("Type", &["Number"]);
                cell.is_formula &= !tag.is(&["Data", "p"]);
                cell.text.push_str(if tag.is(&["br", "p", "s"]) { " " } else { "" });
            }),
        }
    }
    put_row(&mut builder, lines, &mut cells, &mut hidden)?;
    let mut table = builder.finish();
    table.hidden = hidden;
    Ok(table)
}

impl Cell {
    fn new(tag: &Tag, column: usize, shown: Option<NumberFormat>) -> Self {
        let number = tag.attribute("value");
        let date = || Some(tag.attribute("date-value")?.trim_end_matches("T00:00:00").to_owned());
        Self {
            column,
            repeats: tag.count("number-columns-repeated").or_else(|| tag.count("colspan")).unwrap_or(1),
            is_exact: number.is_some(),
            text: number.or_else(date).unwrap_or_default(),
            shown: if tag.has("value-type", &["percentage"]) {
                NumberFormat::Percent
            } else {
                shown.unwrap_or_default()
            },
            is_formula: tag.attribute("formula").is_some(),
        }
    }
}

fn put_row(
    builder: &mut Builder,
    lines: Range<usize>,
    cells: &mut Vec<Cell>,
    hidden: &mut HiddenContent,
) -> Result<()> {
    for cell in cells.iter_mut() {
        cell.text = cell.text.trim().to_owned();
        if cell.is_exact {
            cell.shown.apply(&mut cell.text);
        } else if cell.is_formula && cell.text.is_empty() {
            hidden.add_formula(lines.start);
        }
    }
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
