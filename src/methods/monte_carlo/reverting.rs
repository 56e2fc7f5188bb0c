//! Mean reversion with jumps, as for energy prices: each series is pulled to a long-run level, and
//! what is left of its moves is a jump diffusion.

use super::{jumps::Jumps, process::Process};
use crate::{
    basics::{Note, Result, Topic, format::some_of},
    market::Basis,
    methods::parts::Situation,
    stats::{
        matrix::Matrix,
        moments::{dot, mean},
        random::Random,
    },
};

/// One period's expected move is `intercept + slope × y`. y is the level, or for returns its logarithm.
struct Pull {
    basis: Basis,
    today: f64,
    intercept: f64,
    slope: f64,
}

pub struct Reverting {
    pulls: Vec<Pull>,
    rest: Jumps,
}

impl Reverting {
    pub fn fit(threshold: f64, situation: &Situation, notes: &mut Vec<Note>) -> Result<Self> {
        let (mut pulls, mut residuals, mut free) = (Vec::new(), Vec::new(), Vec::new());
        for (factor, (moves, &basis)) in situation.moves.iter().zip(&situation.exposure.bases).enumerate() {
            let state = |level: f64| if basis == Basis::Change { level } else { level.ln() };
            let states: Vec<f64> = situation.levels(factor).iter().copied().map(state).collect();
            let centre = mean(&states);
            let centred: Vec<f64> = states.iter().map(|state| state - centre).collect();
            let slope =
                Some(dot(&centred, moves) / dot(&centred, &centred)).filter(|slope| *slope < 0.0 && *slope > -2.0);
            free.extend(slope.is_none().then(|| situation.name(factor)));
            let (slope, drift) = (slope.unwrap_or(0.0), mean(moves));
            residuals
                .push(moves.iter().zip(&centred).map(|(movement, state)| movement - drift - slope * state).collect());
            pulls.push(Pull {
                basis,
                today: state(situation.last_level(factor)),
                intercept: drift - slope * centre,
                slope,
            });
        }
        if !free.is_empty() {
            notes.push(Note::info(
                Topic::Fit,
                format!("There is no mean reversion in the window for {}: no pull is drawn.", some_of(&free)),
            ));
        }
        let columns: Vec<&[f64]> = residuals.iter().map(Vec::as_slice).collect();
        Ok(Self { pulls, rest: Jumps::fit(threshold, &columns, &|_| 0.0, situation, notes)? })
    }
}

impl Process for Reverting {
    fn root(&self) -> &Matrix {
        self.rest.root()
    }

    fn shape(&self, block: &mut [Vec<f64>], totals: &[Vec<f64>], random: &mut Random) {
        self.rest.shape(block, totals, random);
        for ((column, totals), pull) in block.iter_mut().zip(totals).zip(&self.pulls) {
            for (movement, total) in column.iter_mut().zip(totals) {
                let moved = if pull.basis == Basis::Simple { total.max(-1.0 + 1e-12).ln_1p() } else { *total };
                *movement += pull.intercept + pull.slope * (pull.today + moved);
            }
        }
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let mut parameters = self.rest.parameters();
        if let [Pull { basis, intercept, slope: slope @ ..0.0, .. }] = self.pulls[..] {
            let level = if basis == Basis::Change { -intercept / slope } else { (-intercept / slope).exp() };
            parameters.extend([("reversion a period", -slope), ("long-run level", level)]);
        }
        parameters
    }
}
