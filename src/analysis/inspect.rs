//! The report of `tailgauge inspect`: what was read from each file, before any alignment.

use serde::Serialize;

use crate::{
    basics::{Date, Note},
    import::Reading,
    market::{Frequency, Kind, Series},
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
    pub fn new(readings: &[&Reading]) -> Self {
        Self {
            series: readings.iter().flat_map(|reading| &reading.series).filter_map(InspectedSeries::new).collect(),
            notes: readings.iter().flat_map(|reading| &reading.notes).cloned().collect(),
        }
    }
}

impl InspectedSeries {
    fn new(series: &Series) -> Option<Self> {
        let dates = series.dates.as_deref();
        Some(Self {
            name: series.name.clone(),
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
