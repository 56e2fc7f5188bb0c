//! What a link says.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use leptos::prelude::*;
use tailgauge::internal::{Error, Inputs, Position, Result, Size, View, format, named_setting};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::UrlSearchParams;

use crate::{
    host,
    intake::Intake,
    state::{App, tabs::view_named},
    work::{Analysis, FileBatch},
};

pub(super) const VERSION: &str = "1";
/// These keys say how the page looks, not what it analyses.
const DISPLAY_KEYS: [&str; 5] = ["tab", "embed", "section", "controls", "theme"];
/// These keys are no settings either.
const SOURCE_KEYS: [&str; 5] = ["v", "sample", "data", "csv", "hold"];

/// Keys that start like this tell of what is held, or of how much.
const PRIVATE_STARTS: [&str; 7] = ["shock.", "trade", "scenario.", "limit", "net-assets", "reverse-loss", "report-"];

pub struct Link(Vec<(String, String)>);

impl Link {
    pub fn current() -> Self {
        Self::parse(&location().hash().unwrap_or_default())
    }

    pub(super) fn parse(fragment: &str) -> Self {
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

    pub(super) fn view(&self) -> View {
        self.get("tab").and_then(view_named).unwrap_or(View::Risk)
    }

    /// Returns the keys that make its analysis.
    pub(super) fn analysis_keys(&self) -> Vec<(String, String)> {
        self.0.iter().filter(|(key, _)| !DISPLAY_KEYS.contains(&key.as_str())).cloned().collect()
    }

    pub(super) fn brings_data(&self) -> bool {
        self.get("data").or(self.get("csv")).is_some()
    }

    pub(super) fn check_version(&self) -> Result<()> {
        match self.get("v") {
            None | Some(VERSION) => Ok(()),
            Some(_) => Err(Error::setting("It was made by a newer Tailgauge. Reload the page while online.")),
        }
    }

    /// Returns the inputs that the link asks for. One made by the page states every setting, and one written by hand
    /// changes those that it names.
    pub(super) fn inputs(&self, app: App, analysis: &Analysis) -> Result<Inputs> {
        let mut inputs = analysis.inputs.clone();
        let states_all = self.get("v").is_some() && self.get("data").is_none();
        if states_all {
            let Inputs { holdings, value, assumptions, settings, .. } = inputs;
            inputs = Inputs { holdings, value, assumptions, ..starting_inputs(app, analysis) };
            inputs.settings.extend(settings.into_iter().filter(|(key, value)| is_private(app, analysis, key, value)));
        }
        for (key, value) in self.analysis_keys().iter().filter(|(key, _)| !SOURCE_KEYS.contains(&key.as_str())) {
            inputs.set(key, value)?;
        }
        if self.get("hold").is_some() {
            inputs.holdings = self.all("hold").map(holding).collect::<Result<_>>()?;
        }
        // The page names the method in every link, so one that names none is from version 1.
        Ok(if states_all && self.get("method").is_none() { inputs.of_version_1() } else { inputs })
    }

    pub(super) async fn files(&self, intake: Intake) -> Result<FileBatch> {
        let mut given = Vec::new();
        if let Some(data) = self.get("data") {
            let damaged = || Error::file("Its data is damaged or cut short. Ask for the saved analysis as a file.");
            let packed = URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())?;
            let saved = host::inflate(&host::bytes_blob(&packed)).await.map_err(|_| damaged())?;
            given.push(("link.json".to_owned(), saved));
        }
        intake.identify_with_site_files(given, &self.all("csv").collect::<Vec<_>>()).await
    }
}

fn holding(pair: &str) -> Result<Position> {
    let parsed = pair.rsplit_once('=').and_then(|(name, units)| Some((name, format::typed_number(units)?)));
    let (name, units) =
        parsed.ok_or_else(|| Error::setting(format!("hold={pair} is not NAME=UNITS. Write it as hold=AAPL=100.")))?;
    Ok(Position::new(name, Size::Units(units)))
}

pub(super) fn starting_inputs(app: App, analysis: &Analysis) -> Inputs {
    untrack(|| app.sample_of(analysis)).and_then(|sample| sample.inputs).unwrap_or_default()
}

/// Returns whether a setting would tell what a person holds or trades.
pub(super) fn is_private(app: App, analysis: &Analysis, key: &str, value: &str) -> bool {
    let names_series = || {
        app.frame.with_untracked(|frame| {
            frame.series.iter().any(|series| {
                let is_in_key = key.split_once('.').is_some_and(|(_, name)| name == series.name);
                is_in_key || value == series.name || value.split(',').any(|part| part == series.name)
            })
        })
    };
    // Keys such as `role.NAME` name a series or a column themselves.
    let is_named = named_setting(key).is_some();
    (is_named && !key.starts_with("role."))
        || analysis.sample.is_none()
            && (is_named || PRIVATE_STARTS.iter().any(|start| key.starts_with(start)) || names_series())
}
