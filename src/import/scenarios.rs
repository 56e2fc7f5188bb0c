//! Stress scenarios from a table: one shock to a row, or one scenario to a row with a column for each target.

use super::overrides::Delimiter;
use super::{
    cell::letters::fold,
    container::{self, grid::Grid},
    overrides::Overrides,
};
use crate::basics::{Error, Result};

/// A table whose first heading does not say so lists scenarios only if it has fewer rows than this.
const MOST_UNTITLED_ROWS: usize = 200;

/// Each scenario's name, with its shocks as a setting writes them.
pub type Scenarios = Vec<(String, String)>;

const SIZE_HEADINGS: [&str; 6] = ["shock", "move", "size", "change", "value", "amount"];

pub(super) fn lists_scenarios(table: &Grid) -> bool {
    table.height() > 1 && ["scenario", "scenarios", "scenario name"].contains(&fold(&table.label(0, 0)).trim())
}

/// Recognises scenarios in a table that is no list of holdings, and whose first heading does not say what it is.
pub(super) fn lists_shocks(table: &Grid) -> bool {
    let is_telling =
        |column: usize| ["all", "twist", "shock", "shocks"].contains(&fold(&table.label(0, column)).trim());
    (2..MOST_UNTITLED_ROWS).contains(&table.height())
        && fold(&table.label(0, 0)).trim() == "name"
        && (1..table.width(0)).any(is_telling)
        && table.cells(1).any(|cell| cell.ends_with('%') || cell.ends_with("bp"))
}

/// Takes the delimiter from the headings, as a list of shocks has semicolons and spaces of its own.
pub(super) fn overrides(bytes: &[u8]) -> Overrides<'static> {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(24)]).to_lowercase();
    let rest = opening.trim_start_matches(['\u{feff}', '"']).strip_prefix("scenario").unwrap_or_default();
    let marks = [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab];
    let delimiter = rest.bytes().find_map(|byte| marks.into_iter().find(|mark| mark.byte() == byte));
    Overrides { delimiter, ..Overrides::default() }
}

pub fn read_scenarios(name: &str, bytes: &[u8]) -> Result<Scenarios> {
    let read = || of_table(&container::open(name, bytes, &overrides(bytes))?.into_first()?);
    read().map_err(|error| error.in_file(name))
}

pub(super) fn of_table(table: &Grid) -> Result<Scenarios> {
    let headings: Vec<String> = (0..table.filled_width(0)).map(|column| table.label(0, column)).collect();
    let size =
        headings.iter().rposition(|heading| SIZE_HEADINGS.contains(&fold(heading).trim())).filter(|size| *size > 1);
    if table.height() < 2 || headings.len() < 2 {
        return Err(Error::file(
            "There are no scenarios. Give the headings scenario, target and shock, and a row such as Crash,all,-20%.",
        ));
    }
    let mut scenarios: Scenarios = Vec::new();
    for row in (1..table.height()).filter(|row| table.filled_width(*row) > 0) {
        let cell = |column: usize| table.label(row, column);
        let shocks: Vec<String> = match size {
            // Any column before the target's only says what sort of thing that is.
            Some(size) => vec![format!(
                "{} {}",
                (1..size).map(cell).rfind(|text| !text.is_empty()).unwrap_or_default(),
                cell(size)
            )],
            None if headings.len() == 2 && cell(1).contains(' ') => vec![cell(1)],
            None => (1..headings.len())
                .filter(|column| !cell(*column).is_empty())
                .map(|column| format!("{} {}", headings[column], cell(column)))
                .collect(),
        };
        let (name, shocks) = (cell(0), shocks.join("; "));
        if shocks.trim().is_empty() || table.filled_width(row) > headings.len() {
            return Err(Error::file(
                "This row has no shock, or more cells than there are headings. Mend it or remove it.",
            )
            .at_line(table.line(row)));
        }
        // A row with no name goes on with the scenario above it.
        match scenarios.iter_mut().rfind(|(known, _)| *known == name || name.is_empty()) {
            Some((_, known)) => *known = format!("{known}; {shocks}"),
            None if name.is_empty() => {
                return Err(Error::file("This scenario has no name. Give it one.").at_line(table.line(row)));
            }
            None => scenarios.push((name, shocks)),
        }
    }
    Ok(scenarios)
}
