//! How a table was understood, for showing to the person who gave it.

use crate::{
    basics::{Setting, Settings},
    import::{container::grid::Grid, overrides, table::survey::Survey},
};

const PREVIEW_COLUMNS: usize = 12;

#[derive(Clone, Debug, Default)]
pub struct Account {
    /// The sheet or the file in a zip; empty for a text file.
    pub part: String,
    /// What was detected or set, by the key of its override. A key that does not apply is absent.
    pub detected: Settings,
    /// The column of names in a long table.
    pub names: Option<String>,
    pub is_transposed: bool,
    pub is_newest_first: bool,
    pub rows: usize,
    /// The headings of the columns of numbers.
    pub choices: Vec<String>,
    pub column_count: usize,
    /// The columns in the preview, by their place from 0.
    pub columns: Vec<(usize, Purpose)>,
    pub preview: Vec<PreviewRow>,
}

/// What a column was used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Dates,
    Names,
    Values,
    Unused,
}

#[derive(Clone, Debug)]
pub struct PreviewRow {
    pub line: usize,
    pub is_data: bool,
    /// Whether rows before this one are not in the preview.
    pub follows_gap: bool,
    pub cells: Vec<String>,
}

impl Account {
    pub(super) fn new(survey: &Survey, purposes: &[Purpose]) -> Self {
        let table = survey.table;
        let mut columns: Vec<(usize, Purpose)> = purposes.iter().copied().enumerate().collect();
        columns.sort_by_key(|&(_, purpose)| purpose as u8);
        columns.truncate(PREVIEW_COLUMNS);
        columns.sort_by_key(|&(column, _)| column);
        let mut account = Self {
            is_transposed: table.is_transposed(),
            rows: survey.body.len(),
            column_count: purposes.len(),
            preview: preview(table, &survey.body, &columns),
            columns,
            ..Self::default()
        };
        account.record(&overrides::ENCODING, table.encoding.as_deref().map(str::to_lowercase));
        account.record(&overrides::DELIMITER, table.delimiter.map(|delimiter| delimiter.id()));
        account.record(&overrides::HEADER_ROW, Some(survey.header.map_or(0, |row| table.line(row)).to_string()));
        account
    }

    pub(super) fn record(&mut self, setting: &Setting, value: Option<impl Into<String>>) {
        self.detected.extend(value.map(|value| (setting.key.to_owned(), value.into())));
    }
}

/// Returns the rows just above the data, its first and last rows, and those just below.
fn preview(table: &Grid, body: &std::ops::Range<usize>, columns: &[(usize, Purpose)]) -> Vec<PreviewRow> {
    let head = body.start.saturating_sub(5)..body.end.min(body.start + 5);
    let tail = body.end.saturating_sub(2).max(head.end)..table.height().min(body.end + 2);
    let shortened =
        |text: String| if text.chars().count() > 40 { text.chars().take(39).chain(['…']).collect() } else { text };
    let row = |row: usize| PreviewRow {
        line: table.line(row),
        is_data: body.contains(&row),
        follows_gap: row == tail.start && row > head.end,
        cells: columns.iter().map(|&(column, _)| shortened(table.label(row, column))).collect(),
    };
    head.clone().chain(tail.clone()).map(row).collect()
}
