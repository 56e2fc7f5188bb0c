//! The report of `tailgauge var` for reading.

use super::{
    Block, Cell, Section, Table, held, portfolio,
    words::{self, Words},
};
use crate::{
    analysis::{Inputs, RiskReport, Session, risk::RiskRow},
    basics::{Result, format},
    methods,
};

pub fn risk_report_sections(session: &Session, inputs: &Inputs, report: &RiskReport) -> Result<Vec<Section>> {
    let mut first = inputs.clone();
    if let Some(row) = report.results.first() {
        (first.method, first.confidence) = (Some(row.method.to_owned()), row.confidence);
    }
    let case = session.case(&first)?;
    let (words, base) = (Words::new(&case, inputs), words::base_value(&case)?);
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
    blocks.splice(..0, held::statement(session, inputs, &words).map(Block::text));
    let mut ids: Vec<&str> = report.results.iter().map(|row| row.method).collect();
    ids.dedup();
    let mut lines = Vec::new();
    for id in &ids {
        let own = Inputs { method: Some(methods::find(id)?.id.to_owned()), ..inputs.clone() };
        lines.push(Block::muted(super::risk::conventions_line(&session.case(&own)?, &own)));
    }
    blocks.extend(if lines.len() > 2 {
        vec![Block::Fold("The conventions of each method".to_owned(), lines)]
    } else {
        lines
    });
    blocks.extend(report.notes.iter().map(Block::note));
    let mut sections = vec![Section::new("var", "", blocks)];
    if report.portfolio.is_some() {
        sections.extend(portfolio::sections(session, &first)?);
        sections.extend(super::stress::sections(session, &first)?);
    }
    Ok(sections)
}
