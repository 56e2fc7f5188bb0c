//! How the holdings were taken: what stands beside the figure, and each row for the editor.

use super::{Action, Block, Tone, Valued};
use crate::{
    analysis::{
        Case, Inputs, Session,
        holdings::{Assembly, Need, Row, Source},
        portfolio::holdings::quote,
    },
    basics::format,
    market::Basis,
};

/// The doubts and guesses that change the figure, each with its other reading.
pub fn blocks(case: &Case) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (index, remark) in case.coverage.remarks.iter().filter(|remark| remark.is_prominent).enumerate() {
        let mut actions: Vec<Action> = remark.offers.iter().map(Action::offer).collect();
        actions.extend((index == 0 && remark.note.is_warning()).then(Action::show_holdings));
        blocks.push(Block::remark(
            if remark.note.is_warning() { Tone::Warning } else { Tone::Muted },
            remark.note.to_string(),
            actions,
        ));
    }
    blocks.extend(case.proxy_note().map(|note| Block::muted(note.to_string())));
    blocks
}

/// For the tabs other than Risk, whose figures leave out the same.
pub fn reminder(session: &Session, inputs: &Inputs) -> Option<Block> {
    let coverage = session.assemble(inputs).ok()?.coverage;
    let remark = coverage.remarks.first().filter(|_| !coverage.uncovered.is_empty())?;
    Some(Block::remark(Tone::Warning, remark.note.to_string(), vec![Action::show_holdings()]))
}

fn unvalued(row: &Row, names: &[&str]) -> Valued {
    let line = row.line.as_ref().ok();
    let source = line.and_then(|line| line.sources[0].as_ref());
    let name = |series: usize| names.get(series).map_or_else(String::new, |name| (*name).to_owned());
    let proxy = match source {
        Some(Source::Extended { proxy, .. } | Source::Borrowed { proxy, .. }) => Some(*proxy),
        _ => None,
    };
    Valued {
        kind: line.map(|line| line.terms.kind.to_owned()),
        series: source.and_then(Source::own).map(name).unwrap_or_default(),
        proxy: proxy.map(name).unwrap_or_default(),
        suggestion: row.lookalike.or(line.and_then(|line| Some(line.short?.0))).map(name).unwrap_or_default(),
        problem: row.gap().filter(|gap| gap.need != Need::Nothing).map(|gap| gap.error.message.to_string()),
        needs_volatility: row.gap().is_some_and(|gap| gap.need == Need::Volatility),
        ..Valued::default()
    }
}

/// One for each holding in force, with values as far as there is an `assembly`.
pub fn rows(session: &Session, inputs: &Inputs, assembly: Option<&Assembly>) -> Vec<Valued> {
    let typed = inputs.assumptions.iter().flat_map(|typed| &typed.assets).map(|asset| asset.name.as_str());
    let names: Vec<&str> = if inputs.assumptions.is_some() { typed.collect() } else { session.names() };
    let exposure = assembly
        .and_then(|Assembly { market, book, .. }| book.exposure(market, market.periods(), Basis::Simple, 0).ok());
    let Some((Assembly { market, book, coverage, .. }, exposure)) = assembly.zip(exposure) else {
        return session.matching(inputs).rows.iter().map(|row| unvalued(row, &names)).collect();
    };
    let mut priced = book.holdings.iter().zip(&exposure.holdings);
    let valued = |((row, value), gap): ((&Row, &Option<f64>), &Option<f64>)| {
        let own = row.line.as_ref().ok().and_then(|_| priced.next());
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
