//! Everything that a person chooses, as it is saved in files and links. A field is never renamed, and a
//! new one has a default.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Options, Result, Setting, Settings},
    market::{Alignment, Assumptions, SeriesRole},
    matching::{Holdings, MatchOptions, PAIR_PREFIX, ROLE_PREFIX},
    methods::{self, Entry},
    portfolio::Position,
};

/// The id that stands for version 1's default method, which depends on the window.
pub const VERSION_1_DEFAULT: &str = "version-1-default";
/// The default method for typed volatilities.
const FOR_TYPED: &str = "normal";
/// The window below which version 1 did without GARCH.
const VERSION_1_YEAR: usize = 250;

/// The holdings and choices of one analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    /// The person's positions. With none, the series that are assets are held in equal amounts.
    pub holdings: Vec<Position>,
    /// The money that weights are fractions of.
    pub value: f64,
    /// The id of the method, or `None` for the default.
    pub method: Option<String>,
    pub confidence: Confidence,
    /// The number of returns in the window, or `None` for the last 1,000 or all there are.
    pub window: Option<usize>,
    pub horizon: usize,
    pub settings: Settings,
    /// Typed volatilities and correlations, which take the place of the files.
    pub assumptions: Option<Assumptions>,
}

impl Default for Inputs {
    fn default() -> Self {
        Self {
            holdings: Vec::new(),
            value: 100_000.0,
            method: None,
            confidence: Confidence::DEFAULT,
            window: None,
            horizon: 1,
            settings: Settings::new(),
            assumptions: None,
        }
    }
}

impl Inputs {
    /// Returns the method that is named, or else the default for a window of this length.
    pub fn method_in_force(&self, window: usize) -> Result<&'static Entry> {
        match self.method.as_deref() {
            None | Some(VERSION_1_DEFAULT) if self.assumptions.is_some() => methods::find(FOR_TYPED),
            None => Ok(methods::DEFAULT),
            Some(VERSION_1_DEFAULT) => {
                methods::find(if window < VERSION_1_YEAR { "volatility-weighted" } else { "filtered" })
            }
            Some(id) => methods::find(id).map_err(|error| error.offer("Use the default method", "method", "")),
        }
    }

    /// Adapts inputs from a file, link or store of version 1. Where they name no method, they keep the one
    /// that version 1 computed them with.
    #[must_use]
    pub fn of_version_1(mut self) -> Self {
        if self.assumptions.is_none() {
            self.method.get_or_insert_with(|| VERSION_1_DEFAULT.to_owned());
        }
        self
    }

    /// Names the method before the inputs are saved, so that a later default cannot change the figures.
    #[must_use]
    pub fn naming_method(mut self) -> Self {
        // The page calls this, and must not carry the catalogue's code for the sake of two names.
        const DEFAULT_ID: &str = methods::DEFAULT.id;
        self.method.get_or_insert_with(|| if self.assumptions.is_some() { FOR_TYPED } else { DEFAULT_ID }.to_owned());
        self
    }

    pub fn keeps_version_1_default(&self) -> bool {
        self.method.as_deref() == Some(VERSION_1_DEFAULT) && self.assumptions.is_none()
    }

    /// Returns the settings whose keys start with `prefix`, each as the rest of its key and its text.
    pub fn named(&self, prefix: &str) -> impl Iterator<Item = (&str, &str)> {
        self.settings.iter().filter_map(move |(key, text)| Some((key.strip_prefix(prefix)?, text.trim())))
    }

    /// Parses what is held. A value that [`check_settings`](super::check_settings) refuses counts as unset
    /// here, so that the holdings can still be listed while it is being mended.
    pub fn parse_holdings(&self) -> Holdings {
        Holdings {
            positions: self.holdings.clone(),
            value: self.value,
            assumptions: self.assumptions.clone(),
            window: self.window,
            alignment: Alignment::read(&self.settings).unwrap_or_default(),
            options: MatchOptions::read(&self.settings).unwrap_or_default(),
            roles: self
                .named(ROLE_PREFIX)
                .filter_map(|(name, id)| Some((name.to_owned(), SeriesRole::named(id)?)))
                .collect(),
            pairs: self.named(PAIR_PREFIX).map(|(name, pair)| (name.to_owned(), pair.to_owned())).collect(),
        }
    }

    #[must_use]
    pub fn with(mut self, setting: &Setting, value: &str) -> Self {
        self.settings.insert(setting.key.to_owned(), value.to_owned());
        self
    }
}
