//! Which mark is the decimal one in a column, and the column's numbers once that is known.

use std::ops::Range;

use crate::{
    basics::{Error, Note, Result, Topic},
    import::{
        cell::{
            date,
            number::{self, Mark},
        },
        container::grid::{Grid, quoted, spread},
        limits,
        notes::on_lines,
        overrides::{DECIMAL, Delimiter},
    },
};

/// Under the right mark, no step in the log is above this.
const TWOFOLD: f64 = 0.7;

/// How the numbers of one column are written.
#[derive(Clone, Copy)]
pub struct Style {
    pub column: usize,
    pub mark: Mark,
    pub is_percent: bool,
}

/// What the cells of a column say about its mark.
#[derive(Default)]
struct Evidence {
    /// The counts of cells that are numbers under one mark only.
    votes: [usize; 2],
    /// The first row whose cell is a different number under each, such as "1.234".
    ambiguous_row: Option<usize>,
    percents: usize,
    others: usize,
}

impl Evidence {
    fn gather(table: &Grid, column: usize, rows: &mut dyn Iterator<Item = usize>) -> Self {
        let mut evidence = Self::default();
        for row in rows {
            let cell = table.cell(row, column);
            let readings = [Mark::Point, Mark::Comma].map(|mark| number::parse(cell, mark));
            let Some(number) = readings[0].or(readings[1]) else { continue };
            evidence.percents += usize::from(number.is_percent);
            evidence.others += usize::from(!number.is_percent && number.value != 0.0);
            match readings {
                _ if table.is_exact(row, column) => {}
                [Some(_), None] => evidence.votes[0] += 1,
                [None, Some(_)] => evidence.votes[1] += 1,
                [point, comma] if point != comma => evidence.ambiguous_row = evidence.ambiguous_row.or(Some(row)),
                _ => {}
            }
            if evidence.votes[0].abs_diff(evidence.votes[1]) >= 12 {
                break;
            }
        }
        evidence
    }

    fn verdict(&self) -> Option<Mark> {
        let [point, comma] = self.votes;
        (point + comma > 0).then_some(if point >= comma { Mark::Point } else { Mark::Comma })
    }
}

/// What decides the style of each column of one table.
#[derive(Clone)]
pub struct MarkDetector<'a> {
    table: &'a Grid<'a>,
    rows: Range<usize>,
    /// Every column of numbers, in use or not.
    numeric: &'a [usize],
    chosen: Option<Mark>,
    /// What the witnesses agree on, once they have been heard.
    shared: Option<Option<Mark>>,
    has_noted: bool,
}

impl<'a> MarkDetector<'a> {
    pub fn new(table: &'a Grid, rows: Range<usize>, numeric: &'a [usize], chosen: Option<Mark>) -> Self {
        Self { table, rows, numeric, chosen, shared: None, has_noted: false }
    }

    pub fn style(&mut self, column: usize, notes: &mut Vec<Note>) -> Result<Style> {
        let evidence = self.evidence(column);
        let mark = match (self.chosen.or(evidence.verdict()), evidence.ambiguous_row) {
            (Some(mark), _) => mark,
            (None, None) => Mark::Point,
            (None, Some(row)) => match self.by_continuity(column).or_else(|| self.by_other_columns()) {
                Some(mark) => mark,
                None => self.by_convention(row, column, notes)?,
            },
        };
        Ok(Style { column, mark, is_percent: evidence.percents > evidence.others })
    }

    fn evidence(&self, column: usize) -> Evidence {
        let sampled = Evidence::gather(self.table, column, &mut spread(self.rows.clone(), 64));
        if sampled.verdict().is_some() {
            return sampled;
        }
        let is_telling = |&row: &usize| {
            !self.table.bare_bytes(row, column).iter().all(u8::is_ascii_digit) && !self.table.is_exact(row, column)
        };
        let whole = Evidence::gather(self.table, column, &mut self.rows.clone().filter(is_telling));
        if sampled.percents + sampled.others == 0 {
            whole
        } else {
            Evidence { votes: whole.votes, ambiguous_row: whole.ambiguous_row, ..sampled }
        }
    }

    /// Picks the mark that leaves no leap: "998" beside "1.002" is a step of four, and "12" beside "12.125" of an
    /// eighth.
    fn by_continuity(&self, column: usize) -> Option<Mark> {
        let size = |row, mark| number::parse(self.table.cell(row, column), mark).map(|number| number.value.abs().ln());
        let is_smooth = |mark| {
            let sizes: Vec<f64> =
                self.rows.clone().filter_map(|row| size(row, mark)).filter(|size| size.is_finite()).collect();
            sizes.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= TWOFOLD)
        };
        [Mark::Point, Mark::Comma].into_iter().find(|mark| is_smooth(*mark) && !is_smooth(mark.other()))
    }

    fn by_other_columns(&mut self) -> Option<Mark> {
        if self.shared.is_none() {
            let mut verdicts = self.numeric.iter().filter_map(|&column| self.evidence(column).verdict());
            self.shared = Some(verdicts.next().filter(|first| verdicts.all(|other| other == *first)));
        }
        self.shared.flatten()
    }

    /// Picks the mark by the habits that go with the delimiter and the dates, where the numbers do not tell.
    fn by_convention(&mut self, row: usize, column: usize, notes: &mut Vec<Note>) -> Result<Mark> {
        let (table, cell) = (self.table, self.table.cell(row, column));
        let has_semicolons = table.delimiter == Some(Delimiter::Semicolon);
        let has_dotted_dates = table.cells(row).take(8).filter_map(date::parse).any(|date| date.is_dotted());
        let mut marked = self.rows.clone().map(|row| table.cell(row, column)).filter(|cell| cell.contains(['.', ',']));
        let is_round = marked.all(|cell| cell.trim_end_matches(|end: char| !end.is_ascii_digit()).ends_with("00"));
        let is_bare = table.bytes(row, column).trim_ascii() == cell.as_bytes();
        let mark = match (cell.contains('.'), has_semicolons, has_dotted_dates) {
            (true, ..) if table.delimiter == Some(Delimiter::Comma) && is_bare => return Ok(Mark::Point),
            (true, false, false) if !is_round => Mark::Point,
            (false, false, false) if is_round || cell.contains(['$', '£', '¥', '₩']) => Mark::Point,
            (false, true, true) => Mark::Comma,
            _ => return Err(question(cell).at_line(table.line_at(row, column))),
        };
        if !std::mem::replace(&mut self.has_noted, true) {
            let (cell, value) = (quoted(cell), reading(cell, mark));
            let message = format!("{cell} was read as {value}. If that is wrong, set the decimal mark.");
            notes.push(Note::info(Topic::DecimalMarks, message).at_line(table.line_at(row, column)));
        }
        Ok(mark)
    }
}

fn reading(cell: &str, mark: Mark) -> String {
    number::parse(cell, mark).map_or(String::new(), |number| number.value.to_string())
}

fn question(cell: &str) -> Error {
    let (point, comma) = (reading(cell, Mark::Point), reading(cell, Mark::Comma));
    let message = format!(
        "{} could be {point} or {comma}, and nothing in the file tells which. Say which decimal mark it uses.",
        quoted(cell)
    );
    Error::file(message).offer(format!("Decimal point: {point}"), DECIMAL.key, Mark::Point.id()).offer(
        format!("Decimal comma: {comma}"),
        DECIMAL.key,
        Mark::Comma.id(),
    )
}

/// The numbers of one column as written, one for each row, with NaN where there is none.
pub struct Numbers {
    pub values: Vec<f64>,
    /// The rows whose cell is neither a number of the column's style nor a mark for a missing one.
    pub unreadable: Vec<u32>,
}

impl Style {
    /// Reads one cell, with NaN for a missing value and none for one that is unreadable.
    pub fn read(&self, table: &Grid, row: usize) -> Option<f64> {
        let cell = table.cell(row, self.column);
        if cell.is_empty() {
            return Some(f64::NAN);
        }
        let mark = if table.is_exact(row, self.column) { Mark::Point } else { self.mark };
        let Some(number) = number::parse(cell, mark) else { return number::is_missing(cell).then_some(f64::NAN) };
        match (number.is_percent, self.is_percent) {
            (true, true) | (false, false) => Some(number.value),
            // A workbook's column means the same throughout, however its cells are formatted.
            (true, false) if table.is_exact(row, self.column) => Some(number.value / 100.0),
            (false, true) if table.is_exact(row, self.column) => Some(number.value * 100.0),
            _ => (number.value == 0.0).then_some(0.0),
        }
    }
}

/// Reads the columns that `styles` describe. It goes row by row, which is the order of the text in memory.
pub fn read_numbers(table: &Grid, rows: Range<usize>, styles: &[Style]) -> Result<Vec<Numbers>> {
    let empty = |_| Numbers { values: Vec::with_capacity(rows.len()), unreadable: Vec::new() };
    let (mut columns, mut count): (Vec<Numbers>, _) = (styles.iter().map(empty).collect(), 0);
    for row in rows {
        for (style, column) in styles.iter().zip(&mut columns) {
            let plain = number::plain(table.bytes(row, style.column), style.mark.byte()).filter(|_| !style.is_percent);
            let value = plain.or_else(|| style.read(table, row)).unwrap_or_else(|| {
                column.unreadable.push(row as u32);
                f64::NAN
            });
            count += usize::from(!value.is_nan());
            column.values.push(value);
        }
        limits::check_values(count)?;
    }
    Ok(columns)
}

/// Returns the note on the cells of one series or column that could not be read.
pub fn unreadable_note(table: &Grid, column: usize, name: &str, rows: &[u32]) -> Option<Note> {
    let cell = quoted(table.cell(*rows.first()? as usize, column));
    let lines = rows.iter().map(|&row| table.line_at(row as usize, column));
    on_lines(Topic::NonNumbers, lines, &format!("{name}: {cell} is not a number like the others and was left out."))
}
