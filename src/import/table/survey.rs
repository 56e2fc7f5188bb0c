//! What each column of a table holds, judged from its headings and a sample of its cells.

use std::{collections::HashSet, ops::Range};

use super::layout::{Content, Layout};
use crate::{
    basics::{Error, Note, Result, Topic, format},
    import::{
        cell::{
            heading::Heading,
            letters::fold,
            number,
            vocabulary::{self, Role},
        },
        container::grid::{Grid, spread},
        notes::on_lines,
        overrides::{self, Delimiter},
    },
};

/// A column of merged cells is blank on at least this percentage of the rows.
const MERGED_PERCENT: usize = 40;
/// One row may have too many cells, and one more for each run of this many rows.
const ROWS_PER_MISALIGNED: usize = 50;
/// In a row of fields, at least one heading in this many is a known one.
const HEADINGS_PER_FIELD: usize = 3;
/// This many cells of a column show what it holds.
const SAMPLE: usize = 40;

pub struct Field {
    pub column: usize,
    pub heading: Heading,
    /// What most of its cells are.
    pub content: Content,
}

impl Field {
    /// Returns the heading or, with none, the place, for use in messages.
    pub fn title(&self) -> String {
        if self.heading.text.is_empty() { format!("Column {}", self.column + 1) } else { self.heading.text.clone() }
    }
}

pub struct Survey<'a> {
    pub table: &'a Grid<'a>,
    pub body: Range<usize>,
    /// The row that the headings came from.
    pub header: Option<usize>,
    /// What each column holds.
    pub fields: Vec<Field>,
    /// The rows whose cells cannot be matched to the columns, in order.
    pub misaligned: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub fn new(table: &'a Grid, layout: &Layout, notes: &mut Vec<Note>) -> Result<Self> {
        let contents: Vec<Content> =
            (0..layout.width).map(|column| content(table, layout.body.clone(), column)).collect();
        let numeric: Vec<usize> = (0..layout.width).filter(|&column| contents[column] == Content::Number).collect();
        let rows: Vec<HeaderRow> =
            layout.header.iter().map(|&row| HeaderRow::new(table, layout, row, &contents)).collect();
        let main = rows
            .iter()
            .max_by_key(|row| row.merit(&numeric))
            .filter(|row| row.distinct(&numeric) > 0 || row.has_date_word());
        let mut headings =
            main.map_or_else(|| vec![Heading::default(); layout.width], |main| combine(main, &rows, &numeric));
        for (column, heading) in
            headings.iter_mut().enumerate().filter(|(column, _)| contents[*column] != Content::Number)
        {
            let mut others = rows.iter().map(|row| &row.headings[column]);
            if let Some(date) = others.find(|other| other.exact_role() == Role::Date) {
                heading.clone_from(date);
            }
        }
        let fields = headings.into_iter().zip(contents).enumerate().map(|(column, (heading, content))| Field {
            column,
            heading,
            content,
        });
        let mut survey = Self {
            table,
            body: layout.body.clone(),
            header: main.map(|main| main.row),
            fields: fields.collect(),
            misaligned: Vec::new(),
        };
        survey.check_widths(main.map(|main| main.width), notes)?;
        Ok(survey)
    }

    /// Returns rows in which the column has something, from all over the table.
    pub fn sample(&self, column: usize) -> Vec<&'a str> {
        sample(self.table, self.body.clone(), column)
    }

    /// Returns the numbers in the first rows under a guessed mark, with NaN where there is none.
    pub fn opening(&self, column: usize) -> Vec<f64> {
        let guess = |row| number::guess(self.table.cell(row, column)).map_or(f64::NAN, |number| number.value);
        let value = |row| number::plain(self.table.bytes(row, column), b'.').unwrap_or_else(|| guess(row));
        self.body.clone().take(60).map(value).collect()
    }

    /// Tells whether it is left blank between its entries, as merged cells are.
    pub fn is_mostly_blank(&self, column: usize) -> bool {
        let is_blank = |row: usize| self.table.cell(row, column).is_empty();
        let rows = self.body.clone().take(400);
        !is_blank(self.body.start)
            && rows.clone().filter(|&row| is_blank(row)).count() * 100 >= rows.len() * MERGED_PERCENT
    }

    /// Finds rows in which a delimiter within a value has moved every later cell to the wrong column.
    fn check_widths(&mut self, headed_width: Option<usize>, notes: &mut Vec<Note>) -> Result<()> {
        let table = self.table;
        if table.delimiter.is_none() || table.is_transposed() {
            return Ok(());
        }
        let mut widths: Vec<usize> = spread(self.body.clone(), 51).map(|row| table.width(row)).collect();
        widths.sort_unstable();
        let usual = widths[(widths.len() - 1) / 2];
        let allowed = headed_width.filter(|width| *width > 1).unwrap_or(usual);
        if let Some(row) = self.header.filter(|_| allowed > usual && table.delimiter == Some(Delimiter::Space)) {
            let message = "The headings outnumber the columns, because spaces both separate and occur in them. Use commas or tabs between cells.";
            return Err(Error::file(message).at_line(table.line(row)));
        }
        let can_split_numbers = matches!(table.delimiter, Some(Delimiter::Comma | Delimiter::Space));
        let is_misaligned = |&row: &usize| {
            let has_extra =
                (allowed..table.width(row)).any(|column| Content::of(table.cell(row, column)) == Content::Number);
            // Beyond an empty cell or a label lies a side table, and nothing has moved.
            let is_beside = || {
                let last = Content::of(table.cell(row, allowed.saturating_sub(1)));
                let is_whole = self.fields.get(allowed.saturating_sub(1)).is_some_and(|field| field.content == last);
                table.cell(row, allowed).is_empty()
                    || (is_whole && Content::of(table.cell(row, allowed)) == Content::Text)
            };
            has_extra && !is_beside() && (can_split_numbers || table.width(row) > usual)
        };
        self.misaligned = self.body.clone().filter(is_misaligned).collect();
        let lines = |rows: &[usize]| rows.iter().map(|&row| table.line(row)).collect::<Vec<_>>();
        let size = |row| format::counted(table.width(row), "cell");
        if let Some(&row) = self.misaligned.first() {
            let cause = format!("This row has {} where {allowed} are expected", size(row));
            if self.misaligned.len() > 1 + self.body.len() / ROWS_PER_MISALIGNED {
                let remedy = "Give every column a heading, put numbers that contain the delimiter in quotes, or set the delimiter.";
                let error = Error::file(format!("{cause}, as have others. {remedy}")).at_line(table.line(row));
                return Err(overrides::offer_delimiters(error, table.cells(row)));
            }
            notes.extend(on_lines(Topic::RowsLeftOut, lines(&self.misaligned), &format!("{cause}, and was left out.")));
        }
        let needed = usual.min(self.fields.len());
        let is_short = |&row: &usize| {
            table.width(row) < needed && table.cells(row).any(|cell| Content::of(cell) == Content::Number)
        };
        let short: Vec<usize> = self.body.clone().filter(is_short).collect();
        if let Some(&row) = short.first() {
            let cause = format!("This row has {} where others have {needed}.", size(row));
            notes.extend(on_lines(
                Topic::ShortRows,
                lines(&short),
                &format!("{cause} Check that it is not cut short or shifted."),
            ));
        }
        Ok(())
    }
}

fn sample<'a>(table: &'a Grid, body: Range<usize>, column: usize) -> Vec<&'a str> {
    let filled = |row| Some(table.cell(row, column)).filter(|cell| !number::is_missing(cell));
    let cells: Vec<&str> = spread(body.clone(), SAMPLE).filter_map(filled).collect();
    if cells.len() >= SAMPLE / 4 {
        cells
    } else {
        body.filter(|&row| !table.bytes(row, column).is_empty()).filter_map(filled).take(SAMPLE).collect()
    }
}

fn content(table: &Grid, body: Range<usize>, column: usize) -> Content {
    // A spreadsheet's errors stand where numbers would be, however many there are.
    let cells = sample(table, body, column).into_iter().filter(|cell| !cell.starts_with('#'));
    let contents: Vec<Content> = cells.map(Content::of).collect();
    let count = |wanted: &Content| contents.iter().filter(|content| *content == wanted).count();
    if contents.is_empty() {
        return Content::Missing;
    }
    [Content::Text, Content::Date, Content::Number].into_iter().max_by_key(count).unwrap_or(Content::Text)
}

struct HeaderRow {
    row: usize,
    /// The width, with the column of row names for which R and pandas write no heading.
    width: usize,
    headings: Vec<Heading>,
}

impl HeaderRow {
    fn new(table: &Grid, layout: &Layout, row: usize, contents: &[Content]) -> Self {
        let first = layout.body.start;
        let mut labels: Vec<String> = (0..table.width(row)).map(|column| table.label(row, column)).collect();
        if table.delimiter == Some(Delimiter::Space) {
            let is_phrase = |first: &str, second: &str| vocabulary::role(&fold(&format!("{first}{second}"))).is_some();
            labels.dedup_by(|next, last| is_phrase(last, next).then(|| *last = format!("{last} {next}")).is_some());
        }
        let is_one_short =
            table.delimiter.is_some() && !table.is_transposed() && labels.len() + 1 == table.filled_width(first);
        let has_row_names = match contents.first() {
            Some(Content::Date) => !Heading::new(table.cell(row, 0)).role.is_calendar(),
            _ => matches!(table.cell(first, 0), "0" | "1"),
        };
        // One cell above two columns is more often a title, unless it is one word.
        let is_title = labels.len() == 1 && labels[0].contains(' ');
        if is_one_short && has_row_names && !is_title {
            labels.insert(0, String::new());
        }
        let heading = |column: usize| {
            let is_text = |label: &&String| {
                label.contains(|letter: char| letter.is_alphanumeric() || letter == '%' || letter == '#')
            };
            Heading::new(labels.get(column).filter(is_text).map_or("", String::as_str))
        };
        let mut headings: Vec<Heading> = (0..layout.width).map(heading).collect();
        // Over pairs of dates and prices, the name often stands above the dates.
        for column in 1..layout.width {
            let is_pair = contents[column - 1..=column] == [Content::Date, Content::Number];
            if is_pair
                && headings[column].text.is_empty()
                && !headings[column - 1].role.is_calendar()
                && labels.len() > 2
            {
                headings.swap(column - 1, column);
            }
        }
        Self { row, width: labels.len(), headings }
    }

    fn distinct(&self, columns: &[usize]) -> usize {
        let texts = columns.iter().map(|&column| self.headings[column].text.as_str());
        texts.filter(|text| !text.is_empty()).collect::<HashSet<_>>().len()
    }

    fn has_date_word(&self) -> bool {
        self.headings.iter().any(|heading| heading.exact_role() == Role::Date)
    }

    /// Tells whether its first cell says that it lists tickers.
    fn is_labelled(&self) -> bool {
        self.headings.first().is_some_and(|first| first.exact_role() == Role::Ticker)
    }

    /// Tells whether it names fields such as Close and Volume, rather than securities.
    fn has_fields(&self, numeric: &[usize]) -> bool {
        let is_field = |role: Role| role.is_price() || matches!(role, Role::Return | Role::Pnl);
        let roles = numeric
            .iter()
            .map(|&column| &self.headings[column])
            .filter(|heading| !heading.text.is_empty())
            .map(Heading::exact_role);
        !self.is_labelled()
            && roles.clone().any(is_field)
            && roles.clone().filter(|role| *role != Role::Unknown).count() * HEADINGS_PER_FIELD >= roles.count()
    }

    fn merit(&self, numeric: &[usize]) -> (bool, bool, usize, bool, bool) {
        let is_units = numeric.iter().all(|&column| vocabulary::is_currency(&self.headings[column].text));
        let distinct = self.distinct(numeric);
        (self.has_fields(numeric), self.is_labelled() && distinct > 0, distinct, self.has_date_word(), !is_units)
    }

    /// Returns the headings with each merged cell carried over the columns that it spans.
    fn spanned(&self) -> Vec<&Heading> {
        let carry = |last: &mut usize, column: usize| {
            *last = if self.headings[column].text.is_empty() { *last } else { column };
            Some(&self.headings[*last])
        };
        (0..self.headings.len()).scan(0, carry).collect()
    }
}

/// Returns one heading for each column. With a row of fields and a row of securities, the first gives the role and the
/// second the owner.
fn combine(main: &HeaderRow, rows: &[HeaderRow], numeric: &[usize]) -> Vec<Heading> {
    let mut headings = main.headings.clone();
    if !main.has_fields(numeric) {
        return headings;
    }
    let fields = main.spanned();
    let pairs = |row: &HeaderRow| {
        let owners = row.spanned();
        numeric.iter().map(|&column| (&fields[column].text, &owners[column].text)).collect::<HashSet<_>>().len()
    };
    let field_count = numeric.iter().map(|&column| &fields[column].text).collect::<HashSet<_>>().len();
    let others = rows.iter().filter(|row| row.row != main.row && !row.has_fields(numeric));
    let owners = others.filter(|row| pairs(row) > field_count || (row.is_labelled() && row.distinct(numeric) > 0));
    let Some(owners) = owners.max_by_key(|row| (row.is_labelled(), pairs(row), std::cmp::Reverse(row.row))) else {
        return headings;
    };
    let owners = owners.spanned();
    for &column in numeric {
        headings[column] = Heading { owner: owners[column].text.clone(), is_stacked: true, ..fields[column].clone() };
    }
    headings
}
