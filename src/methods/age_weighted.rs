//! Historical simulation in which recent periods count for more (Boudoukh, Richardson and Whitelaw).

use super::{
    conventions::{self, Conventions, HorizonRule, Mean, REVALUATION, SAMPLE_MEAN},
    parts::{
        Circumstances, Definition, Estimator, Forecast, Situation, Traits,
        ranked::Weighting,
        scenarios::{Column, Replay},
    },
};
use crate::{
    basics::{Domain, Result, Setting, Text, options},
    portfolio::Revaluation,
    stats::ewma,
};

const LAMBDA: Setting = conventions::LAMBDA.with_default("0.99");
const INTERPOLATE: Setting = Setting {
    key: "interpolate",
    label: "Between two losses",
    help: "Without interpolation, VaR is the first loss, from the worst, at which the summed weight reaches the tail.",
    domain: Domain::Choice(&[("no", "Take the one reached"), ("yes", "Interpolate")]),
    default: "no",
};

options! {
    /// The options of age-weighted historical simulation.
    pub struct AgeWeighted {
        lambda: f64 = LAMBDA,
        is_interpolated: bool = INTERPOLATE,
        mean: Mean = SAMPLE_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for AgeWeighted {
    const ID: &str = "age-weighted";
    const NAME: &str = "Age-weighted historical";
    const EXPLANATION: &str = "Historical simulation in which recent periods count for more than old ones.";
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(self.clone())
    }

    fn traits(&self) -> Traits {
        Traits { follows_volatility: true, ..Traits::default() }
    }

    fn why_unused(&self, key: &str, conventions: &Conventions, _: Circumstances) -> Option<Text> {
        (key == INTERPOLATE.key && conventions.rule == HorizonRule::Paths)
            .then(|| "simulated paths all have the same weight".into())
    }
}

impl Estimator for AgeWeighted {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let weights = ewma::decay(self.lambda, situation.count());
        let weighting = Weighting::Unequal { weights, is_interpolated: self.is_interpolated };
        Replay { weighting, revaluation: self.revaluation }
            .forecast(&Column::plain(situation, self.mean.is_estimated()), situation)
    }
}
