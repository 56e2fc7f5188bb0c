//! Historical simulation.

use super::{
    Entry, Forecast, Method, Needs, Situation,
    conventions::{self, QUANTILE, REVALUATION, SAMPLE_MEAN},
    parts::scenarios::{Column, Replay, Weighting},
};
use crate::{basics::Result, portfolio::Revaluation, stats::empirical::QuantileRule};

pub const ENTRY: Entry = Entry {
    id: "historical",
    name: "Historical simulation",
    explanation: "Replays each past period on today's holdings and reads VaR from the ranked losses.",
    settings: &[QUANTILE, SAMPLE_MEAN, REVALUATION],
    needs: Needs::History,
    build: |settings| {
        Ok(Box::new(Historical {
            replay: Replay::new(settings)?,
            has_mean: conventions::has_mean(SAMPLE_MEAN, settings)?,
        }))
    },
};

struct Historical {
    replay: Replay,
    has_mean: bool,
}

impl Method for Historical {
    fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        let Weighting::Equal(rule) = self.replay.weighting else { return None };
        (self.has_mean && rule != QuantileRule::Kernel).then_some((rule, self.replay.revaluation))
    }

    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        self.replay.forecast(&Column::plain(situation, self.has_mean), situation)
    }
}
