//! Why holdings give no answer.

use super::{
    holdings::{MATCH_BY, ROLE_PREFIX, UNMATCHED},
    rows::{Matching, Need, Obstacle, Row},
};
use crate::{
    basics::{
        Error, Text,
        format::{self, once_each},
    },
    dataset::{Dataset, IndexEntry},
    market::{Currency, SeriesRole},
    portfolio,
};

/// The number of faults that one message spells out. Every holding is named all the same.
const MOST_SPELLED_OUT: usize = 8;

/// Returns one error for all the rows that cannot be priced. `has_rest` says that others can.
pub fn refusal(matching: &Matching, has_rest: bool) -> Option<Error> {
    let faults: Vec<(&Row, &Obstacle)> = matching
        .rows
        .iter()
        .filter_map(|row| Some((row, row.obstacle()?)))
        .filter(|(row, obstacle)| {
            obstacle.need != Need::Nothing
                && !(has_rest
                    && row.is_zero()
                    && (row.statement.value.is_some() || row.position.terms.contains_key("line")))
        })
        .collect();
    let blamed =
        |(row, obstacle): &(&Row, &Obstacle)| portfolio::blame(&row.position, obstacle.error.clone()).full_message();
    let (unpriced, others): (Vec<_>, Vec<_>) =
        faults.iter().copied().partition(|(_, obstacle)| obstacle.need == Need::Series && faults.len() > 1);
    let mut sentences: Vec<Text> = others.iter().take(MOST_SPELLED_OUT).map(blamed).collect();
    let rest: Vec<&str> = others.iter().skip(MOST_SPELLED_OUT).map(|(row, _)| row.position.name.as_str()).collect();
    sentences.extend((!rest.is_empty()).then(|| format!("Nor can these be priced: {}.", format::list(&rest)).into()));
    if !unpriced.is_empty() {
        let names =
            once_each(unpriced.iter().map(|(row, _)| row.wanted.first().unwrap_or(&row.position.name).as_str()));
        sentences.insert(
            0,
            format!("Prices are needed for {}. Load them, or name the series of each.", format::list(&names)).into(),
        );
    }
    if !has_rest {
        sentences.extend(rates_needed(matching).map(Text::from));
    }
    let mut error = Some(Error::holding(Text::join(&sentences, " "))).filter(|_| !faults.is_empty())?;
    if matching.rows.iter().any(|row| row.lookalike.is_some()) {
        error = error.offer("Match them by their prices", MATCH_BY.key, "price");
    }
    Some(if has_rest { error.offer("Answer for the rest", UNMATCHED.key, "skip") } else { error })
}

/// Names the rates that are missing, for holdings that have come before their prices.
fn rates_needed(matching: &Matching) -> Option<String> {
    let codes = once_each(matching.rows.iter().filter_map(|row| Some(row.currency?.0.code())));
    let is_known = |code: &&str| {
        Currency::named(code).zip(matching.home).is_some_and(|(own, home)| matching.rates.route(own, home).is_some())
    };
    (codes.len() > 1 && !codes.iter().all(is_known))
        .then(|| format!("Exchange rates are needed between {}.", format::list(&codes)))
}

/// Returns why there is nothing to work on, where none of these `rows` needs a series.
pub fn nothing_held(dataset: &Dataset, rows: usize) -> Error {
    if dataset.index.entries.is_empty() {
        return Error::data("There is no data yet. Load a price file.");
    } else if rows > 0 {
        return Error::data(
            "Nothing is at risk: all that is held is cash in your own currency, or is left out. Add a holding.",
        );
    }
    let error = Error::data("No series is in use, so nothing is held. Make one an asset, or give your holdings.");
    let offer = |error: Error, entry: &IndexEntry| {
        error.offer(format!("Hold {}", entry.name), &format!("{ROLE_PREFIX}{}", entry.key), SeriesRole::Asset.id())
    };
    dataset.index.entries.iter().take(4).fold(error, offer)
}
