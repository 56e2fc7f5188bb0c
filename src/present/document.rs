//! What a view is made of. The page draws these parts and the command line prints them, so each
//! sentence and table is written once. All text is plain text, never markup.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Chart, Control, Math};
use crate::{
    analysis::Edit,
    basics::{Audience, Error, Note, Offer, Text, Wording, format},
};

/// A titled part of a view.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    /// Stable between answers, so that the page can keep focus, zoom and open folds.
    pub id: String,
    pub title: String,
    /// May share its row with a neighbour on a wide screen.
    pub is_half_width: bool,
    /// Few people need it, so on the page it starts closed.
    pub is_folded: bool,
    pub blocks: Vec<Block>,
}

impl Section {
    pub fn new(id: impl Into<String>, title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { id: id.into(), title: title.into(), is_half_width: false, is_folded: false, blocks }
    }

    #[must_use]
    pub fn half_width(self) -> Self {
        Self { is_half_width: true, ..self }
    }

    #[must_use]
    pub fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    /// The answer to the view's question, in large type.
    Lead(Text),
    /// A paragraph; any tone but `Plain` and `Muted` makes it a call-out.
    Text(Tone, Text),
    /// A paragraph with what can be done about it.
    Remark(Tone, Text, Vec<Action>),
    /// Headline numbers side by side.
    Figures(Vec<Figure>),
    Table(Table),
    Chart(Chart),
    Formula(Math),
    Controls(Vec<Control>),
    Actions(Vec<Action>),
    /// A failure of this part alone, with its offers as buttons.
    Problem(Error),
    /// Closed until a person opens it.
    Fold(String, Vec<Block>),
    /// Stands where a result is still being computed.
    Pending(String),
    /// Stands in a fold for a long table that [`Extent::Brief`] leaves out.
    Withheld,
}

impl Block {
    pub fn lead(text: impl Into<Text>) -> Self {
        Self::Lead(text.into())
    }

    pub fn toned(tone: Tone, text: impl Into<Text>) -> Self {
        Self::Text(tone, text.into())
    }

    pub fn remark(tone: Tone, text: impl Into<Text>, actions: Vec<Action>) -> Self {
        Self::Remark(tone, text.into(), actions)
    }

    pub fn text(text: impl Into<Text>) -> Self {
        Self::Text(Tone::Plain, text.into())
    }

    pub fn muted(text: impl Into<Text>) -> Self {
        Self::Text(Tone::Muted, text.into())
    }

    pub fn note(note: &Note) -> Self {
        Self::Text(if note.is_warning() { Tone::Warning } else { Tone::Muted }, note.sentence())
    }
}

/// How much of a view to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extent {
    Whole,
    /// Without a table that few people open, and that takes longer to make and send than the answer itself.
    #[default]
    Brief,
}

/// Meaning that is shown by colour and by a sign, never by colour alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tone {
    #[default]
    Plain,
    Muted,
    /// The one that matters: the chosen method, the cut-off, a total.
    Strong,
    Good,
    Warning,
    Bad,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub cell: Cell,
    /// A line in small type below the number.
    pub detail: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// Names the table for screen readers and in its exported file.
    pub title: String,
    pub headings: Vec<String>,
    /// A row with fewer cells than headings lets its last cell span the rest. Shared, as the page copies a view
    /// many times over.
    pub rows: Arc<Vec<Vec<Cell>>>,
}

impl Table {
    pub fn new<T: ToString>(title: impl Into<String>, headings: &[T], mut rows: Vec<Vec<Cell>>) -> Self {
        align_money(&mut rows);
        Self { title: title.into(), headings: headings.iter().map(ToString::to_string).collect(), rows: rows.into() }
    }
}

/// An amount alone shows cents only below a thousand. In a table, all do or none.
fn align_money(rows: &mut [Vec<Cell>]) {
    let amounts = rows.iter().flatten().filter(|cell| cell.is_money).filter_map(|cell| cell.value);
    let mut sizes: Vec<f64> = amounts.map(f64::abs).filter(|size| *size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    let Some(typical) = sizes.get(sizes.len() / 2) else { return };
    // Cents stay if whole amounts would leave most with fewer than three digits.
    let decimals = format::decimals_for(sizes[sizes.len() - 1].min(if *typical < 100.0 { 999.0 } else { f64::MAX }));
    for cell in rows.iter_mut().flatten().filter(|cell| cell.is_money) {
        cell.text = cell.value.map_or_else(|| cell.text.clone(), |value| format::fixed(value, decimals));
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub text: String,
    /// The unrounded number: aligned right, exported, and given as `data-value`. Always finite.
    pub value: Option<f64>,
    /// Its table sets its decimals.
    pub is_money: bool,
    pub tone: Tone,
    /// Given as `data-testid`.
    pub test_id: Option<String>,
    /// More on this cell, shown on hover and focus.
    pub hint: Option<String>,
    /// Makes the cell a button.
    pub action: Option<Action>,
    /// A small line chart in place of the text, which becomes its description.
    pub sparkline: Option<Vec<f64>>,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn number(value: f64, text: String) -> Self {
        Self { value: value.is_finite().then_some(value), ..Self::text(text) }
    }

    pub fn missing() -> Self {
        Self::text(format::MISSING).tone(Tone::Muted)
    }

    pub fn money(value: f64) -> Self {
        Self { is_money: true, ..Self::number(value, format::money(value)) }
    }

    pub fn percent(fraction: f64) -> Self {
        Self::number(fraction, format::percent(fraction, 2))
    }

    pub fn significant(value: f64) -> Self {
        Self::number(value, format::significant(value, 4))
    }

    pub fn count(count: usize) -> Self {
        Self::number(count as f64, format::count(count))
    }

    pub fn p_value(probability: f64) -> Self {
        Self::number(probability, format::p_value(probability))
    }

    pub fn button(action: Action) -> Self {
        Self { text: action.label.clone(), action: Some(action), ..Self::default() }
    }

    #[must_use]
    pub fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    #[must_use]
    pub fn test_id(self, id: impl Into<String>) -> Self {
        Self { test_id: Some(id.into()), ..self }
    }

    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// A button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub label: String,
    pub effect: Effect,
}

/// What an [`Action`] does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Effect {
    /// Changes the inputs, opens a view, or both.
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
