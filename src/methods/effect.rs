//! When a setting makes no difference to a method, and why.

use super::{Entry, conventions};
use crate::basics::Settings;

/// What else decides whether a setting matters.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    pub horizon: usize,
    pub series: usize,
    /// The volatilities are typed.
    pub is_assumed: bool,
    /// Every holding's gain is a fixed multiple of one series' change.
    pub is_plain: bool,
    /// It holds options.
    pub is_curved: bool,
    pub has_prices: bool,
    pub has_returns: bool,
}

impl Entry {
    /// Its time grows with series × window for every forecast, where the others work on the book's losses.
    pub fn filters_each_series(&self) -> bool {
        ["filtered", "volatility-weighted", "correlation-weighted"].contains(&self.id)
    }

    /// The value of a setting that this method has, or else nothing. `settings` are resolved.
    pub fn value<'a>(&self, key: &str, settings: &'a Settings) -> &'a str {
        let mut all = conventions::SETTINGS.iter().chain(self.settings);
        all.find(|setting| setting.key == key).map_or("", |setting| setting.text(settings))
    }

    fn covariance<'a>(&self, settings: &'a Settings) -> &'a str {
        let is_of_whole_window =
            ["gaussian-copula", "t-copula", "jumps", "reverting-jumps"].contains(&self.value("process", settings));
        if is_of_whole_window { "" } else { self.value("covariance", settings) }
    }

    fn has_garch(&self, settings: &Settings) -> bool {
        !self.value("model", settings).is_empty()
            || [self.covariance(settings), self.value("volatility", settings)].contains(&"garch")
    }

    /// Whether VaR should rise after a large move. Here and below, `settings` are resolved.
    pub fn follows_volatility(&self, settings: &Settings) -> bool {
        ["adaptive", "volatility-weighted", "correlation-weighted", "age-weighted", "ewma", "caviar"].contains(&self.id)
            || self.has_garch(settings)
            || ["ewma", "dcc"].contains(&self.covariance(settings))
    }

    /// Whether VaR itself comes from random draws.
    pub fn simulates(&self, settings: &Settings, horizon: usize) -> bool {
        self.id == "monte-carlo" || (horizon > 1 && self.value("horizon-rule", settings) == "paths")
    }

    /// Whether it has a fit that needs an optimiser, which a backtest renews only now and then.
    pub fn has_fit(&self, settings: &Settings) -> bool {
        let process = self.value("process", settings);
        match self.id {
            "historical"
            | "age-weighted"
            | "correlation-weighted"
            | "normal"
            | "lognormal"
            | "cornish-fisher"
            | "ewma" => false,
            "student-t" => self.value("dof", settings) == "mle",
            "volatility-weighted" | "delta-gamma" | "monte-carlo" => {
                self.has_garch(settings)
                    || self.covariance(settings) == "dcc"
                    || process.ends_with("copula")
                    || (process == "t" && self.value("dof", settings) == "mle")
            }
            _ => true,
        }
    }

    /// Whether its interval takes random draws, where a formula will not do.
    fn resamples(&self, settings: &Settings, circumstances: Circumstances) -> bool {
        let is_normal = !circumstances.is_curved && ["", "normal"].contains(&self.value("process", settings));
        match (self.id, self.covariance(settings)) {
            _ if circumstances.is_assumed => false,
            ("normal" | "lognormal" | "ewma", _) | (_, "ewma" | "dcc") => false,
            (_, "sample") => !is_normal,
            _ => true,
        }
    }

    /// Why `key=asked` changes neither VaR, ES nor their interval: the end of a sentence. None if it does.
    pub fn why_idle(
        &self,
        key: &str,
        asked: &str,
        settings: &Settings,
        circumstances: Circumstances,
    ) -> Option<String> {
        let Circumstances { horizon, series, is_assumed, is_plain, has_prices, has_returns, .. } = circumstances;
        if conventions::SETTINGS.iter().chain(self.settings).all(|setting| setting.key != key) {
            return Some(format!("{} has no such setting", self.id));
        }
        let value = |key: &str| self.value(key, settings);
        let needs = |other: &str, wanted: &str| {
            (!["", wanted].contains(&value(other))).then(|| format!("{} uses it only with {other}={wanted}", self.id))
        };
        let (simulates, process) = (self.simulates(settings, horizon), value("process"));
        let reason = match key {
            "covariance" | "lambda" if !process.is_empty() && self.covariance(settings).is_empty() => {
                return Some(format!("process={process} is fitted to the whole window"));
            }
            "lambda" => return needs("covariance", "ewma").or_else(|| needs("volatility", "ewma")),
            "dof" => return needs("process", "t"),
            "copula-dof" => return needs("process", "t-copula"),
            "jump-threshold" => return needs("process", "reverting-jumps").and(needs("process", "jumps")),
            "mean" if process == "reverting-jumps" && asked != "ar1" => "the pull to the long-run level sets the drift",
            "t-scale" if value("dof") == "mle" => "the scale is fitted along with the degrees of freedom (dof=mle)",
            "correlation-lambda" if series < 2 || value("approach") == "portfolio" => "one series has no correlations",
            "interpolate" if simulates => "simulated paths all have the same weight",
            "revaluation" if is_plain && value("basis") != "log" => "the book holds only plain assets",
            "mean" if is_assumed => "typed volatilities have no mean",
            "approach" if is_assumed => "typed volatilities have no past values to add up",
            "basis" if self.id == "lognormal" && asked != "log" => "lognormal always takes log returns",
            "basis" if !has_prices && !has_returns => "P&L has only changes",
            "basis" if !has_prices && asked == "change" => "returns have no prices to take changes of",
            "horizon-rule" if horizon == 1 => "the horizon is one period",
            "horizon-rule" if ["jumps", "reverting-jumps", "vasicek", "cir", "ho-lee"].contains(&process) => {
                "this process always goes step by step"
            }
            "horizon-rule" if asked == "overlapping" && is_assumed => {
                "typed volatilities have no runs of periods, so the square-root rule is used"
            }
            "horizon-rule" if asked == "term-structure" && self.id != "adaptive" && !self.has_garch(settings) => {
                "without GARCH the term structure is the square-root rule"
            }
            "paths" if !simulates => "nothing is simulated",
            "seed" if !simulates && (value("bootstrap") == "0" || !self.resamples(settings, circumstances)) => {
                "nothing is drawn at random"
            }
            "bootstrap" if is_assumed => "typed volatilities have no interval",
            "bootstrap" if asked != "0" && !self.resamples(settings, circumstances) => {
                "the interval comes from a formula"
            }
            _ => return None,
        };
        Some(reason.to_owned())
    }
}
