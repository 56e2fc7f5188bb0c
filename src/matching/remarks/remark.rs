//! A remark, and what the several kinds of them share.

use crate::{
    basics::{
        Note, Offer, Text, Topic,
        format::{once_each, some_of},
    },
    matching::{
        holdings::term_key,
        rows::{Matching, Pricing, Row},
    },
};

/// The number of rows that get a sentence and buttons of their own. The table of holdings has them all.
pub const MOST_SINGLED_OUT: usize = 3;

/// A note on the holdings, with the offers of another reading.
#[derive(Clone, Debug)]
pub struct Remark {
    pub note: Note,
    pub offers: Vec<Offer>,
    /// Whether the remark bears on the figure, and so is shown beside it.
    pub is_prominent: bool,
}

impl Remark {
    pub(super) fn guess(message: impl Into<Text>) -> Self {
        Self { note: Note::info(Topic::Holdings, message), offers: Vec::new(), is_prominent: true }
    }

    pub(super) fn warning(message: impl Into<Text>) -> Self {
        Self { note: Note::warning(Topic::Holdings, message), ..Self::guess(String::new()) }
    }

    pub(super) fn aside(message: impl Into<Text>) -> Self {
        Self { is_prominent: false, ..Self::guess(message) }
    }

    pub(super) fn offer(mut self, label: String, key: &str, value: &str) -> Self {
        self.offers.push(Offer { label: label.into(), key: key.to_owned(), value: value.to_owned() });
        self
    }

    pub(super) fn offer_term(self, label: String, row: &Row, term: &str, value: &str) -> Self {
        self.offer(label, &term_key(term, &row.position.name), value)
    }
}

pub fn names_of<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<String> {
    Some(once_each(rows.map(|row| row.position.name.as_str())))
        .filter(|names| !names.is_empty())
        .map(|names| some_of(&names))
}

/// Returns the priced rows whose size is not zero, and only the first of several lots of one name.
pub fn priced(matching: &Matching) -> impl Iterator<Item = (&Row, &Pricing)> {
    let mut seen = std::collections::HashSet::new();
    let rows = matching.rows.iter().filter_map(|row| Some((row, row.pricing.as_ref().ok()?)));
    rows.filter(move |(row, _)| !row.is_zero() && seen.insert(&row.position.name))
}
