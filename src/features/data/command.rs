//! The report of `tailgauge inspect`: what was read from each file, before any alignment.

use serde::Serialize;

use crate::{
    basics::{Date, Note},
    dataset::{Dataset, IndexEntry},
    market::{Frequency, Kind, Series, SeriesRole},
    options::Inputs,
};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Inspection {
    pub series: Vec<InspectedSeries>,
    #[serde(serialize_with = "Note::as_sentences")]
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct InspectedSeries {
    pub name: String,
    pub aliases: Vec<String>,
    pub role: SeriesRole,
    /// The reason why the series is not used, if it is not.
    pub reason: Option<String>,
    pub file: String,
    pub column: String,
    pub kind: Kind,
    pub frequency: Frequency,
    pub count: usize,
    pub first: Observation,
    pub last: Observation,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Observation {
    pub date: Option<Date>,
    pub value: f64,
}

impl Inspection {
    /// Lists the series, with the roles that `inputs` give them.
    pub fn new(dataset: &Dataset, inputs: &Inputs) -> Self {
        let roles = dataset.roles(&inputs.parse_holdings().roles);
        let all = dataset.series().into_iter().zip(&dataset.index.entries).zip(roles);
        let read = dataset.readings().into_iter().flat_map(|(_, reading)| reading.notes.clone());
        Self {
            series: all.filter_map(|((series, entry), role)| InspectedSeries::new(series, entry, role)).collect(),
            notes: read.chain(dataset.joining_notes(0..dataset.index.entries.len())).collect(),
        }
    }
}

impl InspectedSeries {
    fn new(series: &Series, entry: &IndexEntry, role: SeriesRole) -> Option<Self> {
        let dates = series.dates.as_deref();
        Some(Self {
            name: if entry.name == entry.key { &series.name } else { &entry.name }.clone(),
            aliases: entry.aliases.clone(),
            role,
            reason: (role == entry.role && !entry.reason.is_empty()).then(|| entry.reason.clone()),
            file: series.file.clone(),
            column: series.column.clone(),
            kind: series.kind,
            frequency: Frequency::of(dates),
            count: series.values.len(),
            first: Observation { date: dates.and_then(<[_]>::first).copied(), value: *series.values.first()? },
            last: Observation { date: dates.and_then(<[_]>::last).copied(), value: *series.values.last()? },
        })
    }
}
