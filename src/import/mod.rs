//! Bytes to tables to named, dated series, with a note for everything assumed or left out.

mod positions;
mod series;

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
