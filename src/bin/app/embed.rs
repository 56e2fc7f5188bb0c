//! One view inside another page's iframe, and the messages between the two.

use std::{cell::Cell, collections::BTreeMap};

use leptos::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use tailgauge::internal::{self as report, Block, Error, Position, Result, Settings, Size};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{MessageEvent, ResizeObserver};

use crate::{
    files::{self, Delivery},
    host,
    link::Link,
    state::{Notice, TABS, app, tab},
};

thread_local! {
    static IS_ON: bool = Link::current().get("embed").is_some_and(|value| value != "0");
    /// A page on another site may not read this site's files, so it may not read results from them either.
    static SHOWS_SITE_FILE: Cell<bool> = Cell::new(Link::current().get("csv").is_some());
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

fn post(message: &Value, is_confidential: bool) {
    let origin = if is_confidential && SHOWS_SITE_FILE.get() { "/" } else { "*" };
    if let (Ok(Some(parent)), Ok(message)) = (window().parent(), js_sys::JSON::parse(&message.to_string())) {
        drop(parent.post_message(&message, origin));
    }
}

/// Tells both the visitor and the embedding page.
pub fn refuse(error: &Error) {
    post(&json!({"type": "tailgauge:error", "message": error.to_string()}), true);
    Notice::error(error).show();
}

pub fn connect() {
    host::listen(&window(), "message", |event: MessageEvent| {
        let kind = js_sys::Reflect::get(&event.data(), &"type".into()).ok().and_then(|kind| kind.as_string());
        let parent = window().parent().ok().flatten().map(JsValue::from);
        if kind.as_deref() == Some("tailgauge:load") && event.source().map(JsValue::from) == parent {
            let text = js_sys::JSON::stringify(&event.data()).ok().and_then(|text| text.as_string());
            files::attempt(async move {
                match load(&text.unwrap_or_default()).await {
                    Ok(()) => crate::engine::refresh(),
                    Err(error) => refuse(&error),
                }
                Ok(())
            });
        }
    });
    let report_size = Closure::<dyn Fn()>::new(|| {
        let height = document().body().map_or(0, |body| body.offset_height()) + 2;
        post(&json!({"type": "tailgauge:size", "height": height}), false);
    });
    if let (Ok(observer), Some(body)) =
        (ResizeObserver::new(report_size.into_js_value().unchecked_ref()), document().body())
    {
        observer.observe(&body);
    }
    post(&json!({"type": "tailgauge:ready"}), false);
}

async fn load(text: &str) -> Result<()> {
    let load: Load = serde_json::from_str(text)
        .map_err(|error| Error::new(format!("The message tailgauge:load is not in the right form: {error}.")))?;
    let view = load.tab.map(|id| {
        TABS.into_iter().find(|tab| tab.1 == id).ok_or_else(|| Error::new(format!("There is no tab \"{id}\".")))
    });
    let view = view.transpose()?;
    let mut desk = app().desk.get_untracked();
    if let Some(id) = &load.sample {
        desk.replace(files::sample(id).await?);
    }
    let sent = load.files.into_iter().map(|file| (file.name, host::blob(file.text)));
    Delivery::sort(sent.collect()).await?.apply(&mut desk, false);
    let inputs = &mut desk.current.inputs;
    if let Some(holdings) = load.holdings {
        let position = |(name, units)| Position { name, size: Size::Units(units), terms: Settings::new() };
        inputs.holdings = holdings.into_iter().map(position).collect();
    }
    for (key, value) in &load.settings {
        inputs.set(key, &value.as_str().map_or_else(|| value.to_string(), str::to_owned))?;
    }
    files::commit(&|current| current.clone_from(&desk)).await?;
    view.into_iter().for_each(|tab| app().turn_to(tab.0));
    Ok(())
}

/// Posts the view in hand, which is complete.
pub fn post_result() {
    let app = app();
    if !is_on() || app.desk.with_untracked(|desk| desk.current.files.is_empty() && !desk.current.is_own()) {
        return;
    }
    if let Some(error) = app.problem.get_untracked() {
        return post(&json!({"type": "tailgauge:error", "message": error.to_string()}), true);
    }
    let (mut figures, mut tables) = (serde_json::Map::new(), Vec::new());
    app.sections.with_untracked(|sections| {
        sections.iter().for_each(|section| collect(&section.blocks, &mut figures, &mut tables));
    });
    let tab = tab(app.view.get_untracked()).1;
    post(&json!({"type": "tailgauge:result", "tab": tab, "figures": figures, "tables": tables}), true);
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
