//! EWMA variances and covariances through time, and the matrices that they end on.

use super::{
    history::Timeline,
    plots,
    subject::Subject,
    tables,
    unit::{MOST_IN_HEAT_MAP, MOST_IN_MATRIX},
};
use crate::{
    basics::format,
    document::{Axis, Block, Colour, Layer, Scale, Section},
    risk::Case,
    stats::{ewma, matrix::Matrix},
};

/// The most series for which every pair's covariance is drawn. With more, only one series' covariances are.
const MOST_FOR_ALL_PAIRS: usize = 5;

pub fn section(case: &Case, all: &[Subject], chosen: &Subject, lambda: f64) -> Section {
    let (timeline, shown) = (Timeline::new(&case.market), &all[..all.len().min(MOST_IN_HEAT_MAP)]);
    let through_time = |one: &Subject, other: &Subject| ewma::covariances(one.moves(), other.moves(), lambda);
    let chart = |title: &str, description: &str, lines: Vec<(String, Vec<f64>)>| {
        let layer =
            |(index, (name, values)): (usize, &(String, Vec<f64>))| timeline.line(name, Colour::Series(index), values);
        let layers: Vec<Layer> = lines.iter().enumerate().map(layer).collect();
        Block::Chart(timeline.chart(title, description, Axis::new("", Scale::Number), layers))
    };
    let each =
        |values: &dyn Fn(&Subject) -> Vec<f64>| shown.iter().map(|one| (one.name.clone(), values(one))).collect();
    let mut blocks = vec![
        Block::text(format!(
            "Each {}'s figure is λ = {} times the one before, plus 1 − λ times the product of the latest moves. They start from the window's own.",
            case.market.frequency.period(),
            format::trimmed(lambda, 4)
        )),
        chart("EWMA variances", "After each period's move.", each(&|one| through_time(one, one))),
    ];
    if shown.len() > 1 {
        let own = all.iter().position(|one| one.name == chosen.name).unwrap_or(0);
        let pairs = (0..all.len()).flat_map(|one| (0..shown.len()).map(move |other| (one, other)));
        let pairs =
            pairs.filter(
                |(one, other)| if all.len() <= MOST_FOR_ALL_PAIRS { one < other } else { *one == own && *other != own },
            );
        let lines = pairs.map(|(one, other)| {
            (format!("{} and {}", all[one].name, all[other].name), through_time(&all[one], &all[other]))
        });
        blocks.push(chart(
            "EWMA covariances",
            "Examine another series to see its pairs, if not all are drawn.",
            lines.collect(),
        ));
        let ratios = each(&|one| plots::volatility_ratios(one.moves(), lambda));
        blocks.push(chart(
            "Volatility ratios of every series",
            "Today's volatility over that of each past period.",
            ratios,
        ));
        let few = &shown[..shown.len().min(MOST_IN_MATRIX)];
        let covariance = Matrix::symmetric(few.len(), |row, column| through_time(&few[row], &few[column])[case.window]);
        let (correlation, names) =
            (covariance.correlation(), few.iter().map(|one| one.name.as_str()).collect::<Vec<_>>());
        blocks.extend(tables::matrices("EWMA ", &names, &|i, j| correlation.get(i, j), &|i, j| covariance.get(i, j)));
    }
    if all.len() > MOST_IN_MATRIX {
        blocks.push(Block::muted(format!(
            "Of {} series, the charts have the first {} and the matrices {MOST_IN_MATRIX}.",
            all.len(),
            shown.len()
        )));
    }
    Section::new("ewma", "EWMA variances and covariances", blocks)
}
