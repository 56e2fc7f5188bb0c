//! What became of each holding, for the editor in the side panel.

use crate::{
    basics::{Audience, Wording, format},
    dataset::Dataset,
    document::Valued,
    features::portfolio::holdings::quote,
    market::Basis,
    matching::{Assembly, Holdings, Matching, Need, Row, Source},
};

fn unvalued(row: &Row, names: &[&str]) -> Valued {
    let pricing = row.pricing.as_ref().ok();
    let source = pricing.and_then(|pricing| pricing.sources[0].as_ref());
    let name = |series: usize| names.get(series).map_or_else(String::new, |name| (*name).to_owned());
    let proxy = match source {
        Some(Source::Extended { proxy, .. } | Source::Borrowed { proxy, .. }) => Some(*proxy),
        _ => None,
    };
    Valued {
        kind: pricing.map(|pricing| pricing.terms.kind.to_owned()),
        series: source.and_then(Source::own).map(name).unwrap_or_default(),
        proxy: proxy.map(name).unwrap_or_default(),
        suggestion: row.lookalike.or(pricing.and_then(|pricing| Some(pricing.short?.0))).map(name).unwrap_or_default(),
        problem: row
            .obstacle()
            .filter(|obstacle| obstacle.need != Need::Nothing)
            .map(|obstacle| obstacle.error.full_message().words(Audience::Page).to_owned()),
        needs_volatility: row.obstacle().is_some_and(|obstacle| obstacle.need == Need::Volatility),
        ..Valued::default()
    }
}

/// Returns what became of each holding in force, with values as far as there is an `assembly`.
pub fn valuations(dataset: &Dataset, holdings: &Holdings, assembly: Option<&Assembly>) -> Vec<Valued> {
    let typed = holdings.assumptions.iter().flat_map(|typed| &typed.assets).map(|asset| asset.name.as_str());
    let names: Vec<&str> = if holdings.assumptions.is_some() { typed.collect() } else { dataset.names() };
    let exposure = assembly
        .and_then(|Assembly { market, book, .. }| book.exposure(market, market.periods(), Basis::Simple, 0).ok());
    let Some((Assembly { market, book, coverage, .. }, exposure)) = assembly.zip(exposure) else {
        return Matching::new(dataset, holdings).rows.iter().map(|row| unvalued(row, &names)).collect();
    };
    let mut priced = book.holdings.iter().zip(&exposure.holdings);
    let valued = |((row, value), gap): ((&Row, &Option<f64>), &Option<f64>)| {
        let own = row.pricing.as_ref().ok().and_then(|_| priced.next());
        Valued {
            units: own.map(|(_, priced)| priced.units),
            value: *value,
            quote: own.and_then(|(holding, priced)| quote(coverage.matching.home, holding, priced, market)),
            doubt: gap.map(|ratio| format!("{} times what the file states", format::significant(ratio, 3))),
            ..unvalued(row, &names)
        }
    };
    coverage.matching.rows.iter().zip(&coverage.values).zip(&coverage.gaps).map(valued).collect()
}
