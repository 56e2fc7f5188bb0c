//! Rescales each series' past moves from the volatility of their day to tomorrow's.

use super::{kept::Kept, scenarios::Column, volatility::Volatility};
use crate::{
    basics::{Note, format},
    market::Basis,
    methods::{Refit, Situation},
    stats::{
        ewma,
        garch::{Garch, Specification},
        moments,
    },
};

/// A surprise this large comes from stale prices or a wrong value far more often than from a market.
const SUSPECT_SURPRISE: f64 = 25.0;
const MOST_NOTES: usize = 3;

pub struct Filter {
    /// With none, or where it cannot be fitted, the volatility is EWMA.
    garch: Option<Specification>,
    lambda: f64,
    has_mean: bool,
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
            fits: Vec::new(),
            columns: Vec::new(),
            notes: Vec::new(),
            parameters: Vec::new(),
        }
    }

    /// Brings the columns up to date. Returns whether they are new.
    pub fn update(&mut self, situation: &Situation) -> bool {
        if matches!(situation.refit, Refit::SameWindow | Refit::OtherBook) && !self.columns.is_empty() {
            return false;
        }
        self.fits.resize_with(situation.moves.len(), Kept::default);
        self.notes.clear();
        // Price changes grow with the price, so their volatility is judged by the returns.
        let returns =
            if situation.conventions.basis == Basis::Change { situation.simple_returns() } else { Vec::new() };
        let column = |factor: usize| {
            let guide = returns.get(factor).copied().flatten().unwrap_or(situation.moves[factor]);
            self.column(situation, factor, guide)
        };
        self.columns = (0..situation.moves.len()).map(column).collect();
        if self.notes.len() > MOST_NOTES + 1 {
            let others = self.notes.drain(MOST_NOTES..).count();
            self.notes.push(Note::info(format!("{} more notes of this kind are left out.", format::count(others))));
        }
        true
    }

    fn column(&mut self, situation: &Situation, factor: usize, guide: &[f64]) -> Column {
        let (moves, name) = (situation.moves[factor], situation.name(factor));
        let (guide_mean, variances, volatility) = self.variances(situation, factor, guide);
        let mean = if std::ptr::eq(guide, moves) || !self.has_mean { guide_mean } else { moments::mean(moves) };
        let tomorrow = variances[moves.len()].sqrt();
        let precisions: Vec<f64> = variances.iter().map(|variance| variance.sqrt().recip()).collect();
        if !precisions.iter().all(|precision| precision.is_finite())
            || moments::variance(guide) <= 1e-24 * guide[0].powi(2)
        {
            return Column::unfiltered(moves, self.has_mean);
        }
        let surprises: Vec<f64> =
            guide.iter().zip(&precisions).map(|(value, precision)| (value - guide_mean) * precision).collect();
        let largest =
            surprises.iter().map(|surprise| surprise.abs()).filter(|size| *size > SUSPECT_SURPRISE).reduce(f64::max);
        if let Some(largest) = largest {
            self.notes.push(Note::warning(format!(
                "One move of {name} is {} times the volatility before it, and is rescaled to match. If it comes from \
                 stale prices, a split or a wrong value, ES is overstated: check the data, or use historical simulation.",
                format::fixed(largest, 0)
            )));
        }
        let rescale = |(value, precision): (&f64, &f64)| mean + (value - mean) * precision * tomorrow;
        Column { moves: moves.iter().zip(&precisions).map(rescale).collect(), mean, surprises, volatility }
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
                self.notes.extend(fit.doubt.iter().map(|doubt| Note::info(format!("{name}: {doubt}"))));
                if situation.moves.len() == 1 {
                    self.parameters = fit.model.parameters();
                }
                let variances = fit.model.variances(returns);
                let volatility = Volatility::Garch { model: fit.model.clone(), variance: variances[returns.len()] };
                return (fit.model.mean(), variances, volatility);
            }
            Some(Err(error)) => {
                self.notes.push(Note::warning(format!("{name} uses EWMA volatility in place of GARCH. {error}")));
            }
            None => {}
        }
        let mean = if self.has_mean { moments::mean(returns) } else { 0.0 };
        (mean, ewma::variances(returns, mean, self.lambda), Volatility::Ewma { lambda: self.lambda })
    }
}
