//! Rows of cells, whatever they came from. The cells are spans of one text, so that a table costs
//! four bytes a cell beyond the file itself.

use std::{borrow::Cow, ops::Range};

use serde::{Deserialize, Serialize};

use super::hidden::HiddenContent;
use crate::{
    basics::{Note, Result},
    import::{cell::letters::narrow, limits, overrides::Delimiter},
};

/// No heading, name or number is longer, and a workbook can repeat one long text a million times.
const LONGEST_CELL: usize = 500;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Row {
    /// The place in `starts` of its first cell.
    pub first: u32,
    pub width: u32,
    pub line: u32,
}

/// The rows that are not empty.
#[derive(Default, Serialize, Deserialize)]
pub struct Grid<'a> {
    text: Cow<'a, str>,
    /// The start of each cell. A cell ends one byte before the next, and each row has one more entry than it has cells.
    starts: Vec<u32>,

    rows: Vec<Row>,
    /// Whether a workbook stored each cell of `starts` as a number, which has no locale.
    exact: Vec<bool>,
    /// The line of each column, where rows and columns were swapped.
    column_lines: Vec<usize>,
    pub encoding: Option<String>,
    pub delimiter: Option<Delimiter>,
    pub notes: Vec<Note>,
    pub hidden: HiddenContent,
}

impl<'a> Grid<'a> {
    pub fn new(text: Cow<'a, str>, starts: Vec<u32>, rows: Vec<Row>) -> Self {
        Self { text, starts, rows, ..Self::default() }
    }

    pub fn into_owned(self) -> Grid<'static> {
        let Self { text, starts, rows, exact, column_lines, encoding, delimiter, notes, hidden } = self;
        Grid { text: text.into_owned().into(), starts, rows, exact, column_lines, encoding, delimiter, notes, hidden }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].width as usize
    }

    /// Returns the width without the empty cells at the end.
    pub fn filled_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|&column| !self.cell(row, column).is_empty()).map_or(0, |column| column + 1)
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub fn line_at(&self, row: usize, column: usize) -> usize {
        self.column_lines.get(column).copied().unwrap_or_else(|| self.line(row))
    }

    pub fn is_transposed(&self) -> bool {
        !self.column_lines.is_empty()
    }

    #[inline]
    fn span(&self, row: usize, column: usize) -> Range<usize> {
        let row = self.rows[row];
        if column >= row.width as usize {
            return 0..0;
        }
        let index = row.first as usize + column;
        self.starts[index] as usize..self.starts[index + 1] as usize - 1
    }

    /// Returns the cell as it stands, for the fast path.
    #[inline]
    pub fn bytes(&self, row: usize, column: usize) -> &[u8] {
        &self.text.as_bytes()[self.span(row, column)]
    }

    /// Returns the cell without the usual spaces and quotes, and no more: cheaper than `cell`.
    #[inline]
    pub fn bare_bytes(&self, row: usize, column: usize) -> &[u8] {
        match self.bytes(row, column).trim_ascii() {
            [b'"', inner @ .., b'"'] => inner,
            bytes => bytes,
        }
    }

    /// Returns the cell without its padding and quotes; empty beyond the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        unwrapped(&self.text[self.span(row, column)])
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Returns the cell as a name: one line, single spaces, no control characters or full-width letters.
    pub fn label(&self, row: usize, column: usize) -> String {
        let words = self.cell(row, column).split(is_padding).filter(|word| !word.is_empty());
        let text = shortened(&words.collect::<Vec<_>>().join(" "), LONGEST_CELL).replace("\"\"", "\"");
        text.chars().map(|letter| if letter.is_alphanumeric() { narrow(letter) } else { letter }).collect()
    }

    pub fn is_exact(&self, row: usize, column: usize) -> bool {
        column < self.width(row) && self.exact.get(self.rows[row].first as usize + column) == Some(&true)
    }

    /// Returns the rows from `top` down, as columns.
    pub fn transposed(&self, top: usize) -> Result<Grid<'static>> {
        limits::check_cells((self.height() - top).saturating_mul(self.width(top)))?;
        let mut budget = limits::Budget::default();
        let mut builder = Builder::new(&mut budget);
        for column in 0..self.width(top) {
            for row in top..self.height() {
                builder.put(column + 1, row - top, self.cell(row, column), self.is_exact(row, column))?;
            }
        }
        let mut table = builder.finish();
        table.rows.iter_mut().for_each(|row| row.line = self.rows[top].line);
        table.column_lines = (top..self.height()).map(|row| self.line(row)).collect();
        Ok(Grid { encoding: self.encoding.clone(), delimiter: self.delimiter, ..table })
    }
}

fn is_padding(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
}

/// Takes off padding, quotes, and the `="…"` and `'` that keep a spreadsheet from converting a cell.
fn unwrapped(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [] | [b'0'..=b'9' | b'-', .., b'0'..=b'9']) {
        return cell;
    }
    let cell = cell.trim_matches(is_padding);
    let quoted = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let cell = quoted.map_or(cell, |inner| inner.trim_matches(is_padding));
    cell.strip_prefix('\'').map_or(cell, |rest| rest.strip_suffix('\'').unwrap_or(rest))
}

fn shortened(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// Returns a cell as a message quotes it.
pub fn quoted(cell: &str) -> String {
    let start = shortened(cell, 60);
    format!("\"{}{}\"", start.replace(char::is_control, " "), if start.len() < cell.len() { "…" } else { "" })
}

/// A table under construction, from cells that come in reading order.
pub struct Builder<'a> {
    budget: &'a mut limits::Budget,
    text: String,
    table: Grid<'static>,
}

impl<'a> Builder<'a> {
    pub fn new(budget: &'a mut limits::Budget) -> Self {
        Self { budget, text: String::new(), table: Grid::default() }
    }

    pub fn put(&mut self, line: usize, column: usize, cell: &str, is_exact: bool) -> Result<()> {
        let cell = shortened(cell.trim(), LONGEST_CELL);
        if cell.is_empty() {
            return Ok(());
        }
        let table = &mut self.table;
        if table.rows.last().is_none_or(|row| row.line as usize != line || row.width as usize > column) {
            table.rows.push(Row { first: table.starts.len() as u32, width: 0, line: line as u32 });
            table.starts.push(self.text.len() as u32);
            table.exact.push(false);
        }
        let last = table.rows.len() - 1;
        let skipped = column - table.rows[last].width as usize;
        self.budget.take_cells(skipped.saturating_add(1), cell.len())?;
        for (text, is_exact) in std::iter::repeat_n(("", false), skipped).chain([(cell, is_exact)]) {
            self.text.push_str(text);
            self.text.push('\n');
            table.exact[table.starts.len() - 1] = is_exact;
            table.starts.push(self.text.len() as u32);
            table.exact.push(false);
        }
        table.rows[last].width = column as u32 + 1;
        Ok(())
    }

    pub fn finish(self) -> Grid<'static> {
        Grid { text: self.text.into(), ..self.table }
    }
}

/// Returns at most `count` rows, spread over the range. The step wobbles, so that it cannot keep pace with a pattern in
/// the file, such as weekends or a cycle of tickers.
pub fn spread(rows: Range<usize>, count: usize) -> impl Iterator<Item = usize> + Clone {
    let step = rows.len().div_ceil(count).max(1);
    let end = rows.end;
    rows.step_by(step).enumerate().map(move |(index, row)| (row + index * index / 3 % step).min(end - 1))
}
