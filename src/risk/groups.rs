//! Holdings in groups, by one of their columns of text.

use super::case::Case;
use crate::{
    basics::{Domain, Error, Result, Setting, suggestion},
    matching::grouping,
    portfolio::{Position, synonyms},
};

pub const GROUP_BY: Setting = Setting {
    key: "group-by",
    label: "Group by",
    help: "A column of the holdings, such as sector or account, or none. By default the first such column.",
    domain: Domain::Text,
    default: "",
};
/// The value of [`GROUP_BY`] that groups nothing.
pub const NO_GROUPS: &str = "none";
/// The group of a holding whose cell is empty.
const UNGROUPED: &str = "Other";

/// Returns the column that `group_by` names, or else the usual one, as the terms of a position spell it.
pub fn group_column(positions: &[Position], group_by: &str) -> Option<String> {
    match group_by {
        NO_GROUPS => None,
        "" => grouping::columns(positions).into_iter().find(|key| grouping::USUAL.contains(key)).map(str::to_owned),
        text => Some(synonyms::term(&text.to_lowercase().replace([' ', '_'], "-")).to_owned()),
    }
}

pub struct Group {
    pub name: String,
    /// The indices of the group's holdings in the book.
    pub members: Vec<usize>,
}

impl Case {
    /// Returns the groups in the order of their first holdings, or none where nothing groups the holdings.
    pub fn groups(&self, group_by: &str) -> Result<Vec<Group>> {
        let Some(column) = group_column(&self.positions, group_by) else { return Ok(Vec::new()) };
        if column != "type" && self.positions.iter().all(|held| !held.terms.contains_key(&column)) {
            let remedy = match &grouping::columns(&self.positions)[..] {
                [] => "Add it to the position file, or give each holding a group.".to_owned(),
                known => suggestion(&column, known.iter().copied()),
            };
            let error = Error::setting(format!("No holding has a column \"{column}\" to group by. {remedy}"));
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
