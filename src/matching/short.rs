//! Finds proxies for histories so short that they would cut every holding's window.

use super::{
    candidates::Candidates,
    holdings::DEFAULT_WINDOW,
    proxy::{self, Overlap},
    rows::{Row, own_series, pricings},
    sources::Source,
};
use crate::market::SeriesRole;

/// The number of returns below which a history that would halve the window is filled in without being asked.
const SHORTEST_WINDOW: usize = 250;

impl Candidates<'_> {
    /// Finds the asset that moves most like `own`, among those that start earlier and have at least `length` returns.
    fn best_proxy(&self, own: usize, length: usize) -> Option<usize> {
        let first = |series: usize| self.series[series].dates.as_deref().map(|dates| dates[0]);
        let is_fit = |series: &usize| {
            self.role(*series) == SeriesRole::Asset
                && self.returns(*series) >= length
                && first(*series) < first(own)
                && proxy::has_returns(self.series[*series])
        };
        let likeness = |series: usize| {
            (
                series,
                Overlap::of(self.series[own], self.series[series], self.last_date)
                    .and_then(|overlap| overlap.correlation)
                    .unwrap_or(-1.0),
            )
        };
        (0..self.series.len())
            .rev()
            .filter(is_fit)
            .map(likeness)
            .max_by(|left, right| left.1.total_cmp(&right.1))
            .map(|(series, _)| series)
    }

    /// Finds a proxy for each series that would cut the window, and takes it where the cut would be deep.
    pub(super) fn fill_short_histories(&self, rows: &mut [Row], window: Option<usize>) {
        let longest =
            own_series(rows).filter(|series| *series < self.series.len()).map(|series| self.returns(series)).max();
        let wanted = longest.unwrap_or(0).min(window.unwrap_or(DEFAULT_WINDOW));
        for pricing in rows.iter_mut().filter(|row| !row.is_zero()).filter_map(|row| row.pricing.as_mut().ok()) {
            let Some(Source::Loaded(own)) = pricing.sources[0].clone().filter(|_| wanted > 0) else { continue };
            let count = self.returns(own);
            if count * 10 >= wanted * 9 || self.role(own) != SeriesRole::Asset || !proxy::has_returns(self.series[own])
            {
                continue;
            }
            pricing.short = self.best_proxy(own, wanted * 9 / 10).map(|proxy| (proxy, count));
            let is_deep = count < SHORTEST_WINDOW && wanted >= SHORTEST_WINDOW.max(2 * count);
            if let Some((proxy, _)) =
                pricing.short.filter(|_| pricing.terms.proxy.is_none() && (is_deep || window == Some(wanted)))
            {
                pricing.sources[0] = Some(Source::Extended { own, proxy });
            }
        }
        // A series is one factor, so what fills it in for one row does so for all.
        let extended: Vec<Source> = pricings(rows)
            .filter_map(|pricing| pricing.sources[0].clone())
            .filter(|source| matches!(source, Source::Extended { .. }))
            .collect();
        for source in rows
            .iter_mut()
            .filter_map(|row| row.pricing.as_mut().ok())
            .flat_map(|pricing| pricing.sources.iter_mut().flatten())
        {
            extended.iter().find(|other| other.own() == source.own()).inspect(|other| source.clone_from(other));
        }
    }
}
