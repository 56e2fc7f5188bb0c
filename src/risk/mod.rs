//! The risk of a book on a market: estimates with their checks, attribution, and backtests.
//!
//! Everything here is a function of a [`Case`]. Nothing reads a file or a setting, and nothing is cached.

mod attribution;
mod backtesting;
mod case;
mod checks;
mod estimate;
mod groups;
mod measure;

pub use attribution::{Attribution, FittedBook, PositionShare, Share, StandAlone};
pub use backtesting::{Assessed, Backtest, Run, Violation, level_of, violations};
pub use case::{Case, Setup};
pub use estimate::{Estimate, Level};
pub use groups::{GROUP_BY, NO_GROUPS, group_column};
pub use measure::Risk;
