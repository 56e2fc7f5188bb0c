//! Charts on a canvas, with a legend that toggles, read-outs, zoom, a table and a PNG.

mod gestures;
mod image;
mod marks;
mod pen;
mod plot;
mod ruler;
mod values;

use std::{cell::RefCell, collections::HashMap, sync::Arc};

use gestures::Gestures;
pub use image::picture;
use leptos::{html::Canvas, prelude::*};
use pen::{Pen, colour_name};
use plot::Viewpoint;
use tailgauge::internal::{Chart, Colour, Mark};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{HtmlCanvasElement, PointerEvent, ResizeObserver};

use crate::{
    blocks::{Medium, button, named_button, table},
    host,
    state::app,
};

thread_local! {
    /// By path, so that a zoom outlasts a spell as `Block::Pending` or on another tab.
    static VIEWPOINTS: RefCell<HashMap<String, Viewpoint>> = RefCell::default();
}

/// Each name with its colour and the class of its swatch. Rules are named in place instead.
fn legend_entries(chart: &Chart) -> Vec<(String, Colour, &'static str)> {
    let mut entries: Vec<(String, _, _)> = Vec::new();
    for layer in chart.layers.iter().filter(|layer| !layer.name.is_empty() && !plot::is_rule(layer)) {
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

pub fn figure(path: String, source: Signal<Arc<Chart>>) -> AnyView {
    let chart = Memo::new(move |_| source.get());
    let viewpoint = RwSignal::new(VIEWPOINTS.with_borrow(|kept| kept.get(&path).cloned().unwrap_or_default()));
    Effect::new(move || VIEWPOINTS.with_borrow_mut(|kept| drop(kept.insert(path.clone(), viewpoint.get()))));
    let gestures = Gestures {
        chart,
        viewpoint,
        layout: RwSignal::default(),
        pointer: RwSignal::default(),
        anchor: RwSignal::default(),
    };
    let is_table_open = RwSignal::new(false);
    let title = Memo::new(move |_| chart.with(|chart| chart.title.clone()));
    let save = move || image::download(&chart.get_untracked(), &viewpoint.get_untracked());
    view! {
        <figure class="chart">
            <figcaption>{move || title.get()}</figcaption>
            {legend(chart, viewpoint)}
            {surface(gestures)}
            <div class="beneath">
                <p class="muted">{move || chart.with(|chart| chart.description.clone())}</p>
                <div class="tools">
                    {zoom_buttons(gestures)}
                    <button
                        type="button"
                        class="quiet"
                        aria-expanded=move || is_table_open.get().to_string()
                        on:click=move |_| is_table_open.update(|is_open| *is_open = !*is_open)
                    >
                        "Table"
                    </button>
                    {move || named_button("quiet", "PNG", format!("Download as PNG: {}", title.get()), save)}
                </div>
            </div>
            {move || is_table_open.get().then(|| table::table(Signal::derive(move || values::rows(chart.get())), Medium::Screen))}
        </figure>
    }
    .into_any()
}

fn swatch(colour: Colour, shape: &str) -> AnyView {
    view! { <span class=format!("swatch {shape} in-{}", colour_name(colour))></span> }.into_any()
}

fn legend(chart: Memo<Arc<Chart>>, viewpoint: RwSignal<Viewpoint>) -> AnyView {
    let entries = Memo::new(move |_| chart.with(|chart| legend_entries(chart)));
    let entry = move |(name, colour, shape): (String, Colour, &str)| {
        let (own, label) = (name.clone(), name.clone());
        let toggle = move |_| {
            viewpoint.update(|Viewpoint { hidden, .. }| match hidden.iter().position(|other| *other == name) {
                Some(index) => drop(hidden.remove(index)),
                None => hidden.push(name.clone()),
            });
        };
        let is_shown = move || viewpoint.with(|viewpoint| !viewpoint.hidden.contains(&own)).to_string();
        view! { <button type="button" class="quiet" aria-pressed=is_shown on:click=toggle>{swatch(colour, shape)}{label}</button> }
    };
    view! { <div class="legend">{move || entries.get().into_iter().map(entry).collect_view()}</div> }.into_any()
}

fn zoom_buttons(gestures: Gestures) -> AnyView {
    view! {
        <span class="tools" hidden=move || gestures.chart.with(|chart| !plot::is_zoomable(chart))>
            <span class="tools" hidden=move || gestures.viewpoint.with(|viewpoint| viewpoint.zoom.is_none())>
                {button("quiet", "Show all", move || gestures.reset())}
                {named_button("quiet", "‹", "Earlier", move || gestures.zoom(1.0, -0.5))}
                {named_button("quiet", "›", "Later", move || gestures.zoom(1.0, 0.5))}
            </span>
            {named_button("quiet", "+", "Zoom in, or drag across the chart", move || gestures.zoom(0.5, 0.0))}
            {named_button("quiet", "−", "Zoom out", move || gestures.zoom(2.0, 0.0))}
        </span>
    }
    .into_any()
}

fn surface(gestures: Gestures) -> AnyView {
    let Gestures { chart, viewpoint, layout, .. } = gestures;
    let (canvas, width) = (NodeRef::<Canvas>::new(), RwSignal::new(0.0_f64));
    canvas.on_load(move |canvas| watch_width(&canvas, width));
    let is_due = StoredValue::new(false);
    let draw = move || {
        is_due.try_set_value(false);
        let (canvas, width) = (canvas.try_get_untracked()??, width.try_get_untracked().filter(|width| *width > 60.0)?);
        let chart = chart.try_get_untracked()?;
        let pen = Pen::new(&canvas, (width, plot::height(&chart, width)), &canvas)?;
        layout.try_set(Some(plot::draw(&pen, &chart, &viewpoint.get_untracked(), width, 0.0)))?
    };
    Effect::new(move || {
        chart.with(|_| ());
        viewpoint.track();
        width.track();
        app().is_dark.track();
        // A task of its own for each chart, so that a tab with many never holds the page up.
        if is_due.try_update_value(|is_due| std::mem::replace(is_due, true)) == Some(false) {
            host::later(0.0, move || _ = draw());
        }
    });
    let leave = move |event: PointerEvent| {
        // A finger leaves as it lifts, and its read-out should stay.
        if event.pointer_type() == "mouse" {
            gestures.leave();
        }
    };
    view! {
        <div class="surface">
            <canvas
                node_ref=canvas
                role="img"
                tabindex="0"
                aria-label=move || chart.with(|chart| format!("{}. The arrow keys read its values.", chart.title))
                style:height=move || chart.with(|chart| format!("{}px", plot::height(chart, width.get())))
                on:pointermove=move |event| gestures.hover(&event)
                on:pointerdown=move |event| gestures.press(&event)
                on:pointerup=move |event| gestures.release(&event)
                on:pointerleave=leave
                on:blur=move |_| gestures.leave()
                on:dblclick=move |_| gestures.reset()
                on:keydown=move |event| gestures.key(&event)
            ></canvas>
            <div aria-live="polite">{move || overlay(gestures)}</div>
        </div>
    }
    .into_any()
}

fn watch_width(canvas: &HtmlCanvasElement, width: RwSignal<f64>) {
    let watched = canvas.clone();
    let resized = Closure::<dyn Fn()>::new(move || {
        let now = f64::from(watched.client_width());
        // The height follows the width, and must not change while sizes are being reported.
        host::later(0.0, move || {
            if width.try_get_untracked().is_some_and(|known| known != now) {
                width.set(now);
            }
        });
    });
    let Ok(observer) = ResizeObserver::new(resized.as_ref().unchecked_ref()) else { return };
    observer.observe(canvas);
    StoredValue::new_local(resized);
    let canvas = canvas.clone();
    on_cleanup(move || {
        observer.disconnect();
        // Gives the bitmap back now, not at some later collection.
        canvas.set_width(0);
    });
}

/// The stretch being dragged over, or else the read-out at the pointer.
fn overlay(Gestures { chart, viewpoint, layout, pointer, anchor }: Gestures) -> Option<AnyView> {
    let (pointer, layout, chart) = (pointer.get()?, layout.get()?, chart.get());
    let pixels = |length: f64| format!("{length}px");
    let stripe = |from: f64, to: f64| {
        view! {
            <div
                class="stripe"
                style:left=pixels(from.min(to))
                style:width=pixels((to - from).abs())
                style:top=pixels(layout.top)
                style:height=pixels(layout.bottom - layout.top)
            ></div>
        }
        .into_any()
    };
    if let Some(from) = anchor.get() {
        return Some(stripe(from, pointer.0.max(layout.left).min(layout.right)));
    }
    let readout = values::readout(&chart, &viewpoint.get().layers(&chart), &layout, pointer)?;
    let line = |(colour, name, value): (Colour, String, String)| {
        view! { <div>{swatch(colour, "dot")}<span>{name}</span>" "<b>{value}</b></div> }
    };
    let (x, share) = (readout.at.0, readout.at.0 / (layout.right + 8.0));
    let top = if plot::has_rows(&chart) { readout.at.1 + 14.0 } else { layout.top };
    // Beside the point where there is room, and otherwise slid along so that it stays on the chart.
    let shift = match share {
        _ if layout.right < 560.0 => format!("{}%", -100.0 * share),
        ..0.5 => "12px".to_owned(),
        _ => "calc(-100% - 12px)".to_owned(),
    };
    let card = view! {
        <div class="readout" style:left=pixels(x) style:top=pixels(top) style:translate=shift>
            <strong>{readout.heading}</strong>
            {readout.lines.into_iter().map(line).collect_view()}
        </div>
    };
    Some((stripe(x, x), card).into_any())
}
