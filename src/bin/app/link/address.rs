//! Writes links: those that a person shares, and the one in the address bar.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use js_sys::Array;
use leptos::prelude::*;
use tailgauge::internal::{Error, Inputs, Result, Settings, View};
use wasm_bindgen::JsCast;
use web_sys::Blob;

use super::fragment::{Link, VERSION, is_private, starting_inputs};
use crate::{
    host,
    state::{App, Event, tabs::id_in_links},
    work::Origin,
};

/// Safari allows a hundred changes of the URL in 30 seconds.
const PAUSE_MS: f64 = 350.0;
/// A page that is still there after this long is not being left after all.
const LEAVING_MS: f64 = 3000.0;
/// Browsers refuse addresses not much longer than this.
const LONGEST_DATA: usize = 1_000_000;

/// The page leaves this with each entry of the browser's history.
pub(super) struct Entry {
    /// The analysis with this id was open.
    pub id: String,
    pub settings: Link,
}

impl Entry {
    /// Returns nothing for a link from elsewhere. Version 1 marked its entries but had no ids.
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

fn tab_id(app: App, view: View) -> &'static str {
    app.peek(|open| id_in_links(view, &open.analysis.inputs))
}

fn fragment(app: App, view: View, rest: &str) -> String {
    format!("#v={VERSION}&tab={}{rest}", tab_id(app, view))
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

/// Writes the sample, the method, and the settings that differ from those it starts with.
fn settings_fragment(app: App, view: View) -> String {
    let analysis = app.analysis();
    let (now, start) = (choices(&analysis.inputs.clone().naming_method()), choices(&starting_inputs(app, &analysis)));
    let is_stated = |(key, value): &(&String, &String)| {
        *key == "method" || start.get(*key) != Some(value) && !is_private(app, &analysis, key, value)
    };
    let stated = now.iter().filter(is_stated).map(|(key, value)| (key.as_str(), value.as_str()));
    let cleared = start.keys().filter(|key| !now.contains_key(*key)).map(|key| (key.as_str(), ""));
    let sample = analysis.sample.as_deref().map(|id| ("sample", id));
    fragment(app, view, &encoded(sample.into_iter().chain(stated).chain(cleared)))
}

/// Returns this page's address with no fragment.
pub fn page() -> String {
    location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

/// Returns the address of the site's folder, with its last slash.
pub fn folder() -> String {
    let page = page();
    let path = page.split('?').next().unwrap_or_default();
    path[..path.rfind('/').map_or(0, |slash| slash + 1)].to_owned()
}

pub fn without_data(app: App) -> String {
    page() + &settings_fragment(app, app.view_untracked())
}

pub async fn with_data(app: App, saved: &Blob) -> Result<String> {
    let packed = host::deflate(saved).await.map_err(|error| Error::system(host::reason(&error)))?;
    if packed.length() as usize > LONGEST_DATA / 4 * 3 {
        return Err(Error::data("Your data is too large for a link. Send the file instead."));
    }
    Ok(page() + &fragment(app, app.view_untracked(), &format!("&data={}", URL_SAFE_NO_PAD.encode(packed.to_vec()))))
}

/// This keeps the address bar in step with the page.
#[derive(Clone, Copy)]
pub(super) struct AddressBar {
    app: App,
    written_at: StoredValue<f64>,
    leaving_until: StoredValue<f64>,
    is_due: StoredValue<bool>,
}

impl AddressBar {
    pub fn start(app: App) -> Self {
        let (written_at, leaving_until, is_due) = Default::default();
        let bar = Self { app, written_at, leaving_until, is_due };
        // Chromium forgets which analysis was open if the address changes while a reload is under way.
        host::listen(&window(), "beforeunload", move |_: web_sys::Event| {
            leaving_until.set_value(host::now() + LEAVING_MS)
        });
        app.observe(move |event| match event {
            Event::Changed | Event::ListChanged => bar.update(),
            Event::TabChanged(Some(left)) => {
                bar.write(left, false);
                bar.write(app.view_untracked(), true);
            }
            Event::TabChanged(None) | Event::Answered => {}
        });
        bar
    }

    /// Brings the address up to date. A reload goes by it, so another analysis is noted with no pause.
    pub fn update(self) {
        let wait = self.written_at.get_value() + PAUSE_MS - host::now();
        if wait <= 0.0 || Entry::current().is_none_or(|entry| self.app.peek(|open| open.id != entry.id)) {
            self.write(self.app.view_untracked(), false);
        } else if !std::mem::replace(&mut *self.is_due.write_value(), true) {
            host::later(wait, move || self.catch_up());
        }
    }

    fn catch_up(self) {
        // A link that is still being followed must stay as it is.
        if untrack(|| self.app.is_reading()) || host::now() < self.leaving_until.get_value() {
            return host::later(PAUSE_MS, move || self.catch_up());
        }
        self.is_due.set_value(false);
        self.write(self.app.view_untracked(), false);
    }

    fn write(self, view: View, is_new_entry: bool) {
        let app = self.app;
        let Some(history) = window().history().ok().filter(|_| app.times_opened() > 0) else { return };
        let settings = settings_fragment(app, view);
        let (id, origin, revision) = app.peek(|open| (open.id.clone(), open.origin.clone(), open.revision));
        let is_as_opened = app.times_opened() == 1 && revision == 0;
        let hash = match origin {
            // It is stored nowhere else, so the address must go on opening it.
            Some(Origin::Link(pairs)) => {
                format!("#tab={}{}", tab_id(app, view), encoded(pairs.iter().map(|(key, value)| (&**key, &**value))))
            }
            // A bare address stays bare until something changes, so that a bookmark of it opens the latest work.
            _ if is_as_opened && !is_new_entry && location().hash().is_ok_and(|hash| hash.is_empty()) => String::new(),
            _ => settings.clone(),
        };
        let (state, url) = (Array::of2(&id.into(), &settings.into()), page() + &hash);
        self.written_at.set_value(host::now());
        // A browser that refuses leaves the URL behind, and the next change mends that.
        drop(if is_new_entry {
            history.push_state_with_url(&state, "", Some(&url))
        } else {
            history.replace_state_with_url(&state, "", Some(&url))
        });
    }
}
