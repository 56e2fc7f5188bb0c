//! What the pointer and the keys do to a chart: read values, zoom and pan.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::Chart;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use super::{
    layout::{self, Layout, Span, Viewpoint},
    pen::Point,
};

/// A shorter drag, in pixels, is a click.
const LEAST_DRAG: f64 = 8.0;
/// A zoom shows at least this many days or periods.
const NARROWEST_ZOOM: f64 = 5.0;

#[derive(Clone, Copy)]
pub struct Gestures {
    pub chart: Memo<Arc<Chart>>,
    pub viewpoint: RwSignal<Viewpoint>,
    pub layout: RwSignal<Option<Layout>>,
    pub pointer: RwSignal<Option<Point>>,
    /// A drag to zoom began here.
    pub anchor: RwSignal<Option<f64>>,
}

fn position(event: &PointerEvent) -> Point {
    let bounds = event_target::<Element>(event).get_bounding_client_rect();
    (f64::from(event.client_x()) - bounds.left(), f64::from(event.client_y()) - bounds.top())
}

impl Gestures {
    /// Returns the chart as it was drawn, or nothing before the first drawing and for an event that arrives as the chart is removed.
    fn drawn(self) -> Option<(Arc<Chart>, Layout)> {
        Some((self.chart.try_get_untracked()?, self.layout.try_get_untracked()??))
    }

    pub fn hover(self, event: &PointerEvent) {
        self.pointer.try_set(Some(position(event)));
    }

    pub fn press(self, event: &PointerEvent) {
        self.hover(event);
        // A finger that slides reads values; it zooms with the buttons.
        if event.pointer_type() == "mouse"
            && event.button() == 0
            && self.drawn().is_some_and(|(chart, _)| layout::is_zoomable(&chart))
        {
            drop(event_target::<Element>(event).set_pointer_capture(event.pointer_id()));
            self.anchor.set(Some(position(event).0));
        }
    }

    pub fn release(self, event: &PointerEvent) {
        let (from, to) = (self.anchor.try_update(Option::take).flatten(), position(event).0);
        if let (Some(from), Some((chart, layout))) = (from.filter(|from| (to - from).abs() >= LEAST_DRAG), self.drawn())
        {
            let across = layout.rulers(&chart).0;
            let at = |pixel: f64| across.at(pixel.clamp(layout.left, layout.right));
            self.show(&chart, (at(from.min(to)), at(from.max(to))));
        }
    }

    pub fn leave(self) {
        self.pointer.try_set(None);
    }

    fn show(self, chart: &Chart, (low, high): Span) {
        let (full, width) = (layout::full_x_span(chart), (high - low).max(NARROWEST_ZOOM));
        let low = low.min(full.1 - width).max(full.0);
        let zoom = (width < 0.999 * (full.1 - full.0)).then_some((low, low + width));
        self.viewpoint.update(|viewpoint| viewpoint.zoom = zoom);
    }

    /// Makes the span `factor` times as wide, and moves it by `shift` of its width.
    pub fn zoom(self, factor: f64, shift: f64) {
        if let Some((chart, Layout { x_span: (low, high), .. })) =
            self.drawn().filter(|(chart, _)| layout::is_zoomable(chart))
        {
            let (centre, half) = ((low + high) / 2.0 + shift * (high - low), factor * (high - low) / 2.0);
            self.show(&chart, (centre - half, centre + half));
        }
    }

    pub fn reset(self) {
        self.viewpoint.update(|viewpoint| viewpoint.zoom = None);
    }

    pub fn key(self, event: &KeyboardEvent) {
        let Some((chart, layout)) = self.drawn().filter(|_| !(event.ctrl_key() || event.meta_key() || event.alt_key()))
        else {
            return;
        };
        let (across, up) = layout.rulers(&chart);
        let stride =
            if layout::is_zoomable(&chart) { across.unit() } else { 0.0 }.max((layout.right - layout.left) / 60.0);
        let step = |dx: f64, dy: f64| {
            let (x, y) =
                self.pointer.get_untracked().map_or((layout.left, layout.top + 1.0), |(x, y)| (x + dx, y + dy));
            self.pointer.set(Some((x.max(layout.left).min(layout.right), y.max(layout.top).min(layout.bottom))));
        };
        match event.key().as_str() {
            "ArrowLeft" => step(-stride, 0.0),
            "ArrowRight" => step(stride, 0.0),
            "ArrowUp" if layout::has_rows(&chart) => step(0.0, -up.unit()),
            "ArrowDown" if layout::has_rows(&chart) => step(0.0, up.unit()),
            "+" | "=" => self.zoom(0.5, 0.0),
            "-" => self.zoom(2.0, 0.0),
            "Escape" => self.leave(),
            _ => return,
        }
        event.prevent_default();
    }
}
