//! Everything that a person chooses. These types are saved in files and links, so a field is
//! never renamed and a new one has a default.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::portfolio::scenarios;
use super::portfolio::{least_shortfall, limits, reverse};
use crate::portfolio::Size;
use crate::{
    basics::{Confidence, Settings},
    market::Assumptions,
    portfolio::Position,
};

/// A file as it was given, with the person's corrections to how it is read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataFile {
    pub name: String,
    pub bytes: Arc<Vec<u8>>,
    pub overrides: Settings,
    pub role: Role,
}

/// What a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Prices, returns or P&L.
    History,
    /// The person's own VaR forecasts, to be backtested.
    Forecasts,
    /// A saved analysis to compare with.
    Earlier,
}

/// The holdings and choices of one analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inputs {
    /// With none, the series that are assets are held in equal amounts.
    pub holdings: Vec<Position>,
    /// The money that weights are fractions of.
    pub value: f64,
    /// With none, the default.
    pub method: Option<String>,
    pub confidence: Confidence,
    /// With none, the last 1,000 returns or all there are.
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

/// Before `TERM.NAME`, the key of a term of the holdings of that name.
const TERM_PREFIX: &str = "holding.";

impl Inputs {
    /// Starts the keys that add a stress scenario, written "Name: shocks".
    pub const NEW_SCENARIO: &str = "new-scenario";
    /// The key that gives holdings new sizes, as JSON pairs of name and size.
    pub const RESIZE: &str = "resize";

    /// Each takes the place of any of its name.
    pub fn add_scenarios(&mut self, named: &[(String, String)]) {
        self.settings.extend(
            named
                .iter()
                .map(|(name, shocks)| (format!("{}{}", scenarios::PREFIX, name.trim()), shocks.trim().to_owned())),
        );
    }

    /// The first lot of a name takes its whole size.
    fn resize(&mut self, sizes: Vec<(String, Size)>) {
        for (name, size) in sizes {
            if self.holdings.iter().all(|held| held.name != name) {
                self.holdings.push(Position { name: name.clone(), size, terms: Settings::new() });
            }
            for (lot, held) in self.holdings.iter_mut().filter(|held| held.name == name).enumerate() {
                held.size = if lot == 0 { size } else { size.times(0.0) };
                held.terms.remove(Position::SIZE_CURRENCY);
            }
        }
    }

    pub fn term_key(term: &str, name: &str) -> String {
        format!("{TERM_PREFIX}{term}.{name}")
    }

    /// Whether a key changes what was loaded, and so must be set after that.
    pub fn is_about_contents(key: &str) -> bool {
        key == "correlations" || key == Self::RESIZE || key.starts_with(TERM_PREFIX)
    }

    /// Applies a control, an action or an offer. The keys `method`, `confidence`, `window`,
    /// `horizon` and `value` name those fields, `correlations` the typed matrix (rows between
    /// semicolons, entries between spaces), and any other key a setting. An empty value restores the default.
    pub fn set(&mut self, key: &str, text: &str) -> crate::basics::Result<()> {
        use crate::basics::{Error, format::typed_number};
        let (text, default) = (text.trim(), Self::default());
        let whole = |what: &str, least: f64| {
            typed_number(text)
                .filter(|number| number.fract() == 0.0 && (least..1e9).contains(number))
                .map(|number| number as usize)
                .ok_or_else(|| {
                    Error::new(format!("The {what} cannot be \"{text}\". Use a whole number, {least} or more."))
                })
        };
        match (key, text) {
            ("method", _) => self.method = (!text.is_empty()).then(|| text.to_owned()),
            ("confidence", "") => self.confidence = default.confidence,
            ("confidence", _) => self.confidence = text.parse()?,
            ("window", "") => self.window = None,
            ("window", _) => self.window = Some(whole("window", 2.0)?),
            ("horizon", "") => self.horizon = default.horizon,
            ("horizon", _) => self.horizon = whole("horizon", 1.0)?,
            ("value", "") => self.value = default.value,
            ("value", _) => {
                self.value = typed_number(text)
                    .ok_or_else(|| Error::new(format!("The value \"{text}\" is not a number. Write it as 100000.")))?;
            }
            (_, "") if key.starts_with(Self::NEW_SCENARIO) => {}
            _ if key.starts_with(Self::NEW_SCENARIO) => {
                let (name, shocks) = text.split_once(": ").unwrap_or((text, text));
                scenarios::shock::parse(shocks)?;
                if self.settings.contains_key(&format!("{}{name}", scenarios::PREFIX)) {
                    return Err(Error::new(format!(
                        "There is a scenario \"{name}\" already. Change it in its own field, or choose another name."
                    )));
                }
                self.add_scenarios(&[(name.to_owned(), shocks.to_owned())]);
            }
            (Self::RESIZE, _) => {
                let sizes =
                    serde_json::from_str(text).map_err(|_| Error::new("The new sizes are not in the right form."))?;
                self.resize(sizes);
            }
            ("correlations", _) => {
                let assumptions = self.assumptions.as_mut().ok_or_else(|| {
                    Error::new("Correlations can be set only for typed assumptions. Give the volatilities first.")
                })?;
                assumptions.set_correlations(text)?;
            }
            _ if let Some((term, name)) = key.strip_prefix(TERM_PREFIX).and_then(|rest| rest.split_once('.')) => {
                let lots: Vec<&mut Position> = self.holdings.iter_mut().filter(|held| held.name == name).collect();
                if lots.is_empty() {
                    return Err(Error::new(format!(
                        "There is no holding named \"{name}\". Enter it under Holdings first."
                    )));
                }
                for held in lots {
                    held.terms.remove(term);
                    held.terms.extend((!text.is_empty()).then(|| (term.to_owned(), text.to_owned())));
                }
            }
            (_, "") => drop(self.settings.remove(key)),
            _ => {
                // A slip in one of these is told at its field, and need not stop every other figure.
                let aside = [
                    limits::VAR_LIMIT,
                    limits::ES_LIMIT,
                    limits::NET_ASSETS,
                    reverse::LOSS,
                    least_shortfall::CAP,
                    least_shortfall::FLOOR,
                ];
                let of_group = key.starts_with(limits::GROUP_PREFIX).then_some(limits::VAR_LIMIT);
                aside
                    .into_iter()
                    .find(|setting| setting.key == key)
                    .or(of_group)
                    .map_or(Ok(()), |setting| setting.check(text))?;
                self.settings.insert(key.to_owned(), text.to_owned());
            }
        }
        Ok(())
    }
}
