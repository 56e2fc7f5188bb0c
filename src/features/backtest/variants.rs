//! Backtests that are run only when asked for: a sweep of one choice, and each series by itself.

use super::test_bed::TestBed;
use crate::{
    backtest::WINDOW_TYPE,
    basics::{Confidence, Error, Result, text},
    features::analysis::Analysis,
    jobs::{BacktestJob, Job, Outcome},
    market::Series,
    methods::{self, Entry, conventions::LAMBDA},
    options::backtest::{SWEEP, Sweep},
    portfolio,
    risk::{Backtest, Run, Setup},
};

const LAMBDAS: [f64; 10] = [0.85, 0.88, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995];
/// The windows that a sweep tries, as shares of the one in use. A longer one would leave fewer periods to test.
const WINDOW_SHARES: [f64; 7] = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0];

/// A run with the value or the name that sets it apart.
pub type Variant<Label> = (Label, Outcome<Run>);

/// Asks for the backtest at other values of the choice that is to be swept, if one is.
pub fn sweep(bed: &TestBed, method: &Entry, confidence: Confidence) -> Result<Vec<Variant<f64>>> {
    let (Backtest { case, plan }, mut base) = (&bed.backtest, bed.job(method, &[confidence]));
    (base.is_thorough, base.schedule.days) = (false, Some(plan.days));
    let run = |setup: Setup| BacktestJob { setup, ..base.clone() }.outcome(bed.analysis.session);
    match bed.analysis.options.backtest.sweep {
        Sweep::None => Ok(Vec::new()),
        Sweep::Lambda if base.setup.model.why_unused(LAMBDA.key, case.circumstances()).is_some() => {
            let [ewma, rescaled] = ["ewma", "volatility-weighted"].map(|id| methods::find(id).map(Entry::named));
            let (ewma, rescaled) = (ewma?, rescaled?);
            let message =
                text!("{} has no λ. Choose {}, age-weighted or {}, or sweep the window.", method.name, ewma, rescaled);
            let error = Error::setting(message).offer(text!("Use {}", rescaled), "method", "volatility-weighted");
            Err(error.offer("Sweep the window", SWEEP.key, Sweep::Window.id()))
        }
        Sweep::Lambda => {
            let variant = |lambda: f64| {
                let mut setup = base.setup.clone();
                setup.model.set(LAMBDA.key, &lambda.to_string()).map(|()| (lambda, run(setup)))
            };
            LAMBDAS.into_iter().map(variant).collect()
        }
        Sweep::Window if plan.is_expanding => Err(Error::setting(text!(
            "An expanding window has no length to sweep. Use {}.",
            WINDOW_TYPE.set_to("rolling")
        ))),
        Sweep::Window => {
            let windows = WINDOW_SHARES.iter().map(|share| (share * plan.window as f64).round().max(2.0));
            Ok(windows
                .map(|window| (window, run(base.setup.with(|setup| setup.holdings.window = Some(window as usize)))))
                .collect())
        }
    }
}

/// Asks for a backtest of each loaded series by itself, if that is wanted.
pub fn each_series(bed: &TestBed, method: &Entry, confidences: &[Confidence]) -> Vec<Variant<String>> {
    let Analysis { session, options, .. } = bed.analysis;
    let alone = |(name, series): (&str, &Series)| {
        let mut job = BacktestJob { setup: options.setup(method), is_thorough: false, ..bed.job(method, confidences) };
        job.setup.holdings.positions = portfolio::equal_weights(&[(name, series.kind)]);
        (name.to_owned(), job.outcome(session))
    };
    let all = session.dataset.names().into_iter().zip(session.dataset.series());
    all.filter(|_| options.backtest.tests_each_series).map(alone).collect()
}
