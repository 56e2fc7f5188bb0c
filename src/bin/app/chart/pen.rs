//! Drawing in CSS pixels and the theme's colours, on a canvas with several pixels to each of those.
//! Plotters rounds to whole pixels, so that is what keeps lines smooth.

use leptos::prelude::window;
use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};
use plotters_canvas::CanvasBackend;
use tailgauge::internal::Colour;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, CssStyleDeclaration, Element, HtmlCanvasElement};

const FONT: &str = "-apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', 'Liberation Sans', sans-serif";
pub const TEXT_SIZE: f64 = 12.0;
const SERIES_COLOURS: usize = 8;

pub type Point = (f64, f64);

/// Returns the name of a colour's CSS variable and class.
pub fn colour_name(colour: Colour) -> String {
    let name = match colour {
        Colour::Series(index) if index % SERIES_COLOURS > 0 => return format!("series-{}", index % SERIES_COLOURS),
        Colour::Accent | Colour::Series(_) => "accent",
        Colour::Muted => "context",
        Colour::Ink => "ink",
        Colour::Good => "good",
        Colour::Warning => "amber",
        Colour::Bad => "bad",
    };
    name.to_owned()
}

pub struct Pen {
    area: DrawingArea<CanvasBackend, Shift>,
    context: CanvasRenderingContext2d,
    theme: CssStyleDeclaration,
    density: f64,
}

impl Pen {
    /// Clears `canvas` at this size. The colours are those in force on `themed`.
    pub fn new(canvas: &HtmlCanvasElement, size: Point, themed: &Element) -> Option<Self> {
        let density =
            if window().device_pixel_ratio() > 1.0 { window().device_pixel_ratio().ceil().max(3.0) } else { 2.0 };
        canvas.set_width((size.0 * density) as u32);
        canvas.set_height((size.1 * density) as u32);
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        context.set_line_join("round");
        let area = CanvasBackend::with_canvas_object(canvas.clone())?.into_drawing_area();
        Some(Self { area, context, theme: window().get_computed_style(themed).ok()??, density })
    }

    /// Returns one of the theme's variables, which are all written `#rrggbb`.
    pub fn colour(&self, name: &str) -> RGBAColor {
        let text = self.theme.get_property_value(&format!("--{name}")).unwrap_or_default();
        let [_, red, green, blue] =
            u32::from_str_radix(text.trim().trim_start_matches('#'), 16).unwrap_or(0).to_be_bytes();
        RGBAColor(red, green, blue, 1.0)
    }

    fn whole(&self, (x, y): Point) -> (i32, i32) {
        ((x * self.density).round() as i32, (y * self.density).round() as i32)
    }

    // A canvas fails only on arguments that are not finite, which whole pixels cannot be, so results are dropped.

    pub fn line(&self, points: &[Point], colour: RGBAColor, width: f64) {
        let points: Vec<_> = points.iter().map(|point| self.whole(*point)).collect();
        drop(self.area.draw(&PathElement::new(points, colour.stroke_width((width * self.density).round() as u32))));
    }

    pub fn dashed_line(&self, points: &[Point], colour: RGBAColor, width: f64) {
        let dashes = js_sys::Array::of2(&(5.0 * self.density).into(), &(3.5 * self.density).into());
        drop(self.context.set_line_dash(&dashes));
        self.line(points, colour, width);
        drop(self.context.set_line_dash(&js_sys::Array::new()));
    }

    pub fn polygon(&self, points: &[Point], colour: RGBAColor) {
        let points: Vec<_> = points.iter().map(|point| self.whole(*point)).collect();
        drop(self.area.draw(&Polygon::new(points, colour.filled())));
    }

    pub fn rectangle(&self, corner: Point, opposite: Point, colour: RGBAColor) {
        drop(self.area.draw(&Rectangle::new([self.whole(corner), self.whole(opposite)], colour.filled())));
    }

    /// Draws dots. Plotters would spell the colour out for each dot, which takes longer than drawing it.
    pub fn dots(&self, centres: &[Point], radius: f64, RGBAColor(red, green, blue, alpha): RGBAColor) {
        self.context.set_fill_style_str(&format!("rgba({red},{green},{blue},{alpha})"));
        for (x, y) in centres.iter().map(|centre| self.whole(*centre)) {
            self.context.begin_path();
            drop(self.context.arc(x.into(), y.into(), (radius * self.density).round(), 0.0, std::f64::consts::TAU));
            self.context.fill();
        }
    }

    /// Draws text with its middle level with `at`.
    pub fn text(&self, text: &str, at: Point, anchor: HPos, colour: RGBAColor) {
        let font = FontDesc::new(FontFamily::Name(FONT), TEXT_SIZE * self.density, FontStyle::Normal);
        drop(self.area.draw_text(text, &font.color(&colour).pos(Pos::new(anchor, VPos::Center)), self.whole(at)));
    }

    /// Returns the width of text. Plotters would measure through the DOM, which forces a layout each time.
    pub fn measure(&self, text: &str) -> f64 {
        self.context.set_font(&format!("{TEXT_SIZE}px {FONT}"));
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width())
    }

    /// Returns `text`, cut short with an ellipsis if it is wider than `room`.
    pub fn fit(&self, text: &str, room: f64) -> String {
        let width = self.measure(text);
        if width <= room {
            return text.to_owned();
        }
        let kept = (text.chars().count() as f64 * (room - TEXT_SIZE) / width).max(1.0) as usize;
        text.chars().take(kept).chain(['…']).collect()
    }

    pub fn clipped(&self, corner: Point, opposite: Point, draw: &dyn Fn()) {
        let [(left, top), (right, bottom)] = [corner, opposite].map(|point| self.whole(point));
        self.context.save();
        self.context.begin_path();
        self.context.rect(left.into(), top.into(), (right - left).into(), (bottom - top).into());
        self.context.clip();
        draw();
        self.context.restore();
    }
}
