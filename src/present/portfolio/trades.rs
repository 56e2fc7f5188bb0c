//! What if: one trade, the best hedges, and the steadiest weights.

use crate::{
    analysis::{
        Case, Inputs, Session, Task,
        portfolio::{
            hedges::{Hedge, Hedging, MinimumVariance},
            what_if::{TRADE, TRADE_SIZE, TRADE_UNIT, WhatIf},
        },
    },
    basics::format,
    present::{
        Block, Cell, Control, Input, Section, Table,
        words::{self, Words, job_blocks, optional},
    },
};
use crate::{market::Kind, portfolio::Size};
use std::collections::HashSet;

pub fn sections(session: &Session, case: &Case, inputs: &Inputs, words: &Words) -> Vec<Section> {
    let names = session.tradable(case);
    let chosen = Some(TRADE.text(&inputs.settings)).filter(|name| !name.is_empty()).unwrap_or(names[0]);
    let options = names.iter().map(|name| ((*name).to_owned(), (*name).to_owned())).collect();
    let controls = vec![
        Control::new(TRADE.key, TRADE.label, chosen, Input::Select(options)),
        Control { help: String::new(), ..Control::of(&TRADE_SIZE, &inputs.settings) },
        Control { help: String::new(), ..Control::of(&TRADE_UNIT, &inputs.settings) },
    ];
    let mut blocks = vec![Block::Controls(controls)];
    match session.what_if(case, inputs).transpose() {
        None => blocks.push(Block::muted(
            "Give a size to see the risk before and after that trade. Your holdings stay as they are.",
        )),
        Some(what_if) => {
            blocks.extend(job_blocks(what_if.transpose(), "Trying the trade…", |what_if| trade(&what_if, words)))
        }
    }
    let mut sections = vec![Section::new("what-if", "What if you traded?", blocks)];
    match session.outcome::<Hedging>(Task::Hedges, &inputs.for_method(case.method, &[])) {
        Some(Ok(hedging)) => {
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

fn trade(what_if: &WhatIf, words: &Words) -> Vec<Block> {
    let WhatIf { before, after, .. } = what_if;
    let row = |name: &str, before: Option<f64>, after: Option<f64>| {
        let change = after.zip(before).map(|(after, before)| after - before);
        std::iter::once(Cell::text(name))
            .chain([before, after, change].map(|amount| optional(amount, Cell::money)))
            .collect()
    };
    let rows = vec![row("VaR", Some(before.var), Some(after.var)), row("ES", before.es, after.es)];
    vec![
        Block::text(format!(
            "This trade in {} would {} VaR from {} to {}.",
            what_if.name,
            if after.var < before.var { "lower" } else { "raise" },
            words.money(before.var),
            words.money(after.var)
        )),
        Block::Table(Table::new("Before and after the trade", &["Measure", "Before", "After", "Change"], rows)),
    ]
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
                &[(TRADE.key, &hedge.series), (TRADE_SIZE.key, &size), (TRADE_UNIT.key, "units")],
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
        super::least_shortfall::trial(sizes.into_iter()),
        Block::Table(Table::new("Minimum-variance weights", &["Series", "Now", "Least variance"], rows.collect())),
    ]
}
