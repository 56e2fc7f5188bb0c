//! What the headings of a file of forecasts say.

use crate::import::container::grid::Table;

const GAIN_WORDS: &[&str] =
    &["pnl", "pl", "profit", "return", "returns", "gain", "actual", "realised", "realized", "result"];
const SHORTFALL_WORDS: &[&str] = &["es", "cvar", "tvar", "etl", "shortfall"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Gain,
    Loss,
    Var,
    Shortfall,
}

pub fn content(heading: &str) -> Option<Content> {
    let heading = heading.to_lowercase().replace([' ', '_'], "-").replace("-&-", "").replace(['&', '/'], "");
    let has =
        |words: &[&str]| heading.split(|character: char| !character.is_alphabetic()).any(|word| words.contains(&word));
    match () {
        () if has(SHORTFALL_WORDS) => Some(Content::Shortfall),
        () if has(&["var"]) || heading.contains("at-risk") => Some(Content::Var),
        () if has(GAIN_WORDS) || heading.contains("profitloss") => Some(Content::Gain),
        () => has(&["loss", "losses"]).then_some(Content::Loss),
    }
}

/// Whether a table's headings name both a P&L and a VaR.
pub fn name_forecasts(table: &Table) -> bool {
    (0..table.height().min(10)).any(|row| {
        // In prices, "Var" is a variation or a ticker, and stands beside no P&L.
        let has = |wanted: Content| table.cells(row).any(|cell| content(cell) == Some(wanted));
        table.filled_width(row) <= 12 && has(Content::Var) && (has(Content::Gain) || has(Content::Loss))
    })
}
