//! Backtests of the catalogue's methods on the book, as jobs.

pub mod extras;
pub mod own_forecasts;
pub mod ranking;
pub mod report;

use serde::{Deserialize, Serialize};

use super::{Case, Inputs, Session, Task, case::DEFAULT_WINDOW};
use crate::{
    backtest::{Assessment, DAYS, Depth, Forecasts, Plan, REFIT, Track, Transforms, WINDOW_TYPE},
    basics::{Confidence, Domain, Error, Note, Result, Setting},
    methods::Entry,
};

pub const TESTS: Setting = Setting {
    key: "tests",
    label: "Tests",
    help: "The coverage tests alone are much quicker on a very long history.",
    domain: Domain::Choice(&[("all", "All"), ("coverage", "Coverage only")]),
    default: "all",
};
pub const SETTINGS: &[Setting] = &[DAYS, WINDOW_TYPE, REFIT, TESTS, extras::SWEEP, extras::EACH_SERIES];
/// Those that change a method's run.
const RUN_SETTINGS: &[Setting] = &[DAYS, WINDOW_TYPE, REFIT, TESTS];

pub const LEVELS: Setting = Setting {
    key: "levels",
    label: "Confidence levels",
    help: "Tested beside the one in the side panel.",
    domain: Domain::Text,
    default: "0.9,0.95,0.99",
};
pub const OVERLAY: Setting =
    Setting { key: "overlay", label: "Also draw", help: "Other methods' VaR.", domain: Domain::Text, default: "" };
pub const STATISTIC: Setting =
    Setting { key: "statistic", label: "Chart", help: "", domain: Domain::Text, default: "Kupiec" };

/// The command line has flags for the first, and no chart.
pub const PAGE_SETTINGS: &[Setting] = &[LEVELS, OVERLAY, STATISTIC];

/// A series of forecasts, judged.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub losses: Vec<f64>,
    /// One for each confidence asked for.
    pub levels: Vec<Result<Judged>>,
    pub transforms: Option<Transforms>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Judged {
    pub forecasts: Forecasts,
    pub assessment: Assessment,
}

impl Run {
    fn judge(Track { losses, levels, transforms, notes }: Track, is_thorough: bool, seed: u64) -> Self {
        let whole = (!transforms.is_empty()).then(|| Transforms::new(&transforms));
        let depth = if is_thorough {
            Depth::Everything(whole.as_ref().map(|whole| (&transforms[..], whole)))
        } else {
            Depth::Coverage
        };
        let judged =
            |forecasts: Forecasts| Judged { assessment: Assessment::new(&losses, &forecasts, depth, seed), forecasts };
        Self { levels: levels.into_iter().map(|level| level.map(judged)).collect(), transforms: whole, losses, notes }
    }
}

/// One level of a run that may have failed.
pub fn level(run: &Result<Run>, index: usize) -> Result<&Judged> {
    run.as_ref().and_then(|run| run.levels[index].as_ref()).map_err(Error::clone)
}

/// A case with the periods to test.
pub struct Trial {
    pub case: Case,
    pub plan: Plan,
    /// With the window filled in.
    pub inputs: Inputs,
}

impl Trial {
    pub fn inputs_for(&self, method: &Entry) -> Inputs {
        // A run has no use for the side panel's confidence but through its list of levels.
        Inputs { confidence: Confidence::DEFAULT, ..self.inputs.for_method(method, RUN_SETTINGS) }
    }
}

/// The chosen confidence first, then the other [`LEVELS`].
pub fn levels(inputs: &Inputs) -> Result<Vec<Confidence>> {
    let mut levels = vec![inputs.confidence];
    for text in LEVELS.text(&inputs.settings).split(',').filter(|text| !text.trim().is_empty()) {
        let level = text.parse().map_err(|error: Error| error.offer("Use the usual levels", LEVELS.key, ""))?;
        if !levels.contains(&level) {
            levels.push(level);
        }
    }
    Ok(levels)
}

impl Session {
    /// The default window is at most half the history, so that there is as much left to test.
    pub fn trial(&self, inputs: &Inputs) -> Result<Trial> {
        let whole = self.case(inputs)?;
        if whole.market.is_assumed {
            return Err(Error::data("A backtest needs a price history, and typed volatilities are none. Load a file."));
        }
        let window = inputs.window.unwrap_or(DEFAULT_WINDOW.min(whole.market.periods() / 2));
        let plan = Plan::new(&whole.market, window, inputs.horizon, &inputs.settings)?;
        let inputs = Inputs { window: Some(window), ..inputs.clone() };
        Ok(Trial { case: self.case(&inputs)?, plan, inputs })
    }

    /// The backtest of `inputs`, which name their method, as a job.
    pub fn backtest(&self, inputs: &Inputs, confidences: &[Confidence]) -> Option<Result<Run>> {
        self.outcome(Task::Backtest(confidences.to_vec()), inputs)
    }
}

pub(super) fn run(session: &Session, inputs: &Inputs, confidences: &[Confidence]) -> Result<Run> {
    let (Trial { case, plan, inputs }, is_thorough) =
        (session.trial(inputs)?, TESTS.checked(&inputs.settings)? == "all");
    let track = Track::run(
        &mut case.forecaster(&inputs, confidences)?.hurried(),
        &case.market,
        &case.book,
        &plan,
        is_thorough,
    )?;
    Ok(Run::judge(track, is_thorough, case.conventions.seed))
}
