//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use tailgauge::internal::{Confidence, Result};

use crate::help;

/// Value at Risk (VaR) and Expected Shortfall (ES) from your own price files
#[derive(Parser)]
#[command(name = "tailgauge", version, after_help = help::methods(), after_long_help = help::everything())]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show how the files were read
    Inspect {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        output: Output,
    },
    /// Show the statistics, tests and fitted models of each series and of the portfolio
    #[command(after_long_help = help::everything())]
    Describe {
        #[command(flatten)]
        options: Options,
    },
    /// Estimate VaR and ES
    #[command(after_help = help::methods(), after_long_help = help::everything())]
    Var {
        #[command(flatten)]
        options: Options,
        #[command(flatten)]
        extras: Extras,
    },
    /// Test how each method's VaR would have fared in the past
    #[command(after_help = help::methods(), after_long_help = help::everything())]
    Backtest {
        #[command(flatten)]
        options: Options,
        /// Test only the last N periods [default: all after the first window]
        #[arg(long, value_name = "N", allow_hyphen_values = true)]
        days: Option<String>,
        /// Test your own forecasts: a table of date, P&L, VaR and perhaps ES
        #[arg(long, value_name = "FILE")]
        forecasts: Option<PathBuf>,
    },
    /// Repeat an analysis saved by the page
    Run {
        #[arg(value_name = "ANALYSIS.json")]
        path: PathBuf,
        #[command(flatten)]
        extras: Extras,
        #[command(flatten)]
        output: Output,
    },
}

#[derive(Args)]
pub struct Files {
    /// Prices, returns or P&L: CSV or other text, JSON, a spreadsheet, or a zip of them
    #[arg(value_name = "FILE")]
    pub paths: Vec<PathBuf>,
    /// Any setting that --help lists (repeats)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
    #[command(flatten)]
    pub overrides: help::Overrides,
}

#[derive(Args)]
pub struct Extras {
    /// Add sensitivities, attribution, what changed, limits, hedges and stress tests
    #[arg(long)]
    pub portfolio: bool,
    /// A table of stress scenarios: scenario, target and shock (implies --portfolio)
    #[arg(long, value_name = "FILE")]
    pub scenarios: Option<PathBuf>,
    /// Say what changed since this saved analysis, not since the day before (implies --portfolio)
    #[arg(long, value_name = "ANALYSIS.json")]
    pub against: Option<PathBuf>,
    /// Also write the working as a workbook of live formulas
    #[arg(long, value_name = "FILE.xlsx")]
    pub workbook: Option<PathBuf>,
}

#[derive(Args)]
pub struct Output {
    /// Print JSON instead of tables
    #[arg(long)]
    pub json: bool,
    /// Also print what the page folds away
    #[arg(long)]
    pub details: bool,
}

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    pub files: Files,
    /// Hold so many units of a series; short is negative (repeats) [default: every asset, equally weighted]
    #[arg(long = "hold", value_name = "NAME=UNITS")]
    pub holdings: Vec<String>,
    /// A table of holdings: name, and units, value or weight
    #[arg(long, value_name = "FILE")]
    pub positions: Option<PathBuf>,
    /// A table of prices, volatilities and correlations to use instead of a history
    #[arg(long, value_name = "FILE", conflicts_with = "paths")]
    pub assumptions: Option<PathBuf>,
    /// The money that weights are shares of [default: 100000]
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    pub value: Option<String>,
    /// A method, or `all` (repeats) [default: adaptive]
    #[arg(long = "method", value_name = "ID", value_delimiter = ',')]
    pub methods: Vec<String>,
    /// As 0.99 or 99% (repeats) [default: 99%]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    confidence: Vec<String>,
    /// The number of past returns to learn from [default: the last 1000]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub window: Option<String>,
    /// The number of periods ahead [default: 1]
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    pub horizon: Option<String>,
    #[command(flatten)]
    pub output: Output,
}

impl Options {
    pub fn confidences(&self) -> Result<Vec<Confidence>> {
        self.confidence.iter().map(|text| text.parse()).collect()
    }
}
