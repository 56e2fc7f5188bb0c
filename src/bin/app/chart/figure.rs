//! A chart on screen, with its legend and tools.

use std::{collections::HashMap, sync::Arc};

use leptos::{html::Canvas, prelude::*};
use tailgauge::internal::{Chart, Colour};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{HtmlCanvasElement, PointerEvent, ResizeObserver};

use super::{
    gestures::Gestures,
    image,
    layout::{Viewpoint, has_rows, height, is_zoomable, legend_entries},
    pen::{Pen, colour_name},
    plot, values,
};
use crate::{
    host,
    state::App,
    widgets::{Button, Disclosure, PagedTable},
};

/// Each chart's viewpoint is kept by its path, so that a zoom outlasts a wait for an answer or a visit to another tab.
#[derive(Clone, Copy, Default)]
pub struct Viewpoints(StoredValue<HashMap<String, Viewpoint>>);

#[component]
pub fn ChartFigure(path: String, source: Signal<Arc<Chart>>) -> impl IntoView {
    let (chart, Viewpoints(kept)) = (Memo::new(move |_| source.get()), expect_context());
    let viewpoint = RwSignal::new(kept.read_value().get(&path).cloned().unwrap_or_default());
    Effect::new(move || drop(kept.write_value().insert(path.clone(), viewpoint.get())));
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
            <Legend chart viewpoint />
            <Surface gestures />
            <div class="beneath">
                <p class="muted">{move || chart.with(|chart| chart.description.clone())}</p>
                <div class="tools">
                    <ZoomButtons gestures />
                    <Disclosure class="quiet" label="Table" is_open=is_table_open />
                    {move || view! { <Button class="quiet" label="PNG" name=format!("Download as PNG: {}", title.get()) press=save /> }}
                </div>
            </div>
            {move || is_table_open.get().then(|| view! { <PagedTable source=Signal::derive(move || values::rows(chart.get())) /> })}
        </figure>
    }
}

fn swatch(colour: Colour, shape: &str) -> AnyView {
    view! { <span class=format!("swatch {shape} in-{}", colour_name(colour))></span> }.into_any()
}

#[component]
fn Legend(chart: Memo<Arc<Chart>>, viewpoint: RwSignal<Viewpoint>) -> impl IntoView {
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
    view! { <div class="legend">{move || entries.get().into_iter().map(entry).collect_view()}</div> }
}

#[component]
fn ZoomButtons(gestures: Gestures) -> impl IntoView {
    view! {
        <span class="tools" hidden=move || gestures.chart.with(|chart| !is_zoomable(chart))>
            <span class="tools" hidden=move || gestures.viewpoint.with(|viewpoint| viewpoint.zoom.is_none())>
                <Button class="quiet" label="Show all" press=move || gestures.reset() />
                <Button class="quiet" label="‹" name="Earlier" press=move || gestures.zoom(1.0, -0.5) />
                <Button class="quiet" label="›" name="Later" press=move || gestures.zoom(1.0, 0.5) />
            </span>
            <Button class="quiet" label="+" name="Zoom in, or drag across the chart" press=move || gestures.zoom(0.5, 0.0) />
            <Button class="quiet" label="−" name="Zoom out" press=move || gestures.zoom(2.0, 0.0) />
        </span>
    }
}

#[component]
fn Surface(gestures: Gestures) -> impl IntoView {
    let app = expect_context::<App>();
    let Gestures { chart, viewpoint, layout, .. } = gestures;
    let (canvas, width) = (NodeRef::<Canvas>::new(), RwSignal::new(0.0_f64));
    canvas.on_load(move |canvas| watch_width(&canvas, width));
    let is_due = StoredValue::new(false);
    let draw = move || {
        is_due.try_set_value(false);
        let (canvas, width) = (canvas.try_get_untracked()??, width.try_get_untracked().filter(|width| *width > 60.0)?);
        let chart = chart.try_get_untracked()?;
        let pen = Pen::new(&canvas, (width, height(&chart, width)), &canvas)?;
        layout.try_set(Some(plot::draw(&pen, &chart, &viewpoint.get_untracked(), width, 0.0)))?
    };
    Effect::new(move || {
        chart.with(|_| ());
        viewpoint.track();
        width.track();
        app.is_dark.track();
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
                style:height=move || chart.with(|chart| format!("{}px", height(chart, width.get())))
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

/// Shows the stretch being dragged over, or else the read-out at the pointer.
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
    let top = if has_rows(&chart) { readout.at.1 + 14.0 } else { layout.top };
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
