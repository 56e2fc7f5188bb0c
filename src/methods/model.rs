//! A method with its conventions, and which settings make no difference to it.

use serde::{Deserialize, Serialize};

use super::{
    catalogue::Method,
    conventions::{
        APPROACH, BASIS, BOOTSTRAP, Conventions, HORIZON_RULE, HorizonRule, PATHS, REVALUATION, SAMPLE_MEAN, SEED,
    },
    parts::{Circumstances, Resampling},
};
use crate::{
    basics::{Options, Result, Text, text},
    market::Basis,
};

/// All that decides a forecast, beside the market, the book and the window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub method: Method,
    /// The conventions as they were asked for. [`Self::in_force`] gives those that apply.
    pub conventions: Conventions,
}

impl Model {
    /// Returns the method with its default conventions, over one period.
    pub fn new(method: Method) -> Self {
        let usual = Conventions::default();
        Self { conventions: Conventions { rule: method.traits().horizon_rule.unwrap_or(usual.rule), ..usual }, method }
    }

    /// Parses `text` into the convention or the option that has this key, if there is one.
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        self.conventions.set(key, text)?;
        self.method.set(key, text)
    }

    /// Returns the conventions that forecasts are made with.
    pub fn in_force(&self) -> Conventions {
        Conventions {
            basis: self.method.traits().basis.unwrap_or(self.conventions.basis),
            ..self.conventions.in_force()
        }
    }

    /// Returns whether VaR itself comes from random draws.
    pub fn simulates(&self) -> bool {
        self.method.traits().simulates || self.in_force().rule == HorizonRule::Paths
    }

    /// Returns why the setting `key` changes neither VaR, ES nor their interval, as the end of a sentence.
    pub fn why_unused(&self, key: &str, circumstances: Circumstances) -> Option<Text> {
        let (entry, conventions) = (self.method.entry(), self.in_force());
        if entry.all_settings().all(|setting| setting.key != key) {
            return Some(text!("{} has no such setting", entry.named()));
        }
        if key == BASIS.key && conventions.basis != self.conventions.basis {
            return Some(text!("{} always takes {}", entry.named(), conventions.basis.label().to_lowercase()));
        }
        self.method
            .why_unused(key, &conventions, circumstances)
            .or_else(|| self.shared_reason(key, circumstances).map(Text::from))
    }

    /// Returns the reason, if any, that holds for every method with these traits.
    fn shared_reason(&self, key: &str, circumstances: Circumstances) -> Option<&'static str> {
        let Circumstances { is_assumed, is_plain, is_curved, has_prices, has_returns, .. } = circumstances;
        let Conventions { basis, horizon, rule, bootstrap, .. } = self.in_force();
        let (traits, simulates) = (self.method.traits(), self.simulates());
        let resamples = match traits.resampling {
            Resampling::Always => !is_assumed,
            Resampling::WithOptions => !is_assumed && is_curved,
            Resampling::Never => false,
        };
        let reasons = [
            (REVALUATION, is_plain && basis != Basis::Log, "the book holds only plain assets"),
            (SAMPLE_MEAN, is_assumed, "typed volatilities have no mean"),
            (APPROACH, is_assumed, "typed volatilities have no past values to add up"),
            (BASIS, !has_prices && !has_returns, "P&L has only changes"),
            (BASIS, !has_prices && basis == Basis::Change, "returns have no prices to take changes of"),
            (HORIZON_RULE, horizon == 1, "the horizon is one period"),
            (
                HORIZON_RULE,
                rule == HorizonRule::Overlapping && is_assumed,
                "typed volatilities have no runs of periods, so the square-root rule is used",
            ),
            (
                HORIZON_RULE,
                rule == HorizonRule::TermStructure && !traits.has_term_structure,
                "without GARCH the term structure is the square-root rule",
            ),
            (PATHS, !simulates, "nothing is simulated"),
            (SEED, !simulates && (bootstrap == 0 || !resamples), "nothing is drawn at random"),
            (BOOTSTRAP, is_assumed, "typed volatilities have no interval"),
            (BOOTSTRAP, bootstrap > 0 && !resamples, "the interval comes from a formula"),
        ];
        reasons.into_iter().find(|(setting, holds, _)| setting.key == key && *holds).map(|(.., reason)| reason)
    }
}
