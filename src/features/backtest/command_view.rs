//! The report of `tailgauge backtest` for reading.

use super::{
    command::{BacktestReport, BacktestRow},
    verdict::{self, p_value_cell},
};
use crate::{
    backtest::TestId,
    basics::format,
    document::{Block, Cell, Section, Table, Tone},
};

pub fn sections(report: &BacktestReport) -> Vec<Section> {
    let mut blocks = Vec::new();
    let tested = || report.results.iter().filter_map(|row| Some((row, row.assessment.as_ref()?)));
    if let [(row, assessment)] = tested().collect::<Vec<_>>()[..] {
        blocks.push(Block::lead(verdict::sentence(&row.method, assessment, row.confidence)));
    }
    blocks.extend(report.rankings.iter().map(|ranking| Block::lead(ranking.summary.clone())));
    blocks.push(table(&report.results));
    blocks.extend(report.description.iter().map(Block::muted));
    blocks.extend(report.notes.iter().map(Block::note));
    let details = tested().flat_map(|(row, assessment)| {
        std::iter::once(Block::toned(Tone::Strong, format!("{} at {}", row.method, row.confidence)))
            .chain(verdict::test_blocks(assessment))
    });
    blocks.push(Block::Fold("Every test".to_owned(), details.collect()));
    let mut sections = vec![Section::new("backtest", "", blocks)];
    for (title, rows) in [("Sweep", &report.sweep), ("Series by series", &report.series)] {
        sections.extend((!rows.is_empty()).then(|| Section::new(title, title, vec![table(rows)])));
    }
    sections
}

fn table(rows: &[BacktestRow]) -> Block {
    let cells = |row: &BacktestRow| {
        let name =
            row.variant.as_ref().map_or_else(|| row.method.clone(), |variant| format!("{} {variant}", row.method));
        let mut cells = vec![Cell::text(name), Cell::number(row.confidence.level(), row.confidence.to_string())];
        cells.extend(row.error.iter().map(Cell::text));
        cells.extend(row.assessment.iter().flat_map(|assessment| {
            [
                Cell::count(assessment.violations),
                Cell::number(assessment.expected, format::fixed(assessment.expected, 1)),
                Cell::money(assessment.scores.excess),
                Cell::significant(assessment.scores.pinball),
                p_value_cell(assessment, TestId::Binomial),
                p_value_cell(assessment, TestId::ConditionalCoverage),
                Cell::text(verdict::judgement(assessment).1),
            ]
        }));
        cells
    };
    let headings =
        ["Method", "Confidence", "Violations", "Expected", "Excess", "Pinball", "Count p", "Coverage p", "Verdict"];
    Block::Table(Table::new("", &headings, rows.iter().map(cells).collect()))
}
