//! What a person takes away: tables, the analysis itself, a report and a link.

mod report;
mod share;

pub use report::report_button;
pub use share::share_button;
use tailgauge::internal::{Cell, protocol::Request};

use crate::{
    blocks::table::Rows,
    engine, host,
    intake::{self, SAVED_ENDING},
    state::{Notice, app},
    storage,
};

pub fn file_name(title: &str, extension: &str) -> String {
    let words: Vec<&str> =
        title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem: String = words.join("-").to_lowercase().chars().take(60).collect();
    format!("{}.{extension}", if stem.is_empty() { "tailgauge" } else { &stem })
}

pub fn save() {
    intake::attempt(async {
        let saving = app().peek(|desk| desk.open.clone());
        host::download(&(saving.title() + SAVED_ENDING), &engine::save().await?, "application/json");
        storage::note_saved(&saving);
        Notice::info("Saved, with your data in it. Drop the file on this page to open it again.").show();
        Ok(())
    });
}

pub fn workbook() {
    const MEDIA_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
    intake::attempt(async {
        let title = app().peek(|desk| desk.open.title());
        host::download(
            &file_name(&format!("{title} working"), "xlsx"),
            &engine::export(Request::Workbook).await?,
            MEDIA_TYPE,
        );
        Ok(())
    });
}

/// Numbers are unrounded. The mark at the start tells Excel that the text is UTF-8.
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
