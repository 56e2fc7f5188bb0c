//! The default method. It follows the volatility of the book as a whole, so that hedges cancel and
//! there is one fit however many series there are, and it leans on what markets usually do where the
//! history is short.

mod ahead;
mod doubt;
mod history;
mod legs;
mod scenarios;
mod shape;

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use self::{
    ahead::Ahead,
    history::History,
    scenarios::Scene,
    shape::{Shape, UsualTail},
};
use super::{
    Entry, Forecast, Method, Needs, Outlook, Refit, Situation, Uncertainty,
    conventions::{self, HorizonRule, REVALUATION, ZERO_MEAN},
    parts::{
        parametric::linearity_warning,
        scenarios::{Column, Replay, Weighting},
    },
};
use crate::{
    basics::{Confidence, Note, Result, Topic, format},
    portfolio::Revaluation,
    stats::{
        activity::{ActivityModel, Prior},
        empirical::QuantileRule,
        piecewise::Piecewise,
        random::Random,
    },
};

/// What the workbook needs to repeat the method in formulas.
pub mod rules {
    pub use super::{
        ahead::{AFTER_RECORD, NOISE},
        history::{FEWEST_FOR_RECORD, HEDGED, HUGE, UNHEDGED},
        legs::usable_ranges,
        shape::{LEAST_TAIL, MOST_ERRORS, PRIOR_PERIODS, SKEW},
    };
}

/// A surprise this large comes from a wrong value about as often as from a market.
const SUSPECT_SURPRISE: f64 = 30.0;
/// Standard errors by which a mean loss must stand out for leaving it out to be a fault.
const CLEAR_DRIFT: f64 = 4.0;

pub const ENTRY: Entry = Entry {
    id: "adaptive",
    name: "Adaptive",
    explanation: "Follows the volatility of the whole book, with highs and lows if the files have them, and borrows from what \
                  markets usually do where the history is short.",
    settings: &[ZERO_MEAN, REVALUATION],
    needs: Needs::History,
    build: |settings| {
        Ok(Box::new(Adaptive {
            has_mean: conventions::has_mean(ZERO_MEAN, settings)?,
            revaluation: conventions::revaluation(settings)?,
            model: None,
            usual: None,
            legs: None,
            scene: None,
        }))
    },
};

struct Adaptive {
    has_mean: bool,
    revaluation: Revaluation,
    /// With how many times likelier the window is if volatility never moves.
    model: Option<(ActivityModel, f64)>,
    usual: Option<UsualTail>,
    legs: Option<legs::Legs>,
    /// That of the last forecast, not counting those for holdings of other sizes.
    scene: Option<Rc<Scene>>,
}

/// The adaptive method's outlook.
pub struct Blended {
    pub distribution: Piecewise,
    /// One for each period of the window. Only a forecaster that is asked to has them.
    pub losses: Vec<f64>,
    scene: Rc<Scene>,
    moving_chance: f64,
}

/// The numbers that lead to VaR.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Steps {
    /// The periods in which the book moved.
    pub count: usize,
    pub has_ranges: bool,
    /// The window's mean absolute gain, and tomorrow's volatility as a multiple of it.
    pub unit: f64,
    pub volatility: f64,
    /// The surprises' mean size. The fit leaves the scale of the volatility free, so it is not 1.
    pub size: f64,
    /// The chance of a worse loss, given that the book moves.
    pub tail: f64,
    pub own_share: f64,
    pub own_quantile: f64,
    pub usual_quantile: f64,
    /// Of one period, and over the horizon.
    pub quantiles: [f64; 2],
    pub stretch: f64,
    /// The expected loss, and the loss if nothing moves.
    pub drift: f64,
    pub rest: f64,
    pub log_base: Option<f64>,
    pub is_curved: bool,
    /// For each period in which the book moved: its place in the window, the gain less the mean, its volatility and the surprise.
    pub periods: Vec<(usize, [f64; 3])>,
}

/// What was fitted, or follows from the horizon rule, and so is an input to the workbook.
pub struct Fitted {
    /// ω, a, δ, γ and β.
    pub weights: [f64; 5],
    pub slow_rate: f64,
    /// Of the usual tail.
    pub freedom: f64,
    pub steadying: f64,
    pub stretch: f64,
    pub kept_share: f64,
    pub drifting: f64,
    pub moving_chance: f64,
    pub moving: Vec<usize>,
    pub compounds: bool,
    pub tails: Vec<f64>,
}

impl Blended {
    /// The periods in which the book moved.
    pub fn count(&self) -> usize {
        self.scene.history.moving.len()
    }

    pub fn fitted(&self) -> Fitted {
        let Scene { history, model, ahead, shape, drifting, .. } = self.scene.as_ref();
        let (weights, slow_rate) = model.weights();
        Fitted {
            weights,
            slow_rate,
            freedom: shape.freedom(),
            steadying: ahead.steadying.share,
            stretch: ahead.stretch,
            kept_share: shape.kept_share,
            drifting: *drifting,
            moving_chance: self.moving_chance,
            moving: history.moving.clone(),
            compounds: history.compounding.0.is_some(),
            tails: shape.knots(),
        }
    }

    pub fn steps(&self, confidence: Confidence) -> Steps {
        let Scene { history, ahead, shape, drifting, .. } = self.scene.as_ref();
        let tail = (confidence.tail() / self.moving_chance).min(0.5);
        Steps {
            count: self.count(),
            has_ranges: history.has_ranges,
            unit: history.unit,
            volatility: ahead.tomorrow,
            size: shape.size,
            tail,
            own_share: shape.own_share(),
            own_quantile: shape.own(tail),
            usual_quantile: shape.usual(tail),
            quantiles: [shape.of_one_period(tail), shape.at(tail)],
            stretch: ahead.stretch,
            drift: -drifting * history.mean_gain,
            rest: history.rest,
            log_base: history.compounding.0,
            is_curved: history.is_curved,
            periods: (0..self.count())
                .map(|index| {
                    let [gain, volatility] =
                        [history.periods.gains[index], ahead.volatilities[index]].map(|one| one * history.unit);
                    (history.moving[index], [gain, volatility, ahead.surprises[index]])
                })
                .collect(),
        }
    }
}

impl Method for Adaptive {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let scene = self.fit(situation)?.map(Rc::new);
        if situation.refit != Refit::SameWindow {
            self.scene.clone_from(&scene);
        }
        let Some(scene) = scene else { return self.replay(situation) };
        let mut forecast = if situation.conventions.rule == HorizonRule::Paths {
            scene.simulate(situation)?.forecast(Uncertainty::Posterior)
        } else {
            let blended = Blended {
                distribution: scene.distribution(1.0, situation),
                losses: if situation.wants_scenarios { self.losses_by_period(&scene, situation) } else { Vec::new() },
                moving_chance: scene.moving_chance(situation),
                scene: scene.clone(),
            };
            Forecast::new(Outlook::Blended(blended), Uncertainty::Posterior)
        };
        forecast.parameters = scene.model.parameters();
        forecast.parameters.extend(scene.ahead.autocorrelation.map(|correlation| ("autocorrelation", correlation)));
        forecast.notes = self.notes(&scene, situation);
        Ok(forecast)
    }

    fn draws(&self, forecast: &Forecast, situation: &Situation, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
        self.scene.as_ref().map(|scene| scene.draws(forecast, situation, count, random)).unwrap_or_default()
    }
}

impl Adaptive {
    fn fit(&mut self, situation: &Situation) -> Result<Option<Scene>> {
        let legs = self.legs.insert(legs::Legs::new(situation, self.legs.as_ref()));
        let Some(history) = History::new(situation, self.revaluation, legs) else { return Ok(None) };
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
        let ahead = Ahead::new(&model, odds, &history, &situation.conventions)?;
        // Bursts of volatility keep a sum's tails fat for far longer than independent periods would.
        let kept_share =
            if situation.conventions.rule == HorizonRule::SquareRoot { 1.0 } else { ahead.steps.powf(-0.25) };
        let shape = Shape::new(&ahead.surprises, usual, history.side, kept_share);
        let drifting = if self.has_mean { ahead.steps } else { 0.0 };
        Ok(Some(Scene {
            history,
            model,
            odds_of_steadiness: odds,
            ahead,
            shape,
            revaluation: self.revaluation,
            drifting,
        }))
    }

    /// With the ratios of the book as it was, a holding's share is that of the whole window, which is stale.
    /// With those of the book in hand, it is that of the last few periods, which is noisy. So both count.
    fn losses_by_period(&self, scene: &Scene, situation: &Situation) -> Vec<f64> {
        let own = scene.losses_by_period(situation);
        let Some(before) = self.scene.as_ref().filter(|_| situation.refit == Refit::SameWindow) else { return own };
        own.iter().zip(before.losses_by_period(situation)).map(|(own, held)| 0.5 * (own + held)).collect()
    }

    /// A book that only ever gained, or only lost, is ruled by its drift and not by a volatility.
    fn replay(&self, situation: &Situation) -> Result<Forecast> {
        let replay = Replay { weighting: Weighting::Equal(QuantileRule::Rank), revaluation: self.revaluation };
        let mut forecast = replay.forecast(&Column::plain(situation, true), situation)?;
        forecast.notes.push(Note::warning(
            Topic::Fit,
            "The book never both gained and lost in the window, so there is no volatility to follow. Its periods are \
             replayed as they were, mean and all. Check that the data holds prices or returns, or use a longer window.",
        ));
        Ok(forecast)
    }

    fn notes(&self, scene: &Scene, situation: &Situation) -> Vec<Note> {
        let Scene { history, ahead, shape, .. } = scene;
        let mut notes = Vec::new();
        notes.extend(linearity_warning(situation).filter(|_| self.revaluation == Revaluation::Delta));
        let sizes =
            history.periods.gains.iter().zip(&ahead.volatilities).map(|(gain, volatility)| gain.abs() / volatility);
        if let Some((size, period)) = sizes.zip(&history.moving).find(|(size, _)| *size > SUSPECT_SURPRISE) {
            notes.push(Note::warning(Topic::Fit, format!(
                "On {} the book moved {} times as much as was usual. That move counts at no more than its own size, and \
                 weighs on ES. If it comes from a split or a wrong value, correct the data.",
                situation.label(*period),
                format::fixed(size, 0)
            )));
        }
        let moved = history.moving.len() as f64 / situation.count() as f64;
        let error = history.unit * shape.deviation / shape.size / shape.count().sqrt();
        if !self.has_mean && !history.is_curved && history.mean_gain < -CLEAR_DRIFT * error {
            notes.push(Note::warning(Topic::Fit, format!(
                "The book lost {} a period on average, which is more than chance explains, and the figures leave that \
                 out. Set mean=sample if it will go on.",
                format::money(-history.mean_gain * moved)
            )));
        }
        if moved < 0.9 {
            notes.push(Note::info(
                Topic::Fit,
                format!(
                    "The book stood still in {} of the periods. Volatility is judged from the others.",
                    format::percent(1.0 - moved, 0)
                ),
            ));
        }
        notes.extend(ahead.autocorrelation.map(|correlation| {
            Note::info(Topic::Fit, format!(
                "One period's gain has a correlation of {} with the next, which makes the risk over the horizon {} times \
                 that of independent periods.",
                format::fixed(correlation, 2),
                format::fixed(ahead.trend(), 2)
            ))
        }));
        notes
    }
}
