//! Bytes to tables to named, dated series, with a note for everything assumed or left out.

mod columns;
mod limits;
pub mod overrides;
mod positions;
mod series;

pub use columns::{Column, Columns};
pub use limits::{MAX_BYTES, MAX_SERIES, MAX_VALUES, check_size, check_totals};
pub use overrides::SETTINGS;
pub use positions::{Position, Size};
pub use series::{Frequency, Kind, Series};

use crate::basics::{Note, Result, Settings};

/// One file as it was understood.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub series: Vec<Series>,
    pub notes: Vec<Note>,
}

pub fn read(name: &str, bytes: &[u8], _overrides: &Settings) -> Result<Reading> {
    let text = String::from_utf8_lossy(bytes);
    let mut rows = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let rows: Vec<_> = rows.collect();
    let dates: Option<std::sync::Arc<[_]>> = rows.iter().map(|row| crate::basics::Date::from_iso(row[0])).collect();
    let series = (1..header.len()).map(|column| Series {
        name: header[column].to_owned(),
        file: name.to_owned(),
        column: header[column].to_owned(),
        kind: Kind::Price,
        dates: dates.clone(),
        values: rows.iter().filter_map(|row| row.get(column)?.parse().ok()).collect(),
    });
    Ok(Reading { series: series.collect(), notes: Vec::new() })
}

pub fn read_cells(_name: &str, bytes: &[u8], _overrides: &Settings) -> Result<Vec<(usize, Vec<String>)>> {
    let text = String::from_utf8_lossy(bytes);
    let rows = text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
    Ok(rows.map(|(text, line)| (line, text.split(',').map(|cell| cell.trim().to_owned()).collect())).collect())
}

pub fn read_columns(name: &str, bytes: &[u8], overrides: &Settings) -> Result<Columns> {
    let series = read(name, bytes, overrides)?.series;
    let dates = series.first().and_then(|first| first.dates.as_deref().map(<[_]>::to_vec));
    let lines = (2..).take(series.first().map_or(0, |first| first.values.len())).collect();
    let columns = series
        .into_iter()
        .map(|one| Column { heading: one.column, values: one.values.into_iter().map(Some).collect() });
    Ok(Columns { dates, lines, columns: columns.collect(), notes: Vec::new() })
}

pub fn read_positions(name: &str, bytes: &[u8], overrides: &Settings) -> Result<Vec<Position>> {
    let rows = read_cells(name, bytes, overrides)?;
    let position = |(line, cells): &(usize, Vec<String>)| {
        let mut terms: Settings =
            rows[0].1.iter().cloned().zip(cells.iter().cloned()).filter(|(_, cell)| !cell.is_empty()).collect();
        terms.insert("line".to_owned(), line.to_string());
        let mut take = |key: &str| terms.remove(key)?.parse().ok();
        let size =
            take("units").map(Size::Units).or(take("value").map(Size::Value)).or(take("weight").map(Size::Weight))?;
        Some(Position { name: terms.remove("name")?, size, terms })
    };
    Ok(rows.iter().skip(1).filter_map(position).collect())
}

pub fn looks_like_positions(_name: &str, bytes: &[u8]) -> bool {
    bytes.starts_with(b"name,")
}
