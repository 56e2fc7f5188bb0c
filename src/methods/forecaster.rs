//! Runs one method on a window, and keeps its fits from one window to the next.

use std::ops::Range;

use super::{
    conventions::{Conventions, HorizonRule, Mean, SAMPLE_MEAN},
    interval::{self, Interval},
    model::Model,
    parts::{
        definition::{Entry, Needs},
        estimator::Estimator,
        forecast::{Forecast, Outlook, Uncertainty},
        kept::FitCache,
        lag::Lag,
        loss::{Continuous, Scaled},
        refit::Refit,
        situation::Situation,
    },
};
use crate::{
    basics::{Confidence, Error, Note, Result, Topic},
    market::{Basis, Market},
    portfolio::{Book, Exposure, Revaluation},
    stats::{distributions::Normal, empirical::QuantileRule},
};

/// Makes the forecasts of one [`Model`].
pub struct Forecaster {
    entry: &'static Entry,
    estimator: Box<dyn Estimator>,
    conventions: Conventions,
    confidences: Vec<Confidence>,
    cache: FitCache,
    lag: Option<Lag>,
    filters_each_series: bool,
    wants_working: bool,
    wants_scenarios: bool,
    takes_short_cuts: bool,
}

impl Forecaster {
    /// Makes a forecaster. `confidences` matter only to intervals, and to a method that gives quantiles alone.
    pub fn of(model: &Model, confidences: &[Confidence]) -> Result<Self> {
        let method = &model.method;
        Ok(Self {
            entry: method.entry(),
            estimator: method.estimator(),
            conventions: model.in_force().with_horizon(model.conventions.horizon)?,
            confidences: confidences.to_vec(),
            cache: FitCache::default(),
            lag: (method.option(&SAMPLE_MEAN) == Some(Mean::Ar1)).then(|| Lag::new(method.traits().garch)),
            filters_each_series: method.traits().filters_each_series,
            wants_working: false,
            wants_scenarios: false,
            takes_short_cuts: false,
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

    /// Lets simulations take the short cuts of a backtest, unless someone chose the number of paths.
    #[must_use]
    pub fn for_backtest(self) -> Self {
        Self { takes_short_cuts: self.conventions.paths == Conventions::default().paths, ..self }
    }

    pub fn confidences(&self) -> &[Confidence] {
        &self.confidences
    }

    /// Returns the rules of plain historical simulation, which a backtest can slide. Other methods have none.
    pub fn plain_replay(&self) -> Option<(QuantileRule, Revaluation)> {
        self.estimator.plain_replay().filter(|_| self.lag.is_none())
    }

    /// Tells whether it has a filter for each series that [`Refit::Advance`] can carry forward.
    pub fn can_advance(&self) -> bool {
        // An AR(1) mean and the portfolio approach both make the past moves anew for each window.
        self.filters_each_series && self.lag.is_none() && !self.conventions.is_one_series
    }

    pub fn conventions(&self) -> Conventions {
        self.conventions
    }

    /// Forecasts the loss on the holdings of row `periods.end`, judged from `periods` alone.
    pub fn forecast(&mut self, market: &Market, book: &Book, periods: Range<usize>, refit: Refit) -> Result<Forecast> {
        let row = periods.end;
        self.forecast_for(market, book, (periods, row), refit)
    }

    /// Forecasts the loss on the holdings of any row, judged from any periods.
    pub fn forecast_for(
        &mut self,
        market: &Market,
        book: &Book,
        when: (Range<usize>, usize),
        refit: Refit,
    ) -> Result<Forecast> {
        let forecast = self.run(market, book, when, None, refit, forecast)?;
        Ok(self.with_lag(forecast))
    }

    /// Does the work of [`Self::forecast`] for a caller that has the book's `exposure` on row `periods.end`.
    pub fn forecast_exposure(
        &mut self,
        market: &Market,
        book: &Book,
        periods: Range<usize>,
        exposure: &Exposure,
        refit: Refit,
    ) -> Result<Forecast> {
        let forecast = self.run(market, book, (periods.clone(), periods.end), Some(exposure), refit, forecast)?;
        Ok(self.with_lag(forecast))
    }

    fn with_lag(&self, mut forecast: Forecast) -> Forecast {
        forecast.parameters.extend(self.lag.iter().map(|lag| ("AR(1) coefficient", lag.coefficient)));
        forecast
    }

    /// Makes a fresh forecast, with the 95% interval around VaR at each confidence where there is one.
    pub fn forecast_with_intervals(
        &mut self,
        market: &Market,
        book: &Book,
        periods: Range<usize>,
    ) -> Result<(Forecast, Vec<Option<Interval>>)> {
        let (forecast, intervals) =
            self.run(market, book, (periods.clone(), periods.end), None, Refit::Fresh, |estimator, situation| {
                let forecast = forecast(estimator, situation)?;
                let intervals = interval::around(&forecast, estimator, situation);
                Ok((forecast, intervals))
            })?;
        Ok((self.with_lag(forecast), intervals))
    }

    fn run<T>(
        &mut self,
        market: &Market,
        book: &Book,
        (periods, row): (Range<usize>, usize),
        exposure: Option<&Exposure>,
        refit: Refit,
        task: fn(&mut dyn Estimator, &Situation) -> Result<T>,
    ) -> Result<T> {
        if periods.len() < 2 {
            return Err(Error::data("VaR needs a window of at least two returns. Use a longer window."));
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
        let exposure = match exposure.filter(|_| merged.is_none()) {
            Some(exposure) => exposure,
            None => &book.exposure(market, row, basis, horizon)?,
        };
        let mut situation = Situation {
            exposure,
            wants_working: self.wants_working,
            conventions,
            wants_scenarios: self.wants_scenarios,
            takes_short_cuts: self.takes_short_cuts,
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
        task(self.estimator.as_mut(), &situation)
    }
}

fn forecast(estimator: &mut dyn Estimator, situation: &Situation) -> Result<Forecast> {
    // A method that models each series apart would find risk in legs that always cancel.
    if !situation.market.is_assumed && situation.exposure.is_flat(&situation.moves) {
        let nothing = Scaled::linear(Continuous::shape(Normal::STANDARD), 0.0, 0.0);
        let mut forecast = Forecast::new(Outlook::Scaled(nothing), Uncertainty::None);
        forecast.notes.push(Note::info(
            Topic::Sample,
            "The book neither gains nor loses in any period of the window, so it shows no risk.",
        ));
        return Ok(forecast);
    }
    let mut forecast = estimator.forecast(situation)?;
    if situation.market.is_assumed {
        forecast.uncertainty = Uncertainty::None;
    }
    Ok(forecast)
}
