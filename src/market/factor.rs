//! One aligned series, and the three ways to measure its moves.

use std::{cell::OnceCell, ops::Range, sync::Arc};

use super::Kind;
use crate::{
    basics::{Setting, choices},
    stats::{
        lanes::{self, Lanes},
        moments,
    },
};

choices! {
    /// How a move is measured.
    pub enum Basis {
        Simple = ("simple", "Simple returns"),
        Log = ("log", "Log returns"),
        Change = ("change", "Price changes"),
    }
}

pub const BASIS: Setting = Setting {
    key: "basis",
    label: "Basis",
    help: "How a move is measured. Price changes also serve yields, and prices at or below zero.",
    domain: Basis::DOMAIN,
    default: "simple",
};

impl Basis {
    /// Returns the move between two levels.
    pub fn between(self, from: f64, to: f64) -> f64 {
        match self {
            Self::Change => to - from,
            _ if from <= 0.0 || to <= 0.0 => f64::NAN,
            Self::Simple => to / from - 1.0,
            Self::Log => (to / from).ln(),
        }
    }

    /// Returns where a level ends after a move.
    pub fn apply(self, level: f64, movement: f64) -> f64 {
        match self {
            Self::Simple => level * (1.0 + movement),
            Self::Log => level * movement.exp(),
            Self::Change => level + movement,
        }
    }

    /// Returns the move that is `first` followed by `second`.
    pub fn chain(self, first: f64, second: f64) -> f64 {
        match self {
            Self::Simple => first + second + first * second,
            Self::Log | Self::Change => first + second,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Factor {
    pub name: String,
    pub file: String,
    pub kind: Kind,
    /// The level on each row: a price, an index of returns that starts at 1, or the running total of P&L.
    pub levels: Arc<Vec<f64>>,
    /// The value of ln(high / low) over each period, where the file has highs and lows; NaN where they are missing or
    /// impossible.
    pub ranges: Option<Vec<f64>>,
    /// The moves by basis, made when first asked for.
    moves: [OnceCell<Moves>; 3],
}

#[derive(Clone, Debug)]
struct Moves {
    values: Vec<f64>,
    /// The periods that have no move on this basis, in order.
    undefined: Vec<usize>,
}

impl Moves {
    fn new(values: Vec<f64>) -> Self {
        // One undefined move makes the mean so.
        let searched = if moments::mean(&values).is_finite() { 0 } else { values.len() };
        Self { undefined: (0..searched).filter(|&period| !values[period].is_finite()).collect(), values }
    }
}

impl Factor {
    pub fn from_prices(name: &str, file: &str, levels: impl Into<Arc<Vec<f64>>>) -> Self {
        let (name, file, levels) = (name.to_owned(), file.to_owned(), levels.into());
        Self { name, file, kind: Kind::Price, levels, ranges: None, moves: Default::default() }
    }

    /// Keeps returns or P&L exactly as given. Going through levels would split ties, and turn a
    /// loss equal to VaR into a violation.
    pub fn from_flows(name: &str, file: &str, kind: Kind, flows: Vec<f64>) -> Self {
        let (basis, start) = if kind == Kind::Pnl { (Basis::Change, 0.0) } else { (Basis::Simple, 1.0) };
        let (mut level, mut levels) = (start, vec![start; flows.len() + 1]);
        for (next, flow) in levels[1..].iter_mut().zip(&flows) {
            level = basis.apply(level, *flow);
            *next = level;
        }
        let mut factor = Self { kind, ..Self::from_prices(name, file, levels) };
        factor.moves[basis as usize] = Moves::new(flows).into();
        factor
    }

    /// Returns a price whose moves are `returns` on every basis, taken at that price.
    pub(super) fn assumed(name: &str, price: f64, returns: &[f64]) -> Self {
        let moves =
            [1.0, 1.0, price].map(|scale| Moves::new(returns.iter().map(|value| value * scale).collect()).into());
        Self { moves, ..Self::from_prices(name, "", vec![price; returns.len() + 1]) }
    }

    /// Returns the basis that serves when `wanted` is asked for: P&L has only changes, returns have no prices.
    pub fn basis(&self, wanted: Basis) -> Basis {
        match (self.kind, wanted) {
            (Kind::Pnl, _) => Basis::Change,
            (Kind::Return, Basis::Change) => Basis::Simple,
            _ => wanted,
        }
    }

    /// Returns the price of one unit. A unit of a return series is one unit of money; P&L is worth nothing.
    pub fn price(&self, row: usize) -> f64 {
        match self.kind {
            Kind::Price => self.levels[row],
            Kind::Return => 1.0,
            Kind::Pnl => 0.0,
        }
    }

    fn all_moves(&self, basis: Basis) -> Vec<f64> {
        match (basis, self.moves[Basis::Simple as usize].get()) {
            (Basis::Log, Some(given)) if self.kind == Kind::Return => {
                given.values.iter().map(|flow| flow.ln_1p()).collect()
            }
            (Basis::Simple, _) if moments::lowest(&self.levels) > 0.0 => {
                let mut moves = self.levels[1..].to_vec();
                lanes::update(&mut moves, &self.levels[..self.levels.len() - 1], |to, from| {
                    to / Lanes::load(from) - 1.0
                });
                moves
            }
            _ => self.levels.windows(2).map(|pair| basis.between(pair[0], pair[1])).collect(),
        }
    }

    /// Returns the moves over `periods`, or the first period that has none.
    pub fn moves(&self, basis: Basis, periods: Range<usize>) -> Result<&[f64], usize> {
        let moves = self.moves[basis as usize].get_or_init(|| Moves::new(self.all_moves(basis)));
        match moves.undefined.get(moves.undefined.partition_point(|period| *period < periods.start)) {
            Some(&period) if period < periods.end => Err(period),
            _ => Ok(&moves.values[periods]),
        }
    }
}
