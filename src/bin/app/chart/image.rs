//! A chart as a PNG that stands alone, with its title and legend, in the light theme.

use base64::{Engine, engine::general_purpose::STANDARD};
use leptos::prelude::*;
use plotters::style::text_anchor::HPos;
use tailgauge::internal::Chart;
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

use super::{
    layout::{self, Viewpoint, legend_entries},
    pen::{Pen, Point, colour_name},
    plot,
};
use crate::{download::file_name, host};

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 12.0;
const LINE: f64 = 20.0;

fn data_url(chart: &Chart, viewpoint: &Viewpoint, has_title: bool) -> Option<String> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    let paper = host::element("paper")?;
    let mut entries = legend_entries(chart);
    entries.retain(|(name, ..)| !viewpoint.hidden.contains(name));

    let gauge = Pen::new(&canvas, (1.0, 1.0), &paper)?;
    let mut next: Point = (1.0, if has_title { MARGIN + LINE } else { MARGIN });
    let mut places = Vec::new();
    for (name, ..) in &entries {
        let width = gauge.measure(name) + 32.0;
        if next.0 + width > WIDTH {
            next = (1.0, next.1 + LINE);
        }
        places.push(next);
        next.0 += width;
    }
    let top = if entries.is_empty() { next.1 - MARGIN } else { next.1 + MARGIN };

    let size = (WIDTH + MARGIN, top + layout::height(chart, WIDTH));
    let pen = Pen::new(&canvas, size, &paper)?;
    pen.rectangle((0.0, 0.0), size, pen.colour("paper"));
    if has_title {
        pen.text(&chart.title, (1.0, MARGIN), HPos::Left, pen.colour("ink"));
    }
    for ((name, colour, _), (x, y)) in entries.iter().zip(places) {
        pen.rectangle((x, y - 4.0), (x + 12.0, y + 4.0), pen.colour(&colour_name(*colour)));
        pen.text(name, (x + 17.0, y), HPos::Left, pen.colour("muted"));
    }
    plot::draw(&pen, chart, viewpoint, WIDTH, top);
    canvas.to_data_url().ok()
}

pub fn download(chart: &Chart, viewpoint: &Viewpoint) {
    let bytes = data_url(chart, viewpoint, true).and_then(|url| STANDARD.decode(url.split_once(',')?.1).ok());
    if let Some(bytes) = bytes {
        host::download(&file_name(&chart.title, "png"), &host::bytes_blob(&bytes), "image/png");
    }
}

/// Shows a chart as a picture, for the report.
#[component]
pub fn ChartPicture(chart: Chart) -> impl IntoView {
    view! {
        <figure class="chart">
            <figcaption>{chart.title.clone()}</figcaption>
            <img src=data_url(&chart, &Viewpoint::default(), false) alt=chart.title.clone() />
            <p class="muted">{chart.description.clone()}</p>
        </figure>
    }
}
