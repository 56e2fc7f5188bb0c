//! The browser's services, most of them from `static/code/host.js`.

use std::time::Duration;

use js_sys::{Array, JsString, Reflect, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, Event, EventTarget, File, FileList, HtmlDialogElement, HtmlElement, HtmlInputElement};

#[wasm_bindgen]
extern "C" {
    #[derive(Clone, PartialEq)]
    pub type EngineWorker;
    #[wasm_bindgen(method, catch)]
    pub async fn call(this: &EngineWorker, request: Uint8Array, blobs: Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method)]
    pub fn stop(this: &EngineWorker);
    #[wasm_bindgen(method, getter = isAlive)]
    pub fn is_alive(this: &EngineWorker) -> bool;
}

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    #[wasm_bindgen(js_name = startWorker)]
    pub fn start_worker() -> EngineWorker;
    #[wasm_bindgen(catch, js_name = fetchBlob)]
    pub async fn fetch_blob(path: &str) -> Result<Blob, JsValue>;
    #[wasm_bindgen(js_name = keepOffline)]
    pub fn keep_offline();
    #[wasm_bindgen(catch, js_name = fetchText)]
    pub async fn fetch_text(path: &str) -> Result<JsString, JsValue>;
    #[wasm_bindgen(js_name = isSingleFile)]
    pub fn is_single_file() -> bool;
    #[wasm_bindgen(js_name = decimalMark)]
    pub fn decimal_mark() -> String;
    #[wasm_bindgen(js_name = localTime)]
    pub fn local_time(milliseconds: f64) -> String;
    #[wasm_bindgen(js_name = keepTheme)]
    pub fn keep_theme(theme: &str);
    /// Opens the section with this id, and brings it into view.
    pub fn reveal(id: &str);
    pub fn download(name: &str, blob: &Blob, media_type: &str);
    #[wasm_bindgen(catch)]
    pub async fn copy(text: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = styleText)]
    pub fn style_text() -> String;
    #[wasm_bindgen(catch)]
    pub async fn deflate(blob: &Blob) -> Result<Uint8Array, JsValue>;
    #[wasm_bindgen(catch)]
    pub async fn inflate(blob: &Blob) -> Result<Blob, JsValue>;
}

#[wasm_bindgen(js_namespace = blobs)]
extern "C" {
    #[wasm_bindgen(catch)]
    pub async fn snapshot(blob: &Blob) -> Result<Blob, JsValue>;
}

#[wasm_bindgen(js_namespace = store)]
extern "C" {
    #[wasm_bindgen(js_name = askToPersist)]
    pub fn ask_to_persist();
    #[wasm_bindgen(js_name = notifyTabs)]
    pub fn notify_tabs();
    #[wasm_bindgen(js_name = listenToTabs)]
    fn listen_to_tabs(listener: JsValue);
    /// Keeps a small preference if the browser allows. An empty value removes it.
    pub fn remember(key: &str, value: &str);
    pub fn recall(key: &str) -> Option<String>;
}

/// Calls `listener` when another tab has changed the store.
pub fn on_store_changed(listener: impl Fn() + 'static) {
    listen_to_tabs(Closure::<dyn Fn()>::new(listener).into_js_value());
}

pub fn is_from_disk() -> bool {
    location().protocol().is_ok_and(|protocol| protocol == "file:")
}

/// Returns a new id, which sorts after earlier ones.
pub fn unique_id() -> String {
    format!("{:012x}{:013x}", now() as u64, (js_sys::Math::random() * 2f64.powi(52)) as u64)
}

/// Returns a blob of a string or of bytes.
pub fn blob(content: impl Into<JsValue>) -> Blob {
    Blob::new_with_str_sequence(&Array::of1(&content.into())).unwrap_throw()
}

pub fn bytes_blob(bytes: &[u8]) -> Blob {
    blob(Uint8Array::from(bytes))
}

/// Returns the start of a blob, or nothing if it cannot be read.
pub async fn first_bytes(blob: &Blob, count: i32) -> Vec<u8> {
    let Ok(start) = blob.slice_with_i32_and_i32(0, count) else { return Vec::new() };
    JsFuture::from(start.array_buffer()).await.map(|buffer| Uint8Array::new(&buffer).to_vec()).unwrap_or_default()
}

/// Returns what a rejected promise says.
pub fn reason(error: &JsValue) -> String {
    let text = |key: &str| Reflect::get(error, &key.into()).ok()?.as_string().filter(|text| !text.is_empty());
    let reason = text("message").or_else(|| text("name")).unwrap_or_else(|| "no reason was given".to_owned());
    reason.trim_end_matches('.').to_owned()
}

pub fn now() -> f64 {
    js_sys::Date::now()
}

pub fn later(milliseconds: f64, action: impl FnOnce() + 'static) {
    let action: Box<dyn FnOnce()> = Box::new(action);
    set_timeout(action, Duration::from_millis(milliseconds as u64));
}

/// Listens for as long as the page lives.
pub fn listen<E: JsCast>(target: &EventTarget, name: &str, handler: impl Fn(E) + 'static) {
    let handler = Closure::<dyn Fn(Event)>::new(move |event: Event| handler(event.unchecked_into()));
    target.add_event_listener_with_callback(name, handler.into_js_value().unchecked_ref()).unwrap_throw();
}

pub fn element(id: &str) -> Option<HtmlElement> {
    document().get_element_by_id(id).map(JsCast::unchecked_into)
}

pub fn show_dialog(id: &str) {
    element(id).map(|dialog| dialog.unchecked_into::<HtmlDialogElement>().show_modal());
}

pub fn close_dialog(id: &str) {
    element(id).inspect(|dialog| dialog.unchecked_ref::<HtmlDialogElement>().close());
}

/// Moves the focus once the change in hand has been drawn.
pub fn focus(id: impl Into<String>) {
    let id = id.into();
    later(0.0, move || drop(element(&id).map(|element| element.focus())));
}

/// Returns whether an event comes from a field that has its own use for keys and the clipboard.
pub fn is_from_field(event: &Event) -> bool {
    let field = event.target().and_then(|target| target.dyn_into::<HtmlElement>().ok());
    field.is_some_and(|field| field.matches("textarea, input[type=text], input[type=search]").unwrap_or(false))
}

pub fn named_blobs(files: Option<FileList>) -> Vec<(String, Blob)> {
    let files = files.iter().flat_map(|files| (0..files.length()).filter_map(|index| files.get(index)));
    files.map(|file: File| (file.name(), file.into())).collect()
}

/// Returns the picked files and empties the picker, so that the same file can be picked again.
pub fn take_picked(event: &Event) -> Vec<(String, Blob)> {
    let picker: HtmlInputElement = event_target(event);
    let files = named_blobs(picker.files());
    picker.set_value("");
    files
}
