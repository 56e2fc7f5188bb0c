//! What a person should know of how their holdings were taken, each with the other reading to hand.

mod currencies;
mod terms;
mod values;

use self::{
    currencies::currencies,
    terms::{matches, proxies, unused},
    values::{gaps, uncovered},
};
use super::Source;
use super::{
    assembly::Coverage,
    rows::{Line, Matching, Row, Shelf},
};
use crate::{
    analysis::Inputs,
    basics::{Note, Offer, Topic, format},
    import::some_of,
    market::Currency,
};
use crate::{market::SeriesRole, portfolio::Instrument};

/// Of rows that get a sentence and buttons of their own. The table of holdings has them all.
const MOST_SINGLED_OUT: usize = 3;

#[derive(Clone, Debug)]
pub struct Remark {
    pub note: Note,
    pub offers: Vec<Offer>,
    /// It bears on the figure, and so stands beside it.
    pub is_prominent: bool,
}

impl Remark {
    fn guess(message: String) -> Self {
        Self { note: Note::info(Topic::Holdings, message), offers: Vec::new(), is_prominent: true }
    }

    fn warning(message: String) -> Self {
        Self { note: Note::warning(Topic::Holdings, message), ..Self::guess(String::new()) }
    }

    fn aside(message: String) -> Self {
        Self { is_prominent: false, ..Self::guess(message) }
    }

    fn offer(mut self, label: String, key: &str, value: &str) -> Self {
        self.offers.push(Offer { label: label.into(), key: key.to_owned(), value: value.to_owned() });
        self
    }

    fn offer_term(self, label: String, row: &Row, term: &str, value: &str) -> Self {
        self.offer(label, &Inputs::term_key(term, &row.position.name), value)
    }
}

pub(super) fn once_each<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

fn names_of<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<String> {
    Some(once_each(rows.map(|row| row.position.name.as_str())))
        .filter(|names| !names.is_empty())
        .map(|names| some_of(&names))
}

/// The priced rows, with one for all the lots of a name.
fn priced(matching: &Matching) -> impl Iterator<Item = (&Row, &Line)> {
    let mut seen = std::collections::HashSet::new();
    let rows = matching.rows.iter().filter_map(|row| Some((row, row.line.as_ref().ok()?)));
    rows.filter(move |(row, _)| !row.is_zero() && seen.insert(&row.position.name))
}

pub(super) fn all(coverage: &Coverage, shelf: &Shelf, inputs: &Inputs) -> Vec<Remark> {
    let matching = &coverage.matching;
    let mut remarks: Vec<Remark> = uncovered(coverage, shelf).into_iter().collect();
    remarks.extend(gaps(coverage, shelf));
    remarks.extend(currencies(coverage, shelf));
    remarks.extend(proxies(matching, shelf));
    let is_yield_as_price = |line: &Line| {
        let series = line.sources[0].as_ref().and_then(Source::own);
        line.terms.instrument == Instrument::Asset
            && series.is_some_and(|series| shelf.role(series) == SeriesRole::Yield)
    };
    remarks
        .extend(names_of(priced(matching).filter(|(_, line)| is_yield_as_price(line)).map(|(row, _)| row)).map(|names| {
        Remark::warning(format!(
            "Held as a price, though the series looks like a yield: {names}. For a bond's risk, give it the type bond."
        ))
    }));
    for curve in matching.curves().into_iter().filter(|curve| !curve.left_out.is_empty()) {
        let tenors: Vec<&String> = curve.left_out.iter().map(|series| &shelf.names.all[*series]).collect();
        remarks.push(Remark::guess(format!(
            "The curve {} is used without {}, for lack of dates or as a repeated tenor. A later start may bring a tenor back.",
            curve.name,
            some_of(&tenors)
        )));
    }
    if !inputs.holdings.is_empty() {
        let empty = matching.rows.iter().filter(|row| row.is_zero() && row.line.is_err());
        remarks.extend(names_of(empty).map(|names| Remark::aside(format!("Not priced, and of size zero: {names}."))));
        remarks.extend(matches(matching, shelf));
        remarks.extend(unused(matching, inputs));
    }
    remarks
}

/// For holdings that have come before their prices.
pub(super) fn rates_needed(matching: &Matching) -> Option<String> {
    let codes = once_each(matching.rows.iter().filter_map(|row| Some(row.currency?.0.code())));
    let is_known = |code: &&str| {
        Currency::named(code).zip(matching.home).is_some_and(|(own, home)| matching.rates.route(own, home).is_some())
    };
    (codes.len() > 1 && !codes.iter().all(is_known))
        .then(|| format!("Exchange rates are needed between {}.", format::list(&codes)))
}
