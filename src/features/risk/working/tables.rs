//! The long tables of the working, each in a fold.

use crate::{
    basics::format,
    document::{Block, Cell, Extent, Table},
    features::{risk::detail::Detail, words::Words},
    market::{Basis, Factor},
    methods::{FirstPaths, Method, Steps, VolatilityModel, VolatilityWeighted, conventions::Mean},
    risk::Case,
    stats::ewma,
};

fn fold(title: &str, about: &str, headings: &[&str], rows: Vec<Vec<Cell>>) -> Block {
    Block::Fold(title.to_owned(), vec![Block::muted(about), Block::Table(Table::new(title, headings, rows))])
}

pub fn residuals(case: &Case, steps: &Steps, words: &Words, extent: Extent) -> Block {
    const TITLE: &str = "Every surprise";
    if extent == Extent::Brief {
        return Block::Fold(TITLE.to_owned(), vec![Block::Withheld]);
    }
    let row = |(period, [gain, volatility, surprise]): &(usize, [f64; 3])| {
        let date = case.market.label(case.periods().start + period + 1);
        vec![
            Cell::text(date),
            words.money_cell(-gain),
            words.money_cell(*volatility),
            Cell::number(*surprise, format::fixed(*surprise, 3)),
        ]
    };
    let about = if steps.log_base.is_some() {
        "The latest first. Losses are in logarithms, less their mean."
    } else {
        "The latest first. Losses are less their mean."
    };
    fold(
        TITLE,
        about,
        &["Date", "Loss", "Volatility before it", "Surprise"],
        steps.periods.iter().rev().map(row).collect(),
    )
}

pub fn simulation(detail: &Detail, words: &Words) -> Vec<Block> {
    let mut blocks = Vec::new();
    if let Some(FirstPaths { names, root, draws }) = &detail.first_paths {
        let headings =
            |first: &'static str| [first].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>();
        let row = |first: Cell, values: &[f64]| {
            [first]
                .into_iter()
                .chain(values.iter().map(|value| Cell::number(*value, format::fixed(*value, 6))))
                .collect()
        };
        let rows = names.iter().zip(root).map(|(name, values)| row(Cell::text(name), values)).collect();
        blocks.push(fold(
            "The Cholesky factor",
            "Times its own transpose, it gives one period's covariances.",
            &headings("Series"),
            rows,
        ));
        let parts = [
            ("The first raw draws", "Independent, standard and normal."),
            (
                "The first correlated draws",
                "The factor times the raw draws: a period's moves, before any mean, jump or fat tail.",
            ),
        ];
        for (part, (title, about)) in parts.into_iter().enumerate().filter(|_| !draws.is_empty()) {
            let rows = draws.iter().zip(1..).map(|(draw, path)| row(Cell::count(path), &draw[part])).collect();
            blocks.push(fold(title, about, &headings("Path"), rows));
        }
    }
    if !detail.worst_paths.is_empty() {
        let row = |((path, loss), rank): (&(usize, f64), usize)| {
            vec![Cell::count(rank), Cell::count(*path), words.money_cell(*loss)]
        };
        let rows = detail.worst_paths.iter().zip(1..).map(row).collect();
        blocks.push(fold(
            "The ranked simulated losses",
            "From the worst to just beyond VaR. The workbook goes on.",
            &["Rank", "Path", "Loss"],
            rows,
        ));
    }
    blocks
}

/// Shows how Hull and White's method rescales the period that ends on `row`.
pub fn rescaling(case: &Case, row: usize) -> Option<Vec<Block>> {
    const MOST_SERIES: usize = 12;
    let Method::VolatilityWeighted(VolatilityWeighted { volatility, lambda, mean, .. }) = case.model.method else {
        return None;
    };
    let applies = volatility == VolatilityModel::Ewma && mean == Mean::Zero && case.conventions.basis != Basis::Change;
    let exposure = case.exposure(case.conventions.basis).ok().filter(|_| applies && !case.conventions.is_one_series)?;
    let period = row.checked_sub(case.periods().start + 1)?;
    let of_series = |(moves, factor): (&&[f64], &Factor)| {
        let variances = ewma::variances(moves, 0.0, lambda);
        let [then, now] = [variances[period], variances[moves.len()]].map(f64::sqrt);
        let numbers = [moves[period], then, now, moves[period] * now / then];
        let cells = numbers.map(|number| {
            if number.is_finite() { Cell::number(number, format::fixed(number, 6)) } else { Cell::missing() }
        });
        [Cell::text(&factor.name)].into_iter().chain(cells).collect()
    };
    let rows = case.moves(&exposure).ok()?.iter().zip(&case.market.factors).take(MOST_SERIES).map(of_series).collect();
    Some(vec![
        Block::text(format!(
            "For {}, which is at the cut-off, that gives these moves. Each σ is an EWMA.",
            case.market.label(row)
        )),
        Block::Table(Table::new("Rescaled moves", &["Series", "Move r", "σ then", "σ now", "Rescaled"], rows)),
    ])
}
