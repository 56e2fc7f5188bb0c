//! The report of `tailgauge describe` for reading.

use super::{
    command::{DescribeReport, Description},
    tables,
    unit::{MOST_IN_MATRIX, Unit},
    verdicts,
};
use crate::{
    basics::{Audience, format},
    document::{Block, Section},
    features::words,
};

pub fn sections(report: &DescribeReport) -> Vec<Section> {
    let dates = report.first.zip(report.last).map(|(first, last)| format!(", {first} to {last}")).unwrap_or_default();
    let mut opening = vec![Block::text(format!(
        "{}{dates}. A test rejects at a p-value below 5%.",
        format::counted(report.window, report.frequency.period())
    ))];
    opening.extend(words::note_blocks(&report.notes));
    let mut sections = vec![Section::new("window", "", opening)];
    // A portfolio that is its one series would only repeat it.
    let mean = |of: &Description| of.statistics.simple.as_ref().map_or(f64::NAN, |summary| summary.mean);
    let is_repeat =
        |whole: &Description| matches!(&report.series[..], [only] if (mean(only) - mean(whole)).abs() < 1e-15);
    let portfolio = report.portfolio.iter().filter(|whole| !is_repeat(whole)).map(|whole| (whole, true));
    let subjects = report.series.iter().map(|series| (series, false)).chain(portfolio);
    sections.extend(subjects.map(|(description, is_portfolio)| description_section(description, is_portfolio, report)));
    if (2..=MOST_IN_MATRIX).contains(&report.series.len()) {
        let names: Vec<&str> = report.series.iter().map(|series| series.name.as_str()).collect();
        let matrices = tables::matrices("", &names, &|i, j| report.correlation[i][j], &|i, j| report.covariance[i][j]);
        sections.push(Section::new("correlations", "Between the series", matrices.into()));
    }
    sections
}

fn description_section(description: &Description, is_portfolio: bool, report: &DescribeReport) -> Section {
    let (unit, checks) = (Unit::of(description.basis), &description.checks);
    let (lead, advice, _) = verdicts::summary(&description.name, is_portfolio, unit, &checks.tests);
    let mut blocks = vec![Block::lead(lead), Block::text(advice)];
    blocks.extend(tables::statistics(&description.statistics, is_portfolio));
    blocks.push(Block::Table(verdicts::table(&checks.tests, checks.lags, Audience::CommandLine)));
    blocks.extend(tables::classes(&checks.classes, unit));
    blocks.extend(tables::models(&description.models, unit, report.confidence));
    let var_series = description.var_series.as_ref().map(verdicts::of_var_series);
    blocks.extend(var_series.map(|blocks| Block::Fold("The VaR series".to_owned(), blocks)));
    Section::new(&description.name, &description.name, blocks)
}
