//! Short-rate models for the series that move by changes. Other series stay normal, and all keep
//! their correlation.

use super::{
    kind::{PROCESS, ProcessKind},
    process::Process,
};
use crate::{
    basics::{Error, Note, Result, Topic, text},
    market::Basis,
    methods::{
        conventions::BASIS,
        parts::{Situation, covariance::Blend},
    },
    stats::{matrix::Matrix, random::Random},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RateModel {
    /// The rate is pulled to a long-run level.
    Vasicek,
    /// The rate is pulled likewise, with a volatility that grows with the root of the rate.
    CoxIngersollRoss,
    /// A constant drift: with no yield curve to fit, that is all there is to its θ(t).
    HoLee,
}

/// One period's change is `intercept + slope × level`, plus a shock.
#[derive(Clone, Copy)]
struct Dynamics {
    today: f64,
    intercept: f64,
    slope: f64,
    has_root_volatility: bool,
}

impl Dynamics {
    fn drift(&self, level: f64) -> f64 {
        self.intercept + self.slope * level
    }

    fn spread(&self, level: f64) -> f64 {
        if self.has_root_volatility { level.max(0.0).sqrt() } else { 1.0 }
    }
}

pub struct Rates {
    root: Matrix,
    dynamics: Vec<Dynamics>,
}

impl RateModel {
    pub fn fit(self, blend: &Blend, situation: &Situation, notes: &mut Vec<Note>) -> Result<Rates> {
        let bases = &situation.exposure.bases;
        if !bases.contains(&Basis::Change) {
            return Err(Error::model(text!(
                "A rate model needs a rate. Hold a bond, or use {} for a series that is a rate.",
                BASIS.set_to(Basis::Change.id())
            ))
            .offer("Use price changes", BASIS.key, Basis::Change.id()));
        }
        let vasicek = || PROCESS.set_to(ProcessKind::Vasicek.id());
        if blend.is_dynamic() && self == Self::CoxIngersollRoss {
            return Err(Error::setting(text!(
                "Cox–Ingersoll–Ross sets each rate's volatility itself. Use another covariance, or {}.",
                vasicek()
            )));
        }
        let (mut dynamics, mut shocks) = (Vec::new(), Vec::new());
        for (factor, moves) in situation.moves.iter().enumerate() {
            let (name, levels, today) =
                (situation.name(factor), &situation.levels(factor)[..], situation.exposure.levels[factor]);
            let is_reverting = bases[factor] == Basis::Change && self != Self::HoLee;
            let has_root_volatility = is_reverting && self == Self::CoxIngersollRoss;
            if has_root_volatility && levels.iter().chain([&today]).any(|level| *level <= 0.0) {
                return Err(Error::data(text!(
                    "Cox–Ingersoll–Ross needs rates above zero, and {name} is not. Use {}.",
                    vasicek()
                )));
            }
            let mut one = Dynamics { today, intercept: blend.mean(moves), slope: 0.0, has_root_volatility };
            match is_reverting.then(|| regress(levels, moves, &one)) {
                Some((intercept, slope)) if slope < 0.0 && slope > -2.0 => {
                    (one.intercept, one.slope) = (intercept, slope)
                }
                Some(_) => notes.push(Note::info(
                    Topic::Fit,
                    format!("{name} shows no mean reversion in the window, so it wanders freely."),
                )),
                None => {}
            }
            shocks.push(
                moves
                    .iter()
                    .zip(levels)
                    .map(|(change, level)| (change - one.drift(*level)) / one.spread(*level))
                    .collect(),
            );
            dynamics.push(one);
        }
        Ok(Rates { root: blend.matrix(&shocks.iter().map(Vec::as_slice).collect::<Vec<_>>()).root(), dynamics })
    }
}

/// Regresses the changes on the levels, each weighted by the inverse of its variance.
fn regress(levels: &[f64], changes: &[f64], dynamics: &Dynamics) -> (f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        levels.iter().zip(changes).map(|(level, change)| term(*level, *change) / dynamics.spread(*level).powi(2)).sum()
    };
    let total = sum(&|_, _| 1.0);
    let (mean_level, mean_change) = (sum(&|level, _| level) / total, sum(&|_, change| change) / total);
    let slope = sum(&|level, change| (level - mean_level) * change) / sum(&|level, _| (level - mean_level).powi(2));
    (mean_change - slope * mean_level, slope)
}

impl Process for Rates {
    fn root(&self) -> &Matrix {
        &self.root
    }

    fn shape(&self, block: &mut [Vec<f64>], totals: &[Vec<f64>], _: &mut Random) {
        for ((column, totals), dynamics) in block.iter_mut().zip(totals).zip(&self.dynamics) {
            for (shock, total) in column.iter_mut().zip(totals) {
                let level = dynamics.today + total;
                let change = dynamics.drift(level) + dynamics.spread(level) * *shock;
                *shock = if dynamics.has_root_volatility { change.max(-level) } else { change };
            }
        }
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        match self.dynamics.iter().filter(|dynamics| dynamics.slope < 0.0).collect::<Vec<_>>()[..] {
            [only] => vec![("reversion a period", -only.slope), ("long-run level", -only.intercept / only.slope)],
            _ => Vec::new(),
        }
    }
}
