//! What the side panel needs to know. It is there even when the inputs give no result.

use serde::{Deserialize, Serialize};

use super::control::Control;
use crate::portfolio::Position;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// Every loaded series, for the holdings editor to offer.
    pub series: Vec<SeriesSummary>,
    /// The holdings in force: the person's own, or the equal weights that stand in for none.
    pub holdings: Vec<Position>,
    /// The valuation of each of the holdings, in the same order.
    pub valuations: Vec<Valued>,
    /// The code of the currency that values are in, where the holdings have one.
    pub home: Option<String>,
    pub total_value: Option<f64>,
    /// The control for the home currency, once there is a choice to be made.
    pub currency: Vec<Control>,
    /// The kinds of position, the plain holding first.
    pub instruments: Vec<InstrumentForm>,
    /// The controls for confidence, horizon, window and method.
    pub choices: Vec<Control>,
    /// The rarer settings, in titled groups to be folded away.
    pub folds: Vec<(String, Vec<Control>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SeriesSummary {
    pub name: String,
    pub file: String,
    /// A summary such as "1,001 daily prices, 2017-05-10 to 2021-04-30".
    pub description: String,
}

/// The way in which one holding was matched and valued. A name that does not apply is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Valued {
    /// The number of units held, or `None` where the holding is not priced.
    pub units: Option<f64>,
    /// The holding's value, by our prices or else by its position file's.
    pub value: Option<f64>,
    /// How the exchange rate is read, for a holding in another currency.
    pub quote: Option<String>,
    /// The id of the instrument that it was taken as.
    pub kind: Option<String>,
    pub series: String,
    pub proxy: String,
    /// The series that stands at its price, or that would make the best proxy.
    pub suggestion: String,
    /// The reason why the holding is not priced, unless a person left it out.
    pub problem: Option<String>,
    pub needs_volatility: bool,
    /// A warning of how far the holding's value is from its position file's.
    pub doubt: Option<String>,
}

/// The fields of one kind of position. A control's key is that of `Position::terms`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstrumentForm {
    /// The value of the term `type`; empty for a plain holding, whose name is its series.
    pub id: String,
    pub name: String,
    pub terms: Vec<Control>,
}
