//! Tables, headline figures, and their cells.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::action::Action;
use crate::basics::{Audience, Text, Wording, format};

/// The meaning of a cell or a paragraph, which is shown by colour and by a sign, never by colour alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tone {
    #[default]
    Plain,
    Muted,
    /// The tone of what matters most: the chosen method, the cut-off, a total.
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
    /// The table's name, for screen readers and in its exported file.
    pub title: String,
    pub headings: Vec<String>,
    /// The rows, which are shared because the page copies a view many times over. In a row with fewer cells than
    /// headings, the last cell spans the rest.
    pub rows: Arc<Vec<Vec<Cell>>>,
}

impl Table {
    pub fn new<T: ToString>(title: impl Into<String>, headings: &[T], mut rows: Vec<Vec<Cell>>) -> Self {
        align_money(&mut rows);
        Self { title: title.into(), headings: headings.iter().map(ToString::to_string).collect(), rows: rows.into() }
    }
}

/// Gives all amounts of money in a table the same decimals. Alone, an amount shows cents only below a thousand.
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
    /// Whether the cell is an amount of money, whose decimals its table sets.
    pub is_money: bool,
    pub tone: Tone,
    /// The id that the page gives as `data-testid`.
    pub test_id: Option<String>,
    /// An explanation of the cell, shown on hover and focus.
    pub hint: Option<String>,
    /// The action that makes the cell a button.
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
    pub fn hint(self, hint: impl Into<Text>) -> Self {
        // Only the page shows hints.
        Self { hint: Some(hint.into().words(Audience::Page).to_owned()), ..self }
    }
}
