//! A method with a window and a horizon, and the figures that it gives.

use super::{
    backtest::Backtest,
    confidence::Confidence,
    message::{Error, Note},
    method::Method,
    portfolio::Portfolio,
    prices::Prices,
    risk::{Attribution, Risk},
};
use crate::{
    backtest::Schedule,
    basics::{self, Topic},
    jobs::Session,
    matching::Holdings,
    risk::{Case, Estimate, Setup},
};

/// A method with the window that it learns from and the horizon that it looks over.
///
/// It gives the figures of the `tailgauge` command for the same inputs. The examples on this page use four
/// returns of one share (−10%, +10%, −5% and +20%), 1,000 held in it, and historical simulation at 75%.
#[doc = example!("assert_eq!(Model::new(Method::historical()).risk(&prices, &portfolio, level)?.var().round(), 100.0);")]
#[derive(Clone, Debug)]
#[must_use]
pub struct Model {
    method: Method,
    window: Option<usize>,
    horizon: usize,
}

impl Model {
    /// Makes a model that looks one period ahead, from the last 1,000 returns or all there are.
    #[doc = example!("assert!(Model::new(Method::ewma(0.94)?).risk(&prices, &portfolio, level)?.var() > 0.0);")]
    pub fn new(method: Method) -> Self {
        Self { method, window: None, horizon: 1 }
    }

    /// Sets the number of past returns to learn from.
    #[doc = example!("assert_eq!(model.window(2).risk(&prices, &portfolio, level)?.var().round(), 50.0);")]
    pub fn window(self, returns: usize) -> Self {
        Self { window: Some(returns), ..self }
    }

    /// Sets the number of periods to look ahead, from 1 to 1,000. With daily prices they are trading days.
    #[doc = example!("assert!(model.horizon(0).risk(&prices, &portfolio, level).is_err());")]
    pub fn horizon(self, periods: usize) -> Self {
        Self { horizon: periods, ..self }
    }

    /// Estimates VaR and ES on the last date that the holdings' prices share.
    ///
    /// # Errors
    ///
    /// It fails if a holding has no prices, the window or the horizon does not fit, or the method cannot be fitted.
    #[doc = example!("assert_eq!(model.risk(&prices, &portfolio, level)?.var().round(), 100.0);")]
    pub fn risk(&self, prices: &Prices, portfolio: &Portfolio, confidence: Confidence) -> Result<Risk, Error> {
        self.run(prices, portfolio, |session, setup| {
            let case = session.case(setup)?;
            let mut estimate = Estimate::of(&case, &[confidence.0], true)?;
            let mut level = estimate.levels.swap_remove(0)?;
            let notes = self.notes(&case, [estimate.notes, std::mem::take(&mut level.notes)].concat());
            Ok(Risk { value: case.exposure(case.conventions.basis)?.value, level, notes })
        })
    }

    /// Splits VaR and ES among the holdings. The notes of [`Self::risk`] hold for it too.
    ///
    /// # Errors
    ///
    /// It fails where [`Self::risk`] does.
    #[doc = example!("assert_eq!(model.attribution(&prices, &portfolio, level)?.contributions().len(), 1);")]
    pub fn attribution(
        &self,
        prices: &Prices,
        portfolio: &Portfolio,
        confidence: Confidence,
    ) -> Result<Attribution, Error> {
        self.run(prices, portfolio, |session, setup| {
            session.fitted_book(setup, confidence.0)?.attribution("").map(Attribution::new)
        })
    }

    /// Forecasts each past period from the window before it, and tests those forecasts. With no window set, it
    /// takes half of the history, up to 1,000 returns.
    ///
    /// # Errors
    ///
    /// It fails if a holding has no prices, the window leaves no period to test, or a forecast cannot be made.
    #[doc = example!("assert_eq!(model.backtest(&prices, &portfolio, level)?.losses().len(), 2);")]
    pub fn backtest(&self, prices: &Prices, portfolio: &Portfolio, confidence: Confidence) -> Result<Backtest, Error> {
        self.run(prices, portfolio, |session, setup| {
            let backtest = session.backtest(setup, &Schedule::default())?;
            let mut run = backtest.run(&[confidence.0], false)?;
            let notes = self.notes(&backtest.case, [backtest.notes(), run.notes].concat());
            Ok(Backtest { assessed: run.levels.swap_remove(0)?, losses: run.losses, notes })
        })
    }

    fn run<T>(
        &self,
        prices: &Prices,
        portfolio: &Portfolio,
        work: impl FnOnce(&Session, &Setup) -> basics::Result<T>,
    ) -> Result<T, Error> {
        // The engine takes no holdings to mean equal amounts of everything, which a program would not expect.
        if portfolio.0.is_empty() {
            return Err(Error(basics::Error::holding("The portfolio holds nothing. Add a holding.")));
        } else if let Some(held) = portfolio.0.iter().find(|held| !held.size.amount().is_finite()) {
            return Err(Error(basics::Error::holding(format!("The size of {} is no finite number.", held.name))));
        } else if let Some(window @ ..2) = self.window {
            return Err(Error(basics::Error::setting(format!(
                "The window cannot be {window}. Use 2 returns or more."
            ))));
        }
        let mut model = self.method.model.clone();
        model.conventions = model.conventions.with_horizon(self.horizon).map_err(Error)?;
        let holdings = Holdings { positions: portfolio.0.clone(), window: self.window, ..Holdings::default() };
        prices.dataset().and_then(|dataset| work(&Session::new(dataset), &Setup { holdings, model })).map_err(Error)
    }

    /// Returns the notes on the case and on settings that have no effect, and then the figure's `own`.
    fn notes(&self, case: &Case, own: Vec<basics::Note>) -> Vec<Note> {
        let unused = self.method.stated.iter().filter_map(|key| {
            let reason = case.model.why_unused(key, case.circumstances())?;
            Some(basics::Note::warning(Topic::UnusedSetting, format!("The setting {key} has no effect: {reason}.")))
        });
        case.all_notes().into_iter().chain(unused).chain(own).map(Note).collect()
    }
}
