//! Entry points that still take the map of settings. Each goes when its last caller takes typed options.

use crate::{
    backtest::{Plan, Schedule},
    basics::{Confidence, Options, Result, Settings},
    market::{Alignment, Basis, Market, Series},
    methods::{
        Circumstances, Entry, Forecaster, Method, Model,
        conventions::{BASIS, Conventions, QUANTILE},
    },
    portfolio::{Book, Holding, SIDE},
    stats::empirical::QuantileRule,
};

impl Market {
    pub fn join(series: &[&Series], settings: &Settings) -> Result<Self> {
        Self::align(series, &Alignment::read(settings)?)
    }
}

impl Book {
    pub fn new(holdings: Vec<Holding>, settings: &Settings) -> Result<Self> {
        Ok(Self::on_side(holdings, SIDE.read(settings)?))
    }
}

impl Plan {
    pub fn new(market: &Market, window: usize, horizon: usize, settings: &Settings) -> Result<Self> {
        Self::of(market, window, horizon, &Schedule::read(settings)?)
    }
}

impl Conventions {
    pub fn new(settings: &Settings, horizon: usize) -> Result<Self> {
        super::conventions(settings, horizon)
    }
}

impl Forecaster {
    pub fn new(entry: &Entry, settings: &Settings, horizon: usize, confidences: &[Confidence]) -> Result<Self> {
        Self::of(&super::model(entry, settings, horizon)?, confidences)
    }

    #[must_use]
    pub fn hurried(self) -> Self {
        self.for_backtest()
    }
}

pub fn quantile_rule(settings: &Settings) -> Result<QuantileRule> {
    QUANTILE.read(settings)
}

impl Entry {
    fn model(&self, settings: &Settings, horizon: usize) -> Model {
        super::model(self, settings, horizon).unwrap_or_else(|_| Model::new(Method::of(self)))
    }

    pub fn own_key(&self, key: &str) -> String {
        super::own_key(self, key)
    }

    pub fn resolve(&self, settings: &Settings) -> Settings {
        super::resolve(self, settings)
    }

    pub fn value<'a>(&self, key: &str, settings: &'a Settings) -> &'a str {
        self.all_settings().find(|setting| setting.key == key).map_or("", |setting| setting.text(settings))
    }

    pub fn filters_each_series(&self) -> bool {
        Method::of(self).traits().filters_each_series
    }

    pub fn follows_volatility(&self, settings: &Settings) -> bool {
        self.model(settings, 1).method.traits().follows_volatility
    }

    pub fn has_fit(&self, settings: &Settings) -> bool {
        self.model(settings, 1).method.traits().has_fit
    }

    pub fn simulates(&self, settings: &Settings, horizon: usize) -> bool {
        self.model(settings, horizon).simulates()
    }

    pub fn why_idle(
        &self,
        key: &str,
        asked: &str,
        settings: &Settings,
        circumstances: Circumstances,
    ) -> Option<String> {
        let mut model = self.model(settings, circumstances.horizon);
        if key == BASIS.key {
            model.set(key, asked).ok()?;
        }
        model.why_unused(key, circumstances).map(|reason| reason.to_string())
    }
}

impl Book {
    pub fn gross(&self, market: &Market, row: usize) -> Result<f64> {
        Ok(self.exposure(market, row, Basis::Simple, 0)?.gross)
    }
}
