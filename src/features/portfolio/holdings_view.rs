//! What is held, how it responds, and how its series move together.

use super::holdings::{self, HoldingRow};
use crate::{
    basics::{Result, format},
    document::{Block, Cell, Section, Table},
    features::{
        analysis::Analysis,
        diagnostics::shape::heat_map,
        words::{self, job_cell, optional},
    },
    methods::conventions::REVALUATION,
    risk::Case,
    stats::matrix::Matrix,
};

const MOST_IN_HEAT_MAP: usize = 30;

type Measure = (&'static str, fn(&HoldingRow) -> Option<f64>, fn(f64) -> Cell);

const COLUMNS: [Measure; 9] = [
    ("Units", |row| Some(row.units), |units| Cell::number(units, format::trimmed(units, 3))),
    ("Price", |row| Some(row.price), price),
    ("Value", |row| Some(row.value), Cell::money),
    ("Delta", |row| row.delta, Cell::significant),
    ("Gamma", |row| row.gamma, Cell::significant),
    ("Vega", |row| row.vega, Cell::money),
    ("Theta", |row| row.theta, Cell::money),
    ("Duration", |row| row.duration, Cell::significant),
    ("Convexity", |row| row.convexity, Cell::significant),
];

fn price(price: f64) -> Cell {
    // Not a money cell, which would take the decimals of the values beside it.
    Cell::number(price, if price.abs() < 1.0 { format::money(price) } else { format::fixed(price, 2) })
}

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let case = &analysis.case;
    let mut sections = vec![Section::new("holdings", "What you hold", table(&holdings::rows(case)?))];
    let revaluations = holdings::revaluations(analysis);
    if !revaluations.is_empty() {
        let headings: Vec<&str> =
            std::iter::once("VaR by").chain(REVALUATION.choices().iter().map(|(_, label)| *label)).collect();
        let rows = revaluations.iter().map(|(entry, risks)| {
            std::iter::once(Cell::text(entry.name))
                .chain(risks.iter().map(|risk| job_cell(risk, words::var_cell)))
                .collect()
        });
        sections.push(Section::new("revaluation", "Does curvature matter?", vec![
            Block::text("The same scenarios, priced three ways. Delta draws a straight line, and delta-gamma a parabola. Only full revaluation also lets time pass."),
            Block::Table(Table::new("VaR by revaluation", &headings, rows.collect())),
        ]));
    }
    sections.extend(correlations(case));
    Ok(sections)
}

fn table(rows: &[HoldingRow]) -> Vec<Block> {
    let has_derivatives = rows.iter().any(|row| !matches!(row.kind, "asset" | "cash"));
    let is_used = |(index, (_, value, _)): &(usize, &Measure)| {
        (*index < 3 || has_derivatives) && rows.iter().any(|row| value(row).is_some())
    };
    let columns: Vec<&Measure> = COLUMNS.iter().enumerate().filter(is_used).map(|(_, column)| column).collect();
    let has_quotes = rows.iter().any(|row| row.quote.is_some());
    let headings: Vec<&str> = ["Holding"]
        .into_iter()
        .chain(columns.iter().map(|column| column.0))
        .chain(has_quotes.then_some("Exchange rate"))
        .collect();
    let cells = |row: &HoldingRow| {
        let numbers = columns.iter().map(|(_, value, cell)| optional(value(row), cell));
        let quote = has_quotes.then(|| row.quote.as_ref().map_or_else(Cell::missing, Cell::text));
        std::iter::once(Cell::text(&row.name)).chain(numbers).chain(quote).collect()
    };
    let mut blocks = vec![Block::Table(Table::new("Holdings", &headings, rows.iter().map(cells).collect()))];
    if has_derivatives {
        blocks.push(Block::muted(
            "Delta is the number of units of the underlying that the holding acts like, and gamma its change when that price rises by 1. \
             Vega is the gain for a point of volatility, and theta for a calendar day. A bond loses about its duration in per cent when its yield rises a point.",
        ));
    }
    blocks
}

fn correlations(case: &Case) -> Option<Section> {
    let exposure = case.exposure(case.conventions.basis).ok()?;
    let moves = case.moves(&exposure).ok().filter(|moves| moves.len() > 1)?;
    let shown = moves.len().min(MOST_IN_HEAT_MAP);
    let matrix = Matrix::covariance(&moves[..shown]).correlation();
    let names: Vec<&str> = case.market.factors[..shown].iter().map(|factor| factor.name.as_str()).collect();
    let mut chart = heat_map(&names, &matrix);
    if shown < moves.len() {
        chart.title = format!("Correlations of the first {shown} series");
    }
    Some(Section::new("correlations", "What moves together", vec![Block::Chart(chart)]).folded())
}
