//! What a method states about itself.

use super::estimator::Estimator;
use crate::{
    basics::{Options, Setting, Text, text},
    market::Basis,
    methods::conventions::{self, Conventions, HorizonRule},
    stats::garch::Specification,
};

/// A method with its options. Each method's file implements this, and the catalogue lists it.
pub trait Definition: Options {
    /// The name that `--method`, links and reports use.
    const ID: &str;
    const NAME: &str;
    const EXPLANATION: &str;
    const NEEDS: Needs = Needs::History;
    /// Whether the id reads well in a sentence, so that the page need not put the name in its place.
    const IS_PLAIN_WORD: bool = false;
    /// The method's line in the catalogue, which follows from the constants above.
    const ENTRY: Entry = Entry {
        id: Self::ID,
        name: Self::NAME,
        explanation: Self::EXPLANATION,
        settings: Self::SETTINGS,
        needs: Self::NEEDS,
        is_plain_word: Self::IS_PLAIN_WORD,
    };

    /// Makes an estimator that has fitted nothing yet.
    fn estimator(&self) -> Box<dyn Estimator>;

    /// Returns how the method behaves with these options.
    fn traits(&self) -> Traits {
        Traits::default()
    }

    /// Returns why the setting `key` changes nothing, as the end of a sentence, if the reason is this method's own.
    fn why_unused(&self, _key: &str, _: &Conventions, _: Circumstances) -> Option<Text> {
        None
    }
}

/// What forms, help and reports show of a method, whatever its options.
#[derive(Debug)]
pub struct Entry {
    pub id: &'static str,
    pub name: &'static str,
    pub explanation: &'static str,
    /// The method's own settings, beside the conventions that all methods share.
    pub settings: &'static [Setting],
    pub needs: Needs,
    is_plain_word: bool,
}

impl Entry {
    /// Names the method in a sentence: by its id on the command line, and by its name on the page.
    pub fn named(&self) -> Text {
        if self.is_plain_word { self.id.into() } else { Text::named(self.id, self.name) }
    }

    /// Returns every setting that the method reads, the conventions first.
    pub fn all_settings(&self) -> impl Iterator<Item = &'static Setting> {
        conventions::SETTINGS.iter().chain(self.settings)
    }

    /// Returns the reason that a setting is unused until `other` is set to `value`.
    pub fn only_with(&self, other: &Setting, value: &str) -> Text {
        text!("{} uses it only with {}", self.named(), other.set_to(value))
    }
}

/// What a method needs to know of the market.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    History,
    /// Typed volatilities and correlations will do.
    Covariance,
}

/// How a method behaves with the options that it has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    /// Whether VaR should rise after a large move.
    pub follows_volatility: bool,
    /// Whether it expects volatility to return to a long-run level over the horizon.
    pub has_term_structure: bool,
    /// Whether it has a fit that needs an optimiser, which a backtest renews only now and then.
    pub has_fit: bool,
    /// Whether VaR comes from random draws under every horizon rule.
    pub simulates: bool,
    /// Whether each forecast takes time in proportion to series × window, where others work on the book's losses.
    pub filters_each_series: bool,
    pub resampling: Resampling,
    /// The GARCH model that an AR(1) mean is fitted along with.
    pub garch: Option<Specification>,
    /// The method's own default, in place of the square-root rule.
    pub horizon_rule: Option<HorizonRule>,
    /// The basis that the method takes, whichever is asked for.
    pub basis: Option<Basis>,
}

impl Traits {
    /// Returns the traits of a method that is built on this GARCH model.
    pub fn of_garch(specification: Specification) -> Self {
        Self {
            follows_volatility: true,
            has_term_structure: true,
            has_fit: true,
            garch: Some(specification),
            ..Self::default()
        }
    }
}

/// When the interval around VaR takes random draws, as no formula will do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Resampling {
    #[default]
    Always,
    WithOptions,
    Never,
}

/// What the data and the book are like, which also decides whether a setting matters.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    pub series: usize,
    /// Whether the volatilities are typed.
    pub is_assumed: bool,
    /// Whether every holding's gain is a fixed multiple of one series' change.
    pub is_plain: bool,
    /// Whether the book holds options.
    pub is_curved: bool,
    pub has_prices: bool,
    pub has_returns: bool,
}
