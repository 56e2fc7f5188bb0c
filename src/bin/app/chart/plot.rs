//! Draws a chart: its axes, gridlines and labels, and then its layers.

use plotters::style::text_anchor::HPos;
use tailgauge::internal::{Chart, Scale};

use super::{
    layout::{
        Layout, Viewpoint, full_x_span, has_rows, has_x_label, height, is_heat_map, is_zoomable, margins, y_span,
    },
    marks,
    pen::{Pen, Point},
};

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
