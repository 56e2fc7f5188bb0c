//! Holdings in groups, by one of their columns of text.

use super::Case;
use crate::{
    basics::{Domain, Error, Result, Setting, Settings, format::typed_number, suggestion},
    portfolio::{self, Position, synonyms},
};

pub const GROUP_BY: Setting = Setting {
    key: "group-by",
    label: "Group by",
    help: "A column of the holdings, such as sector or account, or none. By default the first such column.",
    domain: Domain::Text,
    default: "",
};
pub const NO_GROUPS: &str = "none";
/// The group of a holding whose cell is empty.
const UNGROUPED: &str = "Other";
/// Columns that group the holdings unasked, the likeliest first.
const USUAL: [&str; 9] =
    ["group", "sector", "strategy", "desk", "book", "industry", "account", "account-number", "asset-class"];

/// Those that would make more than one group, the usual ones first.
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

/// The column in force, as the terms of a position spell it.
pub fn column(positions: &[Position], settings: &Settings) -> Option<String> {
    match GROUP_BY.text(settings) {
        NO_GROUPS => None,
        "" => columns(positions).into_iter().find(|key| USUAL.contains(key)).map(str::to_owned),
        text => Some(synonyms::term(&text.to_lowercase().replace([' ', '_'], "-")).to_owned()),
    }
}

pub struct Group {
    pub name: String,
    /// Places among the book's holdings.
    pub members: Vec<usize>,
}

impl Case {
    /// In the order of their first holdings. Empty where nothing groups them.
    pub fn groups(&self, settings: &Settings) -> Result<Vec<Group>> {
        let Some(column) = column(&self.positions, settings) else { return Ok(Vec::new()) };
        if column != "type" && self.positions.iter().all(|held| !held.terms.contains_key(&column)) {
            let remedy = match &columns(&self.positions)[..] {
                [] => "Add it to the position file, or give each holding a group.".to_owned(),
                known => suggestion(&column, known.iter().copied()),
            };
            let error = Error::data(format!("No holding has a column \"{column}\" to group by. {remedy}"));
            return Err(error.offer("Clear it", GROUP_BY.key, ""));
        }
        let mut groups: Vec<Group> = Vec::new();
        for (index, (position, holding)) in self.positions.iter().zip(&self.book.holdings).enumerate() {
            let name = match (column.as_str(), holding.kind) {
                ("type", "") => "asset",
                ("type", kind) => kind,
                _ => position
                    .terms
                    .get(&column)
                    .map(|text| text.trim())
                    .filter(|text| !text.is_empty())
                    .unwrap_or(UNGROUPED),
            };
            match groups.iter_mut().find(|group| group.name.eq_ignore_ascii_case(name)) {
                Some(group) => group.members.push(index),
                None => groups.push(Group { name: name.to_owned(), members: vec![index] }),
            }
        }
        Ok(groups)
    }
}
