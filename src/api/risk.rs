//! Today's risk, and each holding's part in it.

use super::message::Note;
use crate::risk::{self, Level, PositionShare};

/// The risk of a portfolio. Amounts are losses in the currency of the prices, so a negative one is a gain.
#[doc = example!("let risk: Risk = model.risk(&prices, &portfolio, level)?;" "assert!(risk.var() < risk.value());")]
#[derive(Clone, Debug)]
pub struct Risk {
    pub(super) level: Level,
    pub(super) value: f64,
    pub(super) notes: Vec<Note>,
}

impl Risk {
    /// Returns the Value at Risk: the loss that is exceeded only as often as the confidence allows.
    #[doc = example!("assert_eq!(model.risk(&prices, &portfolio, Confidence::new(0.5)?)?.var().round(), 50.0);")]
    pub fn var(&self) -> f64 {
        self.level.risk.var
    }

    /// Returns the Expected Shortfall: the mean loss in the tail that starts at VaR. It is `None` for a method
    /// that forecasts VaR alone, and infinite for a tail so heavy that it has no mean.
    #[doc = example!("assert_eq!(model.risk(&prices, &portfolio, Confidence::new(0.5)?)?.es().map(f64::round), Some(75.0));")]
    pub fn es(&self) -> Option<f64> {
        self.level.risk.es
    }

    /// Returns the ends of a 95% interval for VaR, unless the window has too few losses in its tail.
    #[doc = example!(
        r#"let risk = Model::new(Method::named("normal")?).risk(&prices, &portfolio, level)?;"#
        "assert!(risk.interval().is_some_and(|(low, high)| low < risk.var() && risk.var() < high));"
    )]
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.level.interval.as_ref().map(|interval| (interval.low, interval.high))
    }

    /// Returns what the portfolio is worth, with short positions counted as negative.
    #[doc = example!("assert_eq!(model.risk(&prices, &portfolio, level)?.value().round(), 1000.0);")]
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Returns what a person should know of the data and the fit before trusting the figures.
    #[doc = example!("assert!(!model.risk(&prices, &portfolio, level)?.notes().is_empty()); // Four returns are too few.")]
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// The risk of a portfolio, split among its holdings.
#[doc = example!(
    r#"let lots = Portfolio::new().value("ACME", 750.0).value("ACME", 250.0);"#
    "let parts: Attribution = model.attribution(&prices, &lots, level)?;"
    "assert!(parts.contributions().iter().map(|part| part.var().round()).eq([75.0, 25.0]));"
)]
#[derive(Clone, Debug)]
pub struct Attribution(Vec<Contribution>);

impl Attribution {
    pub(super) fn new(attribution: risk::Attribution) -> Self {
        Self(attribution.positions.into_iter().map(Contribution).collect())
    }

    /// Returns each holding's contribution, in the portfolio's order.
    #[doc = example!(r#"assert_eq!(model.attribution(&prices, &portfolio, level)?.contributions()[0].name(), "ACME");"#)]
    pub fn contributions(&self) -> &[Contribution] {
        &self.0
    }
}

/// One holding's part in the risk of a portfolio.
#[doc = example!(
    "let parts = model.attribution(&prices, &portfolio, level)?;"
    "assert_eq!(parts.contributions().iter().map(Contribution::var).sum::<f64>().round(), 100.0);"
)]
#[derive(Clone, Debug)]
pub struct Contribution(PositionShare);

impl Contribution {
    /// Returns the holding's name.
    #[doc = example!(r#"assert_eq!(model.attribution(&prices, &portfolio, level)?.contributions()[0].name(), "ACME");"#)]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Returns the component VaR. The components add up to the portfolio's VaR, and that of a hedge is negative.
    #[doc = example!("assert_eq!(model.attribution(&prices, &portfolio, level)?.contributions()[0].var().round(), 100.0);")]
    pub fn var(&self) -> f64 {
        self.0.component.var
    }

    /// Returns the component ES, if the portfolio has a finite ES.
    #[doc = example!("assert_eq!(model.attribution(&prices, &portfolio, level)?.contributions()[0].es().map(f64::round), Some(100.0));")]
    pub fn es(&self) -> Option<f64> {
        self.0.component.es
    }

    /// Returns the VaR of the holding by itself, if the method can be fitted to it alone.
    #[doc = example!(
        "let parts = model.attribution(&prices, &portfolio, level)?;"
        "assert_eq!(parts.contributions()[0].stand_alone_var().map(f64::round), Some(100.0));"
    )]
    pub fn stand_alone_var(&self) -> Option<f64> {
        self.0.stand_alone.map(|risk| risk.var)
    }
}
