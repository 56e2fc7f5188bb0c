//! Each position's, factor's and currency's part in VaR and ES, by any method.
//!
//! Doubling every holding doubles VaR, so by Euler's theorem VaR is the sum of each holding times
//! the slope of VaR in that holding. The slopes are measured by nudging, with all fits held still.

use serde::{Deserialize, Serialize};

use crate::{
    analysis::{Case, Inputs, Session, estimate::Risk},
    basics::{Confidence, Result},
    market::Basis,
    methods::{Forecaster, Outlook, Refit, Uncertainty},
    portfolio::{Book, Holding},
};

/// Small enough to keep the scenarios in their order, large enough to stand above rounding.
const NUDGE: f64 = 1e-6;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StandAlone {
    pub total: Risk,
    /// By position; none where the method cannot be fitted to it alone.
    pub positions: Vec<Option<Risk>>,
    /// The sum of the stand-alone figures less the total.
    pub diversification: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attribution {
    pub total: Risk,
    pub diversification: Option<Risk>,
    /// The components of VaR are those of the one scenario at the cut-off.
    pub is_rough: bool,
    pub positions: Vec<PositionShare>,
    /// Empty where the portfolio approach has merged factors that positions do not tell apart.
    pub factors: Vec<Share>,
    pub currencies: Vec<Share>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PositionShare {
    pub name: String,
    pub stand_alone: Option<Risk>,
    /// These add up to the total.
    pub component: Risk,
    /// Per unit of money added to the position.
    pub marginal: Option<Risk>,
    /// The total less that of the book without it.
    pub incremental: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Share {
    pub name: String,
    pub component: Risk,
}

impl Risk {
    const ZERO: Self = Self { var: 0.0, es: Some(0.0) };

    /// `self + multiple × other`. An infinite ES has no parts.
    fn plus(self, multiple: f64, other: Self) -> Self {
        let es = self.es.zip(other.es).map(|(own, other)| own + multiple * other).filter(|es| es.is_finite());
        Self { var: self.var + multiple * other.var, es }
    }

    fn times(self, multiple: f64) -> Self {
        Self::ZERO.plus(multiple, self)
    }

    fn sum(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self::ZERO, |sum, part| sum.plus(1.0, part))
    }
}

/// Measures variants of a case's book by its method.
pub(super) struct Gauge {
    pub case: Case,
    pub total: Risk,
    forecaster: Forecaster,
    confidence: Confidence,
    ranks_scenarios: bool,
}

impl Gauge {
    pub fn new(session: &Session, inputs: &Inputs) -> Result<Self> {
        let (case, confidence) = (session.case(inputs)?, inputs.confidence);
        let mut forecaster = case.forecaster(inputs, &[confidence])?;
        let forecast = forecaster.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?;
        let ranks_scenarios = match (&forecast.outlook, &forecast.uncertainty) {
            (Outlook::Scenarios(_), _) => true,
            (_, Uncertainty::Sampling(_)) => !case.exposure(case.conventions.basis)?.is_linear(),
            _ => false,
        };
        Ok(Self { total: Risk::of(&forecast, confidence)?, case, forecaster, confidence, ranks_scenarios })
    }

    fn measure(&mut self, book: &Book, refit: Refit) -> Result<Risk> {
        Risk::of(&self.forecaster.forecast(&self.case.market, book, self.case.periods(), refit)?, self.confidence)
    }

    /// The risk of other holdings. This ends the use of the fit to the whole book.
    pub fn of(&mut self, holdings: Vec<Holding>) -> Option<Risk> {
        if holdings.is_empty() {
            return Some(Risk::ZERO);
        }
        self.measure(&self.case.book.with(holdings), Refit::OtherBook).ok()
    }

    /// The change of risk per unit of the multiple that `nudge` applies to the book.
    fn slope(&mut self, nudge: &dyn Fn(&mut Book, f64)) -> Result<Risk> {
        let [up, down] = [1.0 + NUDGE, 1.0 - NUDGE].map(|multiple| {
            let mut book = self.case.book.clone();
            nudge(&mut book, multiple);
            self.measure(&book, Refit::SameWindow)
        });
        Ok(up?.plus(-1.0, down?).times(0.5 / NUDGE))
    }

    fn stand_alone(&mut self) -> StandAlone {
        let positions: Vec<_> =
            self.case.book.holdings.clone().into_iter().map(|holding| self.of(vec![holding])).collect();
        let all: Option<Vec<Risk>> = positions.iter().copied().collect();
        let diversification = all.map(|all| Risk::sum(all.into_iter()).plus(-1.0, self.total));
        StandAlone { total: self.total, positions, diversification }
    }

    fn by_position(&mut self) -> Result<Vec<Risk>> {
        let indices = 0..self.case.book.holdings.len();
        let slope =
            |index: usize| self.slope(&|book, multiple| book.holdings[index] = book.holdings[index].scaled(multiple));
        let mut components: Vec<Risk> = indices.map(slope).collect::<Result<_>>()?;
        // What the nudges miss is rounding, or a tie between scenarios. It is shared out by size.
        let missed = self.total.plus(-1.0, Risk::sum(components.iter().copied()));
        let size: f64 = components.iter().map(|component| component.var.abs()).sum();
        for component in components.iter_mut().filter(|_| size > 0.0) {
            *component = component.plus(component.var.abs() / size, missed);
        }
        Ok(components)
    }

    fn by_factor(&mut self, components: &[Risk]) -> Result<Vec<Share>> {
        let (market, holdings) = (self.case.market.clone(), &self.case.book.holdings);
        if holdings.iter().all(Holding::is_plain) {
            return Ok(grouped(
                holdings.iter().map(|holding| &market.factors[holding.factors[0].unwrap_or(0)].name[..]),
                components,
            ));
        }
        if self.case.conventions.is_one_series {
            return Ok(Vec::new());
        }
        let mut shares = Vec::new();
        for (index, factor) in market.factors.iter().enumerate() {
            shares.push(Share {
                name: factor.name.clone(),
                component: self.slope(&|book, multiple| book.dial = Some((index, multiple)))?,
            });
        }
        let rest = self.total.plus(-1.0, Risk::sum(shares.iter().map(|share| share.component)));
        shares.push(Share { name: "Curvature and time".to_owned(), component: rest });
        Ok(shares)
    }
}

fn grouped<'a>(names: impl Iterator<Item = &'a str>, components: &[Risk]) -> Vec<Share> {
    let mut shares: Vec<Share> = Vec::new();
    for (name, component) in names.zip(components) {
        match shares.iter_mut().find(|share| share.name == name) {
            Some(share) => share.component = share.component.plus(1.0, *component),
            None => shares.push(Share { name: name.to_owned(), component: *component }),
        }
    }
    shares
}

pub fn stand_alone(session: &Session, inputs: &Inputs) -> Result<StandAlone> {
    Ok(Gauge::new(session, inputs)?.stand_alone())
}

pub fn run(session: &Session, inputs: &Inputs) -> Result<Attribution> {
    let mut gauge = Gauge::new(session, inputs)?;
    let components = gauge.by_position()?;
    let factors = gauge.by_factor(&components)?;
    let StandAlone { total, positions: alone, diversification } = gauge.stand_alone();
    let (holdings, exposure) = (gauge.case.book.holdings.clone(), gauge.case.exposure(Basis::Simple)?);
    let share = |index: usize| {
        let (mut others, notional) = (holdings.clone(), exposure.holdings[index].notional);
        PositionShare {
            name: others.remove(index).name,
            stand_alone: alone[index],
            component: components[index],
            marginal: (notional != 0.0).then(|| components[index].times(notional.recip())),
            incremental: gauge.of(others).map(|without| total.plus(-1.0, without)),
        }
    };
    let positions = (0..holdings.len()).map(share).collect();
    let market = &gauge.case.market;
    let currencies = holdings
        .iter()
        .map(|holding| holding.exchange.map_or("Own currency", |exchange| &market.factors[exchange.factor].name));
    let is_rough = gauge.ranks_scenarios && holdings.len() > 1;
    Ok(Attribution {
        total,
        diversification,
        is_rough,
        positions,
        factors,
        currencies: grouped(currencies, &components),
    })
}
