//! What the side panel needs to know. It is there even when the inputs give no result.

use serde::{Deserialize, Serialize};

use super::Control;
use crate::portfolio::Position;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// Every loaded series, for the holdings editor to offer.
    pub series: Vec<SeriesSummary>,
    /// The holdings in force: the person's own, or the equal weights that stand in for none.
    pub holdings: Vec<Position>,
    /// What each holding is worth and in how many units; empty while the holdings have an error.
    pub valuations: Vec<Valued>,
    pub total_value: Option<f64>,
    /// The kinds of position, the plain holding first.
    pub instruments: Vec<InstrumentForm>,
    /// Confidence, horizon, window and method.
    pub choices: Vec<Control>,
    /// The rarer settings, in titled groups to be folded away.
    pub folds: Vec<(String, Vec<Control>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SeriesSummary {
    pub name: String,
    pub file: String,
    /// "1,001 daily prices, 2017-05-10 to 2021-04-30".
    pub description: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Valued {
    pub units: f64,
    pub value: f64,
    /// How the exchange rate is read, for a holding in another currency.
    pub quote: Option<String>,
}

/// The fields of one kind of position. A control's key is that of `Position::terms`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstrumentForm {
    /// The value of the term `type`; empty for a plain holding, whose name is its series.
    pub id: String,
    pub name: String,
    pub terms: Vec<Control>,
}
