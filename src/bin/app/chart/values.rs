//! A chart's numbers in words: at the pointer, and as a table.

use std::sync::Arc;

use tailgauge::internal::{Axis, Cell, Chart, Colour, Layer, Mark, Scale, format};

use super::{
    layout::{Layout, has_rows, is_rule},
    pen::Point,
    ruler::describe,
};
use crate::download::Rows;

const MOST_LINES: usize = 10;

#[derive(Clone, PartialEq)]
pub struct Readout {
    /// This is the point that is read.
    pub at: Point,
    pub heading: String,
    /// Each line has a layer's colour, name and value.
    pub lines: Vec<(Colour, String, String)>,
}

/// Returns the third number of a point, for the marks that have one.
fn extra(layer: &Layer, index: usize) -> Option<f64> {
    match &layer.mark {
        Mark::Band(values) | Mark::Intervals(values) | Mark::Heat(values) => values.get(index).copied(),
        _ => None,
    }
}

fn value_text(chart: &Chart, layer: &Layer, index: usize) -> String {
    let (scale, value) =
        if has_rows(chart) { (&chart.x.scale, layer.x[index]) } else { (&chart.y.scale, layer.y[index]) };
    let text = describe(scale, value);
    match (&layer.mark, extra(layer, index)) {
        (Mark::Heat(_), Some(heat)) => format!("{text}: {}", format::fixed(heat, 3)),
        (_, Some(upper)) => format!("{text} to {}", describe(scale, upper)),
        _ => text,
    }
}

/// Returns the values nearest the pointer: in its row where there are rows, and otherwise in its column.
pub fn readout(chart: &Chart, layers: &[&Layer], layout: &Layout, pointer: Point) -> Option<Readout> {
    let ((across, up), is_by_row) = (layout.rulers(chart), has_rows(chart));
    let nearest = |layer: &Layer| {
        let points = layer.x.iter().zip(&layer.y).map(|(x, y)| (across.pixel(*x), up.pixel(*y))).enumerate();
        let seen = points.filter(|(_, (x, y))| y.is_finite() && (layout.left - 1.0..=layout.right + 1.0).contains(x));
        let scored = seen.map(|(index, point)| {
            let (dx, dy) = ((point.0 - pointer.0).abs(), (point.1 - pointer.1).abs());
            // Pointing at a marker picks it, though other points lie in nearer columns.
            let is_hit = layer.mark == Mark::Markers && dx.hypot(dy) < 7.0;
            (
                if is_hit {
                    dx.hypot(dy) - 7.0
                } else if is_by_row {
                    dy + dx / 1e4
                } else {
                    dx + dy / 1e4
                },
                index,
                point,
            )
        });
        scored.min_by(|left, right| left.0.total_cmp(&right.0))
    };
    let data: Vec<&Layer> = layers.iter().copied().filter(|layer| !is_rule(layer)).collect();
    let candidates = data.iter().filter_map(|layer| Some((*layer, nearest(layer)?)));
    let (first, (_, index, at)) = candidates.min_by(|left, right| left.1.0.total_cmp(&right.1.0))?;
    let line = |layer: &&Layer| {
        let own = if is_by_row {
            nearest(layer).filter(|(_, _, point)| (point.1 - at.1).abs() < 0.45 * up.unit())?.1
        } else {
            let distance = |own: &usize| (across.pixel(layer.x[*own]) - at.0).abs();
            let reach = match &chart.x.scale {
                Scale::Date | Scale::Period => 0.0,
                Scale::Categories(_) => 0.45 * across.unit(),
                _ => 3.0,
            };
            let near = (0..layer.x.len()).filter(|own| distance(own) <= reach && layer.y[*own].is_finite());
            if std::ptr::eq(*layer, first) { index } else { near.min_by(|a, b| distance(a).total_cmp(&distance(b)))? }
        };
        let fallback = if is_by_row { &chart.x.label } else { &chart.y.label };
        let name = if layer.name.is_empty() { fallback } else { &layer.name };
        Some((layer.colour, name.clone(), value_text(chart, layer, own)))
    };
    let heading = match &chart.x.scale {
        _ if is_by_row => describe(&chart.y.scale, first.y[index]),
        scale @ (Scale::Date | Scale::Categories(_)) => describe(scale, first.x[index]),
        scale => format!("{} {}", chart.x.label, describe(scale, first.x[index])),
    };
    Some(Readout { at, heading, lines: data.iter().filter_map(line).take(MOST_LINES).collect() })
}

fn cell(scale: &Scale, value: f64) -> Cell {
    match scale {
        Scale::Date | Scale::Categories(_) => Cell::text(describe(scale, value)),
        _ => Cell::number(value, describe(scale, value)),
    }
}

fn heading(axis: &Axis) -> String {
    let fallback = match axis.scale {
        Scale::Date => "Date",
        Scale::Period => "Period",
        Scale::Categories(_) => "Name",
        _ => "Value",
    };
    if axis.label.is_empty() { fallback.to_owned() } else { axis.label.clone() }
}

/// Returns a table with a column for each line, for lines on the same dates.
fn side_by_side(chart: Arc<Chart>) -> Rows {
    let name = |layer: &Layer| if layer.name.is_empty() { heading(&chart.y) } else { layer.name.clone() };
    let headings = [heading(&chart.x)].into_iter().chain(chart.layers.iter().map(name)).collect();
    let (title, count) = (chart.title.clone(), chart.layers[0].x.len());
    let row = move |index: usize| {
        let values = chart.layers.iter().map(|layer| cell(&chart.y.scale, layer.y[index]));
        [cell(&chart.x.scale, chart.layers[0].x[index])].into_iter().chain(values).collect()
    };
    Rows { title, headings, count, row: Arc::new(row) }
}

/// Returns a table of every point of every layer.
pub fn rows(chart: Arc<Chart>) -> Rows {
    if !chart.layers.is_empty()
        && chart.layers.iter().all(|layer| layer.mark == Mark::Line && layer.x == chart.layers[0].x)
    {
        return side_by_side(chart);
    }
    let mut headings = vec!["Series".to_owned(), heading(&chart.x), heading(&chart.y)];
    let third = chart.layers.iter().find(|layer| extra(layer, 0).is_some());
    headings
        .extend(third.map(|layer| if matches!(layer.mark, Mark::Heat(_)) { "Value" } else { "Upper end" }.to_owned()));
    let (title, width) = (chart.title.clone(), headings.len());
    let count = chart.layers.iter().map(|layer| layer.x.len()).sum();
    let row = move |mut index: usize| {
        let holds_row = |layer: &&Layer| index.checked_sub(layer.x.len()).map(|rest| index = rest).is_none();
        let Some(layer) = chart.layers.iter().find(holds_row) else { return Vec::new() };
        let unless = |mark: Mark, cell: Cell| if layer.mark == mark { Cell::missing() } else { cell };
        let extra_scale = match layer.mark {
            Mark::Band(_) => &chart.y.scale,
            Mark::Intervals(_) => &chart.x.scale,
            _ => &Scale::Number,
        };
        let cells = [
            Cell::text(&layer.name),
            unless(Mark::HorizontalRule, cell(&chart.x.scale, layer.x[index])),
            unless(Mark::VerticalRule, cell(&chart.y.scale, layer.y[index])),
            extra(layer, index).map_or_else(Cell::missing, |value| cell(extra_scale, value)),
        ];
        cells[..width].to_vec()
    };
    Rows { title, headings, count, row: Arc::new(row) }
}
