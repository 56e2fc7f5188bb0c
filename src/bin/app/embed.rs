//! One view inside another page's iframe, and the messages between the two.

use std::{cell::Cell, collections::BTreeMap};

use leptos::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use tailgauge::internal::{self as report, Block, Error, Position, Result, Settings, Size};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{MessageEvent, ResizeObserver};

use crate::{
    host,
    intake::{self, Delivery, samples},
    link::{Link, visit},
    state::{self, Event, Notice, app, tab, view_named},
    work::{Document, Origin},
};

/// The height that another origin is told for a restricted view, as the true one would tell of its content.
const RESTRICTED_HEIGHT: i32 = 640;

thread_local! {
    static IS_ON: bool = Link::current().get("embed").is_some_and(|value| value != "0");
    static TOLD_HEIGHT: Cell<i32> = const { Cell::new(0) };
}

pub fn is_on() -> bool {
    IS_ON.with(|is_on| *is_on)
}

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

fn is_restricted() -> bool {
    app().peek(|desk| desk.open.analysis.is_restricted)
}

fn post_to(origin: &str, message: &Value) {
    if let (Ok(Some(parent)), Ok(message)) = (window().parent(), js_sys::JSON::parse(&message.to_string())) {
        drop(parent.post_message(&message, origin));
    }
}

/// For anything that tells of the open analysis. "/" stands for this page's own origin.
fn post(message: &Value) {
    post_to(if is_restricted() { "/" } else { "*" }, message);
}

fn post_error(error: &Error) {
    post(&json!({"type": "tailgauge:error", "message": error.to_string()}));
}

/// Tells both the visitor and the embedding page.
fn refuse(error: &Error) {
    post_error(error);
    Notice::error(error).show();
}

fn post_size() {
    let own_frame = window().frame_element().ok().flatten();
    let is_parent_foreign = own_frame.is_none();
    let height = match document().body() {
        Some(body) if !(is_restricted() && is_parent_foreign) => body.offset_height() + 2,
        _ => RESTRICTED_HEIGHT,
    };
    if TOLD_HEIGHT.replace(height) != height {
        // On its own site it needs no help from the page around it.
        if let Some(style) = own_frame.and_then(|frame| js_sys::Reflect::get(&frame, &"style".into()).ok()) {
            drop(js_sys::Reflect::set(&style, &"height".into(), &format!("{height}px").into()));
        }
        post_to("*", &json!({"type": "tailgauge:size", "height": height}));
    }
}

pub fn start() {
    state::observe(|event| {
        if event == Event::Answered {
            post_result();
        }
    });
    visit::start_embedded(refuse, connect);
}

fn connect() {
    host::listen(&window(), "message", |event: MessageEvent| {
        let kind = js_sys::Reflect::get(&event.data(), &"type".into()).ok().and_then(|kind| kind.as_string());
        let parent = window().parent().ok().flatten().map(JsValue::from);
        if kind.as_deref() == Some("tailgauge:load") && event.source().map(JsValue::from) == parent {
            let text = js_sys::JSON::stringify(&event.data()).ok().and_then(|text| text.as_string());
            intake::attempt(async move {
                load(&text.unwrap_or_default()).await.unwrap_or_else(|error| refuse(&error));
                Ok(())
            });
        }
    });
    let report_size = Closure::<dyn Fn()>::new(post_size);
    if let (Ok(observer), Some(body)) =
        (ResizeObserver::new(report_size.into_js_value().unchecked_ref()), document().body())
    {
        observer.observe(&body);
    }
    post_to("*", &json!({"type": "tailgauge:ready"}));
}

async fn load(text: &str) -> Result<()> {
    let load: Load = serde_json::from_str(text)
        .map_err(|error| Error::system(format!("The message tailgauge:load is not in the right form: {error}.")))?;
    let view = load.tab.map(|id| view_named(&id).ok_or_else(|| Error::system(format!("There is no tab \"{id}\"."))));
    let view = view.transpose()?;
    let base = match &load.sample {
        Some(id) => samples::document(Some(id)).await?.analysis,
        None => app().analysis(),
    };
    let sent = load.files.into_iter().map(|file| (file.name, host::blob(file.text)));
    let mut analysis = Delivery::sort(sent.collect()).await?.on(base);
    if let Some(holdings) = load.holdings {
        let position = |(name, units)| Position { name, size: Size::Units(units), terms: Settings::new() };
        analysis.inputs.holdings = holdings.into_iter().map(position).collect();
    }
    for (key, value) in &load.settings {
        analysis.inputs.set(key, &value.as_str().map_or_else(|| value.to_string(), str::to_owned))?;
    }
    intake::open(Document::new(analysis, Some(Origin::BuiltIn)).strict()).await?;
    view.into_iter().for_each(|view| app().turn_to(view));
    Ok(())
}

/// Posts the view in hand, which is complete.
fn post_result() {
    let app = app();
    if !app.analysis().has_data() {
        return;
    }
    if let Some(error) = app.problem.get_untracked() {
        return post_error(&error);
    }
    let (mut figures, mut tables) = (serde_json::Map::new(), Vec::new());
    app.sections.with_untracked(|sections| {
        sections.iter().for_each(|section| collect(&section.blocks, &mut figures, &mut tables));
    });
    let tab = tab(app.view().get_untracked()).1;
    post(&json!({"type": "tailgauge:result", "tab": tab, "figures": figures, "tables": tables}));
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
