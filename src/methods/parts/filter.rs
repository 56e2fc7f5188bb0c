//! Rescales each series' past moves from the volatility of their day to tomorrow's.

use super::{kept::Kept, scenarios::Column, volatility::Volatility};
use crate::stats::lanes::{self, Lanes};
use crate::{
    basics::{Note, Topic, format},
    market::Basis,
    methods::{Refit, Situation},
    portfolio::Revaluation,
    stats::{
        ewma,
        garch::{Garch, Specification},
        moments,
    },
};

/// A surprise this large comes from stale prices or a wrong value far more often than from a market.
pub const SUSPECT_SURPRISE: f64 = 25.0;
/// A surprise this large raises the volatility that it is then multiplied by.
const LARGE_SURPRISE: f64 = 10.0;
pub const LARGE_RATIO: f64 = 2.0;
/// A book whose deviation is under this share of what independent legs would have relies on their cancelling.
const TIGHT_HEDGE: f64 = 0.6;
/// Beyond this ratio of today's price to the window's, old price changes are of another size.
const MOVED_LEVEL: f64 = 1.25;
const MOST_NOTES: usize = 3;

pub struct Filter {
    /// With none, or where it cannot be fitted, the volatility is EWMA.
    garch: Option<Specification>,
    lambda: f64,
    has_mean: bool,
    /// Price changes are rescaled by the volatility of returns.
    judges_by_returns: bool,
    fits: Vec<Kept<Garch>>,
    pub columns: Vec<Column>,
    pub notes: Vec<Note>,
    /// Those of the fit, where there is just one series.
    pub parameters: Vec<(&'static str, f64)>,
}

impl Filter {
    pub fn new(garch: Option<Specification>, lambda: f64, has_mean: bool) -> Self {
        Self {
            garch,
            lambda,
            has_mean,
            judges_by_returns: false,
            fits: Vec::new(),
            columns: Vec::new(),
            notes: Vec::new(),
            parameters: Vec::new(),
        }
    }

    /// The convention of published Hull–White studies on price changes, which leaves out how the price's level has moved.
    #[must_use]
    pub fn judging_by_returns(self) -> Self {
        Self { judges_by_returns: true, ..self }
    }

    /// Brings the columns up to date. Returns whether they are new.
    pub fn update(&mut self, situation: &Situation) -> bool {
        if matches!(situation.refit, Refit::SameWindow | Refit::OtherBook) && !self.columns.is_empty() {
            return false;
        }
        self.fits.resize_with(situation.moves.len(), Kept::default);
        self.notes.clear();
        let by_returns = self.judges_by_returns && situation.conventions.basis == Basis::Change;
        let returns = if by_returns { situation.simple_returns() } else { Vec::new() };
        let column = |factor: usize| {
            let guide = returns.get(factor).copied().flatten().unwrap_or(situation.moves[factor]);
            self.column(situation, factor, guide)
        };
        self.columns = (0..situation.moves.len()).map(column).collect();
        self.notes.sort_by_key(|note| !note.is_warning());
        if self.notes.len() > MOST_NOTES + 1 {
            let others = self.notes.drain(MOST_NOTES..).count();
            self.notes.push(Note::info(
                Topic::Fit,
                format!("{} more notes of this kind are left out.", format::count(others)),
            ));
        }
        true
    }

    fn column(&mut self, situation: &Situation, factor: usize, guide: &[f64]) -> Column {
        let (moves, name) = (situation.moves[factor], situation.name(factor));
        let (guide_mean, variances, volatility) = self.variances(situation, factor, guide);
        let mean = if std::ptr::eq(guide, moves) || !self.has_mean { guide_mean } else { moments::mean(moves) };
        let tomorrow = variances[moves.len()].sqrt();
        let precisions = lanes::map(&variances, |variances| Lanes::splat(1.0) / Lanes::load(variances).sqrt());
        if !moments::mean(&precisions).is_finite() || moments::variance(guide) <= 1e-24 * guide[0].powi(2) {
            return Column::unfiltered(moves, self.has_mean);
        }
        let times_precision = |values: &[f64], mean: f64| {
            let mut products = values.to_vec();
            lanes::update(&mut products, &precisions[..values.len()], |values, precisions| {
                (values - mean) * Lanes::load(precisions)
            });
            products
        };
        let surprises = times_precision(guide, guide_mean);
        let (period, largest) = moments::largest_size(&surprises);
        let ratio = precisions[period] * tomorrow;
        if largest > SUSPECT_SURPRISE || (largest > LARGE_SURPRISE && ratio > LARGE_RATIO) {
            let fate = if is_held(largest, ratio) { "counts at its own size only" } else { "is rescaled to match" };
            self.notes.push(Note::warning(Topic::Fit, format!(
                "One move of {name} is {} times the volatility before it, and {fate}. This method copes badly with such \
                 a surprise, be it a broken peg, a split or a wrong value. Check the data, or use adaptive, the default.",
                format::fixed(largest, 0)
            )));
        }
        if !std::ptr::eq(guide, moves) && situation.exposure.bases[factor] == Basis::Change {
            self.notes.extend(level_warning(situation, factor));
        }
        let mut rescaled = lanes::map(&times_precision(moves, mean), |values| Lanes::load(values) * tomorrow + mean);
        if largest > SUSPECT_SURPRISE {
            let held = (0..moves.len()).filter(|period| is_held(surprises[*period], precisions[*period] * tomorrow));
            held.for_each(|period| rescaled[period] = moves[period]);
        }
        Column { moves: rescaled, mean, surprises, volatility }
    }

    /// The mean, each period's forecast variance and tomorrow's, and how that goes on.
    fn variances(&mut self, situation: &Situation, factor: usize, returns: &[f64]) -> (f64, Vec<f64>, Volatility) {
        let name = situation.name(factor);
        let is_constant = returns.iter().all(|value| *value == returns[0]);
        let fit = self.garch.filter(|_| !is_constant).map(|specification| {
            self.fits[factor].update(situation.refit, |start| match start {
                None => situation.cache.garch(returns, specification),
                start => Garch::fit(returns, specification, start),
            })
        });
        match fit {
            Some(Ok(fit)) => {
                self.notes.extend(fit.doubt.iter().map(|doubt| Note::info(Topic::Fit, format!("{name}: {doubt}"))));
                if situation.moves.len() == 1 {
                    self.parameters = fit.model.parameters();
                }
                let variances = fit.model.variances(returns);
                let volatility = Volatility::Garch { model: fit.model.clone(), variance: variances[returns.len()] };
                return (fit.model.mean(), variances, volatility);
            }
            Some(Err(error)) => {
                self.notes
                    .push(Note::warning(Topic::Fit, format!("{name} uses EWMA volatility in place of GARCH. {error}")));
            }
            None => {}
        }
        let mean = if self.has_mean { moments::mean(returns) } else { 0.0 };
        (mean, ewma::variances(returns, mean, self.lambda), Volatility::Ewma { lambda: self.lambda })
    }
}

/// Whether a move stays as it was, so as not to be multiplied by the volatility that it caused.
fn is_held(surprise: f64, ratio: f64) -> bool {
    surprise.abs() > SUSPECT_SURPRISE && ratio > LARGE_RATIO
}

fn level_warning(situation: &Situation, factor: usize) -> Option<Note> {
    let levels = situation.levels(factor);
    let ratio = situation.exposure.levels[factor] / (moments::dot(&levels, &levels) / levels.len() as f64).sqrt();
    (ratio.max(ratio.recip()) > MOVED_LEVEL).then(|| {
        Note::warning(Topic::Fit, format!(
            "{} stands at {} times its usual level in the window. This method rescales price changes by the volatility of \
             returns, which leaves that out, so the figures may be off by as much. Use adaptive, the default.",
            situation.name(factor),
            format::significant(ratio, 2)
        ))
    })
}

/// For a method that rescales each series by its own ratio, on a book whose legs mostly cancel.
pub fn hedge_warning(situation: &Situation) -> Option<Note> {
    let legs = situation.moves.iter().zip(&situation.exposure.deltas).filter(|_| situation.moves.len() > 1);
    let apart: f64 = legs.map(|(moves, delta)| delta * delta * moments::variance(moves)).sum();
    let together = || moments::variance(&situation.exposure.losses(&situation.moves, Revaluation::Delta));
    (apart > 0.0 && together() < TIGHT_HEDGE * TIGHT_HEDGE * apart).then(|| {
        Note::warning(Topic::Fit,
            "This book is hedged, and this method rescales each series by its own volatility. The legs then no longer \
             cancel, so the figures can be many times too high. Use adaptive, the default, which follows the book as a whole.",
        )
    })
}
