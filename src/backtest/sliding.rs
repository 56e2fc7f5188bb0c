//! Rolling historical simulation in a few nanoseconds a period.
//!
//! Where the holdings are fixed in money, or are one series, a past period's loss is the same from
//! one day to the next but for a common scale. The window's worst losses can then be kept in order
//! as it slides, instead of being revalued and sorted every day.

use super::{
    forecasts::{Forecasts, Track},
    plan::Plan,
};
use crate::{
    basics::Result,
    market::{Basis, Kind, Market},
    methods::{Forecaster, Refit, rank_transform},
    portfolio::{Book, Contract, Holding, Revaluation, Size},
    stats::empirical::{sorted_worst_first, tail_mean},
};

/// Backtests plain historical simulation by sliding its window. Returns `None` where that does not apply.
pub fn run(
    forecaster: &mut Forecaster,
    market: &Market,
    book: &Book,
    plan: &Plan,
    with_transforms: bool,
) -> Result<Option<Track>> {
    let (conventions, today, periods) =
        (forecaster.conventions(), market.periods(), plan.periods(0).start..market.periods());
    let Some((rule, revaluation)) =
        forecaster.plain_replay().filter(|_| plan.horizon == 1 && !plan.is_expanding && !conventions.is_one_series)
    else {
        return Ok(None);
    };
    let Some(scales) = scales(market, book, conventions.basis).filter(|_| revaluation == Revaluation::Full) else {
        return Ok(None);
    };
    let moves = |(factor, basis): (usize, Basis)| market.moves(factor, basis, periods.clone());
    let moves: Vec<&[f64]> =
        book.bases(market, conventions.basis).into_iter().enumerate().map(moves).collect::<Result<_>>()?;
    let exposure = book.exposure(market, today, conventions.basis, 1)?;
    if exposure.is_flat(&moves) {
        return Ok(None);
    }
    let losses = exposure.losses(&moves, revaluation);
    let scale = |day: usize| scales.map_or(1.0, |levels| levels[plan.origin(day)] / levels[today]);

    let (window, confidences) = (plan.window, forecaster.confidences().to_vec());
    let needed =
        confidences.iter().map(|confidence| confidence.tail_count(window) as usize + 3).max().unwrap_or(0).min(window);
    let mut worst = Worst::new(&losses[..window], needed);
    let blank = |confidence: &_| Forecasts {
        confidence: *confidence,
        var: Vec::with_capacity(plan.days),
        es: Vec::with_capacity(plan.days),
    };
    let (mut levels, mut risks): (Vec<Forecasts>, _) = (confidences.iter().map(blank).collect(), Vec::new());
    for day in 0..plan.days {
        if day == 0 || worst.slide(losses[day - 1], &losses[day..day + window]) {
            let loss = |index: usize| worst.losses[index];
            risks.clear();
            risks.extend(
                confidences
                    .iter()
                    .map(|confidence| (rule.var(window, *confidence, loss), tail_mean(window, *confidence, loss))),
            );
        }
        for (level, (var, es)) in levels.iter_mut().zip(&risks) {
            level.var.push(var * scale(day));
            level.es.push(es * scale(day));
        }
    }
    let transform = |run: &[f64]| {
        let share = |counts: &dyn Fn(f64) -> bool| {
            run[..window].iter().filter(|loss| counts(**loss)).count() as f64 / window as f64
        };
        rank_transform(share(&|loss| loss < run[window]), share(&|loss| loss <= run[window]), window as f64)
    };
    let first = forecaster.forecast(market, book, plan.periods(0), Refit::Fresh)?;
    Ok(Some(Track {
        losses: losses[window..].iter().enumerate().map(|(day, loss)| loss * scale(day)).collect(),
        levels: levels.into_iter().map(Ok).collect(),
        transforms: if with_transforms { losses.windows(window + 1).map(transform).collect() } else { Vec::new() },
        notes: confidences.iter().filter_map(|confidence| first.caution(*confidence)).collect(),
    }))
}

/// Returns the levels that all losses are in proportion to, or `Some(None)` if their scale never changes. Returns
/// `None` where they have no common scale.
fn scales<'a>(market: &'a Market, book: &Book, basis: Basis) -> Option<Option<&'a [f64]>> {
    let follows_price = |holding: &Holding| {
        let factor = &market.factors
            [holding.factors[0].filter(|_| holding.is_plain() && holding.contract == Contract::Asset)?];
        match (factor.kind, holding.size, basis) {
            (Kind::Price, Size::Units(_), Basis::Simple | Basis::Log) => Some(true),
            (Kind::Price, Size::Value(_), Basis::Change) => None,
            _ => Some(false),
        }
    };
    let follow: Vec<bool> = book.holdings.iter().map(follows_price).collect::<Option<_>>()?;
    match &market.factors[..] {
        _ if !follow.contains(&true) => Some(None),
        [only] if !follow.contains(&false) => Some(Some(&only.levels)),
        _ => None,
    }
}

/// The worst losses of a sliding window, largest first.
struct Worst {
    /// The losses kept, which are at least `needed`. No loss left out is worse than the last.
    losses: Vec<f64>,
    needed: usize,
}

impl Worst {
    fn new(window: &[f64], needed: usize) -> Self {
        let mut losses = sorted_worst_first(window.to_vec());
        losses.truncate(Self::capacity(needed));
        Self { losses, needed }
    }

    /// Returns how many losses to keep. The spare places put off the day on which the window must be sorted again.
    fn capacity(needed: usize) -> usize {
        2 * needed + 32
    }

    /// Moves on to `window`, from which `left` has just dropped out. Returns whether any needed loss changed.
    fn slide(&mut self, left: f64, window: &[f64]) -> bool {
        let (entered, least, mut changed) = (window[window.len() - 1], self.losses[self.losses.len() - 1], usize::MAX);
        if entered >= least {
            changed = self.losses.partition_point(|loss| *loss > entered);
            self.losses.insert(changed, entered);
        }
        if left >= least {
            let place = self.losses.partition_point(|loss| *loss > left);
            self.losses.remove(place);
            changed = changed.min(place);
        }
        self.losses.truncate(Self::capacity(self.needed));
        if self.losses.len() < self.needed {
            *self = Self::new(window, self.needed);
        }
        changed < self.needed
    }
}
