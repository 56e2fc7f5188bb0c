//! The weights of least ES, and what more return would have cost.

use super::least_shortfall::{self, LeastShortfall, Point, Weight};
use crate::{
    basics::format,
    document::{Action, Axis, Block, Cell, Chart, Colour, Layer, Mark, Scale, Section, Table},
    features::{
        analysis::Analysis,
        words::{Words, job_blocks},
    },
    jobs::Outcome,
    options::{
        Edit,
        portfolio::{CAP, FLOOR},
    },
    portfolio::Size,
};

/// Returns a button that gives the holdings these sizes.
pub fn trial<'a>(sizes: impl Iterator<Item = (&'a str, Size)>) -> Block {
    let sizes = sizes.map(|(name, size)| (name.to_owned(), size)).collect();
    Block::Actions(vec![Action::edit("Try these weights", [Edit::Resize(sizes)])])
}

pub fn section(analysis: &Analysis) -> Option<Section> {
    let blocks = match (analysis.case.positions.len() > 1).then(|| least_shortfall::of(analysis))? {
        Outcome::Ready(Ok(None)) => return None,
        outcome => job_blocks(outcome, "Finding the weights…", |found| {
            found.iter().flat_map(|found| result(found, &analysis.words)).collect()
        }),
    };
    let controls = vec![analysis.control(&CAP), analysis.control(&FLOOR)];
    Some(
        Section::new("least-es", "The weights of least ES", [vec![Block::Controls(controls)], blocks].concat())
            .folded(),
    )
}

fn result(found: &LeastShortfall, words: &Words) -> Vec<Block> {
    let mut weights: Vec<&Weight> = found.weights.iter().collect();
    weights.sort_by(|left, right| right.weight.total_cmp(&left.weight));
    let rows = weights.iter().map(|one| vec![Cell::text(&one.name), Cell::percent(one.now), Cell::percent(one.weight)]);
    let layer = |name: &str, mark, colour, points: &[Point]| {
        Layer::new(name, mark, colour, points.iter().map(|point| (point.es, point.mean_return)))
    };
    vec![
        Block::text(format!(
            "With no short sales, the same money in the same assets would have had a plain one-{} ES of {} in the window, against {} now. \
             It earned {} a year, against {}. These weights are fitted to the past, and leave out any cash, bonds and derivatives.",
            words.period,
            words.money(found.es),
            words.money(found.now.es),
            format::percent(found.mean_return, 1),
            format::percent(found.now.mean_return, 1)
        )),
        trial(found.weights.iter().map(|one| (one.name.as_str(), one.size))),
        Block::Table(Table::new("Weights of least ES", &["Holding", "Now", "Least ES"], rows.collect())),
        Block::Chart(Chart::new(
            "ES against return",
            "The least ES at which each mean return could have been had in the window.",
            Axis::new("ES", Scale::Money),
            Axis::new("Mean return a year", Scale::Percent),
            vec![
                layer("Frontier", Mark::Line, Colour::Muted, &found.frontier),
                layer(
                    "These weights",
                    Mark::Markers,
                    Colour::Accent,
                    &[Point { es: found.es, mean_return: found.mean_return }],
                ),
                layer("Now", Mark::Markers, Colour::Ink, &[found.now]),
            ],
        )),
    ]
}
