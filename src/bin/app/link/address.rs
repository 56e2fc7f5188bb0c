//! Writes links: those that a person shares, and the one in the address bar.

use std::cell::Cell;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use js_sys::Array;
use leptos::prelude::*;
use tailgauge::internal::{Error, Inputs, Result, Settings, View};
use wasm_bindgen::JsCast;
use web_sys::Blob;

use super::fragment::{Link, VERSION, is_private, starting_inputs};
use crate::{
    host,
    state::{self, Event, app},
    work::Origin,
};

/// Safari allows a hundred changes of the URL in 30 seconds.
const PAUSE_MS: f64 = 350.0;
/// A page that is still there after this long is not being left after all.
const LEAVING_MS: f64 = 3000.0;
/// Browsers refuse addresses not much longer than this.
const LONGEST_DATA: usize = 1_000_000;

thread_local! {
    static WRITTEN_AT: Cell<f64> = const { Cell::new(0.0) };
    static LEAVING_UNTIL: Cell<f64> = const { Cell::new(0.0) };
    static IS_DUE: Cell<bool> = const { Cell::new(false) };
}

/// What the page left with an entry of the browser's history.
pub(super) struct Entry {
    /// The analysis that was open.
    pub id: String,
    pub settings: Link,
}

impl Entry {
    /// None for a link from elsewhere. Version 1 marked its entries but had no ids.
    pub fn current() -> Option<Self> {
        let state = window().history().and_then(|history| history.state()).ok().filter(|state| state.is_truthy())?;
        let part = |index| state.dyn_ref::<Array>().and_then(|parts| parts.get(index).as_string()).unwrap_or_default();
        Some(Self { id: part(0), settings: Link::parse(&part(1)) })
    }
}

fn encoded<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let encode = |text: &str| String::from(js_sys::encode_uri_component(text));
    pairs.into_iter().map(|(key, value)| format!("&{}={}", encode(key), encode(value))).collect()
}

fn tab_id(view: View) -> &'static str {
    app().peek(|desk| state::id_in_links(view, &desk.open.analysis.inputs))
}

fn fragment(view: View, rest: &str) -> String {
    format!("#v={VERSION}&tab={}{rest}", tab_id(view))
}

fn choices(inputs: &Inputs) -> Settings {
    let main = [
        ("confidence", Some(inputs.confidence.level().to_string())),
        ("horizon", Some(inputs.horizon.to_string())),
        ("window", inputs.window.map(|window| window.to_string())),
        ("method", inputs.method.clone()),
    ];
    let main = main.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
    main.chain(inputs.settings.clone()).collect()
}

/// The sample, the method, and the settings that differ from those it starts with.
fn settings_fragment(view: View) -> String {
    let analysis = app().analysis();
    let (now, start) = (choices(&analysis.inputs.clone().naming_method()), choices(&starting_inputs(&analysis)));
    let is_stated = |(key, value): &(&String, &String)| {
        *key == "method" || start.get(*key) != Some(value) && !is_private(&analysis, key, value)
    };
    let stated = now.iter().filter(is_stated).map(|(key, value)| (key.as_str(), value.as_str()));
    let cleared = start.keys().filter(|key| !now.contains_key(*key)).map(|key| (key.as_str(), ""));
    let sample = analysis.sample.as_deref().map(|id| ("sample", id));
    fragment(view, &encoded(sample.into_iter().chain(stated).chain(cleared)))
}

/// This page's address with no fragment.
pub fn page() -> String {
    location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

/// The address of the site's folder, with its last slash.
pub fn folder() -> String {
    let page = page();
    let path = page.split('?').next().unwrap_or_default();
    path[..path.rfind('/').map_or(0, |slash| slash + 1)].to_owned()
}

pub fn without_data() -> String {
    page() + &settings_fragment(app().view().get_untracked())
}

pub async fn with_data(saved: &Blob) -> Result<String> {
    let packed = host::deflate(saved).await.map_err(|error| Error::system(host::reason(&error)))?;
    if packed.length() as usize > LONGEST_DATA / 4 * 3 {
        return Err(Error::system("Your data is too large for a link. Send the file instead."));
    }
    Ok(page() + &fragment(app().view().get_untracked(), &format!("&data={}", URL_SAFE_NO_PAD.encode(packed.to_vec()))))
}

fn write(view: View, is_new_entry: bool) {
    let Some(history) = window().history().ok().filter(|_| app().openings() > 0) else { return };
    let settings = settings_fragment(view);
    let (id, origin) = app().peek(|desk| (desk.open.id.clone(), desk.open.origin.clone()));
    let is_as_opened = app().openings() == 1 && app().peek(|desk| desk.open.revision == 0);
    let url = page()
        + &match origin {
            // It is stored nowhere else, so the address must go on opening it.
            Some(Origin::Link(pairs)) => {
                format!("#tab={}{}", tab_id(view), encoded(pairs.iter().map(|(key, value)| (&**key, &**value))))
            }
            // A bare address stays bare until something changes, so that a bookmark of it opens the latest work.
            _ if is_as_opened && !is_new_entry && location().hash().is_ok_and(|hash| hash.is_empty()) => String::new(),
            _ => settings.clone(),
        };
    let state = Array::of2(&id.into(), &settings.into());
    WRITTEN_AT.set(host::now());
    // A browser that refuses leaves the URL behind, and the next change mends that.
    drop(if is_new_entry {
        history.push_state_with_url(&state, "", Some(&url))
    } else {
        history.replace_state_with_url(&state, "", Some(&url))
    });
}

fn is_same_analysis() -> bool {
    Entry::current().is_some_and(|entry| app().peek(|desk| desk.open.id == entry.id))
}

/// Brings the address up to date. A reload goes by it, so another analysis is noted with no pause.
pub(super) fn update() {
    if host::now() >= WRITTEN_AT.get() + PAUSE_MS || !is_same_analysis() {
        write(app().view().get_untracked(), false);
    } else if !IS_DUE.replace(true) {
        host::later(WRITTEN_AT.get() + PAUSE_MS - host::now(), catch_up);
    }
}

fn catch_up() {
    // A link that is still being followed must stay as it is.
    if app().readings.get_untracked() > 0 || host::now() < LEAVING_UNTIL.get() {
        return host::later(PAUSE_MS, catch_up);
    }
    IS_DUE.set(false);
    write(app().view().get_untracked(), false);
}

/// From now on, keeps the address in step with the page.
pub fn follow() {
    // Chromium forgets which analysis was open if the address changes while a reload is under way.
    host::listen(&window(), "beforeunload", |_: web_sys::Event| LEAVING_UNTIL.set(host::now() + LEAVING_MS));
    state::observe(|event| match event {
        Event::Changed | Event::Arranged => update(),
        Event::Turned(Some(left)) => {
            write(left, false);
            write(app().view().get_untracked(), true);
        }
        Event::Turned(None) | Event::Answered => {}
    });
}
