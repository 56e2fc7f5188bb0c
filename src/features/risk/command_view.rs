//! The report of `tailgauge var` for reading.

use super::{
    command::{RiskReport, RiskRow},
    view,
};
use crate::{
    basics::{Audience, Result, format},
    document::{Block, Cell, Section, Table},
    features::{analysis::Analysis, guess, portfolio, stress, words},
    jobs::Session,
    methods,
    options::Inputs,
};

pub fn sections(session: &Session, inputs: &Inputs, report: &RiskReport) -> Result<Vec<Section>> {
    let mut first = inputs.clone();
    if let Some(row) = report.results.first() {
        (first.method, first.confidence) = (Some(row.method.to_owned()), row.confidence);
    }
    let analysis = Analysis::new(session, &first, Audience::CommandLine)?;
    let (words, base) = (&analysis.words, words::base_value(&analysis.case)?);
    let has_simulation = report.results.iter().any(|row| row.sampling_error.is_some());
    let cells = |row: &RiskRow| {
        let mut cells = vec![Cell::text(row.method), Cell::number(row.confidence.level(), row.confidence.to_string())];
        let Some(var) = row.var else { return [cells, row.error.iter().map(Cell::text).collect()].concat() };
        let interval =
            row.interval.as_ref().map(|one| format!("{} to {}", format::fixed(one.low, 2), format::fixed(one.high, 2)));
        cells.extend([
            Cell::number(var, format::fixed(var, 2)),
            words::optional(base.map(|value| var / value), Cell::percent),
            words::optional(row.es, |es| Cell::number(es, format::fixed(es, 2))),
            interval.map_or_else(Cell::missing, Cell::text),
        ]);
        cells.extend(has_simulation.then(|| words::optional(row.sampling_error, Cell::money)));
        cells
    };
    let today = report.date.map(|date| format!(" on {date}")).unwrap_or_default();
    let mut headings = vec!["Method", "Confidence", "VaR", "Of value", "ES", "95% interval of VaR"];
    headings.extend(has_simulation.then_some("Sampling error"));
    let mut blocks = vec![
        Block::lead(format!("Losses over {} on holdings worth {}{today}.", words.horizon(), words.money(report.value))),
        Block::Table(Table::new("", &headings, report.results.iter().map(cells).collect())),
    ];
    blocks.splice(..0, guess::statement(&analysis).map(Block::text));
    let mut ids: Vec<&str> = report.results.iter().map(|row| row.method).collect();
    ids.dedup();
    let mut lines = Vec::new();
    for id in &ids {
        lines.push(Block::muted(view::conventions_line(&analysis, methods::find(id)?)));
    }
    blocks.extend(if lines.len() > 2 {
        vec![Block::Fold("The conventions of each method".to_owned(), lines)]
    } else {
        lines
    });
    blocks.extend(report.notes.iter().map(Block::note));
    let mut sections = vec![Section::new("var", "", blocks)];
    if report.portfolio.is_some() {
        sections.extend(portfolio::view::sections(&analysis)?);
        sections.extend(stress::view::sections(&analysis)?);
    }
    Ok(sections)
}
