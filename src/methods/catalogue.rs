//! The only list of methods. Forms, help and comparisons all read it.

use super::{
    Method, adaptive, age_weighted, caviar, conventions, cornish_fisher, correlation_weighted, delta_gamma, evt, ewma,
    filtered, fitted, garch, historical, monte_carlo, normal, student_t,
};
use crate::basics::{Error, Result, Setting, Settings, suggestion};

/// The method for any price history, where none is named.
pub const DEFAULT: &Entry = &adaptive::ENTRY;

pub const CATALOGUE: &[Entry] = &[
    adaptive::ENTRY,
    filtered::FILTERED,
    historical::ENTRY,
    age_weighted::ENTRY,
    filtered::VOLATILITY_WEIGHTED,
    correlation_weighted::ENTRY,
    normal::NORMAL,
    normal::LOGNORMAL,
    student_t::ENTRY,
    cornish_fisher::ENTRY,
    ewma::ENTRY,
    garch::ENTRY,
    fitted::SKEW_T,
    fitted::NIG,
    fitted::HYPERBOLIC,
    fitted::STABLE,
    fitted::NORMAL_MIXTURE,
    evt::EVT,
    evt::GARCH_EVT,
    caviar::ENTRY,
    delta_gamma::ENTRY,
    monte_carlo::ENTRY,
];

pub struct Entry {
    pub id: &'static str,
    pub name: &'static str,
    pub explanation: &'static str,
    /// Its own settings, beside the conventions that all methods share.
    pub settings: &'static [Setting],
    pub needs: Needs,
    pub(super) build: fn(&Settings) -> Result<Box<dyn Method>>,
}

/// What a method needs to know of the market.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    History,
    /// Typed volatilities and correlations will do.
    Covariance,
}

pub fn find(id: &str) -> Result<&'static Entry> {
    CATALOGUE.iter().find(|entry| entry.id.eq_ignore_ascii_case(id.trim())).ok_or_else(|| {
        Error::model(format!("There is no method \"{id}\". {}", suggestion(id, CATALOGUE.iter().map(|entry| entry.id))))
    })
}

impl Entry {
    /// The key that gives a setting to this method alone: `ewma.lambda`.
    pub fn own_key(&self, key: &str) -> String {
        format!("{}.{key}", self.id)
    }

    /// Just the settings that this method reads, its own keys taking the place of shared ones.
    pub fn resolve(&self, settings: &Settings) -> Settings {
        let has_own = settings.keys().any(|key| key.starts_with(self.id));
        let value = |setting: &Setting| {
            let own = has_own.then(|| settings.get(&self.own_key(setting.key))).flatten();
            let value = own.or_else(|| settings.get(setting.key))?;
            Some((setting.key.to_owned(), value.clone()))
        };
        let mut resolved: Settings = conventions::SETTINGS.iter().chain(self.settings).filter_map(value).collect();
        if self.id == normal::LOGNORMAL.id {
            resolved.insert(conventions::BASIS.key.to_owned(), "log".to_owned());
        }
        if self.id == adaptive::ENTRY.id {
            resolved.entry(conventions::HORIZON_RULE.key.to_owned()).or_insert_with(|| "term-structure".to_owned());
        }
        resolved
    }
}
