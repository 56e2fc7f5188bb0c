//! The columns of text by which positions could be grouped.

use crate::{
    basics::format::typed_number,
    portfolio::{self, Position},
};

/// The columns that group the holdings by default, the likeliest first.
pub const USUAL: [&str; 9] =
    ["group", "sector", "strategy", "desk", "book", "industry", "account", "account-number", "asset-class"];

/// Returns the columns that would make more than one group, the usual ones first.
pub fn columns(positions: &[Position]) -> Vec<&str> {
    let mut keys: Vec<&str> = positions.iter().flat_map(|held| held.terms.keys()).map(String::as_str).collect();
    keys.sort_unstable_by_key(|key| (USUAL.iter().position(|usual| usual == key).unwrap_or(USUAL.len()), *key));
    keys.dedup();
    keys.retain(|key| {
        let cells = || positions.iter().map(|held| held.terms.get(*key));
        let is_text =
            || cells().flatten().all(|text| typed_number(text.trim_matches(['$', '€', '£', '(', ')', '+'])).is_none());
        let is_label =
            USUAL.contains(key) || ["type", "currency"].contains(key) || (!portfolio::is_known_term(key) && is_text());
        is_label && cells().any(|cell| Some(cell) != cells().next())
    });
    keys
}
