//! What if you traded?

use super::what_if::{self, WhatIf};
use crate::{
    document::{Block, Cell, Control, Input, Section, Table},
    features::{
        analysis::Analysis,
        words::{Words, job_blocks, optional},
    },
    options::portfolio::{TRADE, TRADE_SIZE, TRADE_UNIT},
};

pub fn section(analysis: &Analysis) -> Section {
    let names = what_if::tradable(analysis);
    let chosen = analysis.options.trade.name.as_deref().unwrap_or(names[0]);
    let options = names.iter().map(|name| ((*name).to_owned(), (*name).to_owned())).collect();
    let mut blocks = vec![Block::Controls(vec![
        Control::new(TRADE.key, TRADE.label, chosen, Input::Select(options)),
        Control { help: String::new(), ..analysis.control(&TRADE_SIZE) },
        Control { help: String::new(), ..analysis.control(&TRADE_UNIT) },
    ])];
    blocks.extend(match what_if::of(analysis) {
        None => vec![Block::muted(
            "Give a size to see the risk before and after that trade. Your holdings stay as they are.",
        )],
        Some(outcome) => job_blocks(outcome, "Trying the trade…", |what_if| trade(&what_if, &analysis.words)),
    });
    Section::new("what-if", "What if you traded?", blocks)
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
