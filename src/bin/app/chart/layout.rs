//! Lays a chart out: its size, ranges, margins and legend.

use tailgauge::internal::{Axis, Chart, Colour, Layer, Mark, Scale};

use super::ruler::{Ruler, linearise};

pub type Span = (f64, f64);

const CATEGORY_HEIGHT: f64 = 23.0;
const TALLEST: f64 = 720.0;

/// A viewpoint holds what a person has done to a chart.
#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
    /// These names are switched off in the legend.
    pub hidden: Vec<String>,
    pub zoom: Option<Span>,
}

impl Viewpoint {
    pub fn layers<'a>(&self, chart: &'a Chart) -> Vec<&'a Layer> {
        chart.layers.iter().filter(|layer| !self.hidden.contains(&layer.name)).collect()
    }
}

/// A layout tells where a chart was drawn, in CSS pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub x_span: Span,
    pub y_span: Span,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Layout {
    pub fn rulers<'a>(&self, chart: &'a Chart) -> (Ruler<'a>, Ruler<'a>) {
        let y_pixels = if has_rows(chart) { (self.top, self.bottom) } else { (self.bottom, self.top) };
        (
            Ruler { scale: &chart.x.scale, span: self.x_span, pixels: (self.left, self.right) },
            Ruler { scale: &chart.y.scale, span: self.y_span, pixels: y_pixels },
        )
    }
}

pub fn has_rows(chart: &Chart) -> bool {
    matches!(chart.y.scale, Scale::Categories(_))
}

pub fn is_rule(layer: &Layer) -> bool {
    matches!(layer.mark, Mark::VerticalRule | Mark::HorizontalRule)
}

pub fn is_zoomable(chart: &Chart) -> bool {
    matches!(chart.x.scale, Scale::Date | Scale::Period)
}

pub fn is_heat_map(chart: &Chart) -> bool {
    chart.layers.iter().any(|layer| matches!(layer.mark, Mark::Heat(_)))
}

/// Returns whether the axis along the bottom says what it is, or the dates speak for themselves.
pub fn has_x_label(chart: &Chart) -> bool {
    !chart.x.label.is_empty() && chart.x.scale != Scale::Date
}

/// Returns each name with its colour and the class of its swatch. Rules are named in place instead.
pub fn legend_entries(chart: &Chart) -> Vec<(String, Colour, &'static str)> {
    let mut entries: Vec<(String, _, _)> = Vec::new();
    for layer in chart.layers.iter().filter(|layer| !layer.name.is_empty() && !is_rule(layer)) {
        let shape = match layer.mark {
            Mark::Heat(_) => continue,
            Mark::Line | Mark::Intervals(_) => "line",
            Mark::DashedLine => "dashed",
            Mark::Dots | Mark::Markers => "dot",
            Mark::Band(_) => "band",
            _ => "bar",
        };
        if entries.iter().all(|(name, ..)| *name != layer.name) {
            entries.push((layer.name.clone(), layer.colour, shape));
        }
    }
    entries
}

pub fn margins(chart: &Chart) -> (f64, f64) {
    let has_heading = !chart.y.label.is_empty() && !has_rows(chart);
    (if has_heading { 28.0 } else { 10.0 }, if has_x_label(chart) { 44.0 } else { 26.0 })
}

pub fn height(chart: &Chart, width: f64) -> f64 {
    let (above, below) = margins(chart);
    match &chart.y.scale {
        Scale::Categories(names) => {
            let row = if is_heat_map(chart) || names.len() < 6 { 34.0 } else { CATEGORY_HEIGHT };
            (names.len() as f64 * row).clamp(row, TALLEST) + above + below
        }
        _ => (0.42 * width).clamp(270.0, 330.0).round(),
    }
}

/// Returns the linearised range of `values`, widened by `padding` of itself except at zero.
fn span(axis: &Axis, values: &mut dyn Iterator<Item = f64>, padding: f64) -> Span {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut include = |value: f64| {
        let value = linearise(&axis.scale, value);
        if value.is_finite() {
            (low, high) = (low.min(value), high.max(value));
        }
    };
    match (&axis.scale, axis.range) {
        (Scale::Categories(names), _) => return (-0.5, names.len().max(1) as f64 - 0.5),
        (_, Some((first, last))) => [first, last].into_iter().for_each(&mut include),
        _ => values.for_each(&mut include),
    }
    if low > high {
        return (0.0, 1.0);
    }
    if high - low <= 1e-12 * high.abs() {
        let room =
            if matches!(axis.scale, Scale::Date | Scale::Period) || high == 0.0 { 1.0 } else { 0.1 * high.abs() };
        return (low - room, high + room);
    }
    let room = |end: f64| if end == 0.0 || axis.range.is_some() { 0.0 } else { padding * (high - low) };
    (low - room(low), high + room(high))
}

/// Returns the whole of the axis along the bottom. Hidden layers count, so that it holds still.
pub fn full_x_span(chart: &Chart) -> Span {
    let mut values = Vec::new();
    for layer in chart.layers.iter().filter(|layer| layer.mark != Mark::HorizontalRule) {
        let half = if let Mark::Bars(width) = layer.mark { width / 2.0 } else { 0.0 };
        let finite = || layer.x.iter().copied().filter(|x| linearise(&chart.x.scale, *x).is_finite());
        values.extend(finite().reduce(f64::min).map(|low| low - half));
        values.extend(finite().reduce(f64::max).map(|high| high + half));
        match &layer.mark {
            Mark::Intervals(upper) => values.extend(upper),
            Mark::HorizontalBars => values.push(0.0),
            _ => {}
        }
    }
    span(&chart.x, &mut values.into_iter(), if is_zoomable(chart) { 0.004 } else { 0.025 })
}

pub fn y_span(chart: &Chart, layers: &[&Layer], zoom: Option<Span>) -> Span {
    let mut values = layers.iter().filter(|layer| layer.mark != Mark::VerticalRule).flat_map(|layer| {
        let upper: &[f64] = if let Mark::Band(upper) = &layer.mark { upper } else { &[] };
        let is_seen = move |x: f64| is_rule(layer) || zoom.is_none_or(|(low, high)| (low..=high).contains(&x));
        let points = layer.x.iter().zip(&layer.y).chain(layer.x.iter().zip(upper));
        let base = matches!(layer.mark, Mark::Bars(_)).then_some(0.0);
        points.filter(move |(x, _)| is_seen(**x)).map(|(_, y)| *y).chain(base)
    });
    span(&chart.y, &mut values, 0.06)
}
