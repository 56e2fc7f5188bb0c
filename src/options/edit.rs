//! The changes that a person makes to the inputs, and how typed text becomes one.

use serde::{Deserialize, Serialize};

use super::{
    inputs::Inputs,
    portfolio::{CAP, ES_LIMIT, FLOOR, GROUP_PREFIX, LOSS, NET_ASSETS, VAR_LIMIT},
    shock,
    stress::scenario_key,
};
use crate::{
    basics::{Confidence, Error, Result, format::typed_number},
    matching::TERM_PREFIX,
    portfolio::{Position, Size},
};

/// One change to the [`Inputs`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    Method(Option<String>),
    Confidence(Confidence),
    Window(Option<usize>),
    Horizon(usize),
    Value(f64),
    /// Replaces the typed correlations by rows between semicolons, with spaces between their entries.
    Correlations(String),
    /// Gives holdings new sizes by name, and adds those that are not held.
    Resize(Vec<(String, Size)>),
    /// Adds a stress scenario, unless it has no shocks.
    AddScenario {
        name: String,
        shocks: String,
    },
    /// Sets a term of every lot of a holding, or clears it if the value is empty.
    Term {
        holding: String,
        term: String,
        value: String,
    },
    /// Sets any other setting, or restores its default if the value is empty.
    Setting {
        key: String,
        value: String,
    },
}

impl Edit {
    pub fn method(id: &str) -> Self {
        Self::Method(Some(id.to_owned()))
    }

    pub fn setting(key: impl Into<String>, value: impl Into<String>) -> Self {
        Self::Setting { key: key.into(), value: value.into() }
    }

    /// Reads a key and its text, as a field, a link or `--set` gives them. Empty text restores the default.
    pub fn parse(key: &str, text: &str) -> Result<Self> {
        let (text, default) = (text.trim(), Inputs::default());
        let whole = |least: f64| {
            let number = typed_number(text).filter(|number| number.fract() == 0.0 && (least..1e9).contains(number));
            number.map(|number| number as usize).ok_or_else(|| {
                Error::setting(format!("The {key} cannot be \"{text}\". Use a whole number, {least} or more."))
            })
        };
        Ok(match (key, text) {
            ("method", "") => Self::Method(None),
            ("method", _) => Self::method(text),
            ("confidence", "") => Self::Confidence(default.confidence),
            ("confidence", _) => Self::Confidence(text.parse()?),
            ("window", "") => Self::Window(None),
            ("window", _) => Self::Window(Some(whole(2.0)?)),
            ("horizon", "") => Self::Horizon(default.horizon),
            ("horizon", _) => Self::Horizon(whole(1.0)?),
            ("value", "") => Self::Value(default.value),
            ("value", _) => {
                Self::Value(typed_number(text).ok_or_else(|| {
                    Error::setting(format!("The value \"{text}\" is not a number. Write it as 100000."))
                })?)
            }
            ("correlations", _) => Self::Correlations(text.to_owned()),
            ("resize", _) => Self::Resize(
                serde_json::from_str(text).map_err(|_| Error::setting("The new sizes are not in the right form."))?,
            ),
            _ if key.starts_with(Inputs::NEW_SCENARIO) => {
                let (name, shocks) = text.split_once(": ").unwrap_or((text, text));
                if !text.is_empty() {
                    shock::parse(shocks)?;
                }
                Self::AddScenario { name: name.to_owned(), shocks: shocks.to_owned() }
            }
            _ if let Some((term, holding)) = key.strip_prefix(TERM_PREFIX).and_then(|rest| rest.split_once('.')) => {
                Self::Term { holding: holding.to_owned(), term: term.to_owned(), value: text.to_owned() }
            }
            _ => {
                // A slip in one of these is told at its field, and need not stop every other figure.
                let aside = [VAR_LIMIT, ES_LIMIT, NET_ASSETS, LOSS, CAP, FLOOR];
                let of_group = key.starts_with(GROUP_PREFIX).then_some(VAR_LIMIT);
                aside
                    .iter()
                    .find(|setting| setting.key == key)
                    .or(of_group.as_ref())
                    .map_or(Ok(()), |setting| setting.check(text))?;
                Self::setting(key, text)
            }
        })
    }

    /// Tells whether it changes the holdings or the typed volatilities, and so must follow their loading.
    pub fn is_about_contents(&self) -> bool {
        matches!(self, Self::Correlations(_) | Self::Resize(_) | Self::Term { .. })
    }
}

impl Inputs {
    /// The start of the keys that add a stress scenario, which is written "Name: shocks".
    pub const NEW_SCENARIO: &str = "new-scenario";

    /// Applies a key and its text; see [`Edit::parse`].
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        self.apply(Edit::parse(key, text)?)
    }

    pub fn apply(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::Method(method) => self.method = method,
            Edit::Confidence(confidence) => self.confidence = confidence,
            Edit::Window(window) => self.window = window,
            Edit::Horizon(horizon) => self.horizon = horizon,
            Edit::Value(value) => self.value = value,
            Edit::Correlations(rows) => {
                let assumptions = self.assumptions.as_mut().ok_or_else(|| {
                    Error::setting("Correlations can be set only for typed assumptions. Give the volatilities first.")
                })?;
                assumptions.set_correlations(&rows)?;
            }
            Edit::Resize(sizes) => sizes.into_iter().for_each(|(name, size)| self.resize(&name, size)),
            Edit::AddScenario { shocks, .. } if shocks.is_empty() => {}
            Edit::AddScenario { name, .. } if self.settings.contains_key(&scenario_key(&name)) => {
                return Err(Error::setting(format!(
                    "There is a scenario \"{name}\" already. Change it in its own field, or choose another name."
                )));
            }
            Edit::AddScenario { name, shocks } => self.add_scenarios(&[(name, shocks)]),
            Edit::Term { holding, .. } if self.holdings.iter().all(|held| held.name != holding) => {
                return Err(Error::holding(format!(
                    "There is no holding named \"{holding}\". Enter it under Holdings first."
                )));
            }
            Edit::Term { holding, term, value } => {
                for held in self.holdings.iter_mut().filter(|held| held.name == holding) {
                    held.terms.remove(&term);
                    held.terms.extend((!value.is_empty()).then(|| (term.clone(), value.clone())));
                }
            }
            Edit::Setting { key, value } if value.is_empty() => drop(self.settings.remove(&key)),
            Edit::Setting { key, value } => drop(self.settings.insert(key, value)),
        }
        Ok(())
    }

    /// Adds stress scenarios by name, each in the place of any of its name.
    pub fn add_scenarios(&mut self, named: &[(String, String)]) {
        for (name, shocks) in named {
            self.settings.insert(scenario_key(name.trim()), shocks.trim().to_owned());
        }
    }

    /// Gives the first lot of a name the whole size, and the others none.
    fn resize(&mut self, name: &str, size: Size) {
        if self.holdings.iter().all(|held| held.name != name) {
            self.holdings.push(Position::new(name, size));
        }
        for (lot, held) in self.holdings.iter_mut().filter(|held| held.name == name).enumerate() {
            held.size = if lot == 0 { size } else { size.times(0.0) };
            held.terms.remove(Position::SIZE_CURRENCY);
        }
    }
}
