//! Sets what a broker's file says each row is worth beside what our prices make of it.

use super::{
    assembly::{Coverage, Uncovered},
    rows::{Matching, Row, Shelf},
    sources::Source,
};
use crate::{
    analysis::Inputs,
    basics::Date,
    market::{Currency, Market},
    portfolio::{Contract, Exposure, Priced, SIDE, Size},
};

/// Further apart than this from each of the last closes, two prices are not of the same thing or day.
const LARGE_GAP: f64 = 0.05;

impl Row {
    /// What the file says it is worth, and in which currency. With none, that is the account's.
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
    /// What a row that is not priced is worth at home.
    fn stated_value(&self, row: &Row, shelf: &Shelf, date: Option<Date>, total: f64) -> Option<f64> {
        let (amount, currency) = match row.position.size {
            Size::Units(0.0) => return Some(0.0),
            Size::Weight(weight) => return Some(weight * total),
            Size::Value(amount) => (amount, row.position.size_currency()),
            Size::Units(_) => row.stated_worth()?,
        };
        self.at_home(amount, currency, shelf, date)
    }

    /// Our price or value over the file's, where they are far apart.
    fn gap(&self, row: &Row, priced: &Priced, shelf: &Shelf, date: Option<Date>) -> Option<f64> {
        let line = row.line.as_ref().ok().filter(|_| priced.contract == Contract::Asset && priced.units != 0.0)?;
        let closes = shelf.recent(line.sources[0].as_ref().and_then(Source::own)?);
        let large = |ratio: f64| {
            let is_far = |close: &f64| (ratio * close / priced.price - 1.0).abs() > LARGE_GAP;
            Some(ratio).filter(|ratio| ratio.is_finite() && !closes.is_empty() && closes.iter().all(is_far))
        };
        // Where the row names no currency, its price may be written as the series' are.
        let ours =
            priced.price * if row.currency.is_some() || line.terms.price_scale.is_some() { line.scale } else { 1.0 };
        let by_price = row
            .statement
            .price
            .and(row.stated_price())
            .and_then(|stated| large(ours / stated).and(large(priced.price * line.scale / stated)));
        let by_value = || {
            let (value, currency) = row.stated_worth().filter(|_| row.statement.value.is_some())?;
            let at_home = large(priced.value.abs() / self.at_home(value.abs(), currency, shelf, date)?);
            let is_open = row.statement.currency.is_none();
            if is_open { large((priced.units * priced.price * line.scale / value).abs()).and(at_home) } else { at_home }
        };
        by_price.or_else(by_value)
    }
}

impl Coverage {
    pub(super) fn reconcile(&mut self, exposure: &Exposure, market: &Market, shelf: &Shelf, inputs: &Inputs) {
        let (matching, date, mut holdings) = (&self.matching, market.date(market.periods()), exposure.holdings.iter());
        let sign = if SIDE.text(&inputs.settings) == "short" { -1.0 } else { 1.0 };
        let priced: Vec<Option<&Priced>> =
            matching.rows.iter().map(|row| row.line.as_ref().ok().and_then(|_| holdings.next())).collect();
        let rows = || matching.rows.iter().zip(&priced);
        // A fund's file may give weights and no values.
        let weighed = rows().filter_map(|(row, priced)| Some((sign * (*priced)?.value, row.statement.weight?)));
        let (value, weight) = weighed.fold((0.0, 0.0), |sum, (value, weight)| (sum.0 + value, sum.1 + weight));
        let by_weight =
            |row: &Row| row.statement.weight.map(|own| own * value / weight).filter(|value| value.is_finite());
        let worth = |(row, priced): (&Row, &Option<&Priced>)| match priced {
            Some(priced) => Some(priced.value),
            None => matching
                .stated_value(row, shelf, date, inputs.value)
                .or_else(|| by_weight(row))
                .map(|value| sign * value),
        };
        self.values = rows().map(worth).collect();
        self.gaps = rows().map(|(row, priced)| matching.gap(row, (*priced)?, shelf, date)).collect();
        let gaps = matching.rows.iter().zip(&self.values).filter(|(row, _)| row.line.is_err() && !row.is_zero());
        self.uncovered =
            gaps.map(|(row, value)| Uncovered { name: row.position.name.clone(), value: *value }).collect();
    }

    /// Of all the value, long or short. None where no uncovered row has a known value.
    pub fn uncovered_share(&self) -> Option<f64> {
        let known: Vec<f64> = self.uncovered.iter().filter_map(|row| row.value).collect();
        let share = known.iter().map(|value| value.abs()).sum::<f64>()
            / self.values.iter().flatten().map(|value| value.abs()).sum::<f64>();
        Some(share).filter(|share| !known.is_empty() && share.is_finite())
    }
}
