//! The best hedges, and the steadiest weights.

use std::collections::HashSet;

use super::{
    hedges::{self, Hedge, Hedging, MinimumVariance},
    least_shortfall_view,
};
use crate::{
    basics::format,
    document::{Block, Cell, Section, Table},
    features::{
        analysis::Analysis,
        words::{self, Words, job_blocks, optional},
    },
    jobs::Outcome,
    market::Kind,
    options::portfolio::{TRADE, TRADE_SIZE, TRADE_UNIT},
    portfolio::Size,
    risk::Case,
};

pub fn sections(analysis: &Analysis) -> Vec<Section> {
    let (Analysis { case, words, .. }, mut sections) = (analysis, Vec::new());
    match hedges::of(analysis) {
        Outcome::Ready(Ok(hedging)) => {
            if !hedging.hedges.is_empty() {
                sections.push(Section::new("hedges", "The best hedge in each asset", hedges(&hedging, words)).folded());
            }
            let weights = hedging.minimum_variance.map(|best| weights(&best, case, hedging.before.var, words));
            sections.extend(
                weights.map(|blocks| Section::new("weights", "The weights of least variance", blocks).folded()),
            );
        }
        other => sections.push(
            Section::new(
                "hedges",
                "The best hedge in each asset",
                job_blocks(other, "Finding hedges…", |_| Vec::new()),
            )
            .folded(),
        ),
    }
    sections
}

fn hedges(hedging: &Hedging, words: &Words) -> Vec<Block> {
    let row = |hedge: &Hedge| {
        let size = format!("{:.4}", hedge.units);
        vec![
            Cell::text(&hedge.series),
            Cell::significant(hedge.units),
            Cell::money(hedge.value),
            optional(hedge.after.map(|risk| risk.var), Cell::money),
            Cell::button(words::action(
                "Try",
                &[(&TRADE, &hedge.series), (&TRADE_SIZE, &size), (&TRADE_UNIT, "units")],
            )),
        ]
    };
    vec![
        Block::text(format!(
            "The one trade in each series that leaves the least variance. VaR is now {}.",
            words.money(hedging.before.var)
        )),
        Block::Table(Table::new(
            "Best hedges",
            &["Series", "Units", "Money", "VaR after", "Trade"],
            hedging.hedges.iter().map(row).collect(),
        )),
    ]
}

fn weights(best: &MinimumVariance, case: &Case, var: f64, words: &Words) -> Vec<Block> {
    let rows = best
        .weights
        .iter()
        .map(|weight| vec![Cell::text(&weight.series), Cell::percent(weight.now), Cell::percent(weight.best)]);
    // Of several holdings of one series, the first takes its whole weight.
    let mut taken = HashSet::new();
    let mut sizes: Vec<(&str, Size)> = Vec::new();
    for (holding, factor) in case.book.holdings.iter().filter_map(|holding| Some((holding, holding.factors[0]?))) {
        let money = if taken.insert(factor) { best.weights[factor].best * best.invested } else { 0.0 };
        let series = &case.market.factors[factor];
        let size = if series.kind == Kind::Price {
            Size::Units(money / series.price(case.market.periods()))
        } else {
            Size::Value(money)
        };
        sizes.extend(sizes.iter().all(|(name, _)| *name != holding.name).then_some((holding.name.as_str(), size)));
    }
    let after = best.after.map_or(format::MISSING.to_owned(), |risk| words.money(risk.var));
    vec![
        Block::text(format!(
            "The same money at the weights of least variance, short sales allowed, has a VaR of {after} against {}. They are fitted to the past and ignore return.",
            words.money(var)
        )),
        least_shortfall_view::trial(sizes.into_iter()),
        Block::Table(Table::new("Minimum-variance weights", &["Series", "Now", "Least variance"], rows.collect())),
    ]
}
