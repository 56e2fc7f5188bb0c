//! Writes down what was worked out for the holdings, so that it holds among other series too.

use std::collections::BTreeSet;

use super::{
    HOME_CURRENCY, MATCH_BY, UNMATCHED,
    rows::{Matching, lines},
    sources::Source,
};
use crate::{
    analysis::{Inputs, Session},
    portfolio::{Instrument, PROXY},
};

impl Matching {
    /// The loaded series that any row's price or value depends on.
    pub fn series_in_use(&self) -> impl Iterator<Item = usize> {
        let sources = lines(&self.rows).flat_map(|line| line.all_sources());
        let stated = self
            .rows
            .iter()
            .flat_map(|row| [row.currency.map(|(own, _)| own), row.statement.currency, row.position.size_currency()]);
        let routes = stated.flatten().filter_map(|currency| self.rates.route(currency, self.home?)?.ok());
        sources.flat_map(|source| source.parts()).chain(routes.flatten().map(|leg| leg.series))
    }

    /// Each curve that prices a row.
    pub fn curves(&self) -> Vec<&super::CurveFile> {
        let mut curves: Vec<_> = lines(&self.rows).filter_map(|line| line.curve.as_ref()).collect();
        curves.sort_by_key(|curve| &curve.name);
        curves.dedup_by_key(|curve| curve.name.clone());
        curves
    }

    /// States in `inputs` each match, proxy and rate, and the home currency, for a session with the series `kept` alone.
    pub fn settle(&self, inputs: &mut Inputs, names: &[&str], kept: &BTreeSet<usize>) {
        inputs.holdings = self.rows.iter().map(|row| row.position.clone()).collect();
        for (position, line) in inputs
            .holdings
            .iter_mut()
            .zip(&self.rows)
            .filter_map(|(position, row)| Some((position, row.line.as_ref().ok()?)))
        {
            let mut state = |key: &str, series: usize| position.terms.insert(key.to_owned(), names[series].to_owned());
            if let Some(Source::Extended { proxy, .. } | Source::Borrowed { proxy, .. }) = line.sources[0] {
                state(PROXY.key, proxy);
            }
            let own =
                line.sources[0].as_ref().and_then(Source::own).filter(|_| line.terms.instrument != Instrument::Cash);
            own.filter(|own| names[*own] != line.terms.names[0]).map(|own| state("series", own));
        }
        inputs.settings.remove(MATCH_BY.key);
        if let Some(home) = self.home {
            inputs.settings.insert(HOME_CURRENCY.key.to_owned(), home.to_string());
            let rates = self.rates.0.iter().filter(|rate| kept.contains(&rate.series));
            inputs.settings.extend(rates.map(|rate| (rate.key(), rate.quote.pair.to_string())));
        }
    }
}

impl Session {
    /// The page answers for what can be priced unless it is told not to, where the command refuses.
    /// This says so in the inputs if it matters, so that a saved analysis repeats on either.
    pub fn as_on_the_page(&self, inputs: &Inputs) -> Inputs {
        let lenient = inputs.clone().with(&UNMATCHED, "skip");
        let has_gaps = || {
            self.assemble(&lenient)
                .is_ok_and(|assembly| assembly.coverage.matching.rows.iter().any(|row| row.gap().is_some()))
        };
        if !inputs.holdings.is_empty() && !inputs.settings.contains_key(UNMATCHED.key) && has_gaps() {
            lenient
        } else {
            inputs.clone()
        }
    }
}
