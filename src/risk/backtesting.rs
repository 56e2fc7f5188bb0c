//! A method's forecasts of a book's past, and how they held up.

use serde::{Deserialize, Serialize};

use super::case::{Case, Setup};
use crate::{
    backtest::{Assessment, Depth, Forecasts, Plan, Schedule, Track, Transforms},
    basics::{Confidence, Date, Error, Note, Result, Topic},
    matching::DEFAULT_WINDOW,
};

/// The losses of the tested periods, with the forecasts of them and how those held up.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub losses: Vec<f64>,
    /// The forecasts and their tests, one entry for each confidence asked for.
    pub levels: Vec<Result<Assessed>>,
    pub transforms: Option<Transforms>,
    pub notes: Vec<Note>,
}

/// The forecasts at one confidence, with their tests.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assessed {
    pub forecasts: Forecasts,
    pub assessment: Assessment,
}

impl Run {
    /// Puts a track of forecasts through the coverage tests and, if `is_thorough`, all the others.
    pub fn assess(Track { losses, levels, transforms, notes }: Track, is_thorough: bool, seed: u64) -> Self {
        let whole = (!transforms.is_empty()).then(|| Transforms::new(&transforms));
        let depth = if is_thorough {
            Depth::Everything(whole.as_ref().map(|whole| (&transforms[..], whole)))
        } else {
            Depth::Coverage
        };
        let assessed = |forecasts: Forecasts| Assessed {
            assessment: Assessment::new(&losses, &forecasts, depth, seed),
            forecasts,
        };
        Self { levels: levels.into_iter().map(|level| level.map(assessed)).collect(), transforms: whole, losses, notes }
    }
}

/// Returns one level of a run that may have failed.
pub fn level_of(run: &Result<Run>, index: usize) -> Result<&Assessed> {
    run.as_ref().and_then(|run| run.levels[index].as_ref()).map_err(Error::clone)
}

/// A case with the periods to test.
pub struct Backtest {
    pub case: Case,
    pub plan: Plan,
}

impl Backtest {
    /// Plans the backtest of `setup`, whose cases `case_of` makes. The default window is at most half
    /// the history, so that there is as much left to test.
    pub fn new(setup: &Setup, schedule: &Schedule, case_of: impl Fn(&Setup) -> Result<Case>) -> Result<Self> {
        let whole = case_of(setup)?;
        if whole.market.is_assumed {
            return Err(Error::data("A backtest needs a price history, and typed volatilities are none. Load a file."));
        }
        let window = setup.holdings.window.unwrap_or(DEFAULT_WINDOW.min(whole.market.periods() / 2));
        let plan = Plan::of(&whole.market, window, whole.conventions.horizon, schedule)?;
        Ok(Self { case: case_of(&setup.with(|setup| setup.holdings.window = Some(window)))?, plan })
    }

    /// Makes every forecast, and tests them.
    pub fn run(&self, confidences: &[Confidence], is_thorough: bool) -> Result<Run> {
        let Self { case, plan } = self;
        let mut forecaster = case.forecaster(confidences)?.for_backtest();
        let track = Track::run(&mut forecaster, &case.market, &case.book, plan, is_thorough)?;
        if let Some(day) = track.losses.iter().position(|loss| !loss.is_finite()) {
            let date = case.market.label(plan.origin(day + 1));
            return Err(Error::data(format!("The loss on {date} is too large to work with. Check for a wrong price.")));
        }
        Ok(Run::assess(track, is_thorough, case.conventions.seed))
    }

    /// Returns the date on which a tested period ends.
    pub fn date(&self, day: usize) -> Option<Date> {
        self.case.market.date(self.plan.origin(day + 1))
    }

    /// Returns the notes on how the periods are tested.
    pub fn notes(&self) -> Vec<Note> {
        let ages = self
            .case
            .book
            .holdings
            .iter()
            .any(|holding| holding.contract.expiry().is_some() || matches!(holding.kind, "bond" | "swap"));
        let notes = [
            (self.plan.horizon > 1, "The tested periods do not overlap, as overlapping losses are not independent."),
            (
                ages,
                "Options, forwards, bonds and swaps are rolled: each past day holds one with today's time to run, as far in or out of the money as today's.",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| Note::info(Topic::Backtest, text)).collect()
    }
}

/// A period whose loss went beyond its VaR.
#[derive(Debug, Serialize)]
pub struct Violation {
    /// The period's place among the tested ones, counted from 1.
    pub day: usize,
    pub date: Option<Date>,
    pub var: f64,
    pub loss: f64,
    pub excess: f64,
}

pub fn violations(run: &Run, assessed: &Assessed, date: &dyn Fn(usize) -> Option<Date>) -> Vec<Violation> {
    let violation = |day: usize| {
        let (loss, var) = (run.losses[day], assessed.forecasts.var[day]);
        Violation { day: day + 1, date: date(day), var, loss, excess: loss - var }
    };
    assessed.forecasts.violations(&run.losses).into_iter().map(violation).collect()
}
