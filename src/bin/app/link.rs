//! The URL's fragment: the tab, the sample and the settings, and a person's data only if they ask.

use std::cell::Cell;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use leptos::prelude::*;
use tailgauge::internal::{Error, Inputs, Position, Result, SAMPLES, Settings, Size, format};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, Event, UrlSearchParams};

use crate::{
    embed, engine,
    files::{self, Delivery},
    host,
    state::{Analysis, Desk, Notice, TABS, app, tab},
    storage,
};

const VERSION: &str = "1";
/// The keys that are not settings.
const OWN_KEYS: [&str; 10] = ["v", "tab", "sample", "data", "csv", "hold", "embed", "section", "controls", "theme"];
/// Safari allows a hundred changes of the URL in 30 seconds.
const PAUSE_MS: f64 = 350.0;
/// Browsers refuse addresses not much longer than this.
const LONGEST_DATA: usize = 1_000_000;

thread_local! {
    static IS_OPEN: Cell<bool> = const { Cell::new(false) };
    static WRITTEN_AT: Cell<f64> = const { Cell::new(0.0) };
    static IS_DUE: Cell<bool> = const { Cell::new(false) };
}

pub struct Link(Vec<(String, String)>);

impl Link {
    pub fn current() -> Self {
        let fragment = location().hash().unwrap_or_default();
        let pairs = UrlSearchParams::new_with_str(fragment.trim_start_matches('#'));
        let pair = |entry: JsValue| {
            let entry: js_sys::Array = entry.unchecked_into();
            Some((entry.get(0).as_string()?, entry.get(1).as_string()?))
        };
        Self(pairs.iter().flat_map(|pairs| pairs.entries().into_iter().flatten()).filter_map(pair).collect())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    fn turn_to_tab(&self) {
        app().turn_to(TABS.into_iter().find(|tab| self.get("tab") == Some(tab.1)).unwrap_or(TABS[0]).0);
    }

    /// A link made by the page states every setting. One written by hand changes those that it names.
    fn inputs(&self, analysis: &Analysis) -> Result<Inputs> {
        let mut inputs = analysis.inputs.clone();
        if self.get("v").is_some() && self.get("data").is_none() {
            let Inputs { holdings, value, assumptions, settings, .. } = inputs;
            inputs = Inputs { holdings, value, assumptions, ..starting_inputs(analysis) };
            inputs.settings.extend(settings.into_iter().filter(|(key, value)| is_private(analysis, key, value)));
        }
        for (key, value) in self.0.iter().filter(|(key, _)| !OWN_KEYS.contains(&key.as_str())) {
            inputs.set(key, value)?;
        }
        if self.get("hold").is_some() {
            inputs.holdings = self.all("hold").map(holding).collect::<Result<_>>()?;
        }
        Ok(inputs)
    }

    async fn delivery(&self) -> Result<Delivery> {
        let mut given = Vec::new();
        if let Some(data) = self.get("data") {
            let damaged = || Error::new("Its data is damaged or cut short. Ask for the saved analysis as a file.");
            let packed = URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
            let saved = host::inflate(&host::bytes_blob(&packed)).await.map_err(|_| damaged())?;
            given.push(("link.json".to_owned(), saved));
        }
        for path in self.all("csv") {
            let blob = host::fetch_blob(path).await.map_err(|error| {
                let reason = host::reason(&error);
                Error::new(format!("It could not be loaded ({reason}). It must be on the same site as this page."))
                    .in_file(path)
            })?;
            given.push((path.rsplit('/').next().unwrap_or(path).to_owned(), blob));
        }
        Delivery::sort(given).await
    }

    /// With `is_ours`, the page wrote this link itself and the holdings on its sample stay as edited.
    async fn follow(&self, is_ours: bool) -> Result<()> {
        if self.get("v").is_some_and(|version| version != VERSION) {
            return Err(Error::new("It was made by a newer Tailgauge. Reload the page while online."));
        }
        let mut desk: Desk = app().desk.get_untracked();
        let has_data = self.get("data").or(self.get("csv")).is_some();
        let fallback = (desk.current == Analysis::default() && !has_data).then_some(SAMPLES[0].id);
        match self.get("sample").or(fallback) {
            Some("none") => {}
            Some(id) if is_ours && desk.current.sample.as_deref() == Some(id) => {}
            Some(id) => desk.replace(files::sample(id).await?),
            None if is_ours && desk.current.sample.is_some() => desk.take_up_again(),
            None => {}
        }
        self.delivery().await?.apply(&mut desk, false);
        desk.current.inputs = self.inputs(&desk.current)?;
        files::commit(&|current| current.clone_from(&desk)).await
    }
}

fn holding(pair: &str) -> Result<Position> {
    let parsed = pair.rsplit_once('=').and_then(|(name, units)| Some((name, format::typed_number(units)?)));
    let (name, units) =
        parsed.ok_or_else(|| Error::new(format!("hold={pair} is not NAME=UNITS. Write it as hold=AAPL=100.")))?;
    Ok(Position { name: name.to_owned(), size: Size::Units(units), terms: Settings::new() })
}

fn starting_inputs(analysis: &Analysis) -> Inputs {
    analysis.sample().map(|sample| sample.inputs()).unwrap_or_default()
}

/// Whether a setting would tell what a person holds or trades.
fn is_private(analysis: &Analysis, key: &str, value: &str) -> bool {
    let names_series = || {
        app().frame.with_untracked(|frame| {
            frame.series.iter().any(|series| value == series.name || value.split(',').any(|part| part == series.name))
        })
    };
    analysis.sample.is_none() && (key.starts_with("shock.") || key.starts_with("trade") || names_series())
}

fn refusal(error: &Error) -> Error {
    Error::new(format!("The link could not be opened. {error}"))
}

/// Whether the page wrote the entry of the browser's history that is now open.
fn is_own_entry() -> bool {
    window().history().and_then(|history| history.state()).is_ok_and(|state| state.is_truthy())
}

/// Whether the page has finished opening. Until then it stores nothing and leaves the URL alone.
pub fn is_open() -> bool {
    IS_OPEN.get()
}

/// Follows the link that the page was opened with, and from then on Back, Forward and new links.
pub async fn open() {
    let link = Link::current();
    link.turn_to_tab();
    let stored = app().desk.get_untracked();
    // After a reload, what was stored is at least as new as the URL.
    let is_restored = stored != Desk::default() && (is_own_entry() || link.0.is_empty());
    if !is_restored && let Err(error) = engine::in_turn(Box::pin(link.follow(false))).await {
        if embed::is_on() {
            embed::refuse(&refusal(&error));
        } else {
            let fallback = Link(Vec::new()).follow(false).await;
            Notice::error(if link.0.is_empty() { fallback.err().unwrap_or(error) } else { refusal(&error) }).show();
        }
    } else if !link.0.is_empty() {
        IS_OPEN.set(true);
        storage::keep();
        update();
    }
    IS_OPEN.set(true);
    host::listen(&window(), "popstate", |_: Event| revisit());
}

fn revisit() {
    let (link, is_ours) = (Link::current(), is_own_entry());
    link.turn_to_tab();
    files::attempt(async move {
        // Going back never puts a sample in the place of a person's own files.
        if !(is_ours && link.get("sample").is_some() && app().analysis().is_own()) {
            link.follow(is_ours).await.map_err(|error| refusal(&error))?;
        }
        update();
        Ok(())
    });
}

fn fragment(pairs: &[(&str, &str)]) -> String {
    let encoded = |text: &str| String::from(js_sys::encode_uri_component(text));
    let pairs = pairs.iter().map(|(key, value)| format!("&{}={}", encoded(key), encoded(value)));
    format!("#v={VERSION}&tab={}{}", tab(app().view.get_untracked()).1, pairs.collect::<String>())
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

/// The sample, and the settings that differ from those it starts with.
fn settings_fragment() -> String {
    let analysis = app().analysis();
    let (now, start) = (choices(&analysis.inputs), choices(&starting_inputs(&analysis)));
    let changed =
        now.iter().filter(|(key, value)| start.get(*key) != Some(value) && !is_private(&analysis, key, value));
    let cleared = start.keys().filter(|key| !now.contains_key(*key)).map(|key| (key.as_str(), ""));
    let sample = analysis.sample.as_deref().map(|id| ("sample", id));
    let changed = changed.map(|(key, value)| (key.as_str(), value.as_str()));
    fragment(&sample.into_iter().chain(changed).chain(cleared).collect::<Vec<_>>())
}

fn with_address(fragment: &str) -> String {
    let address = location().href().unwrap_or_default();
    format!("{}{fragment}", address.split('#').next().unwrap_or_default())
}

pub fn without_data() -> String {
    with_address(&settings_fragment())
}

pub async fn with_data(saved: &Blob) -> Result<String> {
    let packed = host::deflate(saved).await.map_err(|error| Error::new(host::reason(&error)))?;
    if packed.length() as usize > LONGEST_DATA / 4 * 3 {
        return Err(Error::new("Your data is too large for a link. Use Save, and send the file instead."));
    }
    Ok(with_address(&fragment(&[("data", &URL_SAFE_NO_PAD.encode(packed.to_vec()))])))
}

fn write(is_new_entry: bool) {
    if let Some(history) = window().history().ok().filter(|_| is_open() && !embed::is_on()) {
        let (state, url) = (JsValue::TRUE, without_data());
        WRITTEN_AT.set(host::now());
        // A browser that refuses leaves the URL behind, and the next change mends that.
        drop(if is_new_entry {
            history.push_state_with_url(&state, "", Some(&url))
        } else {
            history.replace_state_with_url(&state, "", Some(&url))
        });
    }
}

/// Brings the URL up to date.
pub fn update() {
    let wait = WRITTEN_AT.get() + PAUSE_MS - host::now();
    if wait <= 0.0 {
        write(false);
    } else if !IS_DUE.replace(true) {
        host::later(wait, || {
            IS_DUE.set(false);
            // A link that is still being followed must stay as it is.
            if app().readings.get_untracked() == 0 { write(false) } else { host::later(PAUSE_MS, update) }
        });
    }
}

/// Makes `change` a step that Back undoes.
pub fn step(change: impl FnOnce()) {
    write(false);
    change();
    write(true);
}
