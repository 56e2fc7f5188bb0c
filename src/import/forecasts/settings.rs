//! Corrections to how a file of forecasts is read.

use crate::{
    basics::{Domain, Setting},
    import::overrides::setting,
};

pub const LOSSES: Setting = setting(
    "losses.HEADING",
    "Losses in",
    "How that column of outcomes writes a loss.",
    Domain::Choice(&[("negative", "Negative numbers"), ("positive", "Positive numbers")]),
);
pub const OUTCOME: Setting =
    setting("outcome.HEADING", "Outcome for", "The column that that VaR is tested against.", Domain::Text);
pub const SHORTFALL: Setting =
    setting("shortfall.HEADING", "ES for", "The column of ES that goes with that VaR, or none.", Domain::Text);
pub const LEVEL: Setting =
    setting("level.HEADING", "Confidence of", "The confidence that that VaR was made for, such as 99%.", Domain::Text);
/// The corrections to how a file of forecasts is read, each for the column with one heading.
pub const SETTINGS: &[Setting] = &[LOSSES, OUTCOME, SHORTFALL, LEVEL];

pub fn key(setting: &Setting, heading: &str) -> String {
    setting.key.replace("HEADING", heading)
}
