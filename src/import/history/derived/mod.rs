//! The columns that people add to a history, which are no assets of their own.
//!
//! A column goes first by an exact relation to others (`relations`). Not every formula can be known,
//! so what is left must then behave as an asset does, in the company that it keeps (`profile`).

mod fit;
mod profile;
mod relations;

pub use profile::Profile;

use self::profile::Shape;
use crate::import::cell::vocabulary::Role;

/// In a table of at most this many columns, even tickers are suspected of being worked out from the others.
const SMALL_TABLE: usize = 6;
/// A part of a sum has at least one value for this many of the sum's.
const SHORTEST_PART: usize = 4;
/// A ticker's changes are a price's returns if their correlation is above this.
const ECHO_CORRELATION: f64 = 0.9;
/// A column that moves by more than this share of its size on each row may be too restless for a price.
const RESTLESS_ROUGHNESS: f64 = 0.05;
/// It is so if that is also more than this many times the share for the table's first price.
const RESTLESS_MULTIPLE: f64 = 8.0;
/// A measure such as a rolling VaR has a mean size below this.
const SMALL_FRACTION: f64 = 0.5;
/// It stands out only beside a price of a mean size above this.
const LARGE_PRICE: f64 = 5.0;

/// Returns how many of the latest rows are compared. A table too wide to find sums in needs only enough for shapes.
pub fn compared_rows(columns: usize) -> usize {
    if columns > MOST_SOURCES { 200 } else { 600 }
}

/// In a wider table, a column that looks like the first is compared with no other.
const MOST_COMPARED: usize = 16;
/// A column is looked for among at most this many others.
const MOST_SOURCES: usize = 120;
/// A column is paired with this many of its likeliest sources.
const MOST_TRIED: usize = 6;
/// The pairs of columns that are tried before the rest are judged by their shapes alone.
const MOST_PAIRS: usize = 6000;

const BESIDE_PRICES: &str = "returns or changes beside prices";
const UNLIKE_PRICE: &str = "not like a price";

/// What is known of a column beforehand.
#[derive(Clone, Copy, PartialEq)]
pub enum Prior {
    Open,
    /// It is headed as returns, changes or another field, beside a price.
    Spare,
    /// It is named as a yield or a volatility, which need not behave as a price.
    Rate,
    /// It is named as an exchange rate, which may be pegged to another or to nothing.
    Currency,
}

/// Says, for each column, why it is not held, to follow "it is". At least one has no reason.
pub fn reasons(columns: &[Profile], priors: &[Prior]) -> Vec<Option<String>> {
    let first = || columns.iter().take(MOST_SOURCES);
    let is_of_symbols = first().filter(|column| column.is_symbol()).count() * 2 > first().count();
    let has_subject = first().any(Profile::is_subject);
    let mut screening =
        Screening { columns, priors, is_of_symbols, has_subject, reasons: vec![None; columns.len()], pairs: 0 };
    if columns.len() > 1 {
        screening.by_shape_alone();
        screening.by_relations();
        screening.by_comparison();
    }
    if screening.held().is_empty() {
        let first = priors.iter().position(|prior| *prior != Prior::Spare).unwrap_or(0);
        screening.reasons.iter_mut().skip(first).take(1).for_each(|reason| *reason = None);
    }
    screening.reasons
}

struct Screening<'a> {
    columns: &'a [Profile<'a>],
    priors: &'a [Prior],
    is_of_symbols: bool,
    has_subject: bool,
    reasons: Vec<Option<String>>,
    pairs: usize,
}

impl Screening<'_> {
    fn held(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&place| self.reasons[place].is_none()).collect()
    }

    fn by_shape_alone(&mut self) {
        if !self.columns.iter().any(|column| column.is_like_price() || column.is_changes()) {
            return;
        }
        for (place, column) in self.columns.iter().enumerate() {
            let reason = match column.shape {
                _ if matches!(self.priors[place], Prior::Rate | Prior::Currency) => continue,
                // Cash, or the risk-free rate, among tickers.
                Shape::Constant | Shape::Count if self.is_ticker(column) => continue,
                Shape::Constant => "constant",
                Shape::Count => "a count, a weight or a flag",
                Shape::Sorted => "sorted by size",
                _ => continue,
            };
            self.reasons[place] = Some(reason.to_owned());
        }
    }

    /// Tells whether a column is a symbol in a table that is mostly of symbols.
    fn is_ticker(&self, column: &Profile) -> bool {
        self.is_of_symbols && column.is_symbol()
    }

    /// Returns the columns worth comparing with others, with wholes after their parts.
    fn suspects(&self) -> Vec<usize> {
        let is_suspect = |place: &usize| {
            let (column, first) = (&self.columns[*place], &self.columns[0]);
            let stands_out = || {
                column.shape != first.shape
                    || column.is_symbol() != first.is_symbol()
                    // It may be the total, if all its parts can be tried.

                    || (*place + 1 == self.columns.len() && *place <= MOST_SOURCES)
                    || column.says_whole()
                    || (!column.is_symbol()
                        && self.columns[..(*place).min(MOST_SOURCES)].iter().any(|other| column.is_about(other)))
            };
            column.shape != Shape::Unknown
                && self.priors[*place] != Prior::Currency
                && (self.columns.len() <= MOST_COMPARED || stands_out())
        };
        let mut suspects: Vec<usize> = self.held().into_iter().filter(is_suspect).collect();
        suspects.sort_by_key(|place| self.rank(*place));
        suspects
    }

    /// Ranks a column. Of two that give each other, the first in this order is the source.
    fn rank(&self, place: usize) -> (bool, bool, usize) {
        let column = &self.columns[place];
        let is_price = column.heading.role.is_price() && column.is_like_price() && !column.heading.says_log();
        let is_first_choice = column.is_subject() || (is_price && column.heading.role == Role::Adjusted);
        (column.says_whole() && !column.is_subject(), !is_first_choice, place)
    }

    /// Returns the held columns that `place` may come from.
    fn sources(&self, place: usize, is_allowed: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let is_source =
            |other: &usize| *other != place && self.columns[*other].shape != Shape::Unknown && is_allowed(*other);
        (0..self.columns.len())
            .filter(|other| self.reasons[*other].is_none())
            .filter(is_source)
            .take(MOST_SOURCES)
            .collect()
    }

    /// Picks, of many sources, those that the column names or moves with the most.
    fn likeliest(&self, place: usize, sources: &[usize]) -> Vec<usize> {
        let (column, mut sources) = (&self.columns[place], sources.to_vec());
        if sources.len() > MOST_TRIED {
            sources.sort_by_cached_key(|&other| {
                let other = &self.columns[other];
                let alike = column
                    .moves()
                    .simple
                    .correlation(&other.moves().simple)
                    .abs()
                    .max(column.signal().correlation(other.signal()).abs());
                (!column.is_about(other), (-1e6 * alike) as i64)
            });
            sources.truncate(MOST_TRIED);
        }
        sources
    }

    fn try_pairs(&mut self, place: usize, sources: &[usize], relation: &dyn Fn(&Profile, &Profile) -> Option<String>) {
        if self.reasons[place].is_some() {
            return;
        }
        for source in self.likeliest(place, sources) {
            if self.reasons[place].is_some() || self.pairs > MOST_PAIRS {
                return;
            }
            self.pairs += 1;
            self.reasons[place] = relation(&self.columns[place], &self.columns[source]);
        }
    }

    fn by_relations(&mut self) {
        let (suspects, columns) = (self.suspects(), self.columns);
        // From the right, so that a column goes before the one that it was made from.
        for &place in suspects.iter().rev() {
            let column = &columns[place];
            let is_plain = self.is_ticker(column)
                && column.shape == Shape::Price
                && !column.name.contains(char::is_numeric)
                && columns.len() > SMALL_TABLE
                && !column.says_measure(columns);
            if is_plain || self.pairs > MOST_PAIRS {
                continue;
            }
            let is_earlier = |other: usize| other < place || self.rank(other) < self.rank(place);
            let is_raw =
                |other: usize| is_earlier(other) || matches!(columns[other].shape, Shape::Price | Shape::Changes);
            let is_priced = |other: usize| is_earlier(other) || columns[other].heading.role.is_price();
            let (earlier, raw) = (self.sources(place, &is_priced), self.sources(place, &is_raw));
            self.try_pairs(place, &earlier, &relations::returns_of);
            self.try_pairs(place, &raw, &relations::measure_of);
        }
        for &place in &suspects {
            if self.pairs > MOST_PAIRS || self.reasons[place].is_some() {
                continue;
            }
            let earlier = self.sources(place, &|other| self.rank(other) < self.rank(place));
            self.try_pairs(place, &earlier, &relations::copy_of);
            if !self.is_ticker(&columns[place]) || columns.len() <= SMALL_TABLE {
                self.try_pairs(place, &earlier, &relations::rearrangement_of);
            }
            if self.reasons[place].is_none() && self.priors[place] != Prior::Rate {
                let count = |column: &Profile| column.signal().present().count();
                let mut parts: Vec<&Profile> = earlier.iter().map(|other| &columns[*other]).collect();
                parts.retain(|part| {
                    count(part) * SHORTEST_PART >= count(&columns[place])
                        && (part.is_like_price() || part.is_changes() || part.is_rate_beside(&columns[place]))
                });
                self.pairs += parts.len() * parts.len() / 20;
                self.reasons[place] = relations::combination_of(&columns[place], &parts);
            }
        }
    }

    fn by_comparison(&mut self) {
        let (held, columns) = (self.held(), self.columns);
        let is_price = |place: &usize| {
            let column = &columns[*place];
            let behaves = column.is_like_price() || (column.is_subject() && !column.is_changes());
            behaves && self.priors[*place] != Prior::Spare && !self.is_measure(column)
        };
        let prices: Vec<usize> = held.iter().copied().filter(is_price).take(MOST_SOURCES).collect();
        let returns = held.iter().map(|place| &columns[*place]).find(|column| column.is_changes());
        let has_ordinary = held.iter().any(|place| self.priors[*place] != Prior::Spare);
        for &place in &held {
            let column = &columns[place];
            let reason = match self.priors[place] {
                Prior::Spare if has_ordinary && column.heading.role == Role::Other => Some("no price"),
                Prior::Spare if has_ordinary => Some(BESIDE_PRICES),
                Prior::Rate | Prior::Currency => None,
                _ if column.is_subject() || column.shape == Shape::Unknown => None,
                _ if self.is_measure(column) => Some("a measure worked out from other columns"),
                _ => self.unlike_prices(place, &prices).or_else(|| self.unlike_returns(column, returns?)),
            };
            self.reasons[place] = reason.map(str::to_owned);
        }
    }

    fn unlike_prices(&self, place: usize, prices: &[usize]) -> Option<&'static str> {
        let (columns, column) = (self.columns, &self.columns[place]);
        let others = || prices.iter().filter(|other| **other != place).map(|other| &columns[*other]);
        let (first, is_ticker) = (others().next()?, self.is_ticker(column));
        // Beside a table's one subject, or under no name of its own, a column must earn its place.
        let is_dependent = || {
            let is_unheaded = column.heading.text.is_empty() && !first.heading.text.is_empty();
            is_unheaded || self.has_subject || others().any(|other| column.is_about(other))
        };
        let echoes = |other: &Profile| {
            [0, 1, -1]
                .iter()
                .any(|lag| column.signal().correlation(&other.moves().simple.lagged(*lag)).abs() > ECHO_CORRELATION)
        };
        let is_restless =
            column.reverts || (column.pace > RESTLESS_ROUGHNESS && column.pace > RESTLESS_MULTIPLE * first.pace);
        match column.shape {
            Shape::Changes => {
                let follows_price = prices.iter().any(|other| self.rank(*other) < self.rank(place) || *other < place);
                (follows_price && (!is_ticker || others().any(echoes))).then_some(BESIDE_PRICES)
            }
            Shape::Signed => Some(UNLIKE_PRICE),
            Shape::Wild if !is_ticker => Some(UNLIKE_PRICE),
            Shape::Smooth if is_dependent() => Some("too smooth for a price"),
            _ if (is_restless || column.is_stepwise) && is_dependent() => Some(UNLIKE_PRICE),
            // A small fraction, such as a rolling VaR.
            _ if !is_ticker
                && column.size < SMALL_FRACTION
                && first.size > LARGE_PRICE
                && (column.is_stepwise || column.reverts) =>
            {
                Some(UNLIKE_PRICE)
            }
            _ => None,
        }
    }

    fn unlike_returns(&self, column: &Profile, returns: &Profile) -> Option<&'static str> {
        // The risk-free rate is small beside returns, and P&L may have one sign.
        let is_exempt = column.is_rate_beside(returns) || matches!(column.heading.role, Role::Pnl | Role::Loss);
        (matches!(column.shape, Shape::Signed | Shape::Wild) && !is_exempt && !self.is_ticker(column))
            .then_some("not like a price or a return")
    }

    /// Tells whether a column is an indicator by its heading. MA, RSI and DD are tickers too, and Beta may be a fund.
    fn is_measure(&self, column: &Profile) -> bool {
        let has_subject = self.has_subject;
        if !column.has_measure_word() && !column.heading.says_log() {
            return false;
        }
        let is_one_word = column.name.chars().all(char::is_alphabetic) && column.heading.owner == column.name;
        let is_about_another = || {
            self.columns.iter().take(MOST_SOURCES).any(|other| !std::ptr::eq(other, column) && column.is_about(other))
        };
        let is_loose = !column.has_sure_measure_word() && !is_about_another();
        let may_be_name =
            self.is_ticker(column) || (!has_subject && (is_loose || (is_one_word && !column.is_symbol())));
        let behaves =
            (column.shape == Shape::Price && !column.reverts) || (column.is_changes() && self.columns[0].is_changes());
        !(may_be_name && behaves) && (column.says_measure(self.columns) || (has_subject && column.has_measure_word()))
    }
}
