//! Monte Carlo simulation: its options, and which of them each process uses.

mod copula;
mod draws;
mod first_paths;
mod jumps;
mod kind;
mod process;
mod rates;
mod reverting;
mod short_cuts;
mod simulator;

use self::{
    copula::{COPULA_DOF, Margins},
    draws::SAMPLING,
    jumps::JUMP_THRESHOLD,
    kind::PROCESS,
    rates::RateModel,
    simulator::{MarketModel, Simulator},
};
use super::{
    conventions::{Conventions, HORIZON_RULE, LAMBDA, Mean, QUANTILE, REVALUATION, ZERO_MEAN},
    parts::{
        Circumstances, Definition, Estimator, Needs, Resampling, Traits,
        covariance::{COVARIANCE, Covariance, CovarianceModel},
    },
    student_t::{DOF, Freedom, FreedomEstimator},
};
use crate::{
    basics::{Setting, Text, options, text},
    portfolio::Revaluation,
    stats::empirical::QuantileRule,
};

pub use draws::Sampling;
pub use kind::ProcessKind;

options! {
    /// The options of Monte Carlo simulation.
    pub struct MonteCarlo {
        process: ProcessKind = PROCESS,
        covariance: Covariance = COVARIANCE,
        lambda: f64 = LAMBDA,
        freedom: Freedom = DOF,
        copula_freedom: f64 = COPULA_DOF,
        jump_threshold: f64 = JUMP_THRESHOLD,
        sampling: Sampling = SAMPLING,
        quantile: QuantileRule = QUANTILE,
        mean: Mean = ZERO_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for MonteCarlo {
    const ID: &str = "monte-carlo";
    const NAME: &str = "Monte Carlo";
    const EXPLANATION: &str =
        "Draws many random scenarios from a model of the market and revalues the holdings in each.";
    const NEEDS: Needs = Needs::Covariance;

    fn estimator(&self) -> Box<dyn Estimator> {
        let model = match self.process {
            ProcessKind::Normal => MarketModel::Elliptical(None),
            ProcessKind::StudentT => MarketModel::Elliptical(Some(FreedomEstimator::new(self.freedom))),
            ProcessKind::GaussianCopula => MarketModel::Copula(Margins::new(None)),
            ProcessKind::TCopula => MarketModel::Copula(Margins::new(Some(self.copula_freedom))),
            ProcessKind::Jumps => MarketModel::Jumps(self.jump_threshold),
            ProcessKind::RevertingJumps => MarketModel::Reverting(self.jump_threshold),
            ProcessKind::Vasicek => MarketModel::Rates(RateModel::Vasicek),
            ProcessKind::CoxIngersollRoss => MarketModel::Rates(RateModel::CoxIngersollRoss),
            ProcessKind::HoLee => MarketModel::Rates(RateModel::HoLee),
        };
        Box::new(Simulator {
            model,
            covariance: CovarianceModel::new(self.covariance, self.lambda, self.mean),
            sampling: self.sampling,
            rule: self.quantile,
            revaluation: self.revaluation,
            standard: None,
        })
    }

    fn traits(&self) -> Traits {
        let mut traits = if self.process.fits_whole_window() { Traits::default() } else { self.covariance.traits() };
        traits.has_fit |=
            self.process.is_copula() || (self.process == ProcessKind::StudentT && self.freedom == Freedom::Fitted);
        if self.process != ProcessKind::Normal && self.covariance == Covariance::Sample {
            traits.resampling = Resampling::Always;
        }
        Traits { simulates: true, ..traits }
    }

    fn why_unused(&self, key: &str, conventions: &Conventions, _: Circumstances) -> Option<Text> {
        let process = self.process;
        let only_with = |other: &Setting, id: &str| Some(Self::ENTRY.only_with(other, id));
        if [COVARIANCE.key, LAMBDA.key].contains(&key) && process.fits_whole_window() {
            Some(text!("{} is fitted to the whole window", PROCESS.set_to(process.id())))
        } else if key == LAMBDA.key && self.covariance != Covariance::Ewma {
            only_with(&COVARIANCE, Covariance::Ewma.id())
        } else if key == DOF.key && process != ProcessKind::StudentT {
            only_with(&PROCESS, ProcessKind::StudentT.id())
        } else if key == COPULA_DOF.key && process != ProcessKind::TCopula {
            only_with(&PROCESS, ProcessKind::TCopula.id())
        } else if key == JUMP_THRESHOLD.key && !process.has_jumps() {
            only_with(&PROCESS, ProcessKind::Jumps.id())
        } else if key == ZERO_MEAN.key && process == ProcessKind::RevertingJumps && self.mean != Mean::Ar1 {
            Some("the pull to the long-run level sets the drift".into())
        } else if key == HORIZON_RULE.key && conventions.horizon > 1 && (process.has_jumps() || process.is_of_rates()) {
            Some("this process always goes step by step".into())
        } else {
            None
        }
    }
}
