//! The Tailgauge engine: Value at Risk and Expected Shortfall from price files.
//!
//! The stable interface is the `tailgauge` command and its JSON. This library serves that command
//! and the page. Data flows down its modules once, and each imports only from those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `basics` | Dates, confidence levels, settings, messages, number formats |
//! | `market` | Series, their alignment on one calendar, and their moves |
//! | `stats` | Moments, quantiles, tests, distributions, volatility models, the optimiser |
//! | `portfolio` | Positions, pricing, revaluation under a scenario |
//! | `import` | Bytes to series, positions or forecasts, with notes |
//! | `methods` | The VaR methods, and the catalogue that lists them |
//! | `backtest` | The rolling driver, the tests, the scores |
//! | `analysis` | Inputs to reports |
//! | `present` | Reports to sentences, tables and charts |
//! | `protocol` | Messages between the page and its workers |
//! | `workspace` | A person's analyses on the page, and the changes that can be made to them |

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

    #[cfg(all(feature = "worker", target_arch = "wasm32"))]
    pub use crate::import::unpacker::serve as serve_unpacker;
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
}
