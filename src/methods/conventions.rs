//! The settings that several methods share.

use crate::{
    basics::{Domain, Error, Result, Setting, Settings, format},
    market::Basis,
    portfolio::Revaluation,
    stats::empirical::QuantileRule,
};

pub const LONGEST_HORIZON: usize = 1000;

pub const BASIS: Setting = Setting {
    key: "basis",
    label: "Basis",
    help: "How a move is measured. Price changes also serve yields, and prices at or below zero.",
    domain: Domain::Choice(&[("simple", "Simple returns"), ("log", "Log returns"), ("change", "Price changes")]),
    default: "simple",
};
pub const APPROACH: Setting = Setting {
    key: "approach",
    label: "Approach",
    help: "Apply each series' moves to today's holdings, or treat the past value of those holdings as one series.",
    domain: Domain::Choice(&[("position", "Each position"), ("portfolio", "Portfolio as one series")]),
    default: "position",
};
pub const HORIZON_RULE: Setting = Setting {
    key: "horizon-rule",
    label: "Horizon rule",
    help: "How one period's risk becomes that of several. The term structure, which is the default of adaptive, lets volatility return to its long-run level.",
    domain: Domain::Choice(&[
        ("sqrt", "Square root of time"),
        ("overlapping", "Overlapping periods"),
        ("paths", "Simulated paths"),
        ("term-structure", "Term structure of volatility"),
    ]),
    default: "sqrt",
};
pub const PATHS: Setting = Setting {
    key: "paths",
    label: "Simulated paths",
    help: "For Monte Carlo and for simulated horizons.",
    domain: Domain::Whole(100, 10_000_000),
    default: "100000",
};
pub const SEED: Setting = Setting {
    key: "seed",
    label: "Random seed",
    help: "The same seed gives the same figures.",
    domain: Domain::Whole(0, 4_294_967_295),
    default: "1",
};
pub const BOOTSTRAP: Setting = Setting {
    key: "bootstrap",
    label: "Bootstrap samples",
    help: "For the interval around VaR; a method that must be refitted uses a tenth as many. 0 turns intervals off.",
    domain: Domain::Whole(0, 20_000),
    default: "500",
};
pub const SETTINGS: &[Setting] = &[BASIS, APPROACH, HORIZON_RULE, PATHS, SEED, BOOTSTRAP];

pub const SAMPLE_MEAN: Setting = Setting {
    key: "mean",
    label: "Mean return",
    help: "Whether the window's average return is expected to go on. In an AR(1), part of the last return carries over too.",
    domain: Domain::Choice(&[("sample", "That of the window"), ("zero", "Zero"), ("ar1", "AR(1)")]),
    default: "sample",
};
pub const ZERO_MEAN: Setting = SAMPLE_MEAN.with_default("zero");
pub const QUANTILE: Setting = Setting {
    key: "quantile",
    label: "Quantile rule",
    help: "Which ranked loss is the VaR. Of 500 at 99%: the 5th largest, the 6th, or nearly the 6th as in Excel. A kernel smooths the losses first.",
    domain: Domain::Choice(&[
        ("rank", "Rank n·p"),
        ("lower", "Lower quantile"),
        ("excel", "Excel's PERCENTILE.INC"),
        ("kernel", "Smoothed (kernel)"),
    ]),
    default: "rank",
};
pub const REVALUATION: Setting = Setting {
    key: "revaluation",
    label: "Revaluation",
    help: "How options and bonds are priced in each scenario.",
    domain: Domain::Choice(&[("full", "In full"), ("delta-gamma", "Delta-gamma"), ("delta", "Delta only")]),
    default: "full",
};
pub const LAMBDA: Setting = Setting {
    key: "lambda",
    label: "Decay λ",
    help: "Each period counts this much less than the next. Lower forgets faster.",
    domain: Domain::Number(0.5, 1.0),
    default: "0.94",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HorizonRule {
    SquareRoot,
    Overlapping,
    Paths,
    TermStructure,
}

/// The shared settings, read and checked.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    pub basis: Basis,
    pub is_one_series: bool,
    pub horizon: usize,
    /// Always the square root where the horizon is one period, as the rules then agree.
    pub rule: HorizonRule,
    pub paths: usize,
    pub seed: u64,
    pub bootstrap: usize,
}

impl Conventions {
    pub fn new(settings: &Settings, horizon: usize) -> Result<Self> {
        if !(1..=LONGEST_HORIZON).contains(&horizon) {
            return Err(Error::model(format!(
                "The horizon cannot be {}. Use from 1 to {} periods.",
                format::count(horizon),
                format::count(LONGEST_HORIZON)
            )));
        }
        Ok(Self {
            basis: match BASIS.checked(settings)? {
                "log" => Basis::Log,
                "change" => Basis::Change,
                _ => Basis::Simple,
            },
            is_one_series: APPROACH.checked(settings)? == "portfolio",
            horizon,
            rule: match HORIZON_RULE.checked(settings)? {
                _ if horizon == 1 => HorizonRule::SquareRoot,
                "overlapping" => HorizonRule::Overlapping,
                "paths" => HorizonRule::Paths,
                "term-structure" => HorizonRule::TermStructure,
                _ => HorizonRule::SquareRoot,
            },
            paths: PATHS.whole(settings)?,
            seed: SEED.whole(settings)? as u64,
            bootstrap: BOOTSTRAP.whole(settings)?,
        })
    }

    /// The periods that a resample must keep together.
    pub fn run(&self) -> usize {
        if self.rule == HorizonRule::Overlapping { self.horizon } else { 1 }
    }

    /// Refuses at once a simulation that would take minutes.
    pub fn check_effort(&self, steps: usize, factors: usize) -> Result<()> {
        const MOST_DRAWS: f64 = 1e9;
        let per_path = steps as f64 * factors as f64;
        if self.paths as f64 * per_path <= MOST_DRAWS {
            return Ok(());
        }
        let affordable = (MOST_DRAWS / per_path).max(100.0) as usize;
        Err(Error::model(format!(
            "{} of {} on {} is more than the limit of a billion draws. Use at most {} paths, or a shorter horizon.",
            format::counted(self.paths, "path"),
            format::counted(steps, "step"),
            format::counted(factors, "series"),
            format::count(affordable)
        ))
        .offer("Use fewer paths", PATHS.key, affordable.to_string()))
    }
}

/// Whether `mean`, which is [`SAMPLE_MEAN`] or [`ZERO_MEAN`], asks for the sample's.
pub fn has_mean(mean: Setting, settings: &Settings) -> Result<bool> {
    Ok(mean.checked(settings)? != "zero")
}

pub fn quantile_rule(settings: &Settings) -> Result<QuantileRule> {
    Ok(match QUANTILE.checked(settings)? {
        "lower" => QuantileRule::Lower,
        "excel" => QuantileRule::Excel,
        "kernel" => QuantileRule::Kernel,
        _ => QuantileRule::Rank,
    })
}

pub fn revaluation(settings: &Settings) -> Result<Revaluation> {
    Ok(match REVALUATION.checked(settings)? {
        "delta" => Revaluation::Delta,
        "delta-gamma" => Revaluation::DeltaGamma,
        _ => Revaluation::Full,
    })
}
