//! Each position's, factor's and currency's part in VaR and ES, by any method.
//!
//! Doubling every holding doubles VaR, so by Euler's theorem VaR is the sum of each holding times
//! the slope of VaR in that holding. The slopes are measured by nudging, with all fits held still.
//! Where VaR is read from scenarios, its slope would be one scenario's luck, so it is averaged over
//! those near the cut-off.

use serde::{Deserialize, Serialize};

use super::{case::Case, groups::Group, measure::Risk};
use crate::{
    basics::{Confidence, Error, Result},
    market::Basis,
    methods::{Forecast, Forecaster, Outlook, Refit},
    portfolio::{Book, Exposure, Holding},
    stats::{empirical::smooth_weights, moments::dot},
};

/// The relative size of a nudge: small enough to keep the scenarios in order, large enough to stand above rounding.
const NUDGE: f64 = 1e-6;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StandAlone {
    pub total: Risk,
    /// The risk of each position by itself, or `None` where the method cannot be fitted to it alone.
    pub positions: Vec<Option<Risk>>,
    /// The sum of the stand-alone figures less the total.
    pub diversification: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attribution {
    pub total: Risk,
    pub diversification: Option<Risk>,
    /// Whether so few scenarios lie in the tail that the components rest on one or two.
    pub is_rough: bool,
    pub positions: Vec<PositionShare>,
    /// The share of each group. It is empty where nothing groups the holdings.
    pub groups: Vec<PositionShare>,
    /// The share of each factor. It is empty where the book is modelled as one series and not all holdings are plain.
    pub factors: Vec<Share>,
    pub currencies: Vec<Share>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PositionShare {
    pub name: String,
    pub stand_alone: Option<Risk>,
    /// The position's part of the total risk. The components add up to the total.
    pub component: Risk,
    /// The change in risk for each unit of money added to the position.
    pub marginal: Option<Risk>,
    /// The total risk less that of the book without the position.
    pub incremental: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Share {
    pub name: String,
    pub component: Risk,
}

/// A case with its method fitted, which measures variants of its book.
pub struct FittedBook {
    pub case: Case,
    pub total: Risk,
    forecaster: Forecaster,
    confidence: Confidence,
    /// The weights of the scenarios, or `None` for a method that has no scenarios.
    weights: Option<Weights>,
}

/// The weight that each scenario has in a component.
struct Weights {
    var: Vec<f64>,
    /// The weights for ES, or `None` where ES is the mean of the scenarios' own tail, which is smooth already.
    es: Option<Vec<f64>>,
}

impl Weights {
    fn new(forecast: &Forecast, confidence: Confidence) -> Option<Self> {
        let (losses, own) = forecast.scenarios()?;
        let around = |shares: &[f64]| {
            let tails: Vec<f64> = shares.iter().map(|share| share * confidence.tail()).collect();
            smooth_weights(&losses, own, &tails)
        };
        let is_blended = matches!(forecast.outlook, Outlook::Blended(_));
        Some(Self { var: around(&[1.0]), es: is_blended.then(|| around(&[0.125, 0.375, 0.625, 0.875])) })
    }
}

impl FittedBook {
    pub fn new(case: Case, confidence: Confidence) -> Result<Self> {
        let mut forecaster = case.forecaster(&[confidence])?.with_scenarios();
        let forecast = forecaster.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?;
        let weights = Weights::new(&forecast, confidence);
        Ok(Self { total: Risk::of(&forecast, confidence)?, case, forecaster, confidence, weights })
    }

    fn forecast(&mut self, book: &Book, refit: Refit) -> Result<Forecast> {
        self.forecaster.forecast(&self.case.market, book, self.case.periods(), refit)
    }

    /// Measures the risk of a nudged book, with each scenario's weight held still.
    fn smooth_risk(&mut self, book: &Book) -> Result<Risk> {
        let forecast = self.forecast(book, Refit::SameWindow)?;
        let risk = Risk::of(&forecast, self.confidence)?;
        let Some((weights, (losses, _))) = self.weights.as_ref().zip(forecast.scenarios()) else { return Ok(risk) };
        Ok(Risk {
            var: dot(&weights.var, &losses),
            es: weights.es.as_ref().map(|weights| dot(weights, &losses)).or(risk.es),
        })
    }

    /// Measures the risk of other holdings. After this, the fit to the whole book is no longer in use.
    pub fn of(&mut self, holdings: Vec<Holding>) -> Option<Risk> {
        if holdings.is_empty() {
            return Some(Risk::ZERO);
        }
        Risk::of(&self.forecast(&self.case.book.with(holdings), Refit::OtherBook).ok()?, self.confidence).ok()
    }

    /// Measures the change of risk per unit of the multiple that `nudge` applies to the book.
    fn slope(&mut self, nudge: &dyn Fn(&mut Book, f64)) -> Result<Risk> {
        // No risk is the least there can be, so it rises whichever way a holding is nudged.
        if self.total == Risk::ZERO {
            return Ok(Risk::ZERO);
        }
        let [up, down] = [1.0 + NUDGE, 1.0 - NUDGE].map(|multiple| {
            let mut book = self.case.book.clone();
            nudge(&mut book, multiple);
            self.smooth_risk(&book)
        });
        Ok(up?.plus(-1.0, down?).times(0.5 / NUDGE))
    }

    /// Measures each holding by itself.
    pub fn stand_alone(&mut self) -> StandAlone {
        let positions: Vec<_> =
            self.case.book.holdings.clone().into_iter().map(|holding| self.of(vec![holding])).collect();
        let all: Option<Vec<Risk>> = positions.iter().copied().collect();
        let diversification = all.map(|all| Risk::sum(all.into_iter()).plus(-1.0, self.total));
        StandAlone { total: self.total, positions, diversification }
    }

    /// Works out each holding's component, and the multiples that made the slopes of VaR and ES add up.
    fn by_position(&mut self) -> Result<(Vec<Risk>, [f64; 2])> {
        let indices = 0..self.case.book.holdings.len();
        let slope =
            |index: usize| self.slope(&|book, multiple| book.holdings[index] = book.holdings[index].scaled(multiple));
        let slopes: Vec<Risk> = indices.map(slope).collect::<Result<_>>()?;
        let sum = Risk::sum(slopes.iter().copied());
        if !sum.var.is_finite() {
            return Err(Error::data("The moves are too large for the risk to be split. Check for a wrong price."));
        }
        // Near a VaR of zero the ratio means nothing.
        let multiples = [Some(self.total.var / sum.var), self.total.es.zip(sum.es).map(|(total, sum)| total / sum)]
            .map(|multiple| multiple.filter(|multiple| (0.25..4.0).contains(multiple)).unwrap_or(1.0));
        let mut components: Vec<Risk> = slopes.iter().map(|slope| slope.scaled(multiples)).collect();
        // What is still missed is shared out by size.
        let missed = self.total.plus(-1.0, Risk::sum(components.iter().copied()));
        let size: f64 = components.iter().map(|component| component.var.abs()).sum();
        for component in components.iter_mut().filter(|_| size > 0.0) {
            *component = component.plus(component.var.abs() / size, missed);
        }
        Ok((components, multiples))
    }

    /// Works out each holding's component of the risk. The components add up to the total.
    pub fn components(&mut self) -> Result<Vec<Risk>> {
        Ok(self.by_position()?.0)
    }

    /// Works out the share in the risk of the holdings `members`, taken together.
    fn share(&mut self, name: &str, members: &[usize], components: &[Risk], exposure: &Exposure) -> PositionShare {
        let holdings = self.case.book.holdings.iter().cloned().enumerate();
        let (own, others): (Vec<_>, Vec<_>) = holdings.partition(|(index, _)| members.contains(index));
        let [stand_alone, without] =
            [own, others].map(|some| self.of(some.into_iter().map(|(_, holding)| holding).collect()));
        let component = Risk::sum(members.iter().map(|index| components[*index]));
        let notional: f64 = members.iter().map(|index| exposure.holdings[*index].notional).sum();
        PositionShare {
            name: name.to_owned(),
            stand_alone,
            component,
            marginal: (notional.abs() > 1e-12 * exposure.gross).then(|| component.times(notional.recip())),
            incremental: without.map(|without| self.total.plus(-1.0, without)),
        }
    }

    /// Returns each group's name, with its risk by itself.
    pub fn groups_alone(&mut self, group_by: &str) -> Result<Vec<(String, Option<Risk>)>> {
        let (groups, holdings) = (self.case.groups(group_by)?, self.case.book.holdings.clone());
        let alone =
            |group: Group| (group.name, self.of(group.members.iter().map(|index| holdings[*index].clone()).collect()));
        Ok(groups.into_iter().map(alone).collect())
    }

    /// Splits the risk by position, group, factor and currency.
    pub fn attribution(&mut self, group_by: &str) -> Result<Attribution> {
        let (components, multiples) = self.by_position()?;
        let factors = self.by_factor(&components, multiples)?;
        let (holdings, exposure, total) =
            (self.case.book.holdings.clone(), self.case.exposure(Basis::Simple)?, self.total);
        let groups = self.case.groups(group_by)?;
        let mut share = |name: &str, members: &[usize]| self.share(name, members, &components, &exposure);
        let positions: Vec<_> =
            holdings.iter().enumerate().map(|(index, holding)| share(&holding.name, &[index])).collect();
        let groups = groups.iter().map(|group| share(&group.name, &group.members)).collect();
        let alone: Option<Vec<Risk>> = positions.iter().map(|share| share.stand_alone).collect();
        let diversification = alone.map(|all| Risk::sum(all.into_iter()).plus(-1.0, total));
        let market = &self.case.market;
        let currencies = holdings.iter().map(|holding| match (holding.exchange, holding.currency) {
            (None, _) => "Own currency",
            (_, Some(currency)) => currency.code(),
            (Some(exchange), None) => &market.factors[exchange.factor].name,
        });
        let is_thin = |weights: &Weights| self.confidence.tail_count(weights.var.len()) < 2.0;
        let is_rough = self.weights.as_ref().is_some_and(is_thin) && holdings.len() > 1;
        Ok(Attribution {
            total,
            diversification,
            is_rough,
            positions,
            groups,
            factors,
            currencies: grouped(currencies, &components),
        })
    }

    fn by_factor(&mut self, components: &[Risk], multiples: [f64; 2]) -> Result<Vec<Share>> {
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
                component: self.slope(&|book, multiple| book.dial = Some((index, multiple)))?.scaled(multiples),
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
