//! Historical simulation.

use super::{
    conventions::{Mean, QUANTILE, REVALUATION, SAMPLE_MEAN},
    parts::{
        Definition, Estimator, Forecast, Situation,
        scenarios::{Column, Replay},
    },
};
use crate::{
    basics::{Result, options},
    portfolio::Revaluation,
    stats::empirical::QuantileRule,
};

options! {
    /// The options of historical simulation.
    pub struct Historical {
        quantile: QuantileRule = QUANTILE,
        mean: Mean = SAMPLE_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for Historical {
    const ID: &str = "historical";
    const NAME: &str = "Historical simulation";
    const EXPLANATION: &str = "Replays each past period on today's holdings and reads VaR from the ranked losses.";
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(self.clone())
    }
}

impl Estimator for Historical {
    fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        (self.mean.is_estimated() && self.quantile != QuantileRule::Kernel).then_some((self.quantile, self.revaluation))
    }

    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        Replay::new(self.quantile, self.revaluation)
            .forecast(&Column::plain(situation, self.mean.is_estimated()), situation)
    }
}
