//! How much of the holdings is priced, and how our values compare with those in a broker's file.

use serde::Serialize;

use super::{
    candidates::Candidates,
    holdings::Holdings,
    rows::{Matching, Row},
    sources::Source,
};
use crate::{
    basics::Date,
    market::{Basis, Currency, Market},
    portfolio::{Book, Contract, Exposure, Priced, Size},
};

/// The relative distance from every recent close beyond which a stated price is of another thing or another day.
const LARGE_GAP: f64 = 0.05;

/// A holding that the figures leave out.
#[derive(Clone, Debug, Serialize)]
pub struct Uncovered {
    pub name: String,
    /// Its value in the home currency, where the position file tells it.
    pub value: Option<f64>,
}

/// How the holdings as stated became the book.
pub struct Coverage {
    pub matching: Matching,
    /// The value of each row, by our prices or else by the position file's.
    pub values: Vec<Option<f64>>,
    /// The ratio of our price to the position file's for each row, where the two are far apart.
    pub gaps: Vec<Option<f64>>,
    pub uncovered: Vec<Uncovered>,
    /// The factors whose history a proxy fills in, each with the first row of the market that is its own.
    pub proxied: Vec<(usize, usize)>,
}

impl Row {
    /// Returns the row's value by the position file, and its currency. No currency means the account's.
    pub(super) fn stated_worth(&self) -> Option<(f64, Option<Currency>)> {
        let own = self.currency.map(|(currency, _)| currency);
        let Size::Units(units) = self.position.size else { return None };
        let by_price = self.statement.price.and(self.stated_price()).map(|price| price * units);
        // A value that is no round multiple of price × units has been converted.
        let is_unconverted =
            |value: f64| by_price.is_none_or(|plain| ((value / plain).log10().abs() + 0.005).fract() < 0.01);
        match self.statement.value {
            Some(value) => Some((value, self.statement.currency.or(own.filter(|_| is_unconverted(value))))),
            None => by_price.map(|value| (value, own)),
        }
    }
}

impl Matching {
    /// Returns the value in the home currency of a row that is not priced, from what is stated of it.
    fn stated_value(&self, row: &Row, candidates: &Candidates, date: Option<Date>, total: f64) -> Option<f64> {
        let (amount, currency) = match row.position.size {
            Size::Units(0.0) => return Some(0.0),
            Size::Weight(weight) => return Some(weight * total),
            Size::Value(amount) => (amount, row.position.size_currency()),
            Size::Units(_) => row.stated_worth()?,
        };
        self.at_home(amount, currency, candidates, date)
    }

    /// Returns the ratio of our price or value to the position file's, if they are far apart.
    fn gap(&self, row: &Row, priced: &Priced, candidates: &Candidates, date: Option<Date>) -> Option<f64> {
        let pricing =
            row.pricing.as_ref().ok().filter(|_| priced.contract == Contract::Asset && priced.units != 0.0)?;
        let closes = candidates.recent(pricing.sources[0].as_ref().and_then(Source::own)?);
        let large = |ratio: f64| {
            let is_far = |close: &f64| (ratio * close / priced.price - 1.0).abs() > LARGE_GAP;
            Some(ratio).filter(|ratio| ratio.is_finite() && !closes.is_empty() && closes.iter().all(is_far))
        };
        // Where the row names no currency, its price may be written as the series' are.
        let ours = priced.price
            * if row.currency.is_some() || pricing.terms.price_scale.is_some() { pricing.scale } else { 1.0 };
        let by_price = row
            .statement
            .price
            .and(row.stated_price())
            .and_then(|stated| large(ours / stated).and(large(priced.price * pricing.scale / stated)));
        let by_value = || {
            let (value, currency) = row.stated_worth().filter(|_| row.statement.value.is_some())?;
            let at_home = large(priced.value.abs() / self.at_home(value.abs(), currency, candidates, date)?);
            let is_open = row.statement.currency.is_none();
            if is_open {
                large((priced.units * priced.price * pricing.scale / value).abs()).and(at_home)
            } else {
                at_home
            }
        };
        by_price.or_else(by_value)
    }
}

impl Coverage {
    pub(super) fn new(
        matching: Matching,
        book: &Book,
        market: &Market,
        sources: &[Source],
        candidates: &Candidates,
        holdings: &Holdings,
    ) -> Self {
        let first_real = |source: &Source| match *source {
            Source::Extended { own, .. } => {
                let first = candidates.series[own].dates.as_ref().map(|dates| dates[0]);
                Some(market.dates.as_ref()?.partition_point(|date| Some(*date) < first))
            }
            Source::Borrowed { .. } => Some(market.periods()),
            Source::Loaded(_) | Source::Cross { .. } => None,
        };
        let proxied =
            sources.iter().enumerate().filter_map(|(factor, source)| Some((factor, first_real(source)?))).collect();
        let mut coverage = Self { matching, values: Vec::new(), gaps: Vec::new(), uncovered: Vec::new(), proxied };
        if let Ok(exposure) = book.exposure(market, market.periods(), Basis::Change, 0) {
            coverage.reconcile(&exposure, market, candidates, holdings);
        }
        coverage
    }

    fn reconcile(&mut self, exposure: &Exposure, market: &Market, candidates: &Candidates, stated: &Holdings) {
        let (matching, date, mut holdings) = (&self.matching, market.date(market.periods()), exposure.holdings.iter());
        let sign = stated.sign();
        let priced: Vec<Option<&Priced>> =
            matching.rows.iter().map(|row| row.pricing.as_ref().ok().and_then(|_| holdings.next())).collect();
        let rows = || matching.rows.iter().zip(&priced);
        // A fund's file may give weights and no values.
        let weighed = rows().filter_map(|(row, priced)| Some((sign * (*priced)?.value, row.statement.weight?)));
        let (value, weight) = weighed.fold((0.0, 0.0), |sum, (value, weight)| (sum.0 + value, sum.1 + weight));
        let by_weight =
            |row: &Row| row.statement.weight.map(|own| own * value / weight).filter(|value| value.is_finite());
        let worth = |(row, priced): (&Row, &Option<&Priced>)| match priced {
            Some(priced) => Some(priced.value),
            None => matching
                .stated_value(row, candidates, date, stated.value)
                .or_else(|| by_weight(row))
                .map(|value| sign * value),
        };
        self.values = rows().map(worth).collect();
        self.gaps = rows().map(|(row, priced)| matching.gap(row, (*priced)?, candidates, date)).collect();
        let left_out = matching.rows.iter().zip(&self.values).filter(|(row, _)| row.pricing.is_err() && !row.is_zero());
        self.uncovered =
            left_out.map(|(row, value)| Uncovered { name: row.position.name.clone(), value: *value }).collect();
    }

    /// Returns the share of the gross value that is not covered, or `None` if no uncovered row has a known value.
    pub fn uncovered_share(&self) -> Option<f64> {
        let known: Vec<f64> = self.uncovered.iter().filter_map(|row| row.value).collect();
        let share = known.iter().map(|value| value.abs()).sum::<f64>()
            / self.values.iter().flatten().map(|value| value.abs()).sum::<f64>();
        Some(share).filter(|share| !known.is_empty() && share.is_finite())
    }
}
