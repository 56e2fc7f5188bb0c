//! The lists of holdings in a table that may have several accounts, or other tables below them.

use std::collections::HashSet;

use super::{
    columns::{DATE_TERMS, Measure},
    list::HoldingsList,
};
use crate::{
    basics::Result,
    import::{
        cell::{number, vocabulary::is_listed},
        container::grid::Grid,
        table::layout::{self, Content},
    },
};

/// It takes this many dated rows of numbers to make a list of holdings the side table of a history.
const FEWEST_HISTORY_ROWS: usize = 10;
/// The first headings lie no further down than this, unless each row says which section it is in.
const LONGEST_PREAMBLE: usize = 40;

#[derive(Default)]
pub struct Sections {
    pub lists: Vec<HoldingsList>,
    /// The first line of each other table that follows them.
    pub skipped: Vec<usize>,
    /// Whether each row starts with its section's name and its own kind, as in Interactive Brokers' statements.
    pub is_tagged: bool,
}

pub fn filled<'a>(table: &'a Grid, row: usize) -> impl Iterator<Item = &'a str> {
    table.cells(row).filter(|cell| !number::is_missing(cell))
}

fn follows_blank(table: &Grid, row: usize) -> bool {
    row > 0 && (table.line(row) > table.line(row - 1) + 1 || filled(table, row - 1).next().is_none())
}

/// Tells whether a row has words alone, set off from what is above.
fn starts_table(table: &Grid, row: usize) -> bool {
    let is_set_off = follows_blank(table, row) || (row > 0 && filled(table, row - 1).count() == 1);
    is_set_off && filled(table, row).count() >= 3 && filled(table, row).all(|cell| Content::of(cell) == Content::Text)
}

impl Sections {
    pub fn find(table: &Grid, header_line: Option<usize>) -> Result<Option<Self>> {
        let alone = |list: HoldingsList| Self { lists: vec![list], ..Self::default() };
        Ok(match header_line {
            Some(0) => HoldingsList::unheaded(table).map(alone),
            Some(line) => Self::from_row(table, layout::row_at(table, line)?),
            None if (0..table.height().min(LONGEST_PREAMBLE)).any(|row| table.cell(row, 1) == "Header") => {
                Self::tagged(table)
            }
            None => (0..table.height().min(LONGEST_PREAMBLE))
                .find_map(|row| Self::from_row(table, row))
                .or_else(|| HoldingsList::unheaded(table).map(alone)),
        })
    }

    fn from_row(table: &Grid, first: usize) -> Option<Self> {
        HoldingsList::headed(table, first)?;
        let is_like_first = |row: usize| table.cells(row).eq(table.cells(first));
        let starts: Vec<usize> =
            (first..table.height()).filter(|row| is_like_first(*row) || starts_table(table, *row)).collect();
        let title =
            |start: usize| start.checked_sub(1).filter(|row| filled(table, *row).count() == 1 && !starts.contains(row));
        let mut sections = Self::default();
        for (index, &start) in starts.iter().enumerate() {
            let is_title =
                |row: &usize| follows_blank(table, *row) || filled(table, *row).any(|cell| cell.contains(' '));
            let end =
                starts.get(index + 1).map_or(table.height(), |next| title(*next).filter(is_title).unwrap_or(*next));
            match HoldingsList::headed(table, start) {
                Some(list) => {
                    let title = title(start).and_then(|row| filled(table, row).next()).map(str::to_owned);
                    sections.lists.push(HoldingsList { title, ..list.settle(table, end) });
                }
                None => sections.skipped.push(table.line(start)),
            }
        }
        // Beside the holdings, trades would count twice, and a summary with no units would too.
        let rank = |list: &HoldingsList| (list.action.is_none(), list.size(Measure::Units).is_some());
        let best = sections.lists.iter().map(rank).max()?;
        let (lists, others): (Vec<HoldingsList>, Vec<HoldingsList>) =
            sections.lists.into_iter().partition(|list| rank(list) == best);
        sections.skipped.extend(others.iter().map(|list| table.line(list.rows.start - 1)));
        sections.skipped.sort_unstable();
        Some(Self { lists, ..sections })
    }

    fn tagged(table: &Grid) -> Option<Self> {
        let starts: Vec<usize> = (0..table.height()).filter(|row| table.cell(*row, 1) == "Header").collect();
        let list = |(index, start): (usize, &usize)| {
            let section = table.cell(*start, 0).to_lowercase();
            let is_open = ["posit", "posic", "posiz"].iter().any(|word| section.contains(word))
                && !["change", "prior", "net stock"].iter().any(|word| section.contains(word));
            let mut list = HoldingsList::headed(table, *start).filter(|_| is_open)?;
            list.names.retain(|place| *place > 1 && list.columns[*place].key != "code");
            Some(list.settle(table, starts.get(index + 1).copied().unwrap_or(table.height())))
        };
        let lists: Vec<HoldingsList> = starts.iter().enumerate().filter_map(list).collect();
        (!lists.is_empty()).then_some(Self { lists, skipped: Vec::new(), is_tagged: true })
    }
}

/// Tells whether a table lists holdings rather than a history.
pub fn lists_holdings(table: &Grid) -> bool {
    let Ok(Some(Sections { lists, is_tagged, .. })) = Sections::find(table, None) else { return false };
    let list = &lists[0];
    let names: Vec<String> = list.rows.clone().filter_map(|row| Some(list.name(table, row)?.1)).collect();
    let repeat = names.iter().collect::<HashSet<_>>().len() * 2 <= names.len();
    if list.columns.is_empty() {
        let is_name = |name: &String| {
            Content::of(name) == Content::Text && name.bytes().filter(u8::is_ascii_digit).count() * 3 < name.len() * 2
        };
        return !repeat && names.iter().filter(|name| is_name(name)).count() * 2 > names.len();
    }
    // A long history has names and values too, but each name comes with many dates. Lots come with the days they were bought.
    let has_units = list.size(Measure::Units).is_some();
    let is_dated = |place: usize| {
        let (column, first) = (&list.columns[place], list.rows.clone().next().map(|row| table.cell(row, place)));
        let is_of_lots = ["acqui", "open", "purchase", "bought"].iter().any(|word| column.key.contains(word));
        let varies = list
            .rows
            .clone()
            .any(|row| Some(table.cell(row, place)) != first && Content::of(table.cell(row, place)) == Content::Date);
        let has_dates = column.heading.role.is_calendar()
            || (!is_listed(DATE_TERMS, &column.key) && first.is_some_and(|cell| Content::of(cell) == Content::Date));
        has_dates && !(has_units && (is_of_lots || !varies))
    };
    let has_numbers_for_names =
        !names.is_empty() && names.iter().all(|name| name.contains('.') && Content::of(name) == Content::Number);
    let is_long_history = repeat && !is_tagged && list.action.is_none() && (0..list.columns.len()).any(is_dated);
    // A history may have a small table of weights beside or above it.
    let is_history_row = |row: &usize| {
        let has_date = table.cells(*row).take(12).any(|cell| Content::of(cell) == Content::Date);
        has_date && !table.cells(*row).any(|cell| Content::of(cell) == Content::Text)
    };
    let below = list.rows.start..table.height();
    let history_rows = below.clone().filter(is_history_row).count();
    let is_side_table = history_rows >= FEWEST_HISTORY_ROWS && history_rows * 2 > below.len();
    !has_numbers_for_names && !is_long_history && !is_side_table
}
