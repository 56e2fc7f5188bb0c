//! Lays a chart out and draws its frame: ranges, margins, gridlines and labels.

use plotters::style::text_anchor::HPos;
use tailgauge::internal::{Axis, Chart, Layer, Mark, Scale};

use super::{
    marks,
    pen::{Pen, Point},
    ruler::{Ruler, straighten},
};

pub type Span = (f64, f64);

const CATEGORY_HEIGHT: f64 = 23.0;
const TALLEST: f64 = 720.0;

/// What a person has done to a chart.
#[derive(Clone, Default, PartialEq)]
pub struct Viewpoint {
    /// Names switched off in the legend.
    pub hidden: Vec<String>,
    pub zoom: Option<Span>,
}

impl Viewpoint {
    pub fn layers<'a>(&self, chart: &'a Chart) -> Vec<&'a Layer> {
        chart.layers.iter().filter(|layer| !self.hidden.contains(&layer.name)).collect()
    }
}

/// Where a chart was drawn, in CSS pixels.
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

fn is_heat_map(chart: &Chart) -> bool {
    chart.layers.iter().any(|layer| matches!(layer.mark, Mark::Heat(_)))
}

/// Whether the axis along the bottom says what it is, or the dates speak for themselves.
fn has_x_label(chart: &Chart) -> bool {
    !chart.x.label.is_empty() && chart.x.scale != Scale::Date
}

fn margins(chart: &Chart) -> (f64, f64) {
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

/// The straightened range of `values`, widened by `padding` of itself except at zero.
fn span(axis: &Axis, values: &mut dyn Iterator<Item = f64>, padding: f64) -> Span {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut include = |value: f64| {
        let value = straighten(&axis.scale, value);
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

/// The whole of the axis along the bottom. Hidden layers count, so that it holds still.
pub fn full_x_span(chart: &Chart) -> Span {
    let mut values = Vec::new();
    for layer in chart.layers.iter().filter(|layer| layer.mark != Mark::HorizontalRule) {
        let half = if let Mark::Bars(width) = layer.mark { width / 2.0 } else { 0.0 };
        let finite = || layer.x.iter().copied().filter(|x| straighten(&chart.x.scale, *x).is_finite());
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

fn y_span(chart: &Chart, layers: &[&Layer], zoom: Option<Span>) -> Span {
    let mut values = layers.iter().filter(|layer| layer.mark != Mark::VerticalRule).flat_map(|layer| {
        let upper: &[f64] = if let Mark::Band(upper) = &layer.mark { upper } else { &[] };
        let is_seen = move |x: f64| is_rule(layer) || zoom.is_none_or(|(low, high)| (low..=high).contains(&x));
        let points = layer.x.iter().zip(&layer.y).chain(layer.x.iter().zip(upper));
        let base = matches!(layer.mark, Mark::Bars(_)).then_some(0.0);
        points.filter(move |(x, _)| is_seen(**x)).map(|(_, y)| *y).chain(base)
    });
    span(&chart.y, &mut values, 0.06)
}

/// Draws the chart `width` wide with its top at `offset`.
pub fn draw(pen: &Pen, chart: &Chart, viewpoint: &Viewpoint, width: f64, offset: f64) -> Layout {
    let (layers, full, (above, below)) = (viewpoint.layers(chart), full_x_span(chart), margins(chart));
    // A zoom outlives the data that it was made on.
    let zoom = viewpoint.zoom.map(|(low, high)| (low.max(full.0), high.min(full.1)));
    let zoom = zoom.filter(|(low, high)| low < high && is_zoomable(chart));
    let mut layout = Layout {
        x_span: zoom.unwrap_or(full),
        y_span: y_span(chart, &layers, zoom),
        left: 0.0,
        right: width - 8.0,
        top: offset + above,
        bottom: offset + height(chart, width) - below,
    };
    let y_ticks = layout.rulers(chart).1.ticks(if has_rows(chart) { 15.0 } else { 34.0 });
    let widest = y_ticks.iter().map(|(_, label)| pen.measure(label)).fold(0.0, f64::max).min(0.4 * width);
    layout.left = widest.ceil() + 10.0;
    if let (Scale::Categories(names), true) = (&chart.x.scale, is_heat_map(chart)) {
        layout.right = layout.right.min(layout.left + 90.0 * names.len() as f64);
    }
    draw_y_axis(pen, chart, &layout, &y_ticks);
    draw_x_axis(pen, chart, &layout, width);
    let (corner, opposite): (Point, Point) =
        ((layout.left, layout.top - 4.0), (layout.right + 4.0, layout.bottom + 4.0));
    pen.clipped(corner, opposite, &|| layers.iter().for_each(|layer| marks::draw(pen, chart, &layout, layer)));
    marks::label_rules(pen, chart, &layout, &layers);
    layout
}

fn draw_y_axis(pen: &Pen, chart: &Chart, layout: &Layout, ticks: &[(f64, String)]) {
    let (ruler, [text, grid, axis]) = (layout.rulers(chart).1, ["muted", "grid", "rule"].map(|name| pen.colour(name)));
    for (value, label) in ticks {
        let y = ruler.pixel(*value).round() + 0.5;
        if !is_heat_map(chart) {
            let colour = if *value == 0.0 && !has_rows(chart) { axis } else { grid };
            pen.line(&[(layout.left, y), (layout.right, y)], colour, 1.0);
        }
        pen.text(&pen.fit(label, layout.left - 9.0), (layout.left - 8.0, y), HPos::Right, text);
    }
    if !has_rows(chart) {
        pen.text(&chart.y.label, (1.0, layout.top - 19.0), HPos::Left, text);
    }
}

fn draw_x_axis(pen: &Pen, chart: &Chart, layout: &Layout, width: f64) {
    let (ruler, [text, axis]) = (layout.rulers(chart).0, ["muted", "rule"].map(|name| pen.colour(name)));
    let base = layout.bottom.round() + 0.5;
    pen.line(&[(layout.left, base), (layout.right, base)], axis, 1.0);
    let has_names = matches!(ruler.scale, Scale::Categories(_));
    let ticks = ruler.ticks(match ruler.scale {
        Scale::Categories(_) => 36.0,
        Scale::Date => 80.0,
        _ => 64.0,
    });
    let room = if has_names { (layout.right - layout.left) / ticks.len() as f64 - 6.0 } else { width };
    let mut free_from = f64::NEG_INFINITY;
    for (value, label) in ticks {
        let (x, label) = (ruler.pixel(value).round() + 0.5, pen.fit(&label, room));
        let half = pen.measure(&label) / 2.0;
        let centre = x.min(width - half).max(half);
        let top = if value == 0.0 && has_rows(chart) && !has_names { layout.top } else { base };
        pen.line(&[(x, top), (x, base + 4.0)], axis, 1.0);
        if centre - half >= free_from {
            pen.text(&label, (centre, base + 15.0), HPos::Center, text);
            free_from = centre + half + if has_names { 1.0 } else { 8.0 };
        }
    }
    if has_x_label(chart) {
        pen.text(&chart.x.label, ((layout.left + layout.right) / 2.0, base + 34.0), HPos::Center, text);
    }
}
