//! What the page and its workers say to each other. The bytes of files travel beside a message as
//! blobs, so that they never pass through the page's own memory.

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::board::Ticket;
use crate::{
    basics::{Error, Result},
    dataset::FileLabel,
    document::{Extent, Frame, Section, View},
    options::Inputs,
    portfolio::Position,
};

/// A message from the page to a worker. Each is answered by a `Result` of the type that its comment names.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Asks what the one blob of this name holds. The answer is a [`Content`].
    Identify(String),
    /// Replaces the worker's files by the blobs. The answer is `()`.
    Load(Vec<FileLabel>),
    /// Takes in finished jobs, then shows a view. The answer is an [`Answer`].
    Show { inputs: Inputs, view: View, extent: Extent, is_embedded: bool, outcomes: Vec<(Ticket, Vec<u8>)> },
    /// Does a job. The answer is `()`, with the job's outcome as a blob.
    Work(Ticket),
    /// Saves the analysis. The answer is `()`, with the saved file as a blob. The loaded files come as blobs again,
    /// as a worker keeps only their series.
    Save(Vec<FileLabel>, Inputs),
    /// Saves the analysis with only the series in use. The answer is `()`, with the saved file as a blob.
    Extract(Inputs),
    /// Writes the working as a workbook. The answer is `()`, with the workbook as a blob.
    Workbook(Inputs),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Content {
    History,
    /// A person's own VaR forecasts beside their P&L.
    Forecasts,
    Positions(Vec<Position>),
    /// Stress scenarios, each with its shocks.
    Scenarios(Vec<(String, String)>),
    /// A saved analysis, whose files come back as blobs.
    Analysis(Vec<FileLabel>, Inputs),
}

/// A view as far as it is known, with the jobs that it waits for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shown {
    pub sections: Vec<Section>,
    /// The jobs that the pending parts wait for, most urgent first.
    pub jobs: Vec<Ticket>,
    pub finished_jobs: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Answer {
    pub frame: Frame,
    pub shown: Result<Shown>,
}

/// Encodes a message as postcard, which unlike JSON keeps the NaN that marks a gap in a chart.
pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).unwrap_or_default()
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| Error::system("The page and its engine do not match. Reload the page."))
}
