//! Draws layers. However many points there are, only about one to a pixel reaches the canvas.

use plotters::style::{Color, RGBAColor, text_anchor::HPos};
use tailgauge::internal::{Chart, Layer, Mark, format};

use super::{
    layout::{Layout, has_rows, is_rule},
    pen::{Pen, Point, colour_name},
};

/// Beyond this many points, dots are small and share coarser cells.
const CROWD: usize = 3_000;

fn is_finite(point: &Point) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

pub fn draw(pen: &Pen, chart: &Chart, layout: &Layout, layer: &Layer) {
    let ((across, up), colour) = (layout.rulers(chart), pen.colour(&colour_name(layer.colour)));
    // Far outside the canvas, a coordinate would overflow once it is made whole.
    let place = |x: f64, y: f64| (across.pixel(x), up.pixel(y));
    let bounded = |(x, y): Point| if is_finite(&(x, y)) { (x.clamp(-1e6, 1e6), y.clamp(-1e6, 1e6)) } else { (x, y) };
    let pixels = |ys: &[f64]| -> Vec<Point> { layer.x.iter().zip(ys).map(|(x, y)| bounded(place(*x, *y))).collect() };
    let points = pixels(&layer.y);
    let runs = || points.split(|point| !is_finite(point)).filter(|run| !run.is_empty());
    let apart = |cell: f64| scatter(&points, layout, cell).into_iter().map(|index| (index, points[index]));
    let row = (0.32 * up.unit()).clamp(0.5, 9.0);
    match &layer.mark {
        Mark::Line => runs().for_each(|run| match run {
            [_] => pen.dots(run, 2.0, colour),
            _ => pen.line(&thin(run), colour, if points.len() > 400 { 1.15 } else { 2.0 }),
        }),
        Mark::DashedLine => runs().for_each(|run| pen.dashed_line(&thin(run), colour, 1.4)),
        Mark::Dots => {
            let dotted = chart.layers.iter().filter(|layer| layer.mark == Mark::Dots);
            let (radius, cell) = match dotted.map(|layer| layer.x.len()).sum() {
                ..100 => (3.0, 1.0),
                100..CROWD => (1.7, 1.0),
                _ => (1.5, 2.5),
            };
            pen.dots(&apart(cell).map(|(_, point)| point).collect::<Vec<_>>(), radius, colour.mix(0.8));
        }
        Mark::Markers => {
            let (paper, radius) = (pen.colour("paper"), if points.len() > 60 { 3.0 } else { 4.0 });
            for (_, point) in apart(2.0) {
                pen.dots(&[point], radius + 1.0, paper);
                pen.dots(&[point], radius, colour);
            }
        }
        Mark::Ticks => {
            let half = if has_rows(chart) { row } else { 6.0 };
            apart(1.0).for_each(|(_, (x, y))| pen.line(&[(x, y - half), (x, y + half)], colour, 1.5));
        }
        Mark::Bars(width) => {
            let (half, zero) = (width * across.unit() / 2.0, up.pixel(0.0).min(layout.bottom));
            let half = if half > 2.0 { half - 0.5 } else { half.max(0.5) };
            for (x, y) in runs().flat_map(thin).filter(|(x, _)| (layout.left - half..layout.right + half).contains(x)) {
                pen.rectangle((x - half, y), (x + half, zero), colour);
            }
        }
        Mark::HorizontalBars => {
            let zero = across.pixel(0.0).max(layout.left);
            runs().flatten().for_each(|(x, y)| pen.rectangle((zero, y - row), (*x, y + row), colour));
        }
        Mark::Band(upper) => band(pen, &points, &pixels(upper), colour.mix(0.25)),
        Mark::Intervals(upper) => {
            for (from, end) in points.iter().zip(upper) {
                let ends = [*from, bounded((across.pixel(*end), from.1))];
                if ends.iter().all(is_finite) {
                    pen.line(&ends, colour.mix(0.7), 2.5);
                }
            }
        }
        Mark::Heat(values) => {
            let size = (across.unit().max(5.0), up.unit().max(5.0));
            let cells = apart(if up.unit() < 5.0 { 5.0 } else { 1.0 });
            heat(pen, &cells.filter_map(|(index, point)| Some((point, *values.get(index)?))).collect::<Vec<_>>(), size);
        }
        Mark::VerticalRule | Mark::HorizontalRule => {
            rule_ends(chart, layout, layer).iter().for_each(|ends| pen.dashed_line(ends, colour, 1.4));
        }
    }
}

/// Keeps the highest and the lowest of each stretch of points within one column of pixels.
fn thin(run: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in run.chunk_by(|left, right| left.0.floor() == right.0.floor()) {
        let height = |left: &usize, right: &usize| column[*left].1.total_cmp(&column[*right].1);
        let [low, high] =
            [(0..column.len()).min_by(height), (0..column.len()).max_by(height)].map(|at| at.unwrap_or(0));
        kept.push(column[low.min(high)]);
        kept.extend((low != high).then_some(column[low.max(high)]));
    }
    kept
}

/// Returns the first point in view in each square of `cell` pixels.
fn scatter(points: &[Point], layout: &Layout, cell: f64) -> Vec<usize> {
    let (width, height) = (layout.right + 8.0, layout.bottom + 8.0);
    let columns = (width / cell) as usize + 1;
    let mut is_taken = vec![false; columns * ((height / cell) as usize + 1)];
    let is_first = |index: &usize| {
        let (x, y) = points[*index];
        (0.0..width).contains(&x)
            && (0.0..height).contains(&y)
            && !std::mem::replace(&mut is_taken[(y / cell) as usize * columns + (x / cell) as usize], true)
    };
    (0..points.len()).filter(is_first).collect()
}

fn band(pen: &Pen, lower: &[Point], upper: &[Point], colour: RGBAColor) {
    let pairs: Vec<(Point, Point)> = lower.iter().copied().zip(upper.iter().copied()).collect();
    for run in pairs.split(|(low, high)| !is_finite(low) || !is_finite(high)) {
        let (lower, upper): (Vec<Point>, Vec<Point>) = run.iter().copied().unzip();
        pen.polygon(&thin(&lower).into_iter().chain(thin(&upper).into_iter().rev()).collect::<Vec<_>>(), colour);
    }
}

fn heat(pen: &Pen, cells: &[(Point, f64)], (width, height): Point) {
    let [rising, falling, ink] = ["accent", "bad", "ink"].map(|name| pen.colour(name));
    let gap = if height > 12.0 { 1.0 } else { 0.0 };
    let (half_width, half_height) = (width / 2.0 - gap, height / 2.0 - gap);
    for ((x, y), value) in cells.iter().filter(|(_, value)| value.is_finite()) {
        // Never so deep that the figure on it is hard to read.
        let colour = if *value < 0.0 { falling } else { rising }.mix(0.6 * value.abs().min(1.0));
        pen.rectangle((x - half_width, y - half_height), (x + half_width, y + half_height), colour);
        if width >= 36.0 && height >= 18.0 {
            pen.text(&format::fixed(*value, 2), (*x, *y), HPos::Center, ink);
        }
    }
}

/// Returns the two ends of a rule that is in view.
fn rule_ends(chart: &Chart, layout: &Layout, layer: &Layer) -> Option<[Point; 2]> {
    let (across, up) = layout.rulers(chart);
    if layer.mark == Mark::VerticalRule {
        let x = across.pixel(*layer.x.first()?);
        (layout.left..=layout.right).contains(&x).then_some([(x, layout.top), (x, layout.bottom)])
    } else {
        let y = up.pixel(*layer.y.first()?);
        (layout.top..=layout.bottom).contains(&y).then_some([(layout.right, y), (layout.left, y)])
    }
}

/// Names each rule beside itself, lower down where two names would collide.
pub fn label_rules(pen: &Pen, chart: &Chart, layout: &Layout, layers: &[&Layer]) {
    let mut taken: Vec<(Point, f64)> = Vec::new();
    for layer in layers.iter().filter(|layer| is_rule(layer) && !layer.name.is_empty()) {
        let Some([(x, y), _]) = rule_ends(chart, layout, layer) else { continue };
        let width = pen.measure(&layer.name) + 6.0;
        let left = if x + width + 2.0 > layout.right { x - width - 2.0 } else { x + 2.0 };
        let mut middle = if layer.mark == Mark::VerticalRule { y + 8.0 } else { y - 9.0 };
        while taken.iter().any(|((x, y), other)| (y - middle).abs() < 14.0 && left < x + other && *x < left + width) {
            middle += 17.0;
        }
        taken.push(((left, middle), width));
        pen.rectangle((left, middle - 7.0), (left + width, middle + 7.0), pen.colour("paper").mix(0.85));
        let colour = colour_name(layer.colour).replace("context", "muted");
        pen.text(&layer.name, (left + 3.0, middle), HPos::Left, pen.colour(&colour));
    }
}
