//! The settings of backtests, beside their schedule.

use crate::basics::{Domain, Setting, choices, options};

pub const TESTS: Setting = Setting {
    key: "tests",
    label: "Tests",
    help: "The coverage tests alone are much quicker on a very long history.",
    domain: Domain::Choice(&[("all", "All"), ("coverage", "Coverage only")]),
    default: "all",
};

choices! {
    /// The setting whose other values a backtest is run again with.
    pub enum Sweep { None = ("none", "Nothing"), Lambda = ("lambda", "The decay λ"), Window = ("window", "The window") }
}

pub const SWEEP: Setting = Setting {
    key: "sweep",
    label: "Try other values of",
    help: "Backtests the method again on the same periods, to show how much the choice matters.",
    domain: Sweep::DOMAIN,
    default: "none",
};
pub const EACH_SERIES: Setting = Setting {
    key: "each-series",
    label: "Test every series alone",
    help: "Backtests the method on each loaded series by itself, over that series' own history.",
    domain: Domain::Choice(&[("no", "No"), ("yes", "Yes")]),
    default: "no",
};

options! {
    /// The choices of which backtests are run.
    pub struct BacktestOptions {
        is_coverage_only: bool = TESTS,
        sweep: Sweep = SWEEP,
        tests_each_series: bool = EACH_SERIES,
    }
}

pub const LEVELS: Setting = Setting {
    key: "levels",
    label: "Confidence levels",
    help: "Tested beside the one in the side panel.",
    domain: Domain::Text,
    default: "0.9,0.95,0.99",
};
pub const OVERLAY: Setting =
    Setting { key: "overlay", label: "Also draw", help: "Other methods' VaR.", domain: Domain::Text, default: "" };
pub const STATISTIC: Setting =
    Setting { key: "statistic", label: "Chart", help: "", domain: Domain::Text, default: "Kupiec" };

options! {
    /// The choices of what the Backtest tab shows. The command line has flags for the levels, and no chart.
    pub struct BacktestTabOptions {
        /// Confidence levels, with commas between them.
        levels: String = LEVELS,
        /// The ids of methods, with commas between them.
        overlay: String = OVERLAY,
        statistic: String = STATISTIC,
    }
}
