//! The charts of a sample's shape against fitted curves.

use super::{
    plots::{FittedCurve, Sorted},
    tables::model_name,
    unit::Unit,
};
use crate::{
    basics::format,
    document::{Axis, Chart, Colour, Layer, Mark, Scale},
    stats::{
        distributions::{Distribution, Normal},
        matrix::Matrix,
    },
};

const BAND: &str = "95% band";

/// Draws one column of each curve's grid as a line. The first curve must be the normal.
fn curve_layers(curves: &[&FittedCurve], column: usize) -> Vec<Layer> {
    let styles = [(Mark::DashedLine, Colour::Ink), (Mark::Line, Colour::Accent), (Mark::Line, Colour::Series(1))];
    let layer = |(curve, (mark, colour)): (&&FittedCurve, (Mark, Colour))| {
        Layer::new(model_name(&curve.id), mark, colour, curve.grid.iter().map(|point| (point[0], point[column])))
    };
    curves.iter().zip(styles).map(layer).collect()
}

pub fn histogram(sorted: &Sorted, curves: &[&FittedCurve], unit: Unit) -> Chart {
    let (width, bins) = sorted.histogram();
    let mut layers =
        [vec![Layer::new("Observed", Mark::Bars(width), Colour::Muted, bins)], curve_layers(curves, 1)].concat();
    // A share of the sample means more to a reader than a density does.
    layers.iter_mut().flat_map(|layer| &mut layer.y).for_each(|density| *density *= width);
    Chart::new(
        "Histogram with fitted densities",
        "The normal curve and the two others that fit best. The rarest moves may fall outside the chart.",
        Axis::new(unit.label, unit.scale()),
        Axis::new("Share of the sample", Scale::Percent),
        layers,
    )
}

pub fn cumulative(sorted: &Sorted, curves: &[&FittedCurve], unit: Unit) -> Chart {
    let (low, high) = sorted.range();
    let observed = sorted.ranks().into_iter().filter(|rank| (low..=high).contains(&rank.value));
    let observed = Layer::new("Observed", Mark::Dots, Colour::Muted, observed.map(|rank| (rank.value, rank.share)));
    Chart::new(
        "Empirical and fitted CDF",
        "The share of moves at or below each value. The widest gap from a curve is its Kolmogorov–Smirnov distance.",
        Axis::new(unit.label, unit.scale()),
        Axis::new("Share at or below", Scale::Percent).between(0.0, 1.0),
        [vec![observed], curve_layers(curves, 2)].concat(),
    )
}

/// Draws the observed points, with those outside the band in another colour.
fn dots(points: &[((f64, f64), bool)]) -> [Layer; 2] {
    [("Inside the band", Colour::Accent, true), ("Outside", Colour::Bad, false)].map(|(name, colour, is_inside)| {
        Layer::new(name, Mark::Dots, colour, points.iter().filter(|point| point.1 == is_inside).map(|point| point.0))
    })
}

pub fn quantile_plot(sorted: &Sorted, curve: &FittedCurve, unit: Unit) -> Chart {
    let (ranks, quantiles, name) = (sorted.ranks(), &curve.quantiles, model_name(&curve.id));
    let points =
        ranks.iter().zip(quantiles).map(|(rank, at)| ((at[1], rank.value), (at[0]..=at[2]).contains(&rank.value)));
    // The band of a heavy tail's last rank would dwarf the data.
    let extremes = [
        sorted.values()[0],
        sorted.values()[sorted.values().len() - 1],
        quantiles[0][1],
        quantiles[quantiles.len() - 1][1],
    ];
    let (low, high) = (extremes[0].min(extremes[2]), extremes[1].max(extremes[3]));
    let clipped = |value: f64| value.max(low - 0.1 * (high - low)).min(high + 0.1 * (high - low));
    let uppers = quantiles.iter().map(|at| clipped(at[2])).collect();
    let mut layers = vec![
        Layer::new(BAND, Mark::Band(uppers), Colour::Muted, quantiles.iter().map(|at| (at[1], clipped(at[0])))),
        Layer::new("", Mark::DashedLine, Colour::Ink, [extremes[2], extremes[3]].map(|end| (end, end))),
    ];
    layers.extend(dots(&points.collect::<Vec<_>>()));
    Chart::new(
        format!("QQ plot: {name}"),
        "Where the curve fits, the dots follow the line. Dots below it at the left are losses worse than the curve expects.",
        Axis::new(format!("Expected {}", unit.label.to_lowercase()), unit.scale()),
        Axis::new(format!("Observed {}", unit.label.to_lowercase()), unit.scale()),
        layers,
    )
}

/// Draws the values on normal probability paper, or returns `None` for values that never change.
pub fn probability_plot(sorted: &Sorted, unit: Unit) -> Option<Chart> {
    let (ranks, quantiles) = (sorted.ranks(), sorted.normal_curve()?.quantiles);
    let score = |probability: f64| Normal::STANDARD.quantile(probability);
    let scores: Vec<[f64; 3]> = ranks.iter().map(|rank| rank.probabilities.map(score)).collect();
    let along = |slot: usize| quantiles.iter().zip(&scores).map(move |(at, scores)| (at[1], scores[slot]));
    let mut layers = vec![
        Layer::new(BAND, Mark::Band(along(2).map(|(_, score)| score).collect()), Colour::Muted, along(0)),
        Layer::new("", Mark::DashedLine, Colour::Ink, along(1)),
    ];
    layers.extend(
        [0.01, 0.1, 0.5, 0.9, 0.99].map(|share| Layer::horizontal(format::level(share), Colour::Muted, score(share))),
    );
    let points = ranks.iter().zip(&quantiles).zip(&scores);
    let points = points.map(|((rank, at), scores)| ((rank.value, scores[1]), (at[0]..=at[2]).contains(&rank.value)));
    layers.extend(dots(&points.collect::<Vec<_>>()));
    Some(Chart::new(
        "Normal probability plot",
        "Each value against the share of the sample below it, on a scale that makes a normal sample a straight line.",
        Axis::new(unit.label, unit.scale()),
        Axis::new("Normal score", Scale::Number),
        layers,
    ))
}

pub fn mean_excess(sorted: &Sorted, unit: Unit) -> Option<Chart> {
    let points = Some(sorted.mean_excesses()).filter(|points| points.len() > 1)?;
    let along =
        |margins: f64| points.iter().map(move |[threshold, excess, margin]| (*threshold, excess + margins * margin));
    Some(Chart::new(
        "Mean excess of losses",
        "How far a loss goes beyond a threshold, on average. A rising line is a heavy tail; Extreme value (EVT) suits the part that is straight.",
        Axis::new("Threshold of loss", unit.scale()),
        Axis::new("Mean excess", unit.scale()),
        vec![
            Layer::new(BAND, Mark::Band(along(1.0).map(|(_, upper)| upper).collect()), Colour::Muted, along(-1.0)),
            Layer::new("Mean excess", Mark::Line, Colour::Accent, along(0.0)),
        ],
    ))
}

pub fn heat_map(names: &[&str], correlation: &Matrix) -> Chart {
    let pairs = || (0..names.len()).flat_map(|row| (0..names.len()).map(move |column| (row, column)));
    let heat = Mark::Heat(pairs().map(|(row, column)| correlation.get(row, column)).collect());
    let axis = Axis::new("", Scale::Categories(names.iter().map(ToString::to_string).collect()));
    Chart::new(
        "Correlations",
        "Over the window. The nearer to 1, the less one series offsets another; in a crisis most move closer to 1.",
        axis.clone(),
        axis,
        vec![Layer::new("", heat, Colour::Accent, pairs().map(|(row, column)| (column as f64, row as f64)))],
    )
}

/// Draws a histogram of values that are not moves, to which only the normal curve is fitted.
pub fn plain_histogram(title: &str, values: &[f64], label: &'static str) -> Option<Chart> {
    let sorted = Sorted::new(values);
    let chart = histogram(&sorted, &[&sorted.normal_curve()?], Unit { label, ..Unit::MONEY });
    Some(Chart {
        title: title.to_owned(),
        description: "With the normal curve of the same mean and deviation.".to_owned(),
        ..chart
    })
}
