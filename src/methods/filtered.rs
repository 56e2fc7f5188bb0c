//! Historical simulation at today's volatility: Hull–White, and its GARCH form, filtered historical
//! simulation. They differ in their volatility model alone.

use super::{
    conventions::{Conventions, LAMBDA, Mean, QUANTILE, REVALUATION, ZERO_MEAN},
    parts::{
        definition::{Circumstances, Definition, Traits},
        estimator::Estimator,
        filter::Filter,
        forecast::Forecast,
        scenarios::Replay,
        situation::Situation,
        volatility::{ERRORS, GJR_MODEL, GarchModel},
    },
};
use crate::{
    basics::{Result, Setting, Text, choices, options},
    portfolio::Revaluation,
    stats::{empirical::QuantileRule, garch::Errors},
};

choices! {
    /// How the volatility-weighted method estimates each period's volatility.
    pub enum VolatilityModel {
        Ewma = ("ewma", "EWMA"),
        Garch = ("garch", "GARCH(1,1)"),
    }
}

const VOLATILITY: Setting = Setting {
    key: "volatility",
    label: "Volatility",
    help: "How each period's volatility is estimated.",
    domain: VolatilityModel::DOMAIN,
    default: "ewma",
};

options! {
    /// The options of filtered historical simulation.
    pub struct Filtered {
        model: GarchModel = GJR_MODEL,
        errors: Errors = ERRORS,
        quantile: QuantileRule = QUANTILE,
        mean: Mean = ZERO_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for Filtered {
    const ID: &str = "filtered";
    const NAME: &str = "Filtered historical";
    const EXPLANATION: &str =
        "Replays past periods rescaled to today's volatility, which a GJR-GARCH model estimates for each series.";
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        // Where GARCH cannot be fitted, the usual EWMA stands in.
        let filter = Filter::new(self.traits().garch, VolatilityWeighted::default().lambda, self.mean.is_estimated());
        Box::new(FilteredEstimator { filter, replay: Replay::new(self.quantile, self.revaluation) })
    }

    fn traits(&self) -> Traits {
        Traits { filters_each_series: true, ..Traits::of_garch(self.model.specification(self.errors, self.mean)) }
    }
}

options! {
    /// The options of volatility-weighted historical simulation.
    pub struct VolatilityWeighted {
        volatility: VolatilityModel = VOLATILITY,
        lambda: f64 = LAMBDA,
        quantile: QuantileRule = QUANTILE,
        mean: Mean = ZERO_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for VolatilityWeighted {
    const ID: &str = "volatility-weighted";
    const NAME: &str = "Volatility-weighted historical";
    const EXPLANATION: &str = "Replays past periods rescaled from the volatility of their day to today's (Hull–White).";

    fn estimator(&self) -> Box<dyn Estimator> {
        let garch = (self.volatility == VolatilityModel::Garch)
            .then(|| GarchModel::Garch.specification(Errors::StudentT, self.mean));
        let filter = Filter::new(garch, self.lambda, self.mean.is_estimated()).judging_by_returns();
        Box::new(FilteredEstimator { filter, replay: Replay::new(self.quantile, self.revaluation) })
    }

    fn traits(&self) -> Traits {
        let is_garch = self.volatility == VolatilityModel::Garch;
        Traits {
            follows_volatility: true,
            has_term_structure: is_garch,
            has_fit: is_garch,
            filters_each_series: true,
            ..Traits::default()
        }
    }

    fn why_unused(&self, key: &str, _: &Conventions, _: Circumstances) -> Option<Text> {
        (key == LAMBDA.key && self.volatility != VolatilityModel::Ewma)
            .then(|| Self::ENTRY.only_with(&VOLATILITY, VolatilityModel::Ewma.id()))
    }
}

struct FilteredEstimator {
    filter: Filter,
    replay: Replay,
}

impl Estimator for FilteredEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        self.filter.update(situation);
        let mut forecast = self.replay.forecast(&self.filter.columns(situation), situation)?;
        forecast.notes.extend(self.filter.notes(situation));
        forecast.parameters = self.filter.parameters();
        Ok(forecast)
    }
}
