//! The risk against a benchmark.

use super::{
    benchmark::{self, Benchmark},
    what_if,
};
use crate::{
    basics::format,
    document::{Block, Cell, Control, Section, Table},
    features::{
        analysis::Analysis,
        words::{Words, job_blocks, optional},
    },
    options::portfolio::BENCHMARK,
};

pub fn section(analysis: &Analysis) -> Section {
    let chosen = analysis.options.desk.benchmark.as_deref().unwrap_or_default();
    let names =
        if analysis.case.market.is_assumed { what_if::tradable(analysis) } else { analysis.session.dataset.names() };
    let stray = Some(chosen).filter(|name| !name.is_empty() && !names.contains(name));
    let names = names.into_iter().chain(stray).map(|name| (name.to_owned(), name.to_owned()));
    let control =
        Control { help: BENCHMARK.help.to_owned(), ..Control::among(&BENCHMARK, chosen, ("", "None"), names) };
    let mut against = vec![Block::Controls(vec![control])];
    if let Some(outcome) = benchmark::of(analysis) {
        against.extend(job_blocks(outcome, "Measuring the benchmark…", |found| blocks(&found, &analysis.words)));
    }
    Section { is_folded: chosen.is_empty(), ..Section::new("benchmark", "Against a benchmark", against) }
}

pub fn blocks(Benchmark { series, risk, ratio, tracking }: &Benchmark, words: &Words) -> Vec<Block> {
    let rows = [(format!("The same money in {series}"), risk), (format!("The difference from {series}"), tracking)]
        .map(|(name, risk)| {
            vec![Cell::text(name), words.money_cell(risk.var), optional(risk.es, |es| words.money_cell(es))]
        });
    let ratio = ratio.map(|ratio| {
        format!("The holdings' VaR is {} times that of the same money in {series}. ", format::fixed(ratio, 2))
    });
    vec![
        Block::text(format!(
            "{}The VaR of falling behind {series} is {}.",
            ratio.unwrap_or_default(),
            words.money(tracking.var)
        )),
        Block::Table(Table::new("Against the benchmark", &["Held", "VaR", "ES"], rows.into())),
    ]
}
