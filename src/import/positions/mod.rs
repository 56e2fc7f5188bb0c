//! Holdings from a file or from pasted cells, be that a typed list or a broker's export.

mod columns;
mod list;
mod rows;
mod sections;
mod side;
mod trades;

pub(super) use sections::lists_holdings;

use self::{
    list::HoldingsList,
    rows::{RowReader, SkippedRow},
    sections::Sections,
};
use crate::{
    basics::{Error, Result, Settings, Severity},
    import::{
        cell::number,
        container::{self, Contents, grid::Grid},
        notes::some_of,
        overrides::Overrides,
    },
    market::Currency,
    portfolio::{Position, Size, Statement, synonyms},
};

const MOST_ROWS: usize = 100_000;
const MOST_FAULTS_TOLD: usize = 10;

/// Reads the positions in the first table that lists holdings.
pub fn read_positions(name: &str, bytes: &[u8], settings: &Settings) -> Result<Vec<Position>> {
    let read = || {
        let overrides = Overrides::new(settings)?;
        read_parts(&container::open(name, bytes, &overrides)?, &overrides)
    };
    read().map_err(|error| error.in_file(name))
}

pub(super) fn read_parts(contents: &Contents, overrides: &Overrides) -> Result<Vec<Position>> {
    let mut tables = contents.tables();
    while let Some(table) = tables.next() {
        if let Some(sections) = Sections::find(table, overrides.header_line)? {
            let cause =
                |error: Error| table.hidden.formula_error().filter(|cause| cause.line == error.line).unwrap_or(error);
            let mut positions = positions(table, &sections, overrides).map_err(cause)?;
            if tables.any(lists_holdings) {
                add_to_file(
                    &mut positions,
                    Severity::Warning,
                    "Only the first sheet of holdings is read, and the position file has more. Copy any others below it.",
                );
            }
            return Ok(positions);
        }
    }
    Err(Error::file(
        "No holdings were found. Give a column headed name and one headed units, value or weight, or just two columns: names and units.",
    ))
}

fn positions(table: &Grid, sections: &Sections, overrides: &Overrides) -> Result<Vec<Position>> {
    if table.height() > MOST_ROWS {
        return Err(Error::file(
            "There are more than 100,000 positions, which is the limit. Add up those in the same security.",
        ));
    }
    let (mut positions, mut faults, mut passed) = (Vec::new(), Vec::new(), Vec::new());
    for list in &sections.lists {
        let mut own = of_list(table, list, sections.is_tagged, overrides, &mut faults, &mut passed)?;
        for position in own.iter_mut().filter(|_| sections.lists.len() > 1 && !sections.is_tagged) {
            list.title.iter().for_each(|title| _ = position.terms.entry("account".to_owned()).or_insert(title.clone()));
        }
        list.warning.iter().for_each(|warning| add_to_file(&mut own, Severity::Warning, warning));
        positions.extend(own);
    }
    if let Some((first, rest)) = faults.split_first() {
        let mut messages: Vec<String> = rest.iter().take(MOST_FAULTS_TOLD).map(ToString::to_string).collect();
        messages.extend(
            (rest.len() > MOST_FAULTS_TOLD)
                .then(|| format!("{} more rows have faults.", rest.len() - MOST_FAULTS_TOLD)),
        );
        return Err(first.clone().reworded(|cause| [vec![cause.to_string()], messages].concat().join(" ").into()));
    }
    if sections.is_tagged {
        add_balances(table, &mut positions);
    }
    if !sections.is_tagged && positions.iter().all(|held| !synonyms::names_cash(&held.name)) {
        positions.extend(sections.lists.first().and_then(|list| cash_above(table, list)));
    }
    if positions.is_empty() {
        return Err(Error::file("There are no holdings below the headings. Add one row for each."));
    }
    for (lines, what) in
        [(&passed, "totals and remarks"), (&sections.skipped, "tables that list no holdings, or list them again,")]
    {
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        if !lines.is_empty() {
            add_to_file(
                &mut positions,
                Severity::Info,
                &format!("In the position file, {what} are left out ({noun} {}).", some_of(lines)),
            );
        }
    }
    Ok(positions)
}

/// Adds the rows that cannot be read to `faults`, and the lines of totals and remarks to `passed`.
fn of_list(
    table: &Grid,
    list: &HoldingsList,
    is_tagged: bool,
    overrides: &Overrides,
    faults: &mut Vec<Error>,
    passed: &mut Vec<usize>,
) -> Result<Vec<Position>> {
    let reader = RowReader::new(table, list, overrides)?;
    let direction = |row: usize| list.action.map_or(Some(1.0), |column| trades::direction(table.cell(row, column)));
    // A statement lists each position, and then its lots.
    let is_listed = |row: &usize| !is_tagged || (table.cell(*row, 1) == "Data" && table.cell(*row, 2) != "Lot");
    let (mut positions, mut rows) = (Vec::new(), Vec::new());
    for row in list.rows.clone().filter(is_listed).filter(|row| direction(*row).is_some()) {
        match reader.other(row).map_or_else(|| Ok(reader.position(row)), Err) {
            Ok(Ok(position)) => {
                positions.push(position);
                rows.push(row);
            }
            Ok(Err(fault)) => faults.push(fault.at_line(table.line(row))),
            Err(SkippedRow::Total | SkippedRow::Remark) => passed.push(table.line(row)),
            Err(SkippedRow::Blank) => {}
        }
    }
    if faults.is_empty() {
        reader.finish(&mut positions, &rows, overrides)?;
    }
    for column in list.columns.iter().take(if is_tagged { 3 } else { 0 }).filter(|column| column.key != "asset-class") {
        positions.iter_mut().for_each(|position| drop(position.terms.remove(&column.key)));
    }
    if list.action.is_some() {
        positions = trades::netted(positions.into_iter().zip(rows.into_iter().filter_map(direction)).collect());
        let warning = "The position file lists trades, which are added up. That is right only if it has them all, and it leaves out cash.";
        add_to_file(&mut positions, Severity::Warning, warning);
    }
    Ok(positions)
}

/// Finds the account's cash in the lines above the list, where some brokers state it.
fn cash_above(table: &Grid, list: &HoldingsList) -> Option<Position> {
    let is_cash = |row: &usize| {
        ["total cash", "cash", "cash balance"].contains(&table.label(*row, 0).to_lowercase().trim_end_matches(':'))
    };
    let row = (0..list.rows.start).filter(|row| table.filled_width(*row) == 2).find(is_cash)?;
    cash(table, row, 1, None)
}

/// Adds the currency and the cash that a statement has in sections of their own.
fn add_balances(table: &Grid, positions: &mut Vec<Position>) {
    let fields = |name: &'static str| {
        (0..table.height()).filter(move |row| table.cell(*row, 1) == "Data" && table.cell(*row, 2) == name)
    };
    let account = fields("Base Currency").find_map(|row| Currency::named(table.cell(row, 3)));
    let has_parts = fields("Ending Cash").any(|row| Currency::named(table.cell(row, 3)).is_some());
    let balance = |row: usize| {
        let currency = Currency::named(table.cell(row, 3)).or(account.filter(|_| !has_parts))?;
        cash(table, row, 4, Some(currency))
    };
    positions.extend(fields("Ending Cash").filter_map(balance));
    for position in positions {
        position.terms.extend(account.map(|currency| (Statement::ACCOUNT_CURRENCY.to_owned(), currency.to_string())));
    }
}

/// Reads the amount in one cell as a position in cash.
fn cash(table: &Grid, row: usize, column: usize, currency: Option<Currency>) -> Option<Position> {
    let mut terms = Settings::from([("type".into(), "cash".into()), ("line".into(), table.line(row).to_string())]);
    terms.extend(currency.map(|currency| ("currency".to_owned(), currency.to_string())));
    let name = currency.map_or("Cash".to_owned(), |currency| format!("Cash ({currency})"));
    Some(Position { terms, ..Position::new(name, Size::Units(number::guess(table.cell(row, column))?.value)) })
}

/// Adds a sentence about the whole file, which its first position carries.
fn add_to_file(positions: &mut [Position], severity: Severity, sentence: &str) {
    positions.iter_mut().take(1).for_each(|first| first.remarks.add(severity, sentence));
}
