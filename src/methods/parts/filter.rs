//! Rescales each series' past moves from the volatility of their day to tomorrow's.

use super::{kept::Kept, refit::Refit, scenarios::Column, situation::Situation, volatility::Volatility};
use crate::{
    basics::{Note, Topic, format, text},
    market::Basis,
    portfolio::Revaluation,
    stats::{
        garch::{Garch, Specification},
        moments,
    },
};

/// The size of a standardised residual that comes from stale prices or a wrong value far more often than from a market.
pub const SUSPECT_RESIDUAL: f64 = 25.0;
/// The size of a standardised residual that raises the volatility by which it is then multiplied.
const LARGE_RESIDUAL: f64 = 10.0;
/// The ratio of tomorrow's volatility to a past period's above which rescaling an outlier is a danger.
pub const LARGE_RATIO: f64 = 2.0;
/// The share of independent legs' deviation under which a book relies on their cancelling.
const TIGHT_HEDGE: f64 = 0.6;
/// The ratio of today's price to the window's beyond which old price changes are of another size.
const MOVED_LEVEL: f64 = 1.25;
const MOST_NOTES: usize = 3;

/// A volatility filter for each series of a book.
#[derive(Default)]
pub struct Filter {
    /// The model to fit. With none, or where it cannot be fitted, the volatility is EWMA.
    garch: Option<Specification>,
    lambda: f64,
    has_mean: bool,
    /// Whether price changes are rescaled by the volatility of returns.
    judges_by_returns: bool,
    fits: Vec<Kept<Garch>>,
    series: Vec<Filtered>,
    /// The row up to which the series have been filtered.
    end: usize,
    hedge_warning: Option<Note>,
}

/// What an update did to the filtered series.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    Unchanged,
    /// They were carried forward by so many periods.
    Advanced(usize),
    Restarted,
}

impl Filter {
    pub fn new(garch: Option<Specification>, lambda: f64, has_mean: bool) -> Self {
        Self { garch, lambda, has_mean, ..Self::default() }
    }

    /// Follows published Hull–White studies on price changes, which leave out how the price's level has moved.
    #[must_use]
    pub fn judging_by_returns(self) -> Self {
        Self { judges_by_returns: true, ..self }
    }

    /// Filters the situation's window, or under [`Refit::Advance`] just the periods that are new.
    pub fn update(&mut self, situation: &Situation) -> Update {
        let by_returns = self.judges_by_returns && situation.conventions.basis == Basis::Change;
        let returns = if by_returns { situation.simple_returns() } else { Vec::new() };
        let returns_of = |factor: usize| returns.get(factor).copied().flatten();
        let added = situation.end().saturating_sub(self.end);
        // A price that has reached zero has no returns to go on with.
        let can_advance = (1..situation.count()).contains(&added)
            && self.series.iter().enumerate().all(|(factor, one)| one.by_returns == returns_of(factor).is_some());
        let update = match situation.refit {
            _ if self.series.is_empty() => Update::Restarted,
            Refit::SameWindow | Refit::OtherBook => Update::Unchanged,
            Refit::Advance if can_advance => Update::Advanced(added),
            _ => Update::Restarted,
        };
        self.end = situation.end();
        if let Update::Advanced(added) = update {
            let first = situation.count() - added;
            for (factor, (series, moves)) in self.series.iter_mut().zip(&situation.moves).enumerate() {
                series.extend(&moves[first..], &returns_of(factor).unwrap_or(moves)[first..]);
            }
            return update;
        }
        if update == Update::Restarted {
            // The old series go first, so that a large book is not held twice.
            self.series.clear();
            self.fits.resize_with(situation.moves.len(), Kept::default);
            let start = |factor: usize| self.start(situation, factor, returns_of(factor));
            self.series = (0..situation.moves.len()).map(start).collect();
        }
        self.hedge_warning = hedge_warning(situation);
        update
    }

    /// Fits a series' model, and filters the whole window with it.
    fn start(&mut self, situation: &Situation, factor: usize, returns: Option<&[f64]>) -> Filtered {
        let (moves, name) = (situation.moves[factor], situation.name(factor));
        let mean_of = |values: &[f64]| if self.has_mean { moments::mean(values) } else { 0.0 };
        let (by_returns, returns) = (returns.is_some(), returns.unwrap_or(moves));
        let variance = moments::variance(returns);
        let mut series = Filtered {
            by_returns,
            mean: mean_of(moves),
            mean_return: mean_of(returns),
            variance,
            volatility: Volatility::Ewma { lambda: self.lambda },
            standardised: Vec::new(),
            residuals: Vec::new(),
            outliers: Vec::new(),
            note: None,
        };
        let is_constant = returns.iter().all(|value| *value == returns[0]);
        let fit = self.garch.filter(|_| !is_constant).map(|specification| {
            self.fits[factor].update(situation.refit, |start| match start {
                None => situation.cache.garch(returns, specification),
                start => Garch::fit(returns, specification, start),
            })
        });
        match fit {
            Some(Ok(fit)) => {
                series.note =
                    fit.diagnostic.as_ref().map(|diagnostic| Note::info(Topic::Fit, text!("{name}: {}", diagnostic)));
                (series.mean_return, series.variance) = (fit.model.mean(), fit.model.first_variance(returns));
                series.mean = if by_returns { series.mean } else { series.mean_return };
                series.volatility = Volatility::Garch { model: fit.model.clone(), variance: series.variance };
            }
            Some(Err(error)) => {
                let message = text!("{name} uses EWMA volatility in place of GARCH. {}", error.sentence());
                series.note = Some(Note::warning(Topic::Fit, message));
            }
            None => {}
        }
        if variance <= 1e-24 * returns[0].powi(2) {
            series.volatility = Volatility::Constant;
        }
        series.extend(moves, returns);
        series
    }

    /// Returns each series' scenarios at tomorrow's volatility.
    pub fn columns<'a>(&'a self, situation: &Situation<'a>) -> Vec<Column<'a>> {
        self.series.iter().zip(&situation.moves).map(|(series, moves)| series.column(moves, self.has_mean)).collect()
    }

    /// Returns the first few notes on single series, warnings first, and then any on the book.
    pub fn notes(&self, situation: &Situation) -> Vec<Note> {
        let mut notes = Vec::new();
        for (factor, series) in self.series.iter().enumerate() {
            notes.extend(series.note.clone());
            if series.is_filtered() {
                notes.extend(series.outlier_warning(situation, factor));
                if series.by_returns && situation.exposure.bases[factor] == Basis::Change {
                    notes.extend(level_warning(situation, factor));
                }
            }
        }
        notes.sort_by_key(|note| !note.is_warning());
        if notes.len() > MOST_NOTES + 1 {
            let others = format::count(notes.drain(MOST_NOTES..).count());
            notes.push(Note::info(Topic::Fit, format!("{others} more notes of this kind are left out.")));
        }
        notes.extend(self.hedge_warning.clone());
        notes
    }

    /// Returns the fit's parameters, where there is just one series.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        match &self.series[..] {
            [Filtered { volatility: Volatility::Garch { model, .. }, .. }] => model.parameters(),
            _ => Vec::new(),
        }
    }
}

/// One series, from the start of the window in which its filter was last restarted.
struct Filtered {
    /// Whether its volatility is that of its simple returns. Otherwise its moves serve as its returns.
    by_returns: bool,
    mean: f64,
    mean_return: f64,
    /// The variance of the next return.
    variance: f64,
    /// The recursion, which is constant for a series that cannot be filtered.
    volatility: Volatility,
    /// Each move less its mean, over the volatility of its period.
    standardised: Vec<f64>,
    /// The same of each return, where those are not the moves.
    residuals: Vec<f64>,
    outliers: Vec<Outlier>,
    note: Option<Note>,
}

/// A period whose standardised residual is larger than [`LARGE_RESIDUAL`].
#[derive(Clone, Copy)]
struct Outlier {
    period: usize,
    size: f64,
    deviation: f64,
}

impl Filtered {
    fn is_filtered(&self) -> bool {
        !matches!(self.volatility, Volatility::Constant)
    }

    /// Runs the filter on through more periods.
    fn extend(&mut self, moves: &[f64], returns: &[f64]) {
        let (mut variance, mut least) = (self.variance, self.variance);
        self.standardised.reserve(moves.len());
        for (movement, value) in moves.iter().zip(returns) {
            let (residual, deviation) = (value - self.mean_return, variance.sqrt());
            let precision = deviation.recip();
            let size = (residual * precision).abs();
            if size > LARGE_RESIDUAL {
                self.outliers.push(Outlier { period: self.standardised.len(), size, deviation });
            }
            self.standardised.push((movement - self.mean) * precision);
            if self.by_returns {
                self.residuals.push(residual * precision);
            }
            variance = self.volatility.next_variance(variance, residual);
            least = if variance >= least { least } else { variance };
        }
        self.variance = variance;
        match &mut self.volatility {
            _ if least <= 0.0 || variance.is_nan() => self.volatility = Volatility::Constant,
            Volatility::Garch { variance: tomorrow, .. } => *tomorrow = variance,
            _ => {}
        }
    }

    /// Returns the outliers among the last `count` periods, numbered from the first of those.
    fn outliers(&self, count: usize) -> impl Iterator<Item = Outlier> {
        let first = self.standardised.len() - count;
        self.outliers.iter().filter_map(move |one| Some(Outlier { period: one.period.checked_sub(first)?, ..*one }))
    }

    /// Tells whether volatility has risen so far since an outlier that rescaling would magnify it.
    fn magnifies(&self, outlier: &Outlier) -> bool {
        self.variance.sqrt() > LARGE_RATIO * outlier.deviation
    }

    /// Tells whether a move stays as it was, so as not to be multiplied by the volatility that it caused.
    fn holds(&self, outlier: &Outlier) -> bool {
        outlier.size > SUSPECT_RESIDUAL && self.magnifies(outlier)
    }

    fn column<'a>(&'a self, moves: &'a [f64], has_mean: bool) -> Column<'a> {
        if !self.is_filtered() {
            return Column::unfiltered(moves, has_mean);
        }
        let first = self.standardised.len() - moves.len();
        let mut column = Column {
            values: self.standardised[first..].into(),
            shift: self.mean,
            scale: self.variance.sqrt(),
            mean: self.mean,
            residuals: &(if self.by_returns { &self.residuals } else { &self.standardised })[first..],
            volatility: self.volatility.clone(),
        };
        for Outlier { period, .. } in self.outliers(moves.len()).filter(|outlier| self.holds(outlier)) {
            column.moves_mut()[period] = moves[period];
        }
        column
    }

    fn outlier_warning(&self, situation: &Situation, factor: usize) -> Option<Note> {
        let largest = self.outliers(situation.count()).max_by(|left, right| left.size.total_cmp(&right.size))?;
        let fate = if self.holds(&largest) { "counts at its own size only" } else { "is rescaled to match" };
        (largest.size > SUSPECT_RESIDUAL || self.magnifies(&largest)).then(|| {
            let (name, size) = (situation.name(factor), format::fixed(largest.size, 0));
            let message = format!(
                "One move of {name} is {size} times the volatility before it, and {fate}. This method copes badly with \
                 such a surprise, be it a broken peg, a split or a wrong value. Check the data, or use adaptive, the default."
            );
            Note::warning(Topic::Sample, message)
        })
    }
}

fn level_warning(situation: &Situation, factor: usize) -> Option<Note> {
    let levels = situation.levels(factor);
    let ratio = situation.exposure.levels[factor] / (moments::dot(&levels, &levels) / levels.len() as f64).sqrt();
    (ratio.max(ratio.recip()) > MOVED_LEVEL).then(|| {
        let (name, ratio) = (situation.name(factor), format::significant(ratio, 2));
        let message = format!(
            "{name} stands at {ratio} times its usual level in the window. This method rescales price changes by the \
             volatility of returns, which leaves that out, so the figures may be off by as much. Use adaptive, the default."
        );
        Note::warning(Topic::Sample, message)
    })
}

/// Warns of a book whose legs mostly cancel, which they stop doing once each is rescaled by its own ratio.
fn hedge_warning(situation: &Situation) -> Option<Note> {
    let legs = situation.moves.iter().zip(&situation.exposure.deltas).filter(|_| situation.moves.len() > 1);
    let apart: f64 = legs.map(|(moves, delta)| delta * delta * moments::variance(moves)).sum();
    let together = || moments::variance(&situation.exposure.losses(&situation.moves, Revaluation::Delta));
    let message = "This book is hedged, and this method rescales each series by its own volatility. The legs then no longer \
                   cancel, so the figures can be many times too high. Use adaptive, the default, which follows the book as a whole.";
    (apart > 0.0 && together() < TIGHT_HEDGE * TIGHT_HEDGE * apart).then(|| Note::warning(Topic::Fit, message))
}
