//! Writes down what was worked out for the holdings, so that it holds among other series too.

use std::collections::BTreeSet;

use super::{
    rows::{Matching, pricings},
    sources::Source,
};
use crate::{
    dataset::CurveFile,
    portfolio::{Instrument, PROXY, Position},
};

impl Matching {
    /// Returns the loaded series that any row's price or value depends on.
    pub fn series_in_use(&self) -> impl Iterator<Item = usize> {
        let sources = pricings(&self.rows).flat_map(|pricing| pricing.all_sources());
        let stated = self
            .rows
            .iter()
            .flat_map(|row| [row.currency.map(|(own, _)| own), row.statement.currency, row.position.size_currency()]);
        let routes = stated.flatten().filter_map(|currency| self.rates.route(currency, self.home?)?.ok());
        sources.flat_map(|source| source.parts()).chain(routes.flatten().map(|leg| leg.series))
    }

    /// Returns each curve that prices a row, once.
    pub fn curves(&self) -> Vec<&CurveFile> {
        let mut curves: Vec<_> = pricings(&self.rows).filter_map(|pricing| pricing.curve.as_ref()).collect();
        curves.sort_by_key(|curve| &curve.name);
        curves.dedup_by_key(|curve| curve.name.clone());
        curves
    }

    /// Returns the positions with each match and proxy stated, so that they hold among other series too.
    pub fn settled_positions(&self, names: &[&str]) -> Vec<Position> {
        let mut positions: Vec<Position> = self.rows.iter().map(|row| row.position.clone()).collect();
        for (position, row) in positions.iter_mut().zip(&self.rows) {
            let Ok(pricing) = &row.pricing else { continue };
            let mut state = |key: &str, series: usize| position.terms.insert(key.to_owned(), names[series].to_owned());
            if let Some(Source::Extended { proxy, .. } | Source::Borrowed { proxy, .. }) = pricing.sources[0] {
                state(PROXY.key, proxy);
            }
            let own = pricing.sources[0]
                .as_ref()
                .and_then(Source::own)
                .filter(|_| pricing.terms.instrument != Instrument::Cash);
            own.filter(|own| names[*own] != pricing.terms.names[0]).map(|own| state("series", own));
        }
        positions
    }

    /// Returns the key and the text that state how each of the rates among the series `kept` is read.
    pub fn settled_pairs(&self, kept: &BTreeSet<usize>) -> impl Iterator<Item = (String, String)> {
        let rates = self.rates.0.iter().filter(|rate| kept.contains(&rate.series));
        rates.map(|rate| (rate.key(), rate.quote.pair.to_string()))
    }
}
