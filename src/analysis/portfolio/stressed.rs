//! Stressed VaR: plain historical VaR of today's holdings in the worst year that the data holds.

use serde::{Deserialize, Serialize};

use crate::{
    analysis::{Inputs, Session, Task, estimate::Risk},
    basics::{Error, Result, format},
    methods::{self, Refit, conventions},
    portfolio::Revaluation,
    stats::empirical::{Empirical, QuantileRule},
};

pub const STRETCH: usize = 250;

#[derive(Debug, Serialize)]
pub struct Stressed {
    #[serde(flatten)]
    pub risk: Risk,
    /// The days of the stretch's first and last return.
    pub from: String,
    pub to: String,
}

#[derive(Serialize, Deserialize)]
pub struct Found(Risk, String, String);

impl Session {
    pub fn stressed(&self, inputs: &Inputs) -> Option<Result<Stressed>> {
        let found = methods::find("historical").map(|plain| {
            let mut inputs = inputs.for_method(plain, &[]);
            // It is plain: neither a mean nor an approximation that was chosen for another method reaches it.
            inputs
                .settings
                .retain(|key, _| ![conventions::SAMPLE_MEAN.key, conventions::REVALUATION.key].contains(&key.as_str()));
            self.outcome(Task::Stressed, &inputs)
        });
        Some(found.transpose()?.flatten().map(|Found(risk, from, to)| Stressed { risk, from, to }))
    }
}

pub fn run(session: &Session, inputs: &Inputs) -> Result<Found> {
    let (case, confidence) = (session.case(inputs)?, inputs.confidence);
    let (market, today) = (&case.market, case.market.periods());
    if market.is_assumed || today < STRETCH {
        return Err(Error::data(format!(
            "Stressed VaR takes a history of {} returns. Load a longer one.",
            format::count(STRETCH)
        )));
    }
    let exposure = case.book.exposure(market, today, case.conventions.basis, 1)?;
    let losses = exposure.losses(&case.moves_in(&exposure, 0..today)?, Revaluation::Full);
    let rule = Some(conventions::quantile_rule(&inputs.settings)?).filter(|rule| *rule != QuantileRule::Kernel);
    let (mut start, mut worst) = (0, (f64::NEG_INFINITY, 0.0));
    for (own, stretch) in losses.windows(STRETCH).enumerate() {
        // A stretch is no worse than the one before unless it gains a larger loss than it drops.
        if own == 0 || stretch[STRETCH - 1] > losses[own - 1] {
            let sample = Empirical::new(stretch.to_vec(), rule.unwrap_or(QuantileRule::Rank));
            let risk = (sample.var(confidence), sample.es(confidence));
            if risk > worst {
                (start, worst) = (own, risk);
            }
        }
    }
    let when = (start..start + STRETCH, today);
    let forecast = case.forecaster(inputs, &[confidence])?.forecast_for(market, &case.book, when, Refit::Fresh)?;
    Ok(Found(Risk::of(&forecast, confidence)?, market.label(start + 1), market.label(start + STRETCH)))
}
