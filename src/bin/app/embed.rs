//! One view inside another page's iframe, and the messages between the two.

use std::{cell::Cell, collections::BTreeMap};

use leptos::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use tailgauge::internal::{self as report, Block, Error, Position, Result, Size};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{MessageEvent, ResizeObserver};

use crate::{
    host,
    intake::Intake,
    link::visit,
    state::{
        App, Event, Notice,
        tabs::{tab, view_named},
    },
    work::{Document, Origin},
};

/// Another origin is told this height for a restricted view, as the true one would tell of its content.
const RESTRICTED_HEIGHT: i32 = 640;

#[derive(Deserialize)]
struct Load {
    #[serde(default)]
    files: Vec<SentFile>,
    sample: Option<String>,
    holdings: Option<BTreeMap<String, f64>>,
    #[serde(default)]
    settings: BTreeMap<String, Value>,
    tab: Option<String>,
}

#[derive(Deserialize)]
struct SentFile {
    name: String,
    text: String,
}

fn is_restricted(app: App) -> bool {
    app.peek(|open| open.analysis.is_restricted)
}

fn post_to(origin: &str, message: &Value) {
    if let (Ok(Some(parent)), Ok(message)) = (window().parent(), js_sys::JSON::parse(&message.to_string())) {
        drop(parent.post_message(&message, origin));
    }
}

/// Posts anything that tells of the open analysis. "/" stands for this page's own origin.
fn post(app: App, message: &Value) {
    post_to(if is_restricted(app) { "/" } else { "*" }, message);
}

fn post_error(app: App, error: &Error) {
    post(app, &json!({"type": "tailgauge:error", "message": error.to_string()}));
}

/// Tells both the visitor and the embedding page.
fn refuse(app: App, error: &Error) {
    post_error(app, error);
    app.notify(Notice::error(error));
}

fn post_size(app: App, last_height: &Cell<i32>) {
    let own_frame = window().frame_element().ok().flatten();
    let is_parent_foreign = own_frame.is_none();
    let height = match document().body() {
        Some(body) if !(is_restricted(app) && is_parent_foreign) => body.offset_height() + 2,
        _ => RESTRICTED_HEIGHT,
    };
    if last_height.replace(height) != height {
        // On its own site it needs no help from the page around it.
        if let Some(style) = own_frame.and_then(|frame| js_sys::Reflect::get(&frame, &"style".into()).ok()) {
            drop(js_sys::Reflect::set(&style, &"height".into(), &format!("{height}px").into()));
        }
        post_to("*", &json!({"type": "tailgauge:size", "height": height}));
    }
}

pub fn start(intake: Intake) {
    intake.app.observe(move |event| {
        if event == Event::Answered {
            post_result(intake.app);
        }
    });
    visit::start_embedded(intake, refuse, connect);
}

fn connect(intake @ Intake { app, .. }: Intake) {
    host::listen(&window(), "message", move |event: MessageEvent| {
        let kind = js_sys::Reflect::get(&event.data(), &"type".into()).ok().and_then(|kind| kind.as_string());
        let parent = window().parent().ok().flatten().map(JsValue::from);
        if kind.as_deref() == Some("tailgauge:load") && event.source().map(JsValue::from) == parent {
            let text = js_sys::JSON::stringify(&event.data()).ok().and_then(|text| text.as_string());
            intake.attempt(async move {
                load(intake, &text.unwrap_or_default()).await.unwrap_or_else(|error| refuse(app, &error));
                Ok(())
            });
        }
    });
    let last_height = Cell::new(0);
    let report_size = Closure::<dyn Fn()>::new(move || post_size(app, &last_height));
    if let (Ok(observer), Some(body)) =
        (ResizeObserver::new(report_size.into_js_value().unchecked_ref()), document().body())
    {
        observer.observe(&body);
    }
    post_to("*", &json!({"type": "tailgauge:ready"}));
}

async fn load(intake @ Intake { app, .. }: Intake, text: &str) -> Result<()> {
    let load: Load = serde_json::from_str(text)
        .map_err(|error| Error::setting(format!("The message tailgauge:load is not in the right form: {error}.")))?;
    let view = load.tab.map(|id| view_named(&id).ok_or_else(|| Error::setting(format!("There is no tab \"{id}\"."))));
    let view = view.transpose()?;
    let base = match &load.sample {
        Some(id) => intake.sample_document(Some(id)).await?.analysis,
        None => app.analysis(),
    };
    let sent = load.files.into_iter().map(|file| (file.name, host::blob(file.text)));
    let mut analysis = intake.identify(sent.collect()).await?.on(base);
    if let Some(holdings) = load.holdings {
        let position = |(name, units)| Position::new(name, Size::Units(units));
        analysis.inputs.holdings = holdings.into_iter().map(position).collect();
    }
    for (key, value) in &load.settings {
        analysis.inputs.set(key, &value.as_str().map_or_else(|| value.to_string(), str::to_owned))?;
    }
    intake.open(Document::new(analysis, Some(Origin::BuiltIn)).strict()).await?;
    view.into_iter().for_each(|view| app.show_tab(view));
    Ok(())
}

/// Posts the view in hand, which is complete.
fn post_result(app: App) {
    if !app.peek(|open| open.analysis.has_data()) {
        return;
    }
    if let Some(error) = app.problem.get_untracked() {
        return post_error(app, &error);
    }
    let (mut figures, mut tables) = (serde_json::Map::new(), Vec::new());
    app.sections.with_untracked(|sections| {
        sections.iter().for_each(|section| collect(&section.blocks, &mut figures, &mut tables));
    });
    let tab = tab(app.view_untracked()).id;
    post(app, &json!({"type": "tailgauge:result", "tab": tab, "figures": figures, "tables": tables}));
}

fn collect(blocks: &[Block], figures: &mut serde_json::Map<String, Value>, tables: &mut Vec<Value>) {
    let named = |cell: &report::Cell| Some((cell.test_id.clone()?, json!(cell.value)));
    let content = |cell: &report::Cell| cell.value.map_or_else(|| json!(cell.text), |value| json!(value));
    for block in blocks {
        match block {
            Block::Figures(shown) => figures.extend(shown.iter().filter_map(|figure| named(&figure.cell))),
            Block::Table(table) => {
                let rows: Vec<Value> = table.rows.iter().map(|row| row.iter().map(content).collect()).collect();
                tables.push(json!({"title": table.title, "headings": table.headings, "rows": rows}));
            }
            Block::Fold(_, inner) => collect(inner, figures, tables),
            _ => {}
        }
    }
}
