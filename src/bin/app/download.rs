//! Tables as CSV files, and the names of downloads.

use std::sync::Arc;

use tailgauge::internal::{Cell, Table};

use crate::host;

/// This is a table whose rows are made when they are wanted.
#[derive(Clone)]
pub struct Rows {
    pub title: String,
    pub headings: Vec<String>,
    pub count: usize,
    pub row: Arc<dyn Fn(usize) -> Vec<Cell> + Send + Sync>,
}

impl From<Table> for Rows {
    fn from(Table { title, headings, rows }: Table) -> Self {
        Self { title, headings, count: rows.len(), row: Arc::new(move |index| rows[index].clone()) }
    }
}

pub fn file_name(title: &str, extension: &str) -> String {
    let words: Vec<&str> =
        title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem: String = words.join("-").to_lowercase().chars().take(60).collect();
    format!("{}.{extension}", if stem.is_empty() { "tailgauge" } else { &stem })
}

/// Downloads a table with its numbers unrounded. The mark at the start tells Excel that the text is UTF-8.
pub fn csv(rows: &Rows) {
    let field = |cell: &Cell| cell.value.map_or_else(|| text_field(&cell.text), |value| value.to_string());
    let headings: Vec<String> = rows.headings.iter().map(|heading| text_field(heading)).collect();
    let mut text = format!("\u{feff}{}\r\n", headings.join(","));
    for index in 0..rows.count {
        let mut fields: Vec<String> = (rows.row)(index).iter().map(field).collect();
        fields.resize(fields.len().max(headings.len()), String::new());
        text.push_str(&fields.join(","));
        text.push_str("\r\n");
    }
    host::download(&file_name(&rows.title, "csv"), &host::blob(text), "text/csv");
}

/// Puts an apostrophe wherever a spreadsheet could start a formula: at the start, and after
/// whatever it might take for the delimiter.
fn text_field(text: &str) -> String {
    let (mut field, mut may_start_cell) = (String::new(), true);
    for letter in text.chars() {
        if may_start_cell && "=+-@＝＋－＠".contains(letter) {
            field.push('\'');
        }
        may_start_cell = ";\t\r\n".contains(letter) || (may_start_cell && (letter.is_whitespace() || letter == '"'));
        field.push(letter);
    }
    if field.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field
    }
}
