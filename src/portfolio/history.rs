//! A book through past periods: what it really lost, and its value as one series.

use std::ops::Range;

use super::{
    book::{Book, Holding},
    exposure::Exposure,
    position::Size,
};
use crate::{
    basics::{Error, Result, Text, text},
    market::{BASIS, Basis, Factor, Kind, Market},
};

impl Book {
    /// Returns what the book, whose `exposure` on `row` this is, really lost over the next `horizon` periods, and
    /// whether that is mere rounding.
    pub fn realised_loss(
        &self,
        exposure: &Exposure,
        market: &Market,
        row: usize,
        horizon: usize,
    ) -> Result<(f64, bool)> {
        // Going through the same moves as the scenarios keeps a loss equal to VaR exactly equal.
        let on = |exposure: &Exposure| {
            let moves = exposure.moves_over(market, row..row + horizon)?;
            let loss = exposure.loss(&moves);
            Ok((loss, exposure.is_rounding(loss, &moves)))
        };
        on(exposure).or_else(|_: Error| on(&self.exposure(market, row, Basis::Change, horizon)?))
    }

    /// Returns the holdings at the end of `periods` as one asset, whose prices are what they were worth on each row. As
    /// much of it is held as they are worth on `row`.
    pub fn as_one_asset(
        &self,
        market: &Market,
        periods: Range<usize>,
        row: usize,
        basis: Basis,
    ) -> Result<(Market, Self)> {
        let exposure = self.exposure(market, periods.end, Basis::Change, 0)?;
        let mut values = exposure.value_history(market, periods.clone());
        let sign = if exposure.value < 0.0 { -1.0 } else { 1.0 };
        values.iter_mut().for_each(|value| *value *= sign);
        let is_all_pnl = market.factors.iter().all(|factor| factor.kind == Kind::Pnl);
        let crossing = values.iter().rposition(|value| *value <= 1e-9 * exposure.gross);
        let factor = match crossing.filter(|_| basis != Basis::Change) {
            Some(_) if is_all_pnl => Factor::from_flows(
                "Portfolio",
                "",
                Kind::Pnl,
                values.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            ),
            Some(offset) => {
                return Err(Error::holding(text!(
                    "The portfolio's value reaches or crosses zero on {}, so it has no returns as one series. \
                     Use price changes ({}), or {}.",
                    market.label(periods.start + offset),
                    BASIS.set_to(Basis::Change.id()),
                    Text::named("approach=position", "\"Approach: Each position\"")
                ))
                .offer("Use price changes", BASIS.key, Basis::Change.id())
                .offer("Move each position", "approach", "position"));
            }
            None => Factor::from_prices("Portfolio", "", values),
        };
        let dates = market.dates.as_ref().map(|dates| dates[periods.start..=periods.end].to_vec());
        let one =
            Market { dates, frequency: market.frequency, factors: vec![factor], notes: Vec::new(), is_assumed: false };
        let is_resized = row != periods.end && basis != Basis::Change && exposure.value != 0.0;
        let growth =
            if is_resized { self.exposure(market, row, Basis::Change, 0)?.value / exposure.value } else { 1.0 };
        Ok((one, Self::of(vec![Holding::asset("Portfolio", 0, Size::Units(sign * growth))])))
    }
}
