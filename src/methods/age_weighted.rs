//! Historical simulation in which recent periods count for more (Boudoukh, Richardson and Whitelaw).

use super::{
    Entry, Forecast, Method, Needs, Situation,
    conventions::{self, REVALUATION, SAMPLE_MEAN},
    parts::scenarios::{Column, Replay, Weighting},
};
use crate::{
    basics::{Domain, Result, Setting},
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

pub const ENTRY: Entry = Entry {
    id: "age-weighted",
    name: "Age-weighted historical",
    explanation: "Historical simulation in which recent periods count for more than old ones.",
    settings: &[LAMBDA, INTERPOLATE, SAMPLE_MEAN, REVALUATION],
    needs: Needs::History,
    build: |settings| {
        Ok(Box::new(AgeWeighted {
            lambda: LAMBDA.number(settings)?,
            is_interpolated: INTERPOLATE.checked(settings)? == "yes",
            has_mean: conventions::has_mean(SAMPLE_MEAN, settings)?,
            revaluation: conventions::revaluation(settings)?,
        }))
    },
};

struct AgeWeighted {
    lambda: f64,
    is_interpolated: bool,
    has_mean: bool,
    revaluation: Revaluation,
}

impl Method for AgeWeighted {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let weights = ewma::decay(self.lambda, situation.count());
        let weighting = Weighting::Unequal { weights, is_interpolated: self.is_interpolated };
        Replay { weighting, revaluation: self.revaluation }
            .forecast(&Column::plain(situation, self.has_mean), situation)
    }
}
