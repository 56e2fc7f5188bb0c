//! Buttons, and the views that they may open.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Audience, Offer, Wording},
    options::Edit,
};

/// A button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub label: String,
    pub effect: Effect,
}

/// What an [`Action`] does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Effect {
    /// The button changes the inputs, opens a view, or does both.
    Change {
        edits: Vec<Edit>,
        view: Option<View>,
    },
    ShowHoldings,
    DownloadWorkbook,
}

impl Action {
    pub fn new(label: impl Into<String>, effect: Effect) -> Self {
        Self { label: label.into(), effect }
    }

    pub fn edit(label: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self::new(label, Effect::Change { edits: edits.into_iter().collect(), view: None })
    }

    pub fn open(label: impl Into<String>, view: View) -> Self {
        Self::new(label, Effect::Change { edits: Vec::new(), view: Some(view) })
    }

    /// Makes the button that takes up the offer of an error or a remark.
    pub fn offer(offer: &Offer) -> Self {
        Self::edit(offer.label.words(Audience::Page), Edit::parse(&offer.key, &offer.value))
    }

    pub fn show_holdings() -> Self {
        Self::new("See every holding", Effect::ShowHoldings)
    }
}

/// The page's tabs, and the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    Risk,
    Compare,
    Backtest,
    Portfolio,
    Stress,
    Diagnostics,
    Data,
    Learn,
    Report,
}
