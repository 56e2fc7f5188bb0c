//! The long-only weights of least ES, by Rockafellar and Uryasev's linear programme on the window's plain scenarios.

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Error, Result, format},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    market::Kind,
    options::{
        AnalysisOptions,
        portfolio::{CAP, FLOOR},
    },
    portfolio::{Contract, Holding, Revaluation, Size},
    risk::{Case, Setup},
    stats::{
        empirical::{Empirical, QuantileRule, order_worst_first},
        moments::{dot, mean},
    },
};

/// The steps along the frontier, for a small book and a large. Each is a linear programme of its own to solve.
const FRONTIER_STEPS: [usize; 2] = [10, 3];
const MOST_FOR_FINE_FRONTIER: usize = 100;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeastShortfall {
    /// The expected shortfall over one period, on the money that is now in the assets.
    pub es: f64,
    /// The mean return per year.
    pub mean_return: f64,
    pub weights: Vec<Weight>,
    pub now: Point,
    /// The points of the frontier, from the least ES to the greatest return.
    pub frontier: Vec<Point>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Point {
    pub es: f64,
    pub mean_return: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weight {
    pub name: String,
    pub weight: f64,
    pub now: f64,
    /// The size of the holding at that weight.
    pub size: Size,
}

/// Asks for the weights of least ES. There are none unless two or more assets are held, and are worth something.
pub fn of(analysis: &Analysis) -> Outcome<Option<LeastShortfall>> {
    let AnalysisOptions { confidence, desk, .. } = &analysis.options;
    let setup = analysis.plain_setup();
    LeastShortfallJob { setup, confidence: *confidence, cap: desk.weight_cap, floor: desk.return_floor }
        .outcome(analysis.session)
}

/// Finds the weights of least ES, and the frontier beyond them.
#[derive(Serialize, Deserialize)]
pub struct LeastShortfallJob {
    setup: Setup,
    confidence: Confidence,
    cap: Option<f64>,
    floor: Option<f64>,
}

impl Job for LeastShortfallJob {
    type Output = Option<LeastShortfall>;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        minimise(&session.case(&self.setup)?, self)
    }
}

struct Programme {
    /// Each asset's loss in each period, in per cent, which suits the solver's tolerances.
    periods: Vec<Vec<f64>>,
    /// Each asset's mean return per year.
    returns: Vec<f64>,
    cap: f64,
    confidence: Confidence,
}

impl Programme {
    fn losses(&self, weights: &[f64]) -> Vec<f64> {
        self.periods.iter().map(|losses| dot(losses, weights)).collect()
    }

    fn point(&self, weights: &[f64], invested: f64) -> Point {
        let es = Empirical::new(self.losses(weights), QuantileRule::Rank).es(self.confidence);
        Point { es: invested * es / 100.0, mean_return: dot(&self.returns, weights) }
    }

    fn greatest_return(&self) -> f64 {
        let ranked = order_worst_first(&self.returns).into_iter().enumerate();
        ranked.map(|(rank, asset)| self.returns[asset] * (1.0 - rank as f64 * self.cap).clamp(0.0, self.cap)).sum()
    }

    /// Finds the weights of least ES. Only periods in the tail bind, so it solves on the worst periods for `weights`,
    /// and again with any that then prove worse.
    fn solve(&self, floor: Option<f64>, mut weights: Vec<f64>) -> Result<Vec<f64>> {
        let tail_count = self.confidence.tail_count(self.periods.len()).max(1.0);
        let (batch, mut taken, mut cut_off) = (2 * tail_count as usize + 20, Vec::new(), f64::NEG_INFINITY);
        loop {
            let (losses, before) = (self.losses(&weights), taken.len());
            let binding = order_worst_first(&losses).into_iter().take_while(|period| losses[*period] > cut_off + 1e-9);
            let fresh: Vec<usize> = binding.filter(|period| !taken.contains(period)).take(batch).collect();
            taken.extend(fresh);
            if taken.len() == before {
                return Ok(weights);
            }
            (weights, cut_off) = self.solve_on(&taken, tail_count, floor).ok_or_else(|| {
                Error::data("The weights of least ES could not be found. Try a wider cap or a lower return.")
            })?;
        }
    }

    /// Solves the programme on the periods `taken`, and returns the weights with the VaR that goes with them.
    fn solve_on(&self, taken: &[usize], tail_count: f64, floor: Option<f64>) -> Option<(Vec<f64>, f64)> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let weights: Vec<_> = self.returns.iter().map(|_| problem.add_var(0.0, (0.0, self.cap))).collect();
        let cut_off = problem.add_var(1.0, (f64::NEG_INFINITY, f64::INFINITY));
        let times = |values: &[f64]| weights.iter().copied().zip(values.iter().copied()).collect::<Vec<_>>();
        problem.add_constraint(&times(&vec![1.0; weights.len()])[..], ComparisonOp::Eq, 1.0);
        if let Some(floor) = floor {
            problem.add_constraint(&times(&self.returns)[..], ComparisonOp::Ge, floor);
        }
        for period in taken {
            let excess = problem.add_var(tail_count.recip(), (0.0, f64::INFINITY));
            let terms = [times(&self.periods[*period]), vec![(cut_off, -1.0), (excess, -1.0)]].concat();
            problem.add_constraint(&terms[..], ComparisonOp::Le, 0.0);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        Some((weights.iter().map(|weight| solution.var_value(*weight).max(0.0)).collect(), solution.var_value(cut_off)))
    }
}

/// All the lots of one name.
struct Asset<'a> {
    name: &'a str,
    value: f64,
    /// The size that is worth one unit of money, and its loss in each period.
    unit: Size,
    losses: Vec<f64>,
}

fn assets(case: &Case) -> Result<Vec<Asset<'_>>> {
    let (exposure, mut assets) = (case.exposure(case.conventions.basis)?, Vec::<Asset>::new());
    let moves = case.moves(&exposure)?;
    for (holding, priced) in case.book.holdings.iter().zip(&exposure.holdings) {
        if let Some(asset) = assets.iter_mut().find(|asset| asset.name == holding.name) {
            asset.value += priced.value;
        } else if priced.contract == Contract::Asset && priced.price > 0.0 {
            let has_price = holding.factors[0].is_some_and(|factor| case.market.factors[factor].kind == Kind::Price);
            let unit = if has_price { Size::Units((priced.price * priced.rate).recip()) } else { Size::Value(1.0) };
            let alone = case.book.with(vec![Holding { size: unit, ..holding.clone() }]);
            let alone = alone.exposure(&case.market, case.market.periods(), case.conventions.basis, 0)?;
            assets.push(Asset {
                name: &holding.name,
                value: priced.value,
                unit,
                losses: alone.losses(&moves, Revaluation::Full),
            });
        }
    }
    Ok(assets)
}

fn minimise(case: &Case, job: &LeastShortfallJob) -> Result<Option<LeastShortfall>> {
    let assets = if case.market.is_assumed { Vec::new() } else { assets(case)? };
    let (count, invested) = (assets.len(), assets.iter().map(|asset| asset.value).sum::<f64>());
    if count < 2 || invested <= 0.0 {
        return Ok(None);
    }
    let programme = Programme {
        periods: (0..case.window)
            .map(|period| assets.iter().map(|asset| 100.0 * asset.losses[period]).collect())
            .collect(),
        returns: assets.iter().map(|asset| -mean(&asset.losses) * case.market.periods_per_year()).collect(),
        cap: job.cap.unwrap_or(1.0),
        confidence: job.confidence,
    };
    let (floor, greatest) = (job.floor, programme.greatest_return());
    if programme.cap * (count as f64) < 1.0 - 1e-12 {
        let least = format::level((1e4 / count as f64).ceil() / 1e4);
        let message = format!(
            "{count} weights of at most {} cannot add up to 100%. Allow {least} or more.",
            format::level(programme.cap)
        );
        return Err(Error::data(message).offer("Clear the cap", CAP.key, ""));
    } else if floor.is_some_and(|floor| floor > greatest) {
        let message = format!(
            "No such weights earned that much in the window: the most was {} a year.",
            format::percent(greatest, 1)
        );
        return Err(Error::data(message).offer("Clear the return", FLOOR.key, ""));
    }
    let least = programme.solve(None, vec![(count as f64).recip(); count])?;
    let best = floor.map_or(Ok(least.clone()), |floor| programme.solve(Some(floor), least.clone()))?;
    let (mut frontier, mut last) = (vec![programme.point(&least, invested)], least);
    let (lowest, steps) = (frontier[0].mean_return, FRONTIER_STEPS[usize::from(count > MOST_FOR_FINE_FRONTIER)]);
    for step in (1..=steps).filter(|_| greatest - lowest > 1e-6) {
        last = programme.solve(Some(lowest + (greatest - 1e-9 - lowest) * step as f64 / steps as f64), last)?;
        frontier.push(programme.point(&last, invested));
    }
    let weight = |(asset, weight): (&Asset, &f64)| Weight {
        name: asset.name.to_owned(),
        weight: *weight,
        now: asset.value / invested,
        size: asset.unit.times(weight * invested),
    };
    let weights: Vec<Weight> = assets.iter().zip(&best).map(weight).collect();
    let now = programme.point(&weights.iter().map(|weight| weight.now).collect::<Vec<_>>(), invested);
    let Point { es, mean_return } = programme.point(&best, invested);
    Ok(Some(LeastShortfall { es, mean_return, weights, now, frontier }))
}
