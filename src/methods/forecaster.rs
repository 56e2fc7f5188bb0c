//! Runs one method on a window, and keeps its fits from one window to the next.

use std::{borrow::Cow, ops::Range};

use super::conventions::PATHS;
use super::parts::lag::Lag;
use super::{
    Entry, FitCache, Forecast, Interval, Needs, Outlook, Uncertainty,
    conventions::{Conventions, HorizonRule},
    interval,
    loss::{Continuous, Scaled},
};
use crate::{
    basics::{Confidence, Error, Note, Result, Settings, Topic},
    market::{Basis, Market},
    portfolio::{Book, Exposure, Revaluation},
    stats::{distributions::Normal, empirical::QuantileRule, random::Random},
};

/// What to do with the parameters that need an optimiser. All else is worked out anew each time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refit {
    /// Fit from scratch.
    Fresh,
    /// Fit again, starting from the last fit.
    Warm,
    /// Use the last fit.
    Keep,
    /// Use the last fit on the very same window: only the sizes of the holdings differ.
    SameWindow,
    /// The very same window, but another book: fit to it from scratch, and keep the work on single series.
    OtherBook,
}

impl Refit {
    /// Under the portfolio approach, other holdings make another series.
    fn on_another_series(self) -> Self {
        match self {
            Self::SameWindow => Self::Keep,
            Self::OtherBook => Self::Fresh,
            other => other,
        }
    }
}

pub(super) trait Method {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast>;

    /// How it ranks and revalues, if it replays the window's moves untouched and equally weighted.
    fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        None
    }

    /// For [`Uncertainty::Posterior`]: so many other values of its last forecast's VaR, at each confidence.
    fn draws(
        &self,
        _forecast: &Forecast,
        _situation: &Situation,
        _count: usize,
        _random: &mut Random,
    ) -> Vec<Vec<f64>> {
        Vec::new()
    }
}

/// All that a method may look at. It holds nothing later than the end of the window.
#[derive(Clone)]
pub(super) struct Situation<'a> {
    market: &'a Market,
    book: &'a Book,
    periods: Range<usize>,
    pub exposure: &'a Exposure,
    /// The window's moves, by factor.
    pub moves: Vec<&'a [f64]>,
    pub conventions: Conventions,
    pub confidences: &'a [Confidence],
    pub refit: Refit,
    pub cache: &'a FitCache,
    /// The forecast should carry [`Forecast::scenarios`] even where it needs none itself.
    pub wants_scenarios: bool,
    /// It should carry [`Forecast::first_paths`], if it has any.
    pub wants_working: bool,
    /// One of a backtest's many forecasts, for which a simulation may take short cuts.
    pub is_hurried: bool,
    /// In a resample, the period of the window that each move comes from.
    pub picks: Option<Vec<usize>>,
    /// The kept fits come from a resample, and so should whatever else is learnt from a whole window.
    pub is_resampled: bool,
    /// The unit of the book's gains, where a fit to one window must keep its meaning on another.
    pub deviation: Option<f64>,
}

impl Situation<'_> {
    pub fn count(&self) -> usize {
        self.periods.len()
    }

    pub fn name(&self, factor: usize) -> &str {
        &self.market.factors[factor].name
    }

    /// A factor's level at the start of each period.
    pub fn levels(&self, factor: usize) -> Cow<'_, [f64]> {
        let levels = &self.market.factors[factor].levels[self.periods.clone()];
        self.picks.as_ref().map_or(levels.into(), |picks| picks.iter().map(|period| levels[*period]).collect())
    }

    /// A factor's level at the end of the window, which for returns is that of their index.
    pub fn last_level(&self, factor: usize) -> f64 {
        self.market.factors[factor].levels[self.periods.end]
    }

    /// A factor's ln(high/low) in each period, which is NaN where it is not known.
    pub fn ranges(&self, factor: usize) -> Option<&[f64]> {
        Some(&self.market.factors[factor].ranges.as_ref()?[self.periods.clone()])
    }

    /// Whether the factor is a yield or a spread.
    pub fn is_rate(&self, factor: usize) -> bool {
        self.book.is_rate(factor)
    }

    /// The day on which a period of the window ends.
    pub fn label(&self, period: usize) -> String {
        self.market.label(self.periods.start + period + 1)
    }

    /// The row on which the window ends.
    pub fn end(&self) -> usize {
        self.periods.end
    }

    pub fn periods_per_year(&self) -> f64 {
        self.market.periods_per_year()
    }

    /// The simple returns of each factor that is a price above zero throughout.
    pub fn simple_returns(&self) -> Vec<Option<&[f64]>> {
        let bases = self.book.bases(self.market, Basis::Simple);
        let factors = self.market.factors.iter().zip(bases);
        factors
            .map(|(factor, basis)| factor.moves(basis, self.periods.clone()).ok().filter(|_| basis == Basis::Simple))
            .collect()
    }

    /// Refuses typed volatilities and correlations for `what`.
    pub fn require_history(&self, what: &str) -> Result<()> {
        if self.market.is_assumed {
            return Err(Error::model(format!(
                "{what} needs a price history, and typed volatilities are none. Load a file, or use the normal method."
            ))
            .offer("Use the normal method", "method", "normal"));
        }
        Ok(())
    }
}

pub struct Forecaster {
    entry: &'static Entry,
    method: Box<dyn Method>,
    conventions: Conventions,
    confidences: Vec<Confidence>,
    cache: FitCache,
    lag: Option<Lag>,
    wants_working: bool,
    wants_scenarios: bool,
    is_hurried: bool,
}

impl Forecaster {
    /// `confidences` matter only to a method that gives quantiles alone.
    pub fn new(entry: &'static Entry, settings: &Settings, horizon: usize, confidences: &[Confidence]) -> Result<Self> {
        let settings = entry.resolve(settings);
        let conventions = Conventions::new(&settings, horizon)?;
        let method = (entry.build)(&settings)?;
        Ok(Self {
            entry,
            method,
            conventions,
            confidences: confidences.to_vec(),
            cache: FitCache::default(),
            lag: Lag::new(entry, &settings)?,
            wants_working: false,
            wants_scenarios: false,
            is_hurried: false,
        })
    }

    /// Shares fresh fits of single series with other forecasters.
    #[must_use]
    pub fn with_cache(self, cache: FitCache) -> Self {
        Self { cache, ..self }
    }

    /// Makes every forecast that can carry its [`Forecast::scenarios`].
    #[must_use]
    pub fn with_scenarios(self) -> Self {
        Self { wants_scenarios: true, ..self }
    }

    /// Makes every forecast keep what it takes to show its steps.
    #[must_use]
    pub fn with_working(self) -> Self {
        Self { wants_working: true, ..self }
    }

    /// For a backtest. A number of paths that someone chose is kept to.
    #[must_use]
    pub fn hurried(self) -> Self {
        Self { is_hurried: self.conventions.paths.to_string() == PATHS.default, ..self }
    }

    pub fn confidences(&self) -> &[Confidence] {
        &self.confidences
    }

    /// Some for plain historical simulation, which a backtest can slide instead of working it out anew.
    pub fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        self.method.plain_replay().filter(|_| self.lag.is_none())
    }

    pub fn conventions(&self) -> Conventions {
        self.conventions
    }

    /// The loss on the holdings of row `periods.end`, judged from `periods` alone.
    pub fn forecast(&mut self, market: &Market, book: &Book, periods: Range<usize>, refit: Refit) -> Result<Forecast> {
        let row = periods.end;
        self.forecast_for(market, book, (periods, row), refit)
    }

    /// The loss on the holdings of any row, judged from any periods.
    pub fn forecast_for(
        &mut self,
        market: &Market,
        book: &Book,
        when: (Range<usize>, usize),
        refit: Refit,
    ) -> Result<Forecast> {
        let forecast = self.run(market, book, when, refit, &mut |method, situation| forecast(method, situation))?;
        Ok(self.with_lag(forecast))
    }

    fn with_lag(&self, mut forecast: Forecast) -> Forecast {
        forecast.parameters.extend(self.lag.iter().map(|lag| ("AR(1) coefficient", lag.coefficient)));
        forecast
    }

    /// A fresh forecast, with the 95% interval around VaR at each confidence where there is one.
    pub fn forecast_with_intervals(
        &mut self,
        market: &Market,
        book: &Book,
        periods: Range<usize>,
    ) -> Result<(Forecast, Vec<Option<Interval>>)> {
        let (forecast, intervals) =
            self.run(market, book, (periods.clone(), periods.end), Refit::Fresh, &mut |method, situation| {
                let forecast = forecast(method, situation)?;
                let intervals = interval::around(&forecast, method, situation);
                Ok((forecast, intervals))
            })?;
        Ok((self.with_lag(forecast), intervals))
    }

    fn run<T>(
        &mut self,
        market: &Market,
        book: &Book,
        (periods, row): (Range<usize>, usize),
        refit: Refit,
        task: &mut dyn FnMut(&mut dyn Method, &Situation) -> Result<T>,
    ) -> Result<T> {
        if periods.len() < 2 {
            return Err(Error::model("VaR needs a window of at least two returns. Use a longer window."));
        }
        let Conventions { basis, horizon, is_one_series, .. } = self.conventions;
        let merged = (is_one_series && !market.is_assumed)
            .then(|| book.as_one_asset(market, periods.clone(), row, basis))
            .transpose()?;
        let (market, book, periods, row, refit) = match &merged {
            Some((market, book)) => (market, book, 0..periods.len(), periods.len(), refit.on_another_series()),
            None => (market, book, periods, row, refit),
        };
        let moves_of = |(factor, basis): (usize, Basis)| market.moves(factor, basis, periods.clone());
        let moves = book.bases(market, basis).into_iter().enumerate().map(moves_of).collect::<Result<_>>()?;
        let mut conventions = self.conventions;
        if market.is_assumed && conventions.rule == HorizonRule::Overlapping {
            // Typed volatilities describe independent periods, and their stand-in moves have no order.
            conventions.rule = HorizonRule::SquareRoot;
        }
        let mut situation = Situation {
            exposure: &book.exposure(market, row, basis, horizon)?,
            wants_working: self.wants_working,
            conventions,
            wants_scenarios: self.wants_scenarios,
            is_hurried: self.is_hurried,
            picks: None,
            is_resampled: false,
            deviation: None,
            confidences: &self.confidences,
            cache: &self.cache,
            market,
            book,
            periods,
            moves,
            refit,
        };
        if self.entry.needs == Needs::History {
            situation.require_history(self.entry.name)?;
        }
        let lagged = self.lag.as_mut().filter(|_| !market.is_assumed).map(|lag| lag.moves(&situation)).transpose()?;
        if let Some(columns) = &lagged {
            situation.moves = columns.iter().map(Vec::as_slice).collect();
            situation.periods.start += 1;
        }
        task(self.method.as_mut(), &situation)
    }
}

fn forecast(method: &mut dyn Method, situation: &Situation) -> Result<Forecast> {
    // A method that models each series apart would find risk in legs that always cancel.
    if !situation.market.is_assumed && situation.exposure.is_flat(&situation.moves) {
        let nothing = Scaled::linear(Continuous::shape(Normal::STANDARD), 0.0, 0.0);
        let mut forecast = Forecast::new(Outlook::Scaled(nothing), Uncertainty::None);
        forecast.notes.push(Note::info(
            Topic::Fit,
            "The book neither gains nor loses in any period of the window, so it shows no risk.",
        ));
        return Ok(forecast);
    }
    let mut forecast = method.forecast(situation)?;
    if situation.market.is_assumed {
        forecast.uncertainty = Uncertainty::None;
    }
    Ok(forecast)
}
