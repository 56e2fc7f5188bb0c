//! Where the data lies in a table: below titles and headings, above notes and further tables.

use std::ops::Range;

use crate::{
    basics::{Error, Note, Result, Severity, Topic},
    import::{
        cell::{
            date,
            heading::Heading,
            number,
            vocabulary::{self, Role},
        },
        container::grid::{Grid, quoted, spread},
        limits,
        notes::on_lines,
    },
};

/// A column marks the rows of data if it has at least this percentage of the cells of the fullest.
const FULL_PERCENT: usize = 80;
/// Dates mark the rows of data if more than one row in this many has one.
const ROWS_PER_DATE: usize = 3;
/// They also do if there are more of them than this.
const MANY_DATES: usize = 20;
/// It takes this many dates in one row to show that the series run across.
const FEWEST_DATES_ACROSS: usize = 3;
/// The data must begin within this many rows.
const SEARCHED_ROWS: usize = 300;
/// The headings lie within this many rows above it.
const MOST_HEADER_ROWS: usize = 12;

pub struct Layout {
    /// The rows of headings, from the top down.
    pub header: Vec<usize>,
    pub body: Range<usize>,
    pub width: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Missing,
    Number,
    Date,
    Text,
}

impl Content {
    pub fn of(cell: &str) -> Self {
        if number::is_missing(cell) {
            Self::Missing
        } else if number::guess(cell).is_some() {
            Self::Number
        } else if date::parse(cell).is_some() {
            Self::Date
        } else {
            Self::Text
        }
    }
}

fn has(table: &Grid, row: usize, content: Content) -> bool {
    table.cells(row).any(|cell| Content::of(cell) == content)
}

fn filled(table: &Grid, row: usize) -> usize {
    table.cells(row).filter(|cell| !cell.is_empty()).count()
}

/// Tells whether it is the 0, 1, 2 that pandas writes above columns with no names.
fn numbers_columns(table: &Grid, row: usize) -> bool {
    let skipped = usize::from(table.cell(row, 0).is_empty());
    let counts = table.cells(row).skip(skipped).zip(0..).all(|(cell, place): (&str, usize)| cell.parse() == Ok(place));
    row == 0 && table.width(row) + skipped > 2 && counts
}

/// The column that every row of data fills: its date or, with none, its first number.
struct Anchor<'a> {
    table: &'a Grid<'a>,
    column: usize,
    content: Content,
}

impl<'a> Anchor<'a> {
    fn find(table: &'a Grid, top: usize) -> Option<Self> {
        let (mut dates, mut numbers, mut rows) = (Vec::new(), Vec::new(), 0);
        let searched = top..table.height().min(top + SEARCHED_ROWS);
        for row in searched.clone().chain(spread(searched.end..table.height(), 30)) {
            let contents: Vec<Content> = table.cells(row).take(40).map(Content::of).collect();
            if !contents.contains(&Content::Number) && !has(table, row, Content::Number) {
                continue;
            }
            rows += 1;
            dates.resize(dates.len().max(contents.len()), 0);
            numbers.resize(dates.len(), 0);
            for (column, content) in contents.into_iter().enumerate() {
                dates[column] += usize::from(content == Content::Date);
                numbers[column] += usize::from(content == Content::Number);
            }
        }
        let first_full = |counts: &[usize]| {
            let most = counts.iter().copied().max().filter(|most| *most > 0)?;
            Some((counts.iter().position(|count| count * 100 >= most * FULL_PERCENT)?, most))
        };
        match first_full(&dates) {
            Some((column, count)) if count * ROWS_PER_DATE > rows || count > MANY_DATES => {
                Some(Self { table, column, content: Content::Date })
            }
            _ => first_full(&numbers).map(|(column, _)| Self { table, column, content: Content::Number }),
        }
    }

    fn cell(&self, row: usize) -> &str {
        self.table.cell(row, self.column)
    }

    fn holds(&self, row: usize) -> bool {
        Content::of(self.cell(row)) == self.content
    }

    /// Tells whether this is a row of data with a slip or a gap where the anchor should be.
    fn nearly_holds(&self, row: usize) -> bool {
        let (table, cell) = (self.table, self.cell(row));
        let is_fraction = |cell: &str| number::guess(cell).is_some_and(|number| number.value.fract() != 0.0);
        let has_no_words = !has(table, row, Content::Text);
        match self.content {
            _ if self.holds(row) => true,
            // A database's letter for a missing value, among numbers.
            Content::Number
                if cell.len() == 1
                    && table.cells(row).filter(|cell| Content::of(cell) == Content::Number).count() > 1
                    && row > 0 =>
            {
                true
            }
            Content::Date if cell.starts_with(|first: char| first.is_ascii_digit()) => has(table, row, Content::Number),
            Content::Date => has_no_words && (table.cells(row).any(is_fraction) || has(table, row, Content::Date)),
            _ => has_no_words && (table.cells(row).any(is_fraction) || !has(table, row, Content::Number)),
        }
    }

    fn is_heading_row(&self, row: usize) -> bool {
        let is_label = |cell: &str| cell.is_empty() || Heading::new(cell).exact_role().is_calendar();
        let is_word = |&(column, cell): &(usize, &str)| column != self.column && Content::of(cell) == Content::Text;
        let words = self.table.cells(row).enumerate().filter(is_word).count();
        words > 0 && is_label(self.cell(row)) && !has(self.table, row, Content::Number)
    }

    fn start(&self, top: usize) -> Option<usize> {
        let table = self.table;
        let is_data = |row: usize| self.holds(row) && has(table, row, Content::Number) && !numbers_columns(table, row);
        // A line such as "Rows: | 250" above the headings is not yet the data.
        let is_preamble = |row: usize| {
            let below = row + 1..table.height().min(row + 4);
            below.into_iter().any(|next| Heading::new(self.cell(next)).exact_role() == Role::Date && !self.holds(next))
                && (top..row).all(|above| Heading::new(self.cell(above)).exact_role() != Role::Date)
        };
        let mut candidates = (top..table.height()).filter(|&row| is_data(row));
        let mut start = candidates.clone().take(10).find(|&row| !is_preamble(row)).or_else(|| candidates.next())?;
        while start > top && self.nearly_holds(start - 1) && !numbers_columns(table, start - 1) {
            start -= 1;
        }
        Some(start)
    }

    /// Finds where a second table begins. The same headings again in mid-flow only join two downloads.
    fn next_table(&self, start: usize, header: Option<usize>) -> Option<usize> {
        let table = self.table;
        let is_join =
            |row: usize| header.is_some_and(|header| table.cells(header).eq(table.cells(row))) && self.holds(row - 1);
        (start + 1..table.height().saturating_sub(1)).find(|&row| {
            !table.bytes(row, self.column).iter().any(u8::is_ascii_digit)
                && self.is_heading_row(row)
                && has(table, row + 1, Content::Number)
                && !is_join(row)
        })
    }

    fn is_last_data(&self, row: usize, start: usize) -> bool {
        let table = self.table;
        match self.content {
            Content::Date => {
                let is_other_data =
                    || has(table, row, Content::Number) && !table.cells(row).any(vocabulary::is_summary);
                self.holds(row) || (self.cell(row).is_empty() && is_other_data())
            }
            _ => {
                // A statistic has a label where the data has none.
                let is_text = |row, column| Content::of(table.cell(row, column)) == Content::Text;
                let is_labelled = (0..self.column).any(|column| is_text(row, column) && !is_text(start, column));
                (self.holds(row) || self.nearly_holds(row))
                    && !is_labelled
                    && !table.cells(row).any(vocabulary::is_summary)
            }
        }
    }
}

impl Layout {
    /// Finds the data, or none where the table holds no numbers.
    pub fn find(table: &Grid, header_line: Option<usize>, notes: &mut Vec<Note>) -> Result<Option<Self>> {
        let chosen = header_line.filter(|line| *line > 0).map(|line| row_at(table, line)).transpose()?;
        let top = chosen.map_or(0, |row| row + 1);
        let Some(anchor) = Anchor::find(table, top) else { return Ok(None) };
        let Some(start) = anchor.start(top) else { return Ok(None) };
        let header = if header_line.is_some() { Vec::from_iter(chosen) } else { header_above(&anchor, start) };
        let next_table = anchor.next_table(start, header.last().copied());
        let limit = next_table.unwrap_or(table.height());
        let end = (start..limit).rfind(|&row| anchor.is_last_data(row, start)).unwrap_or(start) + 1;
        if let Some(row) = next_table {
            let line = table.line(row);
            let message = format!(
                "Another table begins here and was not read. To read it instead, set the header row to {line}."
            );
            notes.push(Note::warning(Topic::FurtherTables, message).at_line(line));
        }
        note_left_out(table, (end..limit).chain(if chosen.is_some() { top..start } else { 0..0 }), notes);
        let width =
            spread(start..end, 50).chain(header.iter().copied()).map(|row| table.filled_width(row)).max().unwrap_or(0);
        limits::check_cells(width.saturating_mul(end - start))?;
        Ok(Some(Self { header, body: start..end, width }))
    }
}

pub fn row_at(table: &Grid, line: usize) -> Result<usize> {
    (0..table.height()).find(|&row| table.line(row) == line).ok_or_else(|| {
        Error::setting(format!(
            "Line {line} is empty or past the end, so it cannot be the header row. Choose the line with the headings."
        ))
    })
}

/// Returns the block of rows above the data that label its columns.
fn header_above(anchor: &Anchor, start: usize) -> Vec<usize> {
    let table = anchor.table;
    let is_one_column = spread(start..table.height(), 9).filter(|&row| filled(table, row) > 1).count() == 0;
    let mut header: Vec<usize> = Vec::new();
    for row in (start.saturating_sub(MOST_HEADER_ROWS)..start).rev() {
        // Above a row of names, a row of figures belongs to a table of its own.
        let has_names = |below: &usize| {
            let is_name = |cell: &str| Content::of(cell) == Content::Text && Heading::new(cell).role == Role::Unknown;
            table.cells(*below).skip(anchor.column + 1).any(is_name) && !has(table, *below, Content::Number)
        };
        let has_figures =
            table.cells(row).any(|cell| number::guess(cell).is_some_and(|number| number.value.fract() != 0.0));
        let is_above_gap = header.last().is_some_and(|&below| table.line(below) > table.line(row) + 1);
        if numbers_columns(table, row) || (has_figures && is_above_gap && header.iter().any(has_names)) {
            break;
        }
        let first = table.cell(row, 0);
        let is_title = filled(table, row) == 1 && !first.is_empty() && !is_one_column;
        let is_comment = first.starts_with('#') && first.len() > 1;
        let is_apart = header.last().is_some_and(|&below| table.line(below) > table.line(row) + 1);
        if !header.is_empty() && (is_comment || is_one_column || (is_apart && is_title)) {
            break;
        }
        // A lone cell may name the dates, or the one security whose columns lie below.
        header.push(row);
        if is_title && header.len() > 1 {
            break;
        }
    }
    header.reverse();
    header
}

/// Reports rows outside the data that have a number, which may have been meant as data.
fn note_left_out(table: &Grid, rows: impl Iterator<Item = usize>, notes: &mut Vec<Note>) {
    let rows: Vec<usize> = rows.filter(|&row| has(table, row, Content::Number)).collect();
    let Some(&first) = rows.first() else { return };

    let label = quoted(table.cells(first).find(|cell| !cell.is_empty()).unwrap_or(""));
    let message = format!("The row that starts with {label} is not like the rows of data and was left out.");
    let severity = Severity::warning_if(!rows.iter().all(|&row| table.cells(row).any(vocabulary::is_summary)));
    let note = on_lines(Topic::RowsLeftOut, rows.iter().map(|&row| table.line(row)), &message);
    notes.extend(note.map(|note| Note { severity, ..note }));
}

/// Returns the row that has dates across it, if the table has one series to a row.
pub fn dates_across(table: &Grid) -> Option<usize> {
    let is_period = |cell: &str| {
        date::parse(cell).is_some() && !cell.parse::<f64>().is_ok_and(|number| number.fract() != 0.0)
            || date::ends_in_year(cell)
            || (cell.len() == 6
                && cell
                    .parse()
                    .is_ok_and(|month: u32| (1900..2100).contains(&(month / 100)) && (1..=12).contains(&(month % 100))))
            || (cell.len() == 4 && cell.parse().is_ok_and(|year: u32| (1900..2100).contains(&year)))
    };
    let top = (0..table.height().saturating_sub(1).min(30)).find(|&row| {
        let last: Vec<&str> = (0..table.filled_width(row)).rev().take(12).map(|column| table.cell(row, column)).collect();
        let periods = &last[..last.iter().take_while(|cell| is_period(cell)).count()];
        // Prices between 1900 and 2100 are not years unless they count up or down.
        let steps_by_one = |pair: &[&str]| matches!((pair[0].parse::<i32>(), pair[1].parse::<i32>()), (Ok(left), Ok(right)) if left.abs_diff(right) == 1 || (left > 9999 && left.abs_diff(right) == 89));
        periods.len() >= FEWEST_DATES_ACROSS && periods.windows(2).all(|pair| pair[0] != pair[1] && (!(pair[0].len() <= 6 && pair[0].parse::<u32>().is_ok()) || steps_by_one(pair)))
    })?;
    let last = table.filled_width(top) - 1;
    let below = top + 1..table.height().min(top + 20);
    let has_dates_down = below.clone().any(|row| {
        [0, last].into_iter().any(|column| {
            date::parse(table.cell(row, column)).is_some_and(|_| Content::of(table.cell(row, column)) == Content::Date)
        })
    });
    (!has_dates_down && below.into_iter().any(|row| has(table, row, Content::Number))).then_some(top)
}
