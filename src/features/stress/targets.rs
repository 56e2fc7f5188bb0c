//! What a shock's target stands for among a book's factors, and the moves that a scenario comes to.

use crate::{
    basics::{Error, Result, suggestion},
    dataset::Dataset,
    market::{Basis, Currency, SeriesRole, yields},
    matching::grouping,
    options::shock::{Amount, Shock},
    portfolio::{Contract, Exposure, Priced},
    risk::Case,
};

/// The two tenors, in years, whose gap a twist widens by its size. The twist is level beyond them.
const TWIST: (f64, f64) = (2.0, 10.0);

#[derive(Clone, Copy, PartialEq)]
enum Nature {
    Asset,
    Currency {
        code: Option<Currency>,
        is_inverse: bool,
    },
    /// A volatility, with the scale that turns its level into a fraction. A yield has such a scale too.
    Volatility(f64),
    Yield {
        scale: f64,
        years: f64,
    },
    Spread(f64),
    /// Any other series, which moves only when it is named.
    Other,
}

/// What a shock applies to. Shocks are applied in this order, so that the more particular has the last word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Assets,
    Currencies,
    Volatility,
    Curve,
    Spreads,
    Twist,
    Group,
    Series,
}

const WORDS: [(&str, Reach); 19] = [
    ("all", Reach::Assets),
    ("all assets", Reach::Assets),
    ("assets", Reach::Assets),
    ("equities", Reach::Assets),
    ("stocks", Reach::Assets),
    ("currencies", Reach::Currencies),
    ("fx", Reach::Currencies),
    ("volatility", Reach::Volatility),
    ("vol", Reach::Volatility),
    ("curve", Reach::Curve),
    ("parallel", Reach::Curve),
    ("rates", Reach::Curve),
    ("yields", Reach::Curve),
    ("twist", Reach::Twist),
    ("curve twist", Reach::Twist),
    ("curve parallel", Reach::Curve),
    ("parallel shift", Reach::Curve),
    ("yield curve", Reach::Curve),
    ("spreads", Reach::Spreads),
];

pub struct Targets<'a> {
    dataset: &'a Dataset,
    case: &'a Case,
    exposure: Exposure,
    natures: Vec<Nature>,
    columns: Vec<&'a str>,
}

/// What a scenario does to the book.
#[derive(Default)]
pub struct Impact {
    pub losses: Vec<f64>,
    /// The targets that move nothing that is held.
    pub unused: Vec<String>,
    /// The groups whose series are also held outside them.
    pub shared: Vec<String>,
}

impl<'a> Targets<'a> {
    pub fn new(dataset: &'a Dataset, case: &'a Case, roles: &[SeriesRole]) -> Result<Self> {
        let exposure = case.exposure(Basis::Simple)?;
        let nature =
            |factor: usize| match dataset.index.find(&case.market.factors[factor].name).map(|series| roles[series]) {
                _ if exposure.bases[factor] == Basis::Change => Nature::Other,
                Some(SeriesRole::Volatility) => {
                    Nature::Volatility(if exposure.levels[factor] > 4.0 { 0.01 } else { 1.0 })
                }
                Some(SeriesRole::ExchangeRate | SeriesRole::Yield) => Nature::Other,
                _ => Nature::Asset,
            };
        let mut natures: Vec<Nature> = (0..exposure.bases.len()).map(nature).collect();
        for holding in &case.book.holdings {
            let mut set =
                |factor: Option<usize>, nature| factor.into_iter().for_each(|factor| natures[factor] = nature);
            match holding.contract {
                Contract::Option { volatility_scale, .. } => {
                    set(holding.factors[1], Nature::Volatility(volatility_scale))
                }
                Contract::Bond { bond, scales } => {
                    let named = holding.factors[0].and_then(|factor| yields::tenor(&case.market.factors[factor].name));
                    let years = named.or(bond.dated_payments(false).last().map(|(years, _)| *years)).unwrap_or(0.0);
                    set(holding.factors[0], Nature::Yield { scale: scales[0], years });
                    set(holding.factors[1], Nature::Spread(scales[1]));
                }
                _ => {}
            }
            if let Some(flows) = &holding.flows {
                flows
                    .curve
                    .tenors
                    .iter()
                    .for_each(|&(years, factor)| set(Some(factor), Nature::Yield { scale: flows.curve.scale, years }));
                flows.spread.into_iter().for_each(|(factor, scale)| set(Some(factor), Nature::Spread(scale)));
            }
            if let Some(exchange) = holding.exchange {
                set(
                    Some(exchange.factor),
                    Nature::Currency { code: holding.currency, is_inverse: exchange.is_inverse },
                );
            }
        }
        Ok(Self { dataset, case, exposure, natures, columns: grouping::columns(&case.positions) })
    }

    fn those(&self, is_meant: impl Fn(usize, Nature) -> bool) -> Vec<usize> {
        (0..self.natures.len()).filter(|factor| is_meant(*factor, self.natures[*factor])).collect()
    }

    /// Returns the holdings that `target` labels, as "Technology" or "sector:Technology".
    fn members(&self, target: &str) -> Vec<usize> {
        let (column, label) =
            target.split_once([':', '=']).map_or((None, target), |(column, label)| (Some(column.trim()), label.trim()));
        let is_member = |index: &usize| {
            self.case.positions[*index].terms.iter().any(|(key, text)| {
                let is_column = column.map_or(key == "group" || self.columns.contains(&key.as_str()), |column| {
                    key.eq_ignore_ascii_case(&column.replace([' ', '_'], "-"))
                });
                is_column && text.trim().eq_ignore_ascii_case(label)
            })
        };
        (0..self.case.positions.len()).filter(is_member).collect()
    }

    /// Returns the factors that a target moves. A currency's code means its value, whichever way it is quoted.
    fn find(&self, Shock { target, amount }: Shock) -> Result<(Reach, Vec<usize>)> {
        let name = |factor: usize| self.case.market.factors[factor].name.as_str();
        let (code, lower) = (Currency::named(target), target.to_lowercase());
        let is_of_code = |factor: usize, nature| matches!(nature, Nature::Currency { code: own, .. } if code.is_some() && own.or(Currency::named(name(factor))) == code);
        let loaded = self.dataset.index.find(target).map(|series| self.dataset.names()[series]);
        let word = WORDS.iter().find(|(word, _)| *word == lower).map(|(_, reach)| *reach);
        // "all" is every asset, though ALL be a ticker.
        let is_named = |factor: usize| {
            name(factor) == target
                || (word.is_none() && (name(factor).to_lowercase() == lower || Some(name(factor)) == loaded))
        };
        let (currency, series, members) =
            (self.those(is_of_code), self.those(|factor, _| is_named(factor)), self.members(target));
        let of_members = || {
            let mut factors = Vec::new();
            members
                .iter()
                .for_each(|index| self.exposure.holdings[*index].each_slope(|factor, _| factors.push(factor)));
            let is_rate = matches!(amount, Amount::Rate(_));
            self.those(|factor, nature| {
                factors.contains(&factor)
                    && if is_rate { matches!(nature, Nature::Yield { .. }) } else { nature == Nature::Asset }
            })
        };
        let held = self
            .case
            .book
            .holdings
            .iter()
            .find(|holding| holding.name.to_lowercase() == lower)
            .and_then(|holding| holding.factors[0]);
        Ok(match word {
            _ if !currency.is_empty() => (Reach::Group, currency),
            _ if !series.is_empty() => (Reach::Series, series),
            // A sector may be called Equities or Rates, and then means its holdings.
            _ if !members.is_empty() && (word.is_none() || target != lower) => (Reach::Group, of_members()),
            Some(reach) => (
                reach,
                self.those(|_, nature| match reach {
                    Reach::Assets => nature == Nature::Asset,
                    Reach::Currencies => matches!(nature, Nature::Currency { .. }),
                    Reach::Volatility => matches!(nature, Nature::Volatility(_)),
                    Reach::Spreads => matches!(nature, Nature::Spread(_)),
                    _ => matches!(nature, Nature::Yield { .. }),
                }),
            ),
            None if held.is_some() || loaded.is_some() || code.is_some() => (Reach::Series, held.into_iter().collect()),
            None => {
                let labels = self
                    .case
                    .positions
                    .iter()
                    .flat_map(|held| self.columns.iter().filter_map(|key| held.terms.get(*key)));
                let words = ["all", "currencies", "volatility", "curve", "twist"].into_iter();
                let known = words.chain((0..self.natures.len()).map(name)).chain(labels.map(String::as_str));
                return Err(Error::setting(format!(
                    "There is no series or group \"{target}\". {}",
                    suggestion(target, known)
                )));
            }
        })
    }

    fn movement(&self, factor: usize, reach: Reach, Shock { target, amount }: Shock) -> Result<f64> {
        let (nature, is_change) = (self.natures[factor], self.exposure.bases[factor] == Basis::Change);
        Ok(match (nature, amount) {
            (_, Amount::Bare(0.0)) => 0.0,
            (Nature::Yield { scale, years }, Amount::Rate(size)) if reach == Reach::Twist => {
                size / scale * (((years - TWIST.0) / (TWIST.1 - TWIST.0)).clamp(0.0, 1.0) - 0.5)
            }
            (Nature::Yield { scale, .. } | Nature::Spread(scale), Amount::Rate(size)) => size / scale,
            (Nature::Volatility(scale), Amount::Rate(size)) => (size / scale / self.exposure.levels[factor]).max(-1.0),
            (Nature::Currency { is_inverse: true, .. }, Amount::Share(share))
                if reach != Reach::Series && share > -1.0 =>
            {
                -share / (1.0 + share)
            }
            (_, Amount::Share(share)) if !is_change && (-1.0..=100.0).contains(&share) => share,
            (_, Amount::Bare(change)) if is_change && reach == Reach::Series => change,
            _ => {
                let remedy = match nature {
                    Nature::Yield { .. } | Nature::Spread(_) => "basis points, such as +100bp",
                    _ if is_change => "a change in its own units, such as 0.5",
                    _ => "per cent, such as -20%, and no fall of more than 100%",
                };
                return Err(Error::setting(format!(
                    "The shock to {target} has the wrong unit or size. Give {remedy}."
                )));
            }
        })
    }

    /// Shocks in place the volatility of each option that follows no series of them. Returns whether there are any.
    fn shock_options(exposure: &mut Exposure, amount: Amount) -> Result<bool> {
        let mut has_any = false;
        for holding in exposure.holdings.iter_mut().filter(|holding| holding.factors[1].is_none()) {
            if let Contract::Option { volatility_scale, .. } = &mut holding.contract {
                has_any = true;
                *volatility_scale = match amount {
                    Amount::Share(share) => *volatility_scale * (1.0 + share),
                    Amount::Rate(points) => *volatility_scale + points,
                    Amount::Bare(_) => {
                        return Err(Error::setting(
                            "Give the shock to volatility as +50% of itself, or as +10 points.",
                        ));
                    }
                }
                .max(0.0);
            }
        }
        Ok(has_any)
    }

    pub fn strike(&self, shocks: &[Shock]) -> Result<Impact> {
        let mut found: Vec<_> = shocks.iter().map(|shock| Ok((self.find(*shock)?, *shock))).collect::<Result<_>>()?;
        found.sort_by_key(|((reach, _), _)| *reach);
        let (mut exposure, mut moves, mut unused) = (self.exposure.clone(), vec![0.0; self.natures.len()], Vec::new());
        let mut shared = Vec::new();
        for ((reach, factors), shock) in found {
            let members = if reach == Reach::Group { self.members(shock.target) } else { Vec::new() };
            let is_outsider = |(index, held): (usize, &Priced)| {
                held.contract == Contract::Asset
                    && !members.contains(&index)
                    && held.factors[0].is_some_and(|own| factors.contains(&own))
            };
            shared.extend(
                (!members.is_empty() && exposure.holdings.iter().enumerate().any(is_outsider))
                    .then(|| shock.target.to_owned()),
            );
            for factor in &factors {
                // A twist comes on top of a parallel move.
                moves[*factor] =
                    self.movement(*factor, reach, shock)? + if reach == Reach::Twist { moves[*factor] } else { 0.0 };
            }
            let moves_options = reach == Reach::Volatility && Self::shock_options(&mut exposure, shock.amount)?;
            unused.extend((factors.is_empty() && !moves_options).then(|| shock.target.to_owned()));
        }
        Ok(Impact { losses: exposure.loss_by_holding(&moves), unused, shared })
    }
}
