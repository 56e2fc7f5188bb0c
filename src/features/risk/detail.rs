//! An estimate with what it takes to show it: the distribution's shape, and the working.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Result},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    methods::{FirstPaths, Forecast, LossDistribution, Outlook, Refit, Steps, Weighting},
    risk::{Case, Estimate, Setup},
    stats::empirical::order_worst_first,
};

/// The number of bins, few enough that the chance in a thousand scenarios does not make the outline ragged.
const BINS: f64 = 40.0;
/// The most scenarios that the working lists, unless more are needed to reach VaR. The workbook has them all.
pub const MOST_LISTED: usize = 10_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Detail {
    pub estimate: Estimate,
    pub histogram: Option<Histogram>,
    pub working: Working,
    /// How a simulation settled: counts of paths, each with VaR as it stood then and its sampling error.
    pub convergence: Vec<(usize, f64, f64)>,
    pub first_paths: Option<FirstPaths>,
    /// A simulation's losses from the worst to a little beyond VaR, each with its path.
    pub worst_paths: Vec<(usize, f64)>,
}

/// A distribution of loss in equal bins, with VaR on the edge of one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Histogram {
    pub width: f64,
    /// The middle of each bin, with its probability.
    pub bins: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Working {
    /// VaR is read from ranked scenarios; `rank` counts from 1 and need not be whole.
    Ranked {
        count: usize,
        rank: f64,
        is_weighted: bool,
        shown: Vec<Ranked>,
    },
    /// VaR is `shift + scale × quantile`, and ES the same with `tail_mean`.
    Scaled {
        shift: f64,
        scale: f64,
        quantile: f64,
        tail_mean: f64,
        log_base: Option<f64>,
        /// Whether longs and shorts compound apart, in which case `log_base` does not apply.
        has_legs: bool,
        paths: Option<usize>,
    },
    Blended(Steps),
    Recursion,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ranked {
    pub rank: usize,
    /// The row on which its period ends.
    pub row: usize,
    pub loss: f64,
    /// The probability of this loss and all worse ones.
    pub cumulative: f64,
}

/// Asks for the detail of the analysis. It comes at once, unless the method must simulate at length.
pub fn of(analysis: &Analysis) -> Outcome<Detail> {
    let (job, session) =
        (DetailJob { setup: analysis.setup(), confidence: analysis.options.confidence }, analysis.session);
    if job.setup.model.simulates() { job.outcome(session) } else { job.now(session).into() }
}

/// Makes the estimate with all that shows how it came about.
#[derive(Serialize, Deserialize)]
pub struct DetailJob {
    setup: Setup,
    confidence: Confidence,
}

impl Job for DetailJob {
    type Output = Detail;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        detail(&session.case(&self.setup)?, self.confidence)
    }
}

fn detail(case: &Case, confidence: Confidence) -> Result<Detail> {
    let mut forecaster = case.forecaster(&[confidence])?.with_working();
    let forecast = forecaster.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?;
    let var = forecast.var(confidence)?;
    Ok(Detail {
        estimate: Estimate::new(case, &forecast, &[confidence], &[])?,
        histogram: forecast.distribution().and_then(|loss| Histogram::new(loss, var, confidence)),
        working: working(&forecast, var, case.market.periods(), confidence),
        convergence: convergence(&forecast, confidence),
        worst_paths: worst_paths(&forecast, confidence),
        first_paths: forecast.first_paths,
    })
}

impl Histogram {
    /// Divides a distribution of loss into bins, or returns `None` where the loss is certain.
    pub fn new(loss: &dyn LossDistribution, var: f64, confidence: Confidence) -> Option<Self> {
        let (best, middle) = (loss.quantile(0.001), loss.quantile(0.5));
        // A few wild outcomes must not squeeze the rest into one bar.
        let reach = 2.5 * (var - middle).max(loss.quantile(0.99) - middle);
        let worst = loss.quantile(1.0 - 0.05 * confidence.tail()).min(middle + reach).max(var);
        let width = (worst - best.max(middle - reach)) / BINS;
        if !(width > 1e-12 * var.abs() && width.is_finite()) {
            return None;
        }
        let above = ((worst - var) / width).ceil() + 1.0;
        // The loss at the cut-off counts as part of the tail.
        let edge = |bin: f64| var + width * (bin + above - BINS - 2.0 - 1e-9);
        let bin = |bin: u32| f64::from(bin);
        let bins =
            (0..BINS as u32 + 2).map(bin).map(|bin| (edge(bin + 0.5), loss.cdf(edge(bin + 1.0)) - loss.cdf(edge(bin))));
        Some(Self { width, bins: bins.collect() })
    }
}

fn working(forecast: &Forecast, var: f64, today: usize, confidence: Confidence) -> Working {
    let scenarios = match &forecast.outlook {
        Outlook::Scenarios(scenarios) => scenarios,
        Outlook::Blended(blended) => {
            let mut steps = blended.steps(confidence);
            steps.periods.drain(..steps.periods.len().saturating_sub(MOST_LISTED));
            return Working::Blended(steps);
        }
        Outlook::Quantiles(_) => return Working::Recursion,
        Outlook::Scaled(scaled) => {
            return Working::Scaled {
                shift: scaled.shift,
                scale: scaled.scale,
                quantile: scaled.shape.var(confidence),
                tail_mean: scaled.shape.es(confidence),
                log_base: scaled.log_base,
                has_legs: scaled.legs.is_some(),
                paths: forecast.simulated.as_ref().map(|simulated| simulated.losses.len()),
            };
        }
    };
    let (losses, count) = (&scenarios.losses, scenarios.losses.len());
    let (rank, weights) = match &scenarios.weighting {
        Weighting::Equal(rule) => (rule.rank(count, confidence), None),
        Weighting::Unequal { weights, .. } => {
            ((losses.iter().filter(|loss| **loss > var).count() + 1) as f64, Some(weights))
        }
    };
    let (total, mut sum) = (weights.map_or(count as f64, |weights| weights.iter().sum()), 0.0);
    let ranked = order_worst_first(losses).into_iter().zip(1..).map(|(index, rank)| {
        sum += weights.map_or(1.0, |weights| weights[index]);
        Ranked { rank, row: today + 1 + index - count, loss: losses[index], cumulative: sum / total }
    });
    let shown = ranked.take(MOST_LISTED.max(rank as usize + 5)).collect();
    Working::Ranked { count, rank, is_weighted: weights.is_some(), shown }
}

fn worst_paths(forecast: &Forecast, confidence: Confidence) -> Vec<(usize, f64)> {
    let (Some(simulated), Outlook::Scaled(scaled)) = (&forecast.simulated, &forecast.outlook) else {
        return Vec::new();
    };
    let count = (confidence.tail_count(simulated.losses.len()) as usize + 5).min(MOST_LISTED);
    let cut_off = scaled.shape.quantile(1.0 - (count as f64 / simulated.losses.len() as f64).min(0.5));
    let (paths, losses): (Vec<usize>, Vec<f64>) =
        simulated.losses.iter().copied().enumerate().filter(|(_, loss)| *loss >= cut_off).unzip();
    order_worst_first(&losses)
        .into_iter()
        .take(count)
        .map(|index| (paths[index] + 1, scaled.at(losses[index])))
        .collect()
}

fn convergence(forecast: &Forecast, confidence: Confidence) -> Vec<(usize, f64, f64)> {
    let (Some(simulated), Outlook::Scaled(scaled)) = (&forecast.simulated, &forecast.outlook) else {
        return Vec::new();
    };
    let error = forecast.sampling_error(confidence).unwrap_or(0.0);
    let at = |paths: usize| {
        (
            paths,
            scaled.at(simulated.var_after(paths, confidence)),
            error * (simulated.losses.len() as f64 / paths as f64).sqrt(),
        )
    };
    simulated.checkpoints(confidence).into_iter().map(at).collect()
}
