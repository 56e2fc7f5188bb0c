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

mod analysis;
mod backtest;
mod basics;
mod import;
mod market;
mod methods;
mod options;
mod portfolio;
mod present;
mod protocol;
mod stats;
mod workspace;

/// What this package's own binaries share with the engine. It is no part of the public interface
/// and changes without notice.
#[doc(hidden)]
pub mod internal {
    pub mod protocol {
        pub use crate::protocol::*;
    }

    pub mod workspace {
        pub use crate::workspace::*;
    }

    #[cfg(all(feature = "worker", target_arch = "wasm32"))]
    pub use crate::import::unpacker::serve as serve_unpacker;
    pub use crate::{
        analysis::{
            DataFile, Edit, Inputs, Job, Role, Session,
            held::{ROLE as ROLE_SETTING, named_setting},
            holdings::{PAIR as PAIR_SETTING, UNMATCHED},
            saved,
            settings::{GROUPS as SETTING_GROUPS, REPORT_COMMENT, REPORT_TITLE, check as check_settings},
        },
        basics::{
            Audience, Confidence, Date, Error, ErrorKind, Note, Offer, Result, Setting, Settings, Text, Wording,
            format, suggestion,
        },
        import::{
            Identity, LARGEST_LIST, SETTINGS as READING_SETTINGS, check_size, forecasts::SETTINGS as FORECAST_SETTINGS,
            identify, overrides::NAME_PREFIX, read_assumptions, read_positions, read_scenarios,
        },
        market::{AssumedAsset, Assumptions},
        methods::CATALOGUE,
        portfolio::{Position, Size},
        present::{data::sections as data_sections, *},
    };
}
