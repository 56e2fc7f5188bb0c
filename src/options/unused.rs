//! The warnings that a setting has no effect. Every such note comes from here.

use super::{
    diagnostics::VAR_SERIES,
    inputs::Inputs,
    method::own_key,
    parsed::AnalysisOptions,
    portfolio::{GROUP_PREFIX, TRADE, TRADE_SIZE, TRADE_UNIT},
    registry::{OF_PORTFOLIO, Purpose, SETTING_GROUPS, named_setting, shared},
    stress::{REPLAY_FROM, REPLAY_TO, SCENARIO_PREFIX, SHOCK_PREFIX},
};
use crate::{
    backtest::{MOST_SERIES_IN_FULL, REFIT},
    basics::{Note, Options, Setting, Text, Topic, text},
    market::{Alignment, SeriesRole},
    matching::{PAIR_PREFIX, ROLE_PREFIX},
    methods::{CATALOGUE, Circumstances, Entry, conventions},
};

/// The settings that do nothing until another is set, each with that other.
const NEEDS: [(Setting, Setting); 3] = [(TRADE, TRADE_SIZE), (TRADE_UNIT, TRADE_SIZE), (REPLAY_TO, REPLAY_FROM)];

/// A set of inputs, with what it is being used for.
pub struct Usage<'a> {
    pub inputs: &'a Inputs,
    pub options: &'a AnalysisOptions,
    /// The methods that are run.
    pub chosen: &'a [&'a Entry],
    pub purpose: Purpose,
    pub circumstances: Circumstances,
}

fn holds(group: &[Setting], key: &str) -> bool {
    group.iter().any(|setting| setting.key == key)
}

/// Names a key in a sentence, by its label on the page where it has one.
fn named(key: &str) -> Text {
    let setting = shared().find(|setting| Some(setting.key) == key.rsplit('.').next());
    setting.map_or_else(|| key.into(), |setting| Text::named(key, &format!("\"{}\"", setting.label)))
}

impl Usage<'_> {
    /// Returns one warning for each setting that would otherwise seem to have been applied.
    pub fn unused_settings(&self) -> Vec<Note> {
        let inputs = self.inputs;
        let fields = [
            (inputs.window.is_some() && self.circumstances.is_assumed, "window", "typed volatilities have no history"),
            (inputs.horizon > 1 && !self.runs_method(), "horizon", "a description is of single periods"),
        ];
        let fields =
            fields.into_iter().filter(|(is_unused, ..)| *is_unused).map(|(_, key, reason)| (key, reason.into()));
        let settings = inputs.settings.keys().filter_map(|key| Some((key.as_str(), self.why_unused(key)?)));
        let note = |(key, reason): (&str, Text)| {
            Note::warning(Topic::UnusedSetting, text!("The setting {} has no effect: {}.", named(key), reason))
        };
        fields.chain(settings).map(note).collect()
    }

    fn runs_method(&self) -> bool {
        self.purpose != Purpose::Description || self.options.diagnostics.is_var_rolling
    }

    fn why_unused(&self, key: &str) -> Option<Text> {
        if key.starts_with(PAIR_PREFIX) {
            return None;
        } else if key.starts_with(ROLE_PREFIX) {
            let is_unused = self.purpose != Purpose::Page
                && !self.inputs.holdings.is_empty()
                && self.inputs.settings[key] != SeriesRole::ExchangeRate.id();
            return is_unused.then(|| "roles only decide what is held when no holdings are given".into());
        } else if named_setting(key).is_some() {
            let is_unused = !matches!(self.purpose, Purpose::Backtest | Purpose::Page);
            return is_unused.then(|| "it belongs to a backtest of your own forecasts".into());
        }
        let home = match [SHOCK_PREFIX, SCENARIO_PREFIX, GROUP_PREFIX].iter().any(|prefix| key.starts_with(prefix)) {
            true => OF_PORTFOLIO,
            false => SETTING_GROUPS
                .iter()
                .find(|group| group.settings().any(|setting| setting.key == key))
                .and_then(|group| group.home),
        };
        match (home, key.split_once('.')) {
            (Some(_), _) if self.purpose == Purpose::Page => None,
            (Some((purpose, place)), _) if purpose != self.purpose => Some(format!("it belongs to {place}").into()),
            (Some(_), _) => self.why_unused_for_its_purpose(key),
            (None, Some((id, name))) => match self.chosen.iter().find(|entry| entry.id == id) {
                Some(entry) => self.why_unused_for(entry, name),
                None => (self.purpose != Purpose::Page).then(|| format!("{id} is not among the chosen methods").into()),
            },
            _ if holds(Alignment::SETTINGS, key) => {
                self.circumstances.is_assumed.then(|| "typed volatilities have no dates".into())
            }
            _ if holds(conventions::SETTINGS, key) || CATALOGUE.iter().any(|entry| holds(entry.settings, key)) => {
                self.why_unused_for_all(key)
            }
            _ => None,
        }
    }

    fn why_unused_for_its_purpose(&self, key: &str) -> Option<Text> {
        let refits = |entry: &&Entry| {
            let traits = self.options.model(entry).method.traits();
            traits.has_fit || (traits.filters_each_series && self.circumstances.series > MOST_SERIES_IN_FULL)
        };
        if key == REFIT.key && !self.chosen.iter().any(refits) {
            return Some("no chosen method has a fit to renew".into());
        }
        let is_lacking = |(setting, needed): &&(Setting, Setting)| {
            setting.key == key && needed.text(&self.inputs.settings).is_empty()
        };
        NEEDS.iter().find(is_lacking).map(|(_, needed)| text!("it needs {} as well", needed.named()))
    }

    fn why_unused_for_all(&self, key: &str) -> Option<Text> {
        // A description measures its moves on the basis, whatever the method.
        if self.purpose == Purpose::Description && key == conventions::BASIS.key && self.circumstances.has_prices {
            return None;
        }
        let reason = |entry: &&Entry| match own_key(entry, key) {
            own if self.inputs.settings.contains_key(&own) => Some(format!("{own} takes its place").into()),
            _ => self.why_unused_for(entry, key),
        };
        let mut reasons: Vec<Text> = self.chosen.iter().map(reason).collect::<Option<_>>()?;
        reasons.dedup();
        Some(if reasons.len() > 2 { "no chosen method uses it".into() } else { Text::join(&reasons, " and ") })
    }

    fn why_unused_for(&self, entry: &Entry, key: &str) -> Option<Text> {
        let model = self.options.model(entry);
        // The portfolio report also prices options and bonds by simulation.
        let also_simulates = self.purpose == Purpose::Portfolio && !self.circumstances.is_plain;
        match (key, self.purpose) {
            ("basis", Purpose::Description) => model.why_unused(key, self.circumstances),
            _ if !self.runs_method() => Some(text!("a description uses it only with {}", VAR_SERIES.set_to("rolling"))),
            ("bootstrap", Purpose::Backtest | Purpose::Description) => Some("no interval is worked out".into()),
            ("seed", Purpose::Backtest) => None,
            ("seed", Purpose::Description) if !model.simulates() => Some("nothing is drawn at random".into()),
            ("seed" | "paths", _) if also_simulates => None,
            _ => model.why_unused(key, self.circumstances),
        }
    }
}
