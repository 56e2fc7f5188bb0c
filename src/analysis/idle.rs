//! A setting that has no effect says so. Every such note comes from here.

use super::{
    Case, Inputs, backtest, describe, held, holdings, lessons,
    portfolio::{stress, what_if},
};
use super::{
    portfolio::{self, limits, scenarios},
    settings::REPORT_SETTINGS,
};
use crate::{
    backtest::REFIT,
    basics::{Note, Setting, Topic, format},
    market::{self, Kind},
    methods::{CATALOGUE, Circumstances, Entry, conventions},
};

/// What is being worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Risk,
    /// Risk with the portfolio report.
    Portfolio,
    Backtest,
    Description,
    /// The page's Risk tab. The settings of the other tabs are at work there.
    RiskTab,
}

/// The settings that belong to one purpose, with the words for it.
const PURPOSES: [(&[Setting], Option<Purpose>, &str); 10] = [
    (portfolio::DESK_SETTINGS, Some(Purpose::Portfolio), PORTFOLIO),
    (limits::SETTINGS, Some(Purpose::Portfolio), PORTFOLIO),
    (describe::PAGE_SETTINGS, None, "it belongs to the page's Diagnostics tab"),
    (REPORT_SETTINGS, None, "it belongs to the page's report"),
    (backtest::SETTINGS, Some(Purpose::Backtest), "it belongs to backtest"),
    (what_if::SETTINGS, Some(Purpose::Portfolio), PORTFOLIO),
    (stress::SETTINGS, Some(Purpose::Portfolio), PORTFOLIO),
    (describe::SETTINGS, Some(Purpose::Description), "it belongs to describe"),
    (backtest::PAGE_SETTINGS, None, "it belongs to the page's Backtest tab"),
    (lessons::SETTINGS, None, "it belongs to the page's lessons"),
];
const PORTFOLIO: &str = "it belongs to var --portfolio";
/// Settings that do nothing until another is set.
const NEEDS: [(Setting, Setting); 3] = [
    (what_if::TRADE, what_if::TRADE_SIZE),
    (what_if::TRADE_UNIT, what_if::TRADE_SIZE),
    (stress::REPLAY_TO, stress::REPLAY_FROM),
];

struct Use<'a> {
    inputs: &'a Inputs,
    chosen: &'a [&'a Entry],
    purpose: Purpose,
    circumstances: Circumstances,
}

impl Case {
    pub fn circumstances(&self) -> Circumstances {
        let has = |kind: Kind| self.market.factors.iter().any(|factor| factor.kind == kind);
        Circumstances {
            horizon: self.conventions.horizon,
            series: self.market.factors.len(),
            is_assumed: self.market.is_assumed,
            is_plain: self.book.holdings.iter().all(|holding| holding.is_plain()),
            is_curved: self.book.holdings.iter().any(|holding| holding.contract.is_curved()),
            has_prices: has(Kind::Price),
            has_returns: has(Kind::Return),
        }
    }

    /// One warning for each setting of `inputs` that would otherwise seem to have been applied.
    pub fn idle_settings(&self, inputs: &Inputs, chosen: &[&Entry], purpose: Purpose) -> Vec<Note> {
        let used = Use { inputs, chosen, purpose, circumstances: self.circumstances() };
        let fields = [
            (inputs.window.is_some() && self.market.is_assumed, "window", "typed volatilities have no history"),
            (inputs.horizon > 1 && !used.runs_method(), "horizon", "a description is of single periods"),
        ];
        let fields =
            fields.into_iter().filter(|(is_idle, ..)| *is_idle).map(|(_, key, reason)| (key, reason.to_owned()));
        let settings = inputs.settings.keys().filter_map(|key| Some((key.as_str(), used.why_idle(key)?)));
        fields
            .chain(settings)
            .map(|(key, reason)| {
                Note::warning(Topic::UnusedSetting, format!("The setting {key} has no effect: {reason}."))
            })
            .collect()
    }
}

fn holds(group: &[Setting], key: &str) -> bool {
    group.iter().any(|setting| setting.key == key)
}

impl Use<'_> {
    fn runs_method(&self) -> bool {
        self.purpose != Purpose::Description || describe::VAR_SERIES.text(&self.inputs.settings) == "rolling"
    }

    fn why_idle(&self, key: &str) -> Option<String> {
        if key.starts_with(holdings::PAIR_PREFIX) {
            return None;
        } else if key.starts_with(held::ROLE_PREFIX) {
            let is_idle = self.purpose != Purpose::RiskTab
                && !self.inputs.holdings.is_empty()
                && self.inputs.settings[key] != market::SeriesRole::ExchangeRate.id();
            return is_idle.then(|| "roles only decide what is held when no holdings are given".to_owned());
        } else if held::named_setting(key).is_some() {
            let is_idle = !matches!(self.purpose, Purpose::Backtest | Purpose::RiskTab);
            return is_idle.then(|| "it belongs to a backtest of your own forecasts".to_owned());
        }
        let owner = match PURPOSES.iter().find(|(group, ..)| holds(group, key)) {
            _ if [stress::SHOCK_PREFIX, scenarios::PREFIX, limits::GROUP_PREFIX]
                .iter()
                .any(|prefix| key.starts_with(prefix)) =>
            {
                Some((Some(Purpose::Portfolio), PORTFOLIO))
            }
            found => found.map(|(_, purpose, reason)| (*purpose, *reason)),
        };
        match (owner, key.split_once('.')) {
            (Some(_), _) if self.purpose == Purpose::RiskTab => None,
            (Some((purpose, reason)), _) if purpose != Some(self.purpose) => Some(reason.to_owned()),
            (Some(_), _) => self.why_idle_for_its_purpose(key),
            (None, Some((id, name))) => match self.chosen.iter().find(|entry| entry.id == id) {
                Some(entry) => self.why_idle_for(entry, name, key),
                None => (self.purpose != Purpose::RiskTab).then(|| format!("{id} is not among the chosen methods")),
            },
            _ if holds(market::SETTINGS, key) => {
                self.circumstances.is_assumed.then(|| "typed volatilities have no dates".to_owned())
            }
            _ if holds(conventions::SETTINGS, key) || CATALOGUE.iter().any(|entry| holds(entry.settings, key)) => {
                self.why_idle_for_all(key)
            }
            _ => None,
        }
    }

    fn why_idle_for_its_purpose(&self, key: &str) -> Option<String> {
        let settings = &self.inputs.settings;
        if key == REFIT.key && !self.chosen.iter().any(|entry| entry.has_fit(&entry.resolve(settings))) {
            return Some("no chosen method has a fit to renew".to_owned());
        }
        let (_, needed) =
            NEEDS.iter().find(|(setting, needed)| setting.key == key && needed.text(settings).is_empty())?;
        Some(format!("it needs {} as well", needed.key))
    }

    fn why_idle_for_all(&self, key: &str) -> Option<String> {
        // A description measures its moves on the basis, whatever the method.
        if self.purpose == Purpose::Description && key == conventions::BASIS.key && self.circumstances.has_prices {
            return None;
        }
        let reason = |entry: &&Entry| match entry.own_key(key) {
            own if self.inputs.settings.contains_key(&own) => Some(format!("{own} takes its place")),
            _ => self.why_idle_for(entry, key, key),
        };
        let mut reasons: Vec<String> = self.chosen.iter().map(reason).collect::<Option<_>>()?;
        reasons.dedup();
        Some(if reasons.len() > 2 { "no chosen method uses it".to_owned() } else { format::list(&reasons) })
    }

    /// `key` is how `name` was written: by itself, or for this method alone.
    fn why_idle_for(&self, entry: &Entry, name: &str, key: &str) -> Option<String> {
        let (settings, asked) = (entry.resolve(&self.inputs.settings), self.inputs.settings[key].trim());
        // The portfolio report also prices options and bonds by simulation.
        let also_simulates = self.purpose == Purpose::Portfolio && !self.circumstances.is_plain;
        match (name, self.purpose) {
            ("basis", _) if self.purpose == Purpose::Description => {
                entry.why_idle(name, asked, &settings, self.circumstances)
            }
            _ if !self.runs_method() => Some("a description uses it only with var-series=rolling".to_owned()),
            ("bootstrap", Purpose::Backtest | Purpose::Description) => Some("no interval is worked out".to_owned()),
            ("seed", Purpose::Backtest) => None,
            ("seed", Purpose::Description) if !entry.simulates(&settings, self.circumstances.horizon) => {
                Some("nothing is drawn at random".to_owned())
            }
            ("seed" | "paths", _) if also_simulates => None,
            _ => entry.why_idle(name, asked, &settings, self.circumstances),
        }
    }
}
