//! Every setting there is, so that a mistyped one is refused instead of ignored.

use super::{
    backtest::{BacktestOptions, BacktestTabOptions},
    diagnostics::{DiagnosticOptions, DiagnosticTabOptions},
    display::{CURRENCY_LABEL, REPORT_COMMENT, REPORT_TITLE},
    lessons::LessonOptions,
    portfolio::{DeskOptions, GROUP_PREFIX, LimitOptions, TradeOptions, VAR_LIMIT},
    stress::{ReplayOptions, SCENARIO_PREFIX, SHOCK_PREFIX},
};
use crate::{
    backtest::Schedule,
    basics::{Error, Options, Result, Setting, Settings, suggestion},
    import::forecasts,
    market::Alignment,
    matching::{MatchOptions, PAIR, ROLE},
    methods::{self, CATALOGUE, conventions},
};

/// What is being worked out, which decides the settings that are at work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Risk,
    /// Risk with the portfolio report.
    Portfolio,
    Backtest,
    Description,
    /// The page, where the settings of every tab are at work.
    Page,
}

/// The settings on one topic.
pub struct SettingGroup {
    /// The heading in the command's help. Settings of the page alone have none.
    pub title: Option<&'static str>,
    lists: &'static [&'static [Setting]],
    /// The one purpose that they serve, if they do not serve all, with the words for it.
    pub(super) home: Option<(Purpose, &'static str)>,
}

impl SettingGroup {
    const fn new(
        title: &'static str,
        lists: &'static [&'static [Setting]],
        home: Option<(Purpose, &'static str)>,
    ) -> Self {
        Self { title: Some(title), lists, home }
    }

    const fn of_page(lists: &'static [&'static [Setting]], place: &'static str) -> Self {
        Self { title: None, lists, home: Some((Purpose::Page, place)) }
    }

    pub fn settings(&self) -> impl Iterator<Item = &'static Setting> {
        self.lists.iter().copied().flatten()
    }
}

pub(super) const OF_PORTFOLIO: Option<(Purpose, &str)> = Some((Purpose::Portfolio, "var --portfolio"));

/// All but the methods' own settings, by topic.
pub const SETTING_GROUPS: &[SettingGroup] = &[
    SettingGroup::new("Conventions", &[conventions::SETTINGS], None),
    SettingGroup::new("Dates", &[Alignment::SETTINGS], None),
    SettingGroup::new("Holdings", &[MatchOptions::SETTINGS], None),
    SettingGroup::new("Display", &[&[CURRENCY_LABEL]], None),
    SettingGroup::new(
        "Backtests",
        &[Schedule::SETTINGS, BacktestOptions::SETTINGS],
        Some((Purpose::Backtest, "backtest")),
    ),
    SettingGroup::new("What if", &[TradeOptions::SETTINGS], OF_PORTFOLIO),
    SettingGroup::new("Stress tests", &[ReplayOptions::SETTINGS], OF_PORTFOLIO),
    SettingGroup::new("The risk desk", &[DeskOptions::SETTINGS], OF_PORTFOLIO),
    SettingGroup::new("Limits", &[LimitOptions::SETTINGS], OF_PORTFOLIO),
    SettingGroup::new("Diagnostics", &[DiagnosticOptions::SETTINGS], Some((Purpose::Description, "describe"))),
    SettingGroup::of_page(&[LessonOptions::SETTINGS], "the page's lessons"),
    SettingGroup::of_page(&[BacktestTabOptions::SETTINGS], "the page's Backtest tab"),
    SettingGroup::of_page(&[DiagnosticTabOptions::SETTINGS], "the page's Diagnostics tab"),
    SettingGroup::of_page(&[&[REPORT_TITLE, REPORT_COMMENT]], "the page's report"),
];

/// Returns every setting that has a plain key.
pub(super) fn shared() -> impl Iterator<Item = &'static Setting> {
    SETTING_GROUPS.iter().flat_map(SettingGroup::settings).chain(CATALOGUE.iter().flat_map(|entry| entry.settings))
}

/// Returns the declaration of a key that ends in the name of a series or a column.
pub fn named_setting(key: &str) -> Option<&'static Setting> {
    let (prefix, _) = key.split_once('.')?;
    [&ROLE, &PAIR].into_iter().chain(forecasts::SETTINGS).find(|setting| setting.key.split('.').next() == Some(prefix))
}

/// Refuses a key that is no setting, and a value outside its domain.
pub fn check_settings(settings: &Settings) -> Result<()> {
    // A fault in a shock or a scenario is told where its result would stand.
    for (key, value) in
        settings.iter().filter(|(key, _)| !key.starts_with(SHOCK_PREFIX) && !key.starts_with(SCENARIO_PREFIX))
    {
        if let Some(setting) = named_setting(key).or(key.starts_with(GROUP_PREFIX).then_some(&VAR_LIMIT)) {
            setting.check(value.trim()).map_err(|error| error.offer("Clear it", key, ""))?;
            continue;
        }
        let (known, name): (Vec<&Setting>, &str) = match key.split_once('.') {
            Some((method, name)) => {
                (methods::find(method)?.settings.iter().chain(conventions::SETTINGS).collect(), name)
            }
            None => (shared().collect(), key),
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
        let message =
            |key: &str| check_settings(&Settings::from([(key.to_owned(), "0.9".to_owned())])).unwrap_err().to_string();
        assert!(message("lamda").contains("Did you mean \"lambda\"?"));
        assert!(message("normal.lambda").starts_with("There is no setting \"normal.lambda\". Choose from mean, "));
    }
}
