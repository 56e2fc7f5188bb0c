//! Value at Risk and Expected Shortfall from price histories, with backtests.
//!
//! Give a [`Model`] some [`Prices`] and a [`Portfolio`], and it returns their [`Risk`], its [`Attribution`] to
//! the holdings, or a [`Backtest`]. [`assess`] tests forecasts that were made elsewhere.
//!
//! ```
//! use tailgauge::{Confidence, Method, Model, Portfolio, Prices};
//!
//! let (prices, _notes) = Prices::read("us-stocks.csv", &std::fs::read("samples/us-stocks.csv")?)?;
//! let portfolio = Portfolio::new().units("AAPL", 200.0).value("XOM", -10_000.0);
//! let model = Model::new(Method::ewma(0.94)?).window(500).horizon(10);
//! let risk = model.risk(&prices, &portfolio, Confidence::new(0.99)?)?;
//! println!("The ten-day VaR is {:.2}.", risk.var());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Bad input is an [`Error`], and never a panic. Read a result's [`Note`]s: they say when a figure may mislead.
//! Depend on this crate with `default-features = false`, which leaves out the `tailgauge` command.
//!
//! The examples on each item start from the same few values, which [`Model`] describes.

mod api;
mod backtest;
mod basics;
mod dataset;
mod document;
mod features;
mod import;
mod jobs;
mod market;
mod matching;
mod methods;
mod options;
mod portfolio;
mod risk;
mod stats;
mod workbook;
mod workspace;

pub use api::{
    Attribution, Backtest, Confidence, Contribution, Error, ErrorKind, Method, Model, Note, Portfolio, Prices, Risk,
    assess,
};

/// What this package's own binaries share with the engine. It is no part of the public interface
/// and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub mod protocol {
        pub use crate::{dataset::FileLabel, jobs::protocol::*};
    }

    pub mod workspace {
        pub use crate::workspace::*;
    }

    pub use crate::{
        basics::{
            Audience, Confidence, Date, Error, ErrorKind, Note, Offer, Result, Setting, Settings, Text, Wording,
            format, suggestion,
        },
        dataset::{DataFile, Dataset, FileLabel, Role},
        document::*,
        features::{
            analysis::as_on_the_page,
            backtest::{command::BacktestReport, command_view::sections as backtest_report_sections},
            data::{command::Inspection, view::sections as data_sections},
            diagnostics::{command::DescribeReport, command_view::sections as describe_report_sections},
            link::extract,
            panel::view::frame,
            request::report_json,
            risk::{command::RiskReport, command_view::sections as risk_report_sections},
            show::{show, work},
        },
        import::{
            Identity, LARGEST_LIST, SETTINGS as READING_SETTINGS, check_size, forecasts::SETTINGS as FORECAST_SETTINGS,
            identify, overrides::NAME_PREFIX, read_assumptions, read_positions, read_scenarios,
        },
        jobs::{Session, Ticket, protocol::Shown},
        market::{AssumedAsset, Assumptions},
        matching::{PAIR as PAIR_SETTING, ROLE as ROLE_SETTING, UNMATCHED},
        methods::CATALOGUE,
        options::{
            Edit, Inputs, SETTING_GROUPS, check_settings,
            display::{REPORT_COMMENT, REPORT_TITLE},
            named_setting, saved,
        },
        portfolio::{Position, Size},
        workbook::workbook,
    };
    #[cfg(all(feature = "worker", target_arch = "wasm32"))]
    pub use crate::{import::unpacker::serve as serve_unpacker, workbook::unpacker::serve as serve_workbook_writer};
}
