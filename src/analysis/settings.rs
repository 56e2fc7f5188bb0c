//! Every setting there is, so that a mistyped one is refused instead of ignored.

use std::sync::LazyLock;

use super::portfolio::{self, limits, scenarios};
use super::{
    backtest, describe, held, holdings, lessons,
    portfolio::{stress, what_if},
};
use crate::{
    basics::{Domain, Error, Result, Setting, Settings, suggestion},
    market,
    methods::{self, CATALOGUE, conventions},
};

pub const CURRENCY_LABEL: Setting = Setting {
    key: "currency-label",
    label: "Currency label",
    help: "Written beside amounts of money, such as $ or EUR. It converts nothing, and a home currency takes its place.",
    domain: Domain::Text,
    default: "",
};

pub const REPORT_TITLE: Setting =
    Setting { key: "report-title", label: "Title", help: "", domain: Domain::Text, default: "Risk report" };
pub const REPORT_COMMENT: Setting = Setting { key: "report-comment", label: "Comment", default: "", ..REPORT_TITLE };
pub const REPORT_SETTINGS: &[Setting] = &[REPORT_TITLE, REPORT_COMMENT];

/// All but the methods' own settings, by topic.
pub const GROUPS: &[(&str, &[Setting])] = &[
    ("Conventions", conventions::SETTINGS),
    ("Dates", market::SETTINGS),
    ("Holdings", holdings::SETTINGS),
    ("Display", &[CURRENCY_LABEL]),
    ("Backtests", backtest::SETTINGS),
    ("What if", what_if::SETTINGS),
    ("Stress tests", stress::SETTINGS),
    ("The risk desk", portfolio::DESK_SETTINGS),
    ("Limits", limits::SETTINGS),
    ("Diagnostics", describe::SETTINGS),
];

pub fn shared() -> impl Iterator<Item = &'static Setting> {
    // Settings of the page alone stay out of the groups that the help lists.
    GROUPS
        .iter()
        .flat_map(|(_, group)| *group)
        .chain(lessons::SETTINGS)
        .chain(backtest::PAGE_SETTINGS)
        .chain(describe::PAGE_SETTINGS)
        .chain(REPORT_SETTINGS)
        .chain(CATALOGUE.iter().flat_map(|entry| entry.settings))
}

static SHARED: LazyLock<Vec<&Setting>> = LazyLock::new(|| shared().collect());

pub fn check(settings: &Settings) -> Result<()> {
    // A fault in a shock or a scenario is told where its result would stand.
    for (key, value) in
        settings.iter().filter(|(key, _)| !key.starts_with(stress::SHOCK_PREFIX) && !key.starts_with(scenarios::PREFIX))
    {
        if let Some(setting) =
            held::named_setting(key).or(key.starts_with(limits::GROUP_PREFIX).then_some(&limits::VAR_LIMIT))
        {
            setting.check(value.trim()).map_err(|error| error.offer("Clear it", key, ""))?;
            continue;
        }
        let (known, name): (&[&Setting], &str) = match key.split_once('.') {
            Some((method, name)) => {
                (&methods::find(method)?.settings.iter().chain(conventions::SETTINGS).collect::<Vec<_>>(), name)
            }
            None => (&SHARED, key),
        };
        let checked = match known.iter().find(|setting| setting.key == name) {
            Some(setting) => setting.check(value.trim()),
            None => {
                let remedy = suggestion(name, known.iter().map(|setting| setting.key));
                Err(Error::setting(format!("There is no setting \"{key}\". {remedy}")))
            }
        };
        checked.map_err(|error| error.offer("Clear it", key, ""))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_valid_and_a_key_has_one_meaning() {
        for setting in shared() {
            assert_eq!(setting.check(setting.default), Ok(()));
            assert!(
                shared().all(|other| other.key != setting.key || other.domain == setting.domain),
                "{}",
                setting.key
            );
        }
    }

    #[test]
    fn a_mistyped_key_gets_a_suggestion() {
        let message = |key: &str| check(&Settings::from([(key.to_owned(), "0.9".to_owned())])).unwrap_err().message;
        assert!(message("lamda").contains("Did you mean \"lambda\"?"));
        assert!(message("normal.lambda").contains("There is no setting"));
    }
}
