//! The settings that several methods share.

use crate::{
    basics::{Domain, Error, Result, Setting, choices, format, options},
    market::Basis,
    portfolio::Revaluation,
    stats::empirical::QuantileRule,
};

pub use crate::market::BASIS;

const LONGEST_HORIZON: usize = 1000;

pub const APPROACH: Setting = Setting {
    key: "approach",
    label: "Approach",
    help: "Apply each series' moves to today's holdings, or treat the past value of those holdings as one series.",
    domain: Domain::Choice(&[("position", "Each position"), ("portfolio", "Portfolio as one series")]),
    default: "position",
};

choices! {
    /// How one period's risk becomes that of several.
    pub enum HorizonRule {
        SquareRoot = ("sqrt", "Square root of time"),
        Overlapping = ("overlapping", "Overlapping periods"),
        Paths = ("paths", "Simulated paths"),
        TermStructure = ("term-structure", "Term structure of volatility"),
    }
}

pub const HORIZON_RULE: Setting = Setting {
    key: "horizon-rule",
    label: "Horizon rule",
    help: "How one period's risk becomes that of several. The term structure, which is the default of adaptive, lets volatility return to its long-run level.",
    domain: HorizonRule::DOMAIN,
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
/// The horizon is an input of its own, and so is no key among the settings.
const HORIZON: Setting =
    Setting { key: "horizon", label: "Horizon", help: "", domain: Domain::Whole(1, LONGEST_HORIZON), default: "1" };
/// The settings that every method has.
pub const SETTINGS: &[Setting] = &[BASIS, APPROACH, HORIZON_RULE, PATHS, SEED, BOOTSTRAP];

choices! {
    /// The mean return that a method expects.
    pub enum Mean {
        Sample = ("sample", "That of the window"),
        Zero = ("zero", "Zero"),
        Ar1 = ("ar1", "AR(1)"),
    }
}

impl Mean {
    /// Returns whether a mean is estimated from the window.
    pub fn is_estimated(self) -> bool {
        self != Self::Zero
    }
}

pub const SAMPLE_MEAN: Setting = Setting {
    key: "mean",
    label: "Mean return",
    help: "Whether the window's average return is expected to go on. In an AR(1), part of the last return carries over too.",
    domain: Mean::DOMAIN,
    default: "sample",
};
pub const ZERO_MEAN: Setting = SAMPLE_MEAN.with_default("zero");

choices! {
    impl QuantileRule {
        Rank = ("rank", "Rank n·p"),
        Lower = ("lower", "Lower quantile"),
        Excel = ("excel", "Excel's PERCENTILE.INC"),
        Kernel = ("kernel", "Smoothed (kernel)"),
    }
}

pub const QUANTILE: Setting = Setting {
    key: "quantile",
    label: "Quantile rule",
    help: "Which ranked loss is the VaR. Of 500 at 99%: the 5th largest, the 6th, or nearly the 6th as in Excel. A kernel smooths the losses first.",
    domain: QuantileRule::DOMAIN,
    default: "rank",
};
pub const REVALUATION: Setting = Setting {
    key: "revaluation",
    label: "Revaluation",
    help: "How options and bonds are priced in each scenario.",
    domain: Revaluation::DOMAIN,
    default: "full",
};
pub const LAMBDA: Setting = Setting {
    key: "lambda",
    label: "Decay λ",
    help: "Each period counts this much less than the next. Lower forgets faster.",
    domain: Domain::Number(0.5, 1.0),
    default: "0.94",
};

options! {
    /// The choices that every method shares.
    #[derive(Copy)]
    pub struct Conventions {
        basis: Basis = BASIS,
        is_one_series: bool = APPROACH,
        horizon: usize = HORIZON,
        rule: HorizonRule = HORIZON_RULE,
        paths: usize = PATHS,
        seed: u64 = SEED,
        bootstrap: usize = BOOTSTRAP,
    }
}

impl Conventions {
    /// Returns these conventions over `horizon` periods, if that many are allowed.
    pub fn with_horizon(self, horizon: usize) -> Result<Self> {
        if !(1..=LONGEST_HORIZON).contains(&horizon) {
            return Err(Error::setting(format!(
                "The horizon cannot be {}. Use from 1 to {} periods.",
                format::count(horizon),
                format::count(LONGEST_HORIZON)
            )));
        }
        Ok(Self { horizon, ..self })
    }

    /// Returns the conventions as they apply: over one period all horizon rules are the square root.
    #[must_use]
    pub fn in_force(self) -> Self {
        Self { rule: if self.horizon == 1 { HorizonRule::SquareRoot } else { self.rule }, ..self }
    }

    /// Returns the periods that a resample must keep together.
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
        Err(Error::setting(format!(
            "{} of {} on {} is more than the limit of a billion draws. Use at most {} paths, or a shorter horizon.",
            format::counted(self.paths, "path"),
            format::counted(steps, "step"),
            format::counted(factors, "series"),
            format::count(affordable)
        ))
        .offer("Use fewer paths", PATHS.key, affordable.to_string()))
    }
}
