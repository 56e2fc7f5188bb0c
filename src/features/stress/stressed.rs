//! Stressed VaR: plain historical VaR of today's holdings in the worst year that the data holds.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Error, Result, format},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    methods::{Historical, Method, Refit, conventions::QUANTILE},
    portfolio::Revaluation,
    risk::{Case, Risk, Setup},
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

/// Tells whether the case has the history that stressed VaR takes.
pub fn fits(case: &Case) -> bool {
    !case.market.is_assumed && case.market.periods() >= STRETCH
}

/// Asks for the stressed VaR of the analysis as it stands.
pub fn of(analysis: &Analysis) -> Outcome<Stressed> {
    as_required(analysis, &analysis.setup(), analysis.options.confidence)
}

/// Asks for the stressed VaR of the holdings of `like`, over its horizon. It is
/// plain: neither a mean nor an approximation that was chosen for another method reaches it.
pub fn as_required(analysis: &Analysis, like: &Setup, confidence: Confidence) -> Outcome<Stressed> {
    let model = analysis.options.model(Method::Historical(Historical::default()).entry()).clone();
    let mut setup = Setup { holdings: like.holdings.clone(), model };
    setup.model.conventions.horizon = like.model.conventions.horizon;
    if let Method::Historical(own) = &mut setup.model.method {
        *own = Historical { quantile: own.quantile, ..Historical::default() };
    }
    StressedJob { setup, confidence }.outcome(analysis.session).map(|(risk, from, to)| Stressed { risk, from, to })
}

/// Finds the worst stretch, and gives its risk with its first and last day.
#[derive(Serialize, Deserialize)]
pub struct StressedJob {
    setup: Setup,
    confidence: Confidence,
}

impl Job for StressedJob {
    type Output = (Risk, String, String);

    fn run(&self, session: &Session) -> Result<Self::Output> {
        let (case, confidence) = (session.case(&self.setup)?, self.confidence);
        let (market, today) = (&case.market, case.market.periods());
        if !fits(&case) {
            return Err(Error::data(format!(
                "Stressed VaR takes a history of {} returns. Load a longer one.",
                format::count(STRETCH)
            )));
        }
        let exposure = case.book.exposure(market, today, case.conventions.basis, 1)?;
        let losses = exposure.losses(&case.moves_in(&exposure, 0..today)?, Revaluation::Full);
        let rule = case.model.method.option(&QUANTILE).filter(|rule| *rule != QuantileRule::Kernel);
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
        let forecast = case.forecaster(&[confidence])?.forecast_for(market, &case.book, when, Refit::Fresh)?;
        Ok((Risk::of(&forecast, confidence)?, market.label(start + 1), market.label(start + STRETCH)))
    }
}
