//! The default method. It follows the volatility of the book as a whole, so that hedges cancel and
//! there is one fit however many series there are, and it leans on what markets usually do where the
//! history is short.

mod activity;
mod history;
mod posterior;
mod scenarios;
mod shape;
mod volatility;
mod working;

use std::rc::Rc;

use self::{
    activity::Activity,
    history::History,
    scenarios::FittedWindow,
    shape::{Shape, UsualTail},
    volatility::VolatilityForecast,
};
use super::{
    conventions::{HorizonRule, Mean, REVALUATION, ZERO_MEAN},
    parts::{
        Definition, Estimator, Forecast, Outlook, Refit, Situation, Traits, Uncertainty,
        blended::Blended,
        scenarios::{Column, Replay},
    },
};
use crate::{
    basics::{Note, Result, Topic, format, options, text},
    portfolio::Revaluation,
    stats::{
        activity::{ActivityModel, Prior},
        empirical::QuantileRule,
        random::Random,
    },
};

/// What the workbook needs to repeat the method in formulas.
pub mod rules {
    pub use super::{
        activity::usable_ranges,
        history::{FEWEST_FOR_RECORD, HEDGED, HUGE, UNHEDGED},
        shape::{LEAST_TAIL, MOST_ERRORS, PRIOR_PERIODS, SKEW},
        volatility::{AFTER_RECORD, NOISE},
    };
}

/// A residual this large comes from a wrong value about as often as from a market.
const SUSPECT_RESIDUAL: f64 = 30.0;
/// The standard errors by which a mean loss must stand out for leaving it out to be a fault.
const CLEAR_DRIFT: f64 = 4.0;

options! {
    /// The options of the adaptive method.
    pub struct Adaptive {
        mean: Mean = ZERO_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for Adaptive {
    const ID: &str = "adaptive";
    const NAME: &str = "Adaptive";
    const EXPLANATION: &str = "Follows the volatility of the whole book, with highs and lows if the files have them, and \
        borrows from what markets usually do where the history is short.";
    const IS_PLAIN_WORD: bool = true;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(AdaptiveEstimator {
            has_mean: self.mean.is_estimated(),
            revaluation: self.revaluation,
            model: None,
            usual: None,
            activity: None,
            fitted: None,
        })
    }

    fn traits(&self) -> Traits {
        Traits {
            follows_volatility: true,
            has_term_structure: true,
            has_fit: true,
            horizon_rule: Some(HorizonRule::TermStructure),
            ..Traits::default()
        }
    }
}

struct AdaptiveEstimator {
    has_mean: bool,
    revaluation: Revaluation,
    /// The last fit, with how many times likelier the window is if volatility never moves.
    model: Option<(ActivityModel, f64)>,
    usual: Option<UsualTail>,
    activity: Option<Activity>,
    /// The window of the last forecast, not counting those for holdings of other sizes.
    fitted: Option<Rc<FittedWindow>>,
}

impl Estimator for AdaptiveEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let fitted = self.fit(situation)?.map(Rc::new);
        if situation.refit != Refit::SameWindow {
            self.fitted.clone_from(&fitted);
        }
        let Some(fitted) = fitted else { return self.replay(situation) };
        let mut forecast = if situation.conventions.rule == HorizonRule::Paths {
            Forecast::simulated(fitted.simulate(situation)?, Uncertainty::Posterior)
        } else {
            let blended = Blended {
                distribution: fitted.distribution(1.0, situation),
                losses: if situation.wants_scenarios { self.losses_by_period(&fitted, situation) } else { Vec::new() },
                moving_chance: fitted.moving_chance(situation),
                count: fitted.history.moving.len(),
                working: fitted.clone(),
            };
            Forecast::new(Outlook::Blended(blended), Uncertainty::Posterior)
        };
        forecast.parameters = fitted.model.parameters();
        forecast
            .parameters
            .extend(fitted.volatility.autocorrelation.map(|correlation| ("autocorrelation", correlation)));
        forecast.notes = self.notes(&fitted, situation);
        Ok(forecast)
    }

    fn draws(&self, forecast: &Forecast, situation: &Situation, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        self.fitted.as_ref().map(|fitted| fitted.draws(forecast, situation, count, random)).unwrap_or_default()
    }
}

impl AdaptiveEstimator {
    fn fit(&mut self, situation: &Situation) -> Result<Option<FittedWindow>> {
        let activity = self.activity.insert(Activity::new(situation, self.activity.as_ref()));
        let Some(history) = History::new(situation, self.revaluation, activity) else { return Ok(None) };
        let prior = Prior::for_periods(situation.periods_per_year());
        let fit = |start| {
            let model = ActivityModel::fit(&history.periods, prior, start);
            (model, model.odds_of_steadiness(&history.periods))
        };
        let (model, odds) = match (&self.model, situation.refit) {
            (Some(last), Refit::Keep | Refit::SameWindow) => *last,
            (Some((last, _)), Refit::Warm) => fit(Some(last)),
            _ => fit(None),
        };
        let usual = UsualTail::new(model.freedom().max(prior.fewest_degrees), self.usual.take())?;
        (self.model, self.usual) = (Some((model, odds)), Some(usual.clone()));
        let volatility = VolatilityForecast::new(&model, odds, &history, &situation.conventions)?;
        // Bursts of volatility keep a sum's tails fat for far longer than independent periods would.
        let kept_share =
            if situation.conventions.rule == HorizonRule::SquareRoot { 1.0 } else { volatility.steps.powf(-0.25) };
        let shape = Shape::new(&volatility.residuals, usual, history.side, kept_share);
        let drifting = if self.has_mean { volatility.steps } else { 0.0 };
        Ok(Some(FittedWindow {
            history,
            model,
            odds_of_steadiness: odds,
            volatility,
            shape,
            revaluation: self.revaluation,
            drifting,
        }))
    }

    /// Returns the scenario losses for attribution. With the ratios of the book as it was, a holding's share is that of
    /// the whole window, which is stale. With those of the book in hand, it is that of the last few periods, which is
    /// noisy. So both count.
    fn losses_by_period(&self, fitted: &FittedWindow, situation: &Situation) -> Vec<f64> {
        let own = fitted.losses_by_period(situation);
        let Some(before) = self.fitted.as_ref().filter(|_| situation.refit == Refit::SameWindow) else { return own };
        own.iter().zip(before.losses_by_period(situation)).map(|(own, held)| 0.5 * (own + held)).collect()
    }

    /// Replays the window for a book that only ever gained, or only lost. Such a book is ruled by its drift and not by
    /// a volatility.
    fn replay(&self, situation: &Situation) -> Result<Forecast> {
        let replay = Replay::new(QuantileRule::Rank, self.revaluation);
        let mut forecast = replay.forecast(&Column::plain(situation, true), situation)?;
        forecast.notes.push(Note::warning(
            Topic::Sample,
            "The book never both gained and lost in the window, so there is no volatility to follow. Its periods are \
             replayed as they were, mean and all. Check that the data holds prices or returns, or use a longer window.",
        ));
        Ok(forecast)
    }

    fn notes(&self, fitted: &FittedWindow, situation: &Situation) -> Vec<Note> {
        let FittedWindow { history, volatility, shape, .. } = fitted;
        let mut notes = Vec::new();
        notes.extend(situation.linearity_warning().filter(|_| self.revaluation == Revaluation::Delta));
        let sizes = history
            .periods
            .gains
            .iter()
            .zip(&volatility.volatilities)
            .map(|(gain, volatility)| gain.abs() / volatility);
        if let Some((size, period)) = sizes.zip(&history.moving).find(|(size, _)| *size > SUSPECT_RESIDUAL) {
            notes.push(Note::warning(
                Topic::Sample,
                format!(
                    "On {} the book moved {} times as much as was usual. That move counts at no more than its \
                     own size, and weighs on ES. If it comes from a split or a wrong value, correct the data.",
                    situation.label(*period),
                    format::fixed(size, 0)
                ),
            ));
        }
        let moved = history.moving.len() as f64 / situation.count() as f64;
        let error = history.unit * shape.deviation / shape.size / shape.count().sqrt();
        if !self.has_mean && !history.is_curved && history.mean_gain < -CLEAR_DRIFT * error {
            notes.push(Note::warning(
                Topic::Sample,
                text!(
                    "The book lost {} a period on average, which is more than chance explains, and the figures \
                     leave that out. Set {} if it will go on.",
                    format::money(-history.mean_gain * moved),
                    ZERO_MEAN.set_to(Mean::Sample.id())
                ),
            ));
        }
        if moved < 0.9 {
            notes.push(Note::info(
                Topic::Sample,
                format!(
                    "The book stood still in {} of the periods. Volatility is judged from the others.",
                    format::percent(1.0 - moved, 0)
                ),
            ));
        }
        notes.extend(volatility.autocorrelation.map(|correlation| {
            Note::info(
                Topic::Fit,
                format!(
                    "One period's gain has a correlation of {} with the next, which makes the risk over the \
                     horizon {} times that of independent periods.",
                    format::fixed(correlation, 2),
                    format::fixed(volatility.trend(), 2)
                ),
            )
        }));
        notes
    }
}
