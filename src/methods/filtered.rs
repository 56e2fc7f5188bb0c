//! Historical simulation at today's volatility: Hull–White, and its GARCH form, filtered historical
//! simulation. They differ in their volatility model alone.

use super::{
    Entry, Forecast, Method, Needs, Situation,
    conventions::{self, LAMBDA, QUANTILE, REVALUATION, ZERO_MEAN},
    parts::{
        filter::{Filter, hedge_warning},
        scenarios::Replay,
        volatility::{self, ERRORS, GARCH_MODEL, GJR_MODEL},
    },
};
use crate::{
    basics::{Domain, Result, Setting, Settings},
    stats::garch::Specification,
};

const VOLATILITY: Setting = Setting {
    key: "volatility",
    label: "Volatility",
    help: "How each period's volatility is estimated.",
    domain: Domain::Choice(&[("ewma", "EWMA"), ("garch", "GARCH(1,1)")]),
    default: "ewma",
};

pub const FILTERED: Entry = Entry {
    id: "filtered",
    name: "Filtered historical",
    explanation: "Replays past periods rescaled to today's volatility, which a GJR-GARCH model estimates for each series.",
    settings: &[GJR_MODEL, ERRORS, QUANTILE, ZERO_MEAN, REVALUATION],
    needs: Needs::History,
    build: |settings| build(filter(Some(volatility::specification(GJR_MODEL, settings)?), settings)?, settings),
};

pub const VOLATILITY_WEIGHTED: Entry = Entry {
    id: "volatility-weighted",
    name: "Volatility-weighted historical",
    explanation: "Replays past periods rescaled from the volatility of their day to today's (Hull–White).",
    settings: &[VOLATILITY, LAMBDA, QUANTILE, ZERO_MEAN, REVALUATION],
    needs: Needs::History,
    build: |settings| {
        let is_garch = VOLATILITY.checked(settings)? == "garch";
        let garch = is_garch.then(|| volatility::specification(GARCH_MODEL, settings)).transpose()?;
        build(filter(garch, settings)?.judging_by_returns(), settings)
    },
};

struct Filtered {
    filter: Filter,
    replay: Replay,
}

fn filter(garch: Option<Specification>, settings: &Settings) -> Result<Filter> {
    Ok(Filter::new(garch, LAMBDA.number(settings)?, conventions::has_mean(ZERO_MEAN, settings)?))
}

fn build(filter: Filter, settings: &Settings) -> Result<Box<dyn Method>> {
    Ok(Box::new(Filtered { filter, replay: Replay::new(settings)? }))
}

impl Method for Filtered {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        self.filter.update(situation);
        let mut forecast = self.replay.forecast(&self.filter.columns, situation)?;
        forecast.notes.extend_from_slice(&self.filter.notes);
        forecast.notes.extend(hedge_warning(situation));
        forecast.parameters.clone_from(&self.filter.parameters);
        Ok(forecast)
    }
}
