//! An entry of `samples/samples.json`, the list that a host may edit.

use serde::Deserialize;
use tailgauge::internal::Inputs;

#[derive(Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sample {
    pub id: String,
    pub name: String,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub credit: String,
    /// The files lie in `samples/`, and each is taken as if it had been dropped.
    pub files: Vec<String>,
    /// With no inputs, the sample has those that its files bring.
    pub inputs: Option<Inputs>,
}
