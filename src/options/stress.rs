//! The settings of stress tests.

use crate::basics::{Date, Domain, Setting, options};

pub const REPLAY_FROM: Setting = Setting {
    key: "replay-from",
    label: "Replay from",
    help: "The replay starts at the last price on or before this date.",
    domain: Domain::Date,
    default: "",
};
pub const REPLAY_TO: Setting = Setting {
    key: "replay-to",
    label: "to",
    help: "The replay ends at the last price on or before this date.",
    ..REPLAY_FROM
};

options! {
    /// A stretch of history to replay.
    pub struct ReplayOptions {
        from: Option<Date> = REPLAY_FROM,
        to: Option<Date> = REPLAY_TO,
    }
}

/// The start of the key that shocks one series.
pub const SHOCK_PREFIX: &str = "shock.";
/// The start of the key that holds a scenario's shocks.
pub const SCENARIO_PREFIX: &str = "scenario.";

/// Returns the key under which the scenario of this name is kept.
pub fn scenario_key(name: &str) -> String {
    format!("{SCENARIO_PREFIX}{name}")
}
