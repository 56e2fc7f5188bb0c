//! A fitted model carried from the end of the window to the horizon.

use super::history::{HUGE, History};
use crate::{
    basics::Result,
    market::Basis,
    methods::{
        conventions::{Conventions, HorizonRule},
        parts::scenarios::overlapping,
    },
    stats::{
        activity::{ActivityModel, State},
        autocorrelation, moments,
    },
};

/// Where the window speaks for a volatility that never moves, most of its small swings are taken for noise.
/// A large one still counts, as no window proves that calm will last.
const ODDS_AGAINST_STEADINESS: f64 = 20.0;
const MOST_CALM: f64 = 0.8;
pub const NOISE: f64 = 0.25;

/// A record loss raises volatility at least this much, even while a larger gain is fading from it.
pub const AFTER_RECORD: f64 = 1.15;

#[derive(Clone, Copy)]
pub struct Steadying {
    level: f64,
    pub share: f64,
}

impl Steadying {
    pub fn apply(self, volatility: f64) -> f64 {
        volatility - self.share * (volatility - self.level).max(-NOISE * self.level).min(NOISE * self.level)
    }
}

pub struct VolatilityForecast {
    /// Each moving period's forecast.
    pub volatilities: Vec<f64>,
    pub tomorrow: f64,
    /// The state of the recursion after the window, which knows nothing of `steadying`.
    pub state: State,
    pub steadying: Steadying,
    /// Each moving period's loss over its volatility.
    pub residuals: Vec<f64>,
    /// The moving periods to expect within the horizon, but at least one.
    pub steps: f64,
    /// What multiplies tomorrow's volatility to give the horizon's.
    pub stretch: f64,
    /// The correlation of one period with the next, where that is clear and the horizon rule counts it.
    pub autocorrelation: Option<f64>,
}

impl VolatilityForecast {
    pub fn new(
        model: &ActivityModel,
        odds_of_steadiness: f64,
        history: &History,
        conventions: &Conventions,
    ) -> Result<Self> {
        let (mut volatilities, mut state) = model.volatilities(&history.periods);
        if history.ends_on_record_loss {
            state.volatility = state.volatility.max(AFTER_RECORD * volatilities[volatilities.len() - 1]);
        }
        let share = MOST_CALM * odds_of_steadiness / (odds_of_steadiness + ODDS_AGAINST_STEADINESS);
        let steadying = Steadying { level: moments::mean(&volatilities), share };
        volatilities.iter_mut().for_each(|volatility| *volatility = steadying.apply(*volatility));
        let tomorrow = steadying.apply(state.volatility);
        // A huge residual is not multiplied by the volatility that it caused: at most, it comes again as it was.
        let residual = |(gain, volatility): (&f64, &f64)| {
            let most = HUGE.max(gain.abs() / tomorrow);
            (-gain / volatility).max(-most).min(most)
        };
        let residuals: Vec<f64> = history.periods.gains.iter().zip(&volatilities).map(residual).collect();
        let steps = (conventions.horizon as f64 * history.moving_share).max(1.0);
        let mut forecast = Self {
            volatilities,
            tomorrow,
            state,
            steadying,
            residuals,
            steps,
            stretch: steps.sqrt(),
            autocorrelation: None,
        };
        match conventions.rule {
            HorizonRule::SquareRoot => {}
            HorizonRule::Overlapping => {
                let sums = overlapping(&forecast.residuals, Basis::Change, steps.round() as usize)?;
                forecast.stretch =
                    moments::standard_deviation(&sums) / moments::standard_deviation(&forecast.residuals);
            }
            HorizonRule::Paths | HorizonRule::TermStructure => {
                forecast.autocorrelation = autocorrelation::if_clear(&forecast.residuals);
                forecast.stretch = forecast.term_structure(model, history) * forecast.trend();
            }
        }
        Ok(forecast)
    }

    /// Returns how much wider autocorrelation makes the horizon's loss.
    pub fn trend(&self) -> f64 {
        self.autocorrelation.map_or(1.0, |correlation| autocorrelation::widening(correlation, self.steps))
    }

    /// Returns the stretch of the term structure. Each period is as active, for its volatility, as the window was. That
    /// leads back to the window's level.
    fn term_structure(&self, model: &ActivityModel, history: &History) -> f64 {
        let level = self.steadying.level;
        let [activity, fall] =
            [&history.periods.activity, &history.periods.falls].map(|values| moments::mean(values) / level);
        let highest = self.volatilities.iter().fold(self.state.volatility, |most, one| most.max(*one));
        let (mut state, mut variance) = (self.state, 0.0);
        for step in 0..self.steps.ceil() as usize {
            let volatility = state.volatility.min(highest);
            variance += (self.steps - step as f64).min(1.0) * self.steadying.apply(volatility).powi(2);
            state = model.step(state, activity * volatility, fall * volatility);
        }
        variance.sqrt() / self.tomorrow
    }
}
